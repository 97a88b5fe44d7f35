/* What the direct solvers share: the system is gathered on the first part and factored there. */
#ifndef CN_SOLVER_DIRECT_DIRECT_H
#define CN_SOLVER_DIRECT_DIRECT_H

#include "solver/methods/methods.h"

enum { CN_DIRECT_COLUMNS = 3 };

/* Both triangles, by columns, with rows in no order and none twice. Scratch. */
typedef struct SparseMatrix {
  int64_t size;
  int64_t *start, *row;
  double *value;
} SparseMatrix;

typedef struct Factoriser {
  const char *name;
  /* Puts the factor in `cache` before it can raise. */
  void (*factor)(Part *part, const SparseMatrix *matrix, SetupCache *cache);
  /* In place, for the columns one after another. */
  void (*solve)(Part *part, void *handle, int64_t size, double *columns);
} Factoriser;

/* As a Preconditioner's, for a system without fixed nodes or parallel branches. */
void *cn_direct_prepare(Part *part, const System *system, SetupCache *cache,
                        const Factoriser *factoriser);
void cn_direct_apply(Part *part, void *opaque, const Vec4 *r, Vec4 *z);

/* Raises if so many bytes cannot fit on this machine. */
void cn_direct_check_room(Part *part, const char *name, double bytes);

#endif
