/* Sums over the contacts that need no potentials: the fabric, the counts, and Kaff. */
#ifndef CN_ANALYSES_FABRIC_MOMENTS_H
#define CN_ANALYSES_FABRIC_MOMENTS_H

#include "circuit/topology/topology.h"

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

#endif
