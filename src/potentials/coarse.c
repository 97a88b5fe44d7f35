#include "potentials/coarse.h"

/* Ghosts come by rising key, so those of one lump are together. Returns each ghost's lump. */
static LocalIndex *lump_ghosts(Part *part, const Graph *fine, Graph *coarse) {
  LocalIndex *lump = CN_TAKE(part, LIFE_SCRATCH, fine->ghost_count, LocalIndex);
  if (!fine->key) {
    return lump;
  }
  coarse->key = CN_TAKE(part, LIFE_SCRATCH, coarse->count + fine->ghost_count, GlobalIndex);
  for (LocalIndex a = 0; a < coarse->count; a++) {
    coarse->key[a] = cn_key(part->index, a * CN_LUMP);
  }
  for (LocalIndex k = 0; k < fine->ghost_count; k++) {
    const GlobalIndex key = fine->key[fine->count + k] / CN_LUMP * CN_LUMP;
    if (k == 0 || key != coarse->key[lump[k - 1]]) {
      coarse->key[coarse->count + coarse->ghost_count++] = key;
    }
    lump[k] = coarse->count + coarse->ghost_count - 1;
  }
  return lump;
}

System cn_coarsen(Part *part, const System *system, double leak) {
  const Graph fine = system->graph;
  Graph graph = {.count = cn_lump_count(fine.count)};
  const LocalIndex *ghost_lump = lump_ghosts(part, &fine, &graph);
  const LocalIndex total = graph.count + graph.ghost_count;
  graph.start = CN_TAKE(part, LIFE_SCRATCH, graph.count + 1, LocalIndex);
  graph.to = CN_TAKE(part, LIFE_SCRATCH, cn_graph_edges(&fine) + 1, LocalIndex);
  double *g = CN_TAKE(part, LIFE_SCRATCH, cn_graph_edges(&fine), double);
  double *ground = CN_ZEROED(part, LIFE_SCRATCH, graph.count, double);
  double *sum = CN_ZEROED(part, LIFE_SCRATCH, total, double);
  LocalIndex end = 0;
  for (LocalIndex a = 0; a < graph.count; a++) {
    graph.start[a] = end;
    double wires = 0;
    for (LocalIndex i = a * CN_LUMP; i < (a + 1) * CN_LUMP && i < fine.count; i++) {
      ground[a] += system->state[i] == NODE_FREE ? system->ground[i] : 0;
      for (LocalIndex e = fine.start[i]; e < fine.start[i + 1] && system->state[i]; e++) {
        const LocalIndex j = fine.to[e];
        const LocalIndex b = j < fine.count ? j / CN_LUMP : ghost_lump[j - fine.count];
        const bool crosses = (b != a) & (system->state[j] != NODE_FIXED);
        graph.to[end] = b;
        end += crosses & (sum[b] == 0);
        sum[b] += crosses * system->g[e];
        wires += system->g[e];
      }
    }
    ground[a] += leak * wires;
    for (LocalIndex e = graph.start[a]; e < end; e++) {
      g[e] = sum[graph.to[e]];
      sum[graph.to[e]] = 0;
    }
  }
  graph.start[graph.count] = end;
  cn_pool_shrink(graph.to, (size_t)end * sizeof *graph.to);
  cn_pool_shrink(g, (size_t)end * sizeof *g);
  return (System){
      .graph = graph, .g = g, .ground = ground, .state = cn_all_free(part, LIFE_SCRATCH, total)};
}
