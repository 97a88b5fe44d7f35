/* SuiteSparse KLU: one LU factorisation for all lanes. */
#include <klu.h>
#include <stdlib.h>

#include "solver/direct/direct.h"

typedef struct KluFactor {
  klu_l_common common;
  klu_l_symbolic *symbolic;
  klu_l_numeric *numeric;
} KluFactor;

static void release(void *handle) {
  KluFactor *factor = handle;
  klu_l_free_numeric(&factor->numeric, &factor->common);
  klu_l_free_symbolic(&factor->symbolic, &factor->common);
  free(factor);
}

static void check(Part *part, const KluFactor *factor, bool done) {
  if (!factor || (!done && factor->common.status == KLU_OUT_OF_MEMORY)) {
    cn_raise(part, CONDNET_ERROR_MEMORY, "out of memory in KLU: solver cg needs less");
  }
  if (!done) {
    cn_raise(part, CONDNET_ERROR_SOLVER, "KLU failed with status %d: try solver cg",
             (int)factor->common.status);
  }
}

static void factorise(Part *part, const SparseMatrix *matrix, SetupCache *cache) {
  KluFactor *factor = calloc(1, sizeof *factor);
  check(part, factor, true);
  cache->handle = factor;
  cache->release = release;
  klu_l_defaults(&factor->common);
  factor->common.btf = 0; /* a symmetric matrix has no triangular form to find */
  factor->symbolic = klu_l_analyze(matrix->size, matrix->start, matrix->row, &factor->common);
  check(part, factor, factor->symbolic);
  cn_direct_check_room(part, "klu", 20 * (factor->symbolic->lnz + factor->symbolic->unz));
  factor->numeric =
      klu_l_factor(matrix->start, matrix->row, matrix->value, factor->symbolic, &factor->common);
  check(part, factor, factor->numeric);
  cn_arena_set_foreign(&part->arena, factor->common.memusage);
}

static void solve(Part *part, void *handle, int64_t size, double *columns) {
  KluFactor *factor = handle;
  check(part, factor,
        klu_l_solve(factor->symbolic, factor->numeric, size, CN_DIRECT_COLUMNS, columns,
                    &factor->common));
}

static void *prepare(Part *part, const System *system, SetupCache *cache) {
  static const Factoriser factoriser = {"klu", factorise, solve};
  return cn_direct_prepare(part, system, cache, &factoriser);
}

const Preconditioner cn_klu = {prepare, cn_direct_apply};
