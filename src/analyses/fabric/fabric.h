/* The fabric, and the other results that are sums over the branches. */
#ifndef CN_ANALYSES_FABRIC_FABRIC_H
#define CN_ANALYSES_FABRIC_FABRIC_H

#include "circuit/topology/topology.h"

/* ---- Moments ----
 * Sums over the contacts that need no potentials: the fabric, the counts, and Kaff. */

/* Over all parts. Only doubles, so that one reduction sums them. */
typedef struct Moments {
  double particles, contact_ends, coincident_ends; /* of the whole frame */
  double bond_ends, wall_contacts;
  double affine_energy[6]; /* the sum of g b b in the window */
  /* Over the sampled nodes, and their contacts. */
  double sampled, backbone, diameter, solid;
  double ends, conductance, fabric[6];
} Moments;

/* Collective. `backbone` is of the nodes. Where these divide space, every branch counts as a
 * contact. */
Moments cn_moments_sum(Part *part, int dim, const Circuit *circuit, const Region *region,
                       const bool *backbone);

/* Adds weight n n. Where two centres coincide there is no n: I / dim stands in, and it is false. */
CN_INLINE bool cn_fabric_add(Dyads *fabric, double weight, Vec4 branch, int dim) {
  const double squared = cn_dot3(branch, branch);
  if (__builtin_expect(squared > 1e-300, 1)) {
    cn_dyads_add(fabric, branch * (weight / squared), branch);
    return true;
  }
  fabric->diagonal += cn_lane_mask(dim == 3 ? 7 : 3) * (weight / dim);
  return false;
}

/* ---- Result ----
 * The tensors and measures of a frame, from its sums. */

/* The frame's step, time and dimension, and NaN for every measure. */
CondnetResult cn_result_unknown(const CondnetOptions *options, const CondnetFrame *frame);

/* `energy` is the least sum of g drop drop. */
void cn_result_fill(CondnetResult *result, const Box *box, const Region *region,
                    const Topology *topology, const Moments *moments, const double energy[6]);

/* ---- Fabric ----
 * The fabric A, the counts and Kaff: what a circuit tells without being solved. */

typedef struct Fabric {
  Moments moments; /* Kaff is the circuit's, and the rest is of the particles and their contacts */
  bool is_dense;   /* most of the circuit's nodes in the window are backbone */
} Fabric;

/* Collective. The region and the backbone are of the circuit's nodes, and `sample` is the region of
 * cn_circuit_touching. */
Fabric cn_fabric_measure(Part *part, int dim, const Circuit *circuit, const Region *region,
                         const Region *sample, const bool *backbone);

#endif
