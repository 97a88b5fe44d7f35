/* Heat through time: C dT/dt = source - L T on the nodes of a circuit. */
#ifndef CN_ANALYSES_HEAT_HEAT_H
#define CN_ANALYSES_HEAT_HEAT_H

#include "circuit/boundary/boundary.h"
#include "solver/solver.h"

/* ---- Heat network ----
 * A circuit with capacities, split into its free nodes and the reservoirs that feed them. The
 * reservoirs are numbered from 1: the held groups, and then the two walls. */

enum { CN_RESERVOIRS = CONDNET_MOST_HOLDS + 2 };

/* One particle's input to a step. */
typedef struct ThermalParticle {
  double temperature, capacity, source;
  double held_at;
  double conducts_at; /* the temperature that its conductances are to be of */
  int32_t reservoir;  /* 0: free */
} ThermalParticle;

/* A conductance as the circuit has it, and what of it follows the temperatures. */
typedef struct HeatPath {
  double g;
  float in_gas;
  bool radiates;
} HeatPath;

/* From an owned node to a held node, a held ghost or a wall. */
typedef struct ReservoirLink {
  LocalIndex node, far;
  double g;
  HeatPath path;
} ReservoirLink;

/* Lasts as the circuit does. The two walls follow the ghosts in `reservoir` and `temperature`. */
typedef struct HeatNetwork {
  const Circuit *circuit;
  LocalIndex count, total; /* of the nodes, without and with the ghosts */
  int32_t *reservoir;
  double *capacity;  /* 0 for a node that stands for no particle, which has no branch here */
  Branches branches; /* between free nodes */
  HeatPath *path;    /* of each of them; NULL without radiation */
  double *traced_at; /* the temperatures that the paths are of; NULL until they are scaled */
  LocalIndex link_count;
  ReservoirLink *link;
  double *to_reservoirs; /* the conductance of each free node's links */
  double fastest_rate;   /* bounds the eigenvalues of L / C over all parts */

  /* Of the step at hand. */
  double *temperature, *source;
  double *change, *mean_change; /* at the step's end, and averaged over it */

  /* The matrix C / shift + L, as the solver has analysed it. */
  double shift; /* 0: it is out of date */
  double *diagonal;
  System matrix;
  Vec4 *rhs, *x;
} HeatNetwork;

/* Collective. `unit` turns the circuit's conductances into those of the step. A wall whose
 * temperature is NaN insulates. Raises for a circuit whose nodes are not the particles. */
HeatNetwork cn_heat_network_make(Part *part, const Scene *scene, const Circuit *circuit,
                                 const ThermalParticle *particles, const CondnetHeatStep *step,
                                 double unit);

/* Collective. Scales radiation and gas to the particles' `conducts_at`, which spares new rays. The
 * first call must have the temperatures of the circuit, and brings in those of the walls. */
void cn_heat_network_scale(Part *part, HeatNetwork *network, const CondnetOptions *options,
                           const ThermalParticle *particles, const double wall_temperature[2]);

/* Collective. Moves the particles' temperatures on by `duration`, and sets the heat that each
 * reservoir has given, from reservoir 1 at heat[0]. With no duration that is its present power. */
void cn_heat_network_advance(Part *part, HeatNetwork *network, Solver *solver, const Scene *scene,
                             ThermalParticle *particles, const double wall_temperature[2],
                             double duration, double heat[CN_RESERVOIRS]);

/* ---- Exponential ---- */

/* Collective. Sets `change` and `mean_change`, from the power into each free node at the start. */
void cn_heat_exponential(Part *part, HeatNetwork *network, Solver *solver, const Scene *scene,
                         const double *power, double duration);

/* Collective. y = L x on the free nodes; x has room for the ghosts. */
void cn_heat_network_apply(Part *part, const HeatNetwork *network, double *x, double *y);

#endif
