#include "evaluator/evaluator.h"

typedef struct OwnFabric {
  double tensor[6];
} OwnFabric;

static void take_arrays(Part *part, Detail *detail) {
  CondnetParticles *all = &detail->particles;
  all->potential = CN_TAKE(part, LIFE_DETAIL, all->count, double);
  all->power = CN_TAKE(part, LIFE_DETAIL, all->count, double);
  all->coordination = CN_TAKE(part, LIFE_DETAIL, all->count, int32_t);
  all->cluster = CN_TAKE(part, LIFE_DETAIL, all->count, int64_t);
  all->backbone = CN_TAKE(part, LIFE_DETAIL, all->count, uint8_t);
  if (detail->flags & CONDNET_DETAIL_FABRIC) {
    all->fabric = CN_TAKE(part, LIFE_DETAIL, 6 * all->count, double);
  }
  if (detail->flags & CONDNET_DETAIL_CONTACTS) {
    all->position = CN_TAKE(part, LIFE_DETAIL, 3 * all->count, double);
  }
}

static void return_fabrics(Part *part, const Pipeline *pipeline, double *all) {
  const Circuit *circuit = cn_circuit_touching(pipeline->conductivity.circuit);
  const Particles *particles = &pipeline->layout.particles;
  OwnFabric *fabric =
      CN_ZEROED(part, LIFE_SCRATCH, particles->count + particles->ghost_count, OwnFabric);
  for (LocalIndex k = 0; k < circuit->branch_set.branches.count; k++) {
    const Origin origin = cn_circuit_origin(circuit, k);
    if (origin.kind != CONDNET_KIND_CONTACT) {
      continue;
    }
    const Vec4 normal = cn_contact_normal(circuit, origin.index);
    const Pair pair = cn_origin_pair(circuit, origin);
    const LocalIndex ends[2] = {pair.first, pair.second};
    for (int end = 0; end < 2; end++) {
      Dyads own = {{0}, {0}};
      cn_fabric_add(&own, 1, normal, pipeline->layout.box.dim);
      cn_dyads_flush(&own, 1, fabric[ends[end]].tensor);
    }
  }
  cn_particles_return(part, particles, fabric, all + 6 * pipeline->layout.share_first,
                      sizeof *fabric);
}

static void return_positions(Part *part, const Pipeline *pipeline, double *all) {
  const Particles *particles = &pipeline->layout.particles;
  double *position = CN_TAKE(part, LIFE_SCRATCH, 3 * (size_t)particles->count, double);
  for (LocalIndex i = 0; i < particles->count; i++) {
    const Vec4 x = cn_box_wrap(&pipeline->layout.box, particles->sphere[i]);
    for (int k = 0; k < 3; k++) {
      position[3 * (size_t)i + k] = x[k];
    }
  }
  cn_particles_return(part, particles, position, all + 3 * pipeline->layout.share_first,
                      3 * sizeof *position);
}

void cn_detail_particles(Part *part, const Pipeline *pipeline, Detail *detail) {
  if (part->thread == 0 && !detail->is_in_rows) {
    take_arrays(part, detail);
  }
  cn_sync(part);
  cn_detail_records(part, pipeline, detail);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  if (detail->particles.fabric) {
    return_fabrics(part, pipeline, (double *)detail->particles.fabric);
  }
  if (detail->particles.position) {
    return_positions(part, pipeline, (double *)detail->particles.position);
  }
}
