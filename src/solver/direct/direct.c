#include "solver/direct/direct.h"

#include <unistd.h>

/* The gathered graph, the matrix, and the library's copies while it orders it. */
enum { BYTES_AN_ENTRY = 96 };

/* Keeps a pivot from being rounded away at high contrast. The iteration removes its effect. */
static const double diagonal_factor = 1 + 0x1p-50;

typedef struct DirectState {
  const Factoriser *factoriser;
  void *handle;
  Route gather;
  Vec4 *values;
  double *columns;
} DirectState;

void cn_direct_check_room(Part *part, const char *name, double bytes) {
  const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  if (memory > 0 && bytes > memory / 2) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "solver %s gathers the network and needs %.3g GB on one rank, more than half of the "
             "%.3g GB here: use solver auto or cg",
             name, bytes / 1e9, memory / 1e9);
  }
}

static SparseMatrix matrix_of(Part *part, const System *system) {
  const Graph *graph = &system->graph;
  const int64_t entries = (int64_t)cn_graph_branches(graph) + graph->count;
  SparseMatrix matrix = {.size = graph->count};
  matrix.start = CN_TAKE(part, LIFE_SCRATCH, matrix.size + 1, int64_t);
  matrix.row = CN_TAKE(part, LIFE_SCRATCH, entries, int64_t);
  matrix.value = CN_TAKE(part, LIFE_SCRATCH, entries, double);
  int64_t next = 0;
  for (LocalIndex i = 0; i < graph->count; i++) {
    matrix.start[i] = next;
    matrix.row[next] = i;
    matrix.value[next++] = cn_system_diagonal(system, i) * diagonal_factor;
    for (LocalIndex e = graph->start[i]; e < graph->start[i + 1]; e++) {
      matrix.row[next] = graph->to[e];
      matrix.value[next++] = -system->g[e];
    }
  }
  matrix.start[matrix.size] = next;
  return matrix;
}

void *cn_direct_prepare(Part *part, const System *system, SetupCache *cache,
                        const Factoriser *factoriser) {
  cn_cache_release(part, cache);
  const double entries = (double)cn_graph_branches(&system->graph) + system->graph.count;
  cn_direct_check_room(part, factoriser->name,
                       BYTES_AN_ENTRY * cn_reduce_one(part, REDUCE_SUM, entries));
  DirectState *state = CN_ZEROED(part, LIFE_SOLVE, 1, DirectState);
  state->factoriser = factoriser;
  const System whole = cn_system_gather(part, system, &state->gather);
  state->values = CN_TAKE(part, LIFE_SOLVE, whole.graph.count, Vec4);
  state->columns = CN_TAKE(part, LIFE_SOLVE, CN_DIRECT_COLUMNS * (size_t)whole.graph.count, double);
  if (whole.graph.count > 0) {
    const SparseMatrix matrix = matrix_of(part, &whole);
    factoriser->factor(part, &matrix, cache);
    state->handle = cache->handle;
  }
  return state;
}

void cn_direct_apply(Part *part, void *opaque, const Vec4 *r, Vec4 *z) {
  DirectState *state = opaque;
  const int64_t size = state->gather.in.items;
  cn_route_send(part, &state->gather, r, state->values, sizeof *r);
  for (int64_t i = 0; i < size; i++) {
    for (int k = 0; k < CN_DIRECT_COLUMNS; k++) {
      state->columns[k * size + i] = state->values[i][k];
    }
  }
  if (size > 0) {
    state->factoriser->solve(part, state->handle, size, state->columns);
  }
  for (int64_t i = 0; i < size; i++) {
    state->values[i] =
        (Vec4){state->columns[i], state->columns[size + i], state->columns[2 * size + i], 0};
  }
  cn_route_answer(part, &state->gather, state->values, z, sizeof *z);
}
