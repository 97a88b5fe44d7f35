/* SuiteSparse CHOLMOD: one Cholesky factorisation for all lanes. */
#include <cholmod.h>
#include <stdlib.h>
#include <string.h>

#include "solver/direct/direct.h"

#if CONDNET_HAVE_OPENMP
#include <omp.h>
#endif

typedef struct CholmodFactor {
  cholmod_common common;
  cholmod_factor *lower;
} CholmodFactor;

static void release(void *handle) {
  CholmodFactor *factor = handle;
  cholmod_l_free_factor(&factor->lower, &factor->common);
  cholmod_l_finish(&factor->common);
  free(factor);
}

static void check(Part *part, const CholmodFactor *factor, bool done) {
  if (!factor || factor->common.status == CHOLMOD_OUT_OF_MEMORY) {
    cn_raise(part, CONDNET_ERROR_MEMORY, "out of memory in CHOLMOD: solver cg needs less");
  }
  if (!done || factor->common.status < CHOLMOD_OK || factor->common.status == CHOLMOD_NOT_POSDEF) {
    cn_raise(part, CONDNET_ERROR_SOLVER, "CHOLMOD failed with status %d: try solver cg",
             factor->common.status);
  }
}

/* CHOLMOD would start four threads, however many the host has granted. */
static bool factorise_alone(cholmod_sparse *sparse, CholmodFactor *factor) {
#if CONDNET_HAVE_OPENMP
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(0);
#endif
  const bool done = cholmod_l_factorize(sparse, factor->lower, &factor->common);
#if CONDNET_HAVE_OPENMP
  omp_set_max_active_levels(levels);
#endif
  return done;
}

static void factorise(Part *part, const SparseMatrix *matrix, SetupCache *cache) {
  CholmodFactor *factor = calloc(1, sizeof *factor);
  check(part, factor, true);
  cholmod_common *common = &factor->common;
  cholmod_l_start(common);
  cache->handle = factor;
  cache->release = release;
  common->print = 0;
  /* Not METIS, which can end the process when memory runs out. */
  common->nmethods = 1;
  common->method[0].ordering = CHOLMOD_AMD;
  cholmod_sparse sparse = {.nrow = (size_t)matrix->size,
                           .ncol = (size_t)matrix->size,
                           .nzmax = (size_t)matrix->start[matrix->size],
                           .p = matrix->start,
                           .i = matrix->row,
                           .x = matrix->value,
                           .stype = 1,
                           .itype = CHOLMOD_LONG,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE,
                           .packed = 1};
  factor->lower = cholmod_l_analyze(&sparse, common);
  check(part, factor, factor->lower);
  cn_direct_check_room(part, "cholmod", 12 * common->lnz);
  check(part, factor, factorise_alone(&sparse, factor));
  cn_arena_set_foreign(&part->arena, common->memory_inuse);
}

static void solve(Part *part, void *handle, int64_t size, double *columns) {
  CholmodFactor *factor = handle;
  cholmod_dense right = {.nrow = (size_t)size,
                         .ncol = CN_DIRECT_COLUMNS,
                         .nzmax = CN_DIRECT_COLUMNS * (size_t)size,
                         .d = (size_t)size,
                         .x = columns,
                         .xtype = CHOLMOD_REAL,
                         .dtype = CHOLMOD_DOUBLE};
  cholmod_dense *solution = cholmod_l_solve(CHOLMOD_A, factor->lower, &right, &factor->common);
  const bool done = solution;
  if (solution) {
    memcpy(columns, solution->x, right.nzmax * sizeof *columns);
    cholmod_l_free_dense(&solution, &factor->common);
  }
  check(part, factor, done);
}

static void *prepare(Part *part, const System *system, SetupCache *cache) {
  static const Factoriser factoriser = {"cholmod", factorise, solve};
  return cn_direct_prepare(part, system, cache, &factoriser);
}

const Preconditioner cn_cholmod = {prepare, cn_direct_apply};
