#include "analyses/fabric/fabric.h"

#include <string.h>

/* A particle is on the backbone if any of its nodes carries a current. */
static Moments sum_contacts(Part *part, int dim, const Circuit *circuit, const Region *sample,
                            const bool *backbone) {
  const Circuit *touching = circuit->touching;
  const bool *of_particle = cn_circuit_any(part, circuit, backbone);
  bool *carries = CN_ZEROED(part, LIFE_SCRATCH, touching->nodes.count, bool);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    carries[cn_circuit_node(touching, i)] |= of_particle[i];
  }
  Moments moments = cn_moments_sum(part, dim, touching, sample, carries);
  moments.conductance = NAN; /* no contact has one of its own, so there is no lattice model */
  return moments;
}

Fabric cn_fabric_measure(Part *part, int dim, const Circuit *circuit, const Region *region,
                         const Region *sample, const bool *backbone) {
  const Moments own = cn_moments_sum(part, dim, circuit, region, backbone);
  Fabric fabric = {own, own.backbone >= own.sampled / 2};
  if (circuit->touching) {
    fabric.moments = sum_contacts(part, dim, circuit, sample, backbone);
    memcpy(fabric.moments.affine_energy, own.affine_energy, sizeof own.affine_energy);
  }
  cn_circuit_correct(circuit, fabric.moments.affine_energy);
  return fabric;
}
