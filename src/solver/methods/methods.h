/* The solver's methods, the set-up that they keep, and the choice among them. */
#ifndef CN_SOLVER_METHODS_METHODS_H
#define CN_SOLVER_METHODS_METHODS_H

#include "solver/choice.h"
#include "solver/orientation/orientation.h"
#include "solver/system/system.h"

/* ---- Coarse ----
 * A coarse system by aggregation, for the smooth errors that relaxation is slow to remove. */

/* Each is a few connected free nodes of one part. A fixed node is counted with a free one that is
 * near it in memory, and so in space: that may have to serve if it is free in a later frame. */
typedef struct Aggregates {
  LocalIndex count;
  LocalIndex *of; /* each node, and then zeros to the end of its chunk */
} Aggregates;

/* Each node leaks this share of its conductance to ground, which keeps L positive definite in
 * single precision, whose rounding can take 8e-8. The true residual, at the next start, knows no
 * leak: a larger one would make that start necessary. */
#define CN_LEAK 2e-7

/* The nodes' share of a Splitting. In a steady series it lasts as LIFE_COARSE does. */
typedef struct KeptScales {
  int64_t serial; /* as in Alterations; 0 if nothing is kept */
  double *scale;
  float *shape;
  LocalIndex level_count, incoming_count;
} KeptScales;

typedef struct Coarse {
  Aggregates aggregates;
  void *factor; /* of cn_approximate_cholesky; NULL if there is none */
  KeptScales scales;
} Coarse;

/* Of a system with its rows. They last as LIFE_SOLVE does. */
Aggregates cn_aggregate(Part *part, const System *system);

/* Each altered node that has no neighbour in its aggregate joins that of one. */
void cn_aggregates_mend(const System *system, Aggregates aggregates);

/* Collective; needs no rows. It lasts as LIFE_SOLVE does. Releases the scratch. */
Coarse cn_coarse_make(Part *part, const System *system, Aggregates aggregates);

/* ---- Setup cache ----
 * The set-up of a solver that outlasts a frame, and when to renew it. */

typedef struct LastMatrix {
  int64_t serial;
  int64_t frame; /* as in Changes */
  double common_g;
  uint8_t *kind; /* of each node and ghost */
} LastMatrix;

/* Compares the matrix with the last, which it then replaces. The list lasts as LIFE_SOLVE does. */
Alterations cn_alterations_find(Part *part, const System *system, LastMatrix *last);

typedef struct SetupCache {
  void *handle; /* a solver library's object */
  void (*release)(void *handle);
  int64_t layout; /* counts the renumberings of the nodes */
  int iterations; /* of the frame before */

  /* Of the two-level iteration. All three last as LIFE_COARSE does. */
  LastMatrix matrix;
  Coarse coarse;
  Levels levels;
  int64_t coarse_layout;
  int age;
  double spent, recent; /* iterations since the set-up, and in a frame of late */
  int64_t repairs;      /* frames whose bound was made from kept levels */
} SetupCache;

/* Frees the handle. */
void cn_cache_release(Part *part, SetupCache *cache);

/* Once a frame. Drops the coarse system and the levels if the nodes have been renumbered, or if the
 * iterations that their age costs would have paid for new ones. The same on all parts. */
void cn_cache_age(Part *part, SetupCache *cache);

/* ---- Method ----
 * The ways to solve a System. Each is a conjugate gradient iteration; a factorisation is the
 * preconditioner that ends it in one step. Every call is collective. */

typedef struct Preconditioner {
  /* Returns its state, which lasts as LIFE_SOLVE does. */
  void *(*prepare)(Part *part, const System *system, SetupCache *cache);
  /* z = inverse(M) r; z has room for the ghosts. For cn_approximate_cholesky it may be r. */
  void (*apply)(Part *part, void *state, const Vec4 *r, Vec4 *z);
} Preconditioner;

extern const Preconditioner cn_approximate_cholesky, cn_klu, cn_cholmod;
/* Its state is a Coarse, which only the two-level iteration can apply. */
extern const Preconditioner cn_coarse_level;

/* A step is an advance and a turn. The turn may be put off until after `collect`, or left out
 * before a new start. All three return sums over all parts, for each lane. */
typedef struct Iteration {
  /* `inner` is the state of the preconditioner. */
  void *(*prepare)(Part *part, const System *system, const Preconditioner *preconditioner,
                   void *inner);
  /* Returns the estimate r . inverse(M) r, which stands in for the error in energy. */
  Vec4 (*start)(Part *part, void *state, const Vec4 *residual);
  /* Moves along the direction, and returns the energy that this removes. */
  Vec4 (*advance)(Part *part, void *state);
  /* Finds the next direction, and returns the estimate. */
  Vec4 (*turn)(Part *part, void *state);
  /* Adds to x the correction found since the last call: for each node, in the lanes whose bits are
   * set in `lanes`, or in all if that is NULL. The other lanes are exact, and must stay so. */
  void (*collect)(void *state, Vec4 *x, const uint8_t *lanes);
  /* How far rounding lets the estimate fall after one start. */
  double depth;
  /* Of two-level: room for the residual of the nodes and ghosts, which the iteration overwrites. */
  Vec4 *(*idle_room)(void *state);
} Iteration;

extern const Iteration cn_preconditioned_cg;
/* In single precision, with a preconditioner of its own. Its `inner` is a Coarse. */
extern const Iteration cn_two_level_cg;
/* In place of its `prepare`: a smaller state, for one start and one `collect`. Between those two
 * the pairs of the problem's branches are overwritten, and its x may already move. */
void *cn_two_level_prepare_lean(Part *part, const Problem *problem, const Coarse *coarse);
/* A new `idle_room`, for a state whose old one has been given back. */
Vec4 *cn_two_level_take_room(Part *part, void *opaque);

/* a / b in each lane where b is above `floor`, and 0 in the others. */
CN_INLINE Vec4 cn_lane_ratio(Vec4 a, Vec4 b, Vec4 floor) {
  Vec4 ratio = {0};
  for (int k = 0; k < 3; k++) {
    ratio[k] = b[k] > floor[k] ? a[k] / b[k] : 0;
  }
  return ratio;
}

/* ---- Method chain ----
 * Which methods to try, and in which order. It counts work and never reads a clock, so a run
 * repeats exactly. */

/* Those before METHOD_APPROXIMATE are quick, and may fall short. */
typedef enum MethodName {
  METHOD_TWO_LEVEL,
  METHOD_TWO_LEVEL_ON_CORE,
  METHOD_SPARSIFIED,
  METHOD_APPROXIMATE,
  METHOD_KLU,
  METHOD_CHOLMOD,
  METHOD_COUNT
} MethodName;

typedef struct Method {
  const char *name;
  bool eliminates; /* it solves what exact elimination leaves, and has a preconditioner */
  const Iteration *iteration;
  const Preconditioner *preconditioner;
  int most_iterations;
  double looseness; /* bound / estimate, as is usual in a small run */
} Method;

extern const Method cn_methods[METHOD_COUNT];

typedef struct MethodChain {
  int count;
  MethodName method[METHOD_COUNT];
  double unknowns; /* of all parts; 0 if they were not counted */
  double strong;   /* for two-level on the core: a branch with more is eliminated first */
} MethodChain;

/* Collective. `quick` allows the methods that may fall short, where the network suits them. */
MethodChain cn_chain_choose(Part *part, const System *system, SolverChoice choice, int dim,
                            bool quick, bool lean);

/* A first guess at bound / estimate for one of the methods. */
double cn_chain_looseness(const Part *part, const MethodChain *chain, int current);

#endif
