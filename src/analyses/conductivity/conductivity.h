/* The conductivity K of a circuit, under the scene's boundary rule. */
#ifndef CN_ANALYSES_CONDUCTIVITY_CONDUCTIVITY_H
#define CN_ANALYSES_CONDUCTIVITY_CONDUCTIVITY_H

#include "analyses/fabric/fabric.h"
#include "analyses/conductivity/potentials.h"
#include "geometry/scene.h"

/* Starts as zeros. All that it points to is in its part's arena, but for the solver's SetupCache. */
typedef struct Conductivity {
  /* Kept from one circuit to the next, for a warm start. */
  WarmStart warm_start;
  Solver solver;
  StNumbering block;
  bool is_transient; /* the last circuit was */
  bool is_described; /* the last needed all its potentials, so the next is not pruned */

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

/* Collective. Fills in the result, the fabric too. It may be called again in the same frame, for
 * another transient circuit or for one with the same nodes. */
void cn_conductivity_measure(Part *part, Conductivity *conductivity, const Scene *scene,
                             const Circuit *circuit, CondnetResult *result);

/* Collective. Gives every node of the last circuit a potential, and its ghosts their backbone. If
 * `accurately`, the currents are right to tol. */
void cn_conductivity_complete(Part *part, Conductivity *conductivity, const Scene *scene,
                              bool accurately);

/* Collective. The particles have a new layout, and the warm start follows their nodes' ids. */
void cn_conductivity_carry(Part *part, Conductivity *conductivity, LocalIndex old_count,
                           const int64_t *old_ids, LocalIndex count, const int64_t *ids);

/* The next solve starts from the applied field. */
void cn_conductivity_forget(Part *part, Conductivity *conductivity);

#endif
