/* Linear systems on a graph, and the problems that are posed on them. */
#ifndef CN_SOLVER_SYSTEM_SYSTEM_H
#define CN_SOLVER_SYSTEM_SYSTEM_H

#include "base/vec4.h"
#include "circuit/incidence.h"
#include "parallel/part.h"

/* ---- System ----
 * The equations L x = r on the free nodes, one lane of x for each right-hand side:
 * (L x)_i = ground_i x_i + sum over branches to free nodes of g (x_i - x_j).
 * L is positive definite. */

/* An anchor is a free node whose ground only fixes the constant of a cluster that nothing holds. */
typedef enum NodeState { NODE_FIXED, NODE_FREE, NODE_ANCHOR } NodeState;

/* Where a matrix differs from the one before, so that a set-up for that one can be mended. */
typedef struct Alterations {
  int64_t serial; /* of this matrix; 0 if the next will not be compared with it */
  bool are_known;
  LocalIndex count;
  const LocalIndex *node; /* the owned ones whose rows differ, each once */
} Alterations;

/* Whether they lead from the matrix that had this serial. */
CN_INLINE bool cn_alterations_follow(const Alterations *altered, int64_t serial) {
  return altered->are_known && serial > 0 && altered->serial == serial + 1;
}

/* Vectors are 0 on fixed nodes. A branch from a node to itself has no effect. */
typedef struct System {
  Graph graph; /* the whole network may lack its rows, and mostly lacks `g` */
  const double *g;
  const double *ground;
  const uint8_t *state; /* of the nodes and ghosts */
  Route halo;
  const Branches *branches; /* the same branches, each once; of the whole network, or of a core */
  Branches remaining; /* in their place, for what elimination leaves; see cn_system_list_branches */
  const Incidence *incidence; /* NULL unless the series is steady */
  const Changes *changes;     /* of `branches`; NULL if they are unknown */
  Alterations altered;        /* the solver finds them from those */
} System;

/* As cn_branches_stream, but once for each cache line: for a loop that is short of loads. */
CN_INLINE void cn_branches_stream_lines(const Branches *branches, ptrdiff_t k) {
  if (__builtin_expect(k % 8 == 0, 0)) {
    cn_branches_stream(branches, k);
  }
}

/* For a search that takes CN_ROW_STEP entries at a time, from entry e of a row that stops before
 * `end`: 1 for each that is in the row, else 0. The others name some node too. */
CN_INLINE const uint8_t *cn_row_flags(ptrdiff_t e, ptrdiff_t end) {
  static const uint8_t flags[2 * CN_ROW_STEP] = {1, 1, 1, 1, 1, 1};
  _Static_assert(CN_ROW_STEP == 6, "one flag for each entry of a step");
  return flags + (end - e < CN_ROW_STEP ? CN_ROW_STEP - (end - e) : 0);
}

/* The Laplacian of the branches plus a diagonal, on nodes that are all free. `nodes` needs only its
 * counts and, on several parts, its keys. Each cluster needs a positive diagonal somewhere. The
 * system lasts as LIFE_FRAME does, and refers to the branches and the diagonal. */
System cn_system_make(Part *part, Graph nodes, Route halo, const Branches *branches,
                      const double *diagonal);

/* Gives the whole network its rows, unless it has them. They last as LIFE_FRAME does. */
void cn_system_fill_rows(Part *part, System *system);
/* The same with `g`. */
void cn_system_fill_conductances(Part *part, System *system);
/* Gives back all of the rows but their starts, also where they are the network's. */
void cn_system_drop_rows(Part *part, System *system);

/* Of a system with rows and without fixed nodes. The list lasts as LIFE_SOLVE does. */
void cn_system_list_branches(Part *part, System *system);

/* Collective. y = L x, by the list of branches; x has room for the ghosts. Returns this part's
 * share of x . y. */
Vec4 cn_system_apply(Part *part, const System *system, Vec4 *x, Vec4 *y);
/* The same by one part alone, for which x is complete. */
Vec4 cn_system_multiply(const System *system, const Vec4 *x, Vec4 *y);

/* A node of the whole network with more branches than this is a hub. */
LocalIndex cn_system_usual_degree(const System *system);

/* The mean of a sample. */
double cn_typical_conductance(const Branches *branches);

double cn_system_diagonal(const System *system, LocalIndex i);

/* Collective. Joins systems without fixed nodes as cn_graph_merge does; the result is scratch
 * and has no halo.
 * `nodes` brings vectors to it. */
System cn_system_merge(Part *part, const System *system, int stride, int group, Route *nodes);
/* Collective. The same for all parts at once, on the first. A lone part gets its own system. */
System cn_system_gather(Part *part, const System *system, Route *nodes);

/* States for `count` nodes that are all free. */
const uint8_t *cn_all_free(Part *part, Lifetime lifetime, LocalIndex count);

/* Collective. The sum over all parts. */
Vec4 cn_sum_lanes(Part *part, Vec4 own);

/* ---- Sweep ----
 * A triangular factor: in turn, each node passes shares of its charge on to later nodes. */

typedef struct Arc {
  LocalIndex from, to;
  double share;
} Arc;

/* One flat list, so that no loop ends at an unpredictable place. */
typedef struct Sweep {
  LocalIndex count, arc_count;
  Arc *arc;           /* all arcs into a node come before those out of it */
  double *resistance; /* over which a node passes its charge; 0 if it keeps it */
} Sweep;

void cn_sweep_forward(const Sweep *sweep, Vec4 *charge);
/* The energy of the currents of a forward sweep. */
Vec4 cn_sweep_energy(const Sweep *sweep, const Vec4 *charge);
double cn_sweep_largest_resistance(const Sweep *sweep);
/* Turns swept charges into potentials. Node kept[k], one that keeps its charge, gets known[k]. */
void cn_sweep_backward(const Sweep *sweep, Vec4 *charge, const LocalIndex *kept,
                       LocalIndex kept_count, const Vec4 *known);

/* ---- Quotient ----
 * The network between groups of free nodes: a node for each group, and one branch for all those
 * between two groups. No group spans two parts. */

/* A branch between two groups. The second node may be a ghost, and then its group is one. */
typedef struct CutBranch {
  Pair nodes, groups;
  double g;
} CutBranch;

/* All scratch. */
typedef struct Quotient {
  System system; /* with its rows, but without grounds or a halo */
  LocalIndex cut_count;
  CutBranch *cut;
} Quotient;

/* Collective. `group` is of each node. */
Quotient cn_quotient(Part *part, const System *system, LocalIndex group_count,
                     const LocalIndex *group);

/* ---- Problem ----
 * All that the solver knows of what it solves: L x = b for up to three right-hand sides, one in
 * each lane, and a way to measure how far x is from that. */

/* The caller owns all that it points to, which must last while the solver works on it. */
typedef struct Problem {
  const char *name;     /* of what is sought, for messages */
  System *matrix;       /* the solver uses up its rows */
  const Vec4 *rhs;      /* of each node; only `measure` reads it, and may do without */
  Vec4 *x;              /* the first guess, and then the solution; with room for the ghosts */
  const uint8_t *lanes; /* bit k: lane k of this node is unknown, not exact already. NULL: all */

  /* Collective. Sets the residual b - L x, which is 0 on fixed nodes and has room for the ghosts.
   * Returns each lane's energy over all parts. That differs from the energy of the exact solution
   * by e . L e, where e is the error of x, and tolerances are relative to the exact one. */
  Vec4 (*measure)(Part *part, const struct Problem *problem, Vec4 *residual);
  bool is_minimum; /* the exact solution has the least energy, not the most */
  void *context;   /* for `measure` */
} Problem;

/* The problem of explicit right-hand sides. A tolerance T then means e . L e <= T x . L x. Both
 * vectors are 0 on fixed nodes and in the fourth lane. A guess that is worse than 0 is dropped. */
Problem cn_problem_from_rhs(const char *name, System *matrix, const Vec4 *rhs, Vec4 *x);

#endif
