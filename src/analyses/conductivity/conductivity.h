/* The conductivity of a circuit, and the potentials that give it. */
#ifndef CN_ANALYSES_CONDUCTIVITY_CONDUCTIVITY_H
#define CN_ANALYSES_CONDUCTIVITY_CONDUCTIVITY_H

#include "analyses/fabric/fabric.h"
#include "circuit/topology/topology.h"
#include "models/model.h"
#include "solver/solver.h"

/* ---- Potentials ----
 * The steady problem that gives K: the potentials that minimise the energy, and that energy.
 *
 * Under unit field k, a particle at x has the potential -p_k, with p = x - u measured from the
 * window's centre. The drop along a branch is p_j - p_i + its image's shift. */

typedef struct Potentials {
  const Subnetwork *subnetwork;
  System system;   /* for corrections to p */
  uint8_t *fields; /* of each node's cluster; in the other lanes p is exact from the start */
  unsigned all_fields;
  unsigned settled_fields; /* those that are accurate enough: the solver sees no residual there */
  Vec4 *p;
  double energy[6]; /* the sum of g drop drop, over all parts */
} Potentials;

/* The fluctuations u of the frame before: the first guess for the next. */
typedef struct WarmStart {
  Vec4f *u; /* in units of `length`; NULL if there is none */
  double length;
} WarmStart;

/* Collective. */
Potentials cn_potentials_guess(Part *part, const Particles *particles, const Region *region,
                               const Subnetwork *subnetwork, const Topology *topology,
                               const WarmStart *warm_start);

/* Collective. Corrects the potentials and sets their energy. The error of K_kl is e_k . L e_l, at
 * most the root of the product of two lanes' bounds: so the solver's error holds for all of K. */
void cn_potentials_solve(Part *part, Solver *solver, Potentials *potentials,
                         const CondnetOptions *options, int dim);

/* Those that the solver is working on; NULL if it has another kind of problem, or none. */
Potentials *cn_potentials_of(const Solver *solver);

void cn_warm_start_keep(Part *part, WarmStart *warm_start, const Potentials *potentials,
                        const Particles *particles, const Region *region);
/* Collective. Carries the warm start from the nodes with the old ids to those of a new layout. */
void cn_warm_start_carry(Part *part, WarmStart *warm_start, LocalIndex old_count,
                         const int64_t *old_ids, LocalIndex count, const int64_t *ids);

/* ---- Conductivity ----
 * The conductivity K of a circuit, under the scene's boundary rule. */

/* The solution on one of a frame's grids. Its arrays have LIFE_SERIES. */
typedef struct KeptGrid {
  int points[3]; /* of its lattice, along each axis */
  LocalIndex count;
  int64_t *id; /* of its nodes; NULL if nothing is kept */
  WarmStart warm_start;
} KeptGrid;

/* Any finer ones start cold. */
enum { CN_KEPT_GRIDS = 5 };

/* Starts as zeros. All that it points to is in its part's arena, but for the solver's SetupCache.
 */
typedef struct Conductivity {
  /* Kept from one circuit to the next, for a warm start. */
  WarmStart warm_start;
  Solver solver;
  StNumbering block;
  bool is_transient; /* the last circuit was */
  LocalIndex id_count;
  int64_t *ids;                 /* of its nodes, if it was transient and they last; else NULL */
  bool is_described;            /* the last needed all its potentials, so the next is not pruned */
  KeptGrid grid[CN_KEPT_GRIDS]; /* from the coarsest on */

  /* Of the last circuit. */
  const Circuit *circuit;
  Region region;
  Region sample; /* that of cn_circuit_touching */
  Network network;
  Topology topology;
  Fabric fabric;
  Subnetwork subnetwork;
  Potentials potentials;
} Conductivity;

/* Collective. Builds the circuit of the scene's model, and measures it. */
void cn_conductivity_find(Part *part, Conductivity *conductivity, const Scene *scene,
                          CondnetResult *result);

/* Collective. Fills in the result, the fabric too. It may be called again in the same frame, for
 * another transient circuit or for one with the same nodes. */
void cn_conductivity_measure(Part *part, Conductivity *conductivity, const Scene *scene,
                             const Circuit *circuit, CondnetResult *result);

typedef struct Conduction {
  double energy[6]; /* K times the volume */
  double error;     /* proven, and relative */
  /* On a grid with held faces: the largest share by which a diagonal entry of the whole window
   * differs from that of its inside. 0 where that was not measured. */
  double of_faces;
} Conduction;

/* The same in two halves, of which only the first is collective. On a grid it uses up
 * `warm_start`, which the caller has fitted to the nodes. */
Conduction cn_conductivity_solve(Part *part, Conductivity *conductivity, const Scene *scene,
                                 const Circuit *circuit);
void cn_conductivity_report(const Conductivity *conductivity, const Scene *scene,
                            Conduction conduction, CondnetResult *result);

/* Collective. Gives every node of the last circuit a potential, and its ghosts their backbone. If
 * `accurate_fields` has bit k, the currents under the field along axis k are right to tol. */
void cn_conductivity_complete(Part *part, Conductivity *conductivity, const Scene *scene,
                              unsigned accurate_fields);

/* Collective. The particles have a new layout, and the warm start follows their nodes' ids. */
void cn_conductivity_carry(Part *part, Conductivity *conductivity, LocalIndex old_count,
                           const int64_t *old_ids, LocalIndex count, const int64_t *ids);

/* The next solve starts from the applied field. */
void cn_conductivity_forget(Part *part, Conductivity *conductivity);

/* ---- Refinement ----
 * K of a model that converges: from two spacings, extrapolated to none. */

/* Collective. Whether the window has held faces on this axis, and too few layers of particles
 * between them for the grid to measure a bulk. */
bool cn_window_is_thin(Part *part, const Scene *scene, int axis);

/* Collective. As cn_conductivity_find, for a model that has `refine`. The circuit of the finest
 * spacing stays with `conductivity`. Raises where the held faces spoil K. If it `goes_on`, the next
 * call is for the same material in the next frame, and the potentials are kept for that. */
void cn_conductivity_refine(Part *part, Conductivity *conductivity, const Scene *scene,
                            bool goes_on, CondnetResult *result);

#endif
