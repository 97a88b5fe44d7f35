#include "evaluator/detail.h"
#include "parallel/directory.h"

typedef struct Record {
  double potential, power;
  int64_t cluster;
  int32_t coordination;
  uint8_t backbone;
} Record;

typedef struct Fabric {
  double tensor[6];
} Fabric;

CN_INLINE Vec4 fluctuation(const Pipeline *pipeline, LocalIndex i) {
  return cn_applied(&pipeline->region, pipeline->particles.sphere[i]) - pipeline->potentials.p[i];
}

/* The potential of a cluster that nothing holds is free up to a constant. This is the mean of u
 * over each such cluster, to be taken off; it is 0 for a held one. */
static Vec4 *mean_fluctuations(Part *part, const Pipeline *pipeline) {
  const Topology *topology = &pipeline->topology;
  Vec4 *mean = CN_ZEROED(part, LIFE_SCRATCH, topology->cluster_count, Vec4);
  for (LocalIndex i = 0; i < pipeline->particles.count; i++) {
    if (topology->cluster[i] >= 0) {
      mean[topology->cluster[i]] += fluctuation(pipeline, i) + (Vec4){0, 0, 0, 1};
    }
  }
  if (part->count > 1) {
    int64_t *labels = CN_TAKE(part, LIFE_SCRATCH, topology->cluster_count, int64_t);
    for (LocalIndex c = 0; c < topology->cluster_count; c++) {
      labels[c] = topology->clusters[c].label;
    }
    cn_sum_by_id(part, topology->cluster_count, labels, mean);
  }
  for (LocalIndex c = 0; c < topology->cluster_count; c++) {
    mean[c] *= topology->clusters[c].held ? 0 : 1 / mean[c][3];
  }
  return mean;
}

/* Off the backbone the current is exactly 0, whatever the solver has left there. */
CN_KERNEL void sum_power(const Pipeline *pipeline, const Vec4 *field, double *power) {
  const Network network = pipeline->network;
  const Bonds bonds = network.bonds;
  const Vec4 *p = pipeline->potentials.p;
  const bool *backbone = pipeline->topology.backbone;
  for (LocalIndex k = 0; k < bonds.count; k++) {
    __builtin_prefetch(&p[bonds.pair[cn_ahead(k, bonds.count)].second]);
    const Pair pair = bonds.pair[k];
    const Vec4 live = *field * cn_lane_mask(pipeline->potentials.fields[pair.first]);
    const double drop = cn_dot3(live, cn_branch(&bonds, p, network.shift, k));
    const double half =
        (backbone[pair.first] & backbone[pair.second]) * bonds.g[k] * drop * drop / 2;
    power[pair.first] += half;
    power[pair.second] += half;
  }
  for (const Tie *tie = network.tie; tie < network.tie + network.tie_count; tie++) {
    const Vec4 live = *field * cn_lane_mask(pipeline->potentials.fields[tie->node]);
    const double drop = cn_dot3(live, tie->applied - p[tie->node]);
    power[tie->node] += backbone[tie->node] * tie->g * drop * drop;
  }
}

/* A potential is that of the particle's image in the box: -E . (x - u). */
static Record *make_records(Part *part, const Pipeline *pipeline, Vec4 field) {
  const Topology *topology = &pipeline->topology;
  const LocalIndex total = pipeline->particles.count + pipeline->particles.ghost_count;
  double *power = CN_ZEROED(part, LIFE_SCRATCH, total, double);
  sum_power(pipeline, &field, power);
  int32_t *coordination = CN_ZEROED(part, LIFE_SCRATCH, total, int32_t);
  const Bonds *bonds = &pipeline->contacts.bonds;
  for (const Pair *pair = bonds->pair; pair < bonds->pair + bonds->count; pair++) {
    coordination[pair->first]++;
    coordination[pair->second]++;
  }
  const Vec4 *mean = mean_fluctuations(part, pipeline);
  Record *record = CN_TAKE(part, LIFE_SCRATCH, pipeline->particles.count, Record);
  for (LocalIndex i = 0; i < pipeline->particles.count; i++) {
    const LocalIndex c = topology->cluster[i];
    const Vec4 u = c >= 0 ? fluctuation(pipeline, i) - mean[c] : (Vec4){0};
    const Vec4 x = cn_box_wrap(&pipeline->box, pipeline->particles.sphere[i]);
    record[i] = (Record){.potential = cn_dot3(field, u - cn_along_fields(&pipeline->region, x)),
                         .power = power[i],
                         .cluster = c >= 0 ? topology->clusters[c].label : -1,
                         .coordination = coordination[i],
                         .backbone = topology->backbone[i]};
  }

  return record;
}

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

static void return_records(Part *part, const Pipeline *pipeline, const Detail *detail) {
  const Particles *particles = &pipeline->particles;
  const CondnetParticles all = detail->particles;
  Record *owned = make_records(part, pipeline, detail->field);
  Record *record = CN_TAKE(part, LIFE_SCRATCH, particles->share_count, Record);
  cn_particles_return(part, particles, owned, record, sizeof *record);
  for (LocalIndex k = 0; k < particles->share_count; k++) {
    const int64_t place = pipeline->share_first + k;
    ((double *)all.potential)[place] = record[k].potential;
    ((double *)all.power)[place] = record[k].power;
    ((int32_t *)all.coordination)[place] = record[k].coordination;
    ((int64_t *)all.cluster)[place] = record[k].cluster;
    ((uint8_t *)all.backbone)[place] = record[k].backbone;
  }
}

static void return_fabrics(Part *part, const Pipeline *pipeline, double *all) {
  const Contacts *contacts = &pipeline->contacts;
  const Particles *particles = &pipeline->particles;
  Fabric *fabric = CN_ZEROED(part, LIFE_SCRATCH, particles->count + particles->ghost_count, Fabric);
  for (LocalIndex k = 0; k < contacts->bonds.count; k++) {
    const Vec4 branch = cn_branch(&contacts->bonds, particles->sphere, contacts->shift, k);
    const LocalIndex ends[2] = {contacts->bonds.pair[k].first, contacts->bonds.pair[k].second};
    for (int end = 0; end < 2; end++) {
      Dyads own = {{0}, {0}};
      cn_fabric_add(&own, 1, branch, pipeline->box.dim);
      cn_dyads_flush(&own, 1, fabric[ends[end]].tensor);
    }
  }
  cn_particles_return(part, particles, fabric, all + 6 * pipeline->share_first, sizeof *fabric);
}

static void return_positions(Part *part, const Pipeline *pipeline, double *all) {
  const Particles *particles = &pipeline->particles;
  double *position = CN_TAKE(part, LIFE_SCRATCH, 3 * (size_t)particles->count, double);
  for (LocalIndex i = 0; i < particles->count; i++) {
    const Vec4 x = cn_box_wrap(&pipeline->box, particles->sphere[i]);
    for (int k = 0; k < 3; k++) {
      position[3 * (size_t)i + k] = x[k];
    }
  }
  cn_particles_return(part, particles, position, all + 3 * pipeline->share_first,
                      3 * sizeof *position);
}

void cn_detail_particles(Part *part, const Pipeline *pipeline, Detail *detail) {
  if (part->thread == 0) {
    take_arrays(part, detail);
  }
  cn_sync(part);
  return_records(part, pipeline, detail);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  if (detail->particles.fabric) {
    return_fabrics(part, pipeline, (double *)detail->particles.fabric);
  }
  if (detail->particles.position) {
    return_positions(part, pipeline, (double *)detail->particles.position);
  }
}
