#include "tensors/moments.h"

enum { ROWS_A_SUM = 512 };

typedef struct Sample {
  int dim;
  const Vec4 *sphere;
  const Contacts *contacts;
  const Region *region;
} Sample;

/* The sums of one row. */
typedef struct Row {
  Dyads fabric, affine;
  double conductance;
  LocalIndex ends, coincident;
} Row;

/* A row in which some branch may be cut or dropped. */
static Row sum_row_at_face(const Sample *sample, LocalIndex i) {
  const Contacts *contacts = sample->contacts;
  const Region *region = sample->region;
  Row row = {0};
  for (LocalIndex e = contacts->graph.start[i]; e < contacts->graph.start[i + 1]; e++) {
    const Vec4 branch = cn_branch(contacts, sample->sphere, i, e);
    const Stretch stretch = cn_region_cut(region, i, contacts->graph.to[e]);
    const double share = stretch.weight * (stretch.end - stretch.begin);
    cn_dyads_add(&row.affine, share * contacts->g[e] * branch, branch);
    row.coincident += cn_dot3(branch, branch) == 0;
    if (region->role[i] != ROLE_OUTSIDE && (region->rule != BOUNDARY_LINEAR || share > 0)) {
      cn_fabric_add(&row.fabric, branch, sample->dim);
      row.conductance += contacts->g[e];
      row.ends++;
    }
  }
  return row;
}

CN_INLINE Row sum_row(const Sample *sample, LocalIndex i) {
  const Contacts *contacts = sample->contacts;
  const uint8_t *role = sample->region->role;
  const LocalIndex first = contacts->graph.start[i];
  Row row = {.ends = contacts->graph.start[i + 1] - first};
  unsigned roles = role[i];
  const LocalIndex edges = cn_graph_edges(&contacts->graph);
  for (LocalIndex e = first; e < first + row.ends; e++) {
    __builtin_prefetch(&sample->sphere[contacts->graph.to[cn_ahead(e, edges)]]);
    const Vec4 branch = cn_branch(contacts, sample->sphere, i, e);
    cn_fabric_add(&row.fabric, branch, sample->dim);
    cn_dyads_add(&row.affine, contacts->g[e] * branch, branch);
    row.conductance += contacts->g[e];
    row.coincident += cn_dot3(branch, branch) == 0;
    roles &= role[contacts->graph.to[e]];
  }
  return roles == ROLE_FREE ? row : sum_row_at_face(sample, i);
}

CN_KERNEL void sum_rows(const Sample *sample, LocalIndex first, LocalIndex end, Moments *moments) {
  Row sum = {0};
  for (LocalIndex i = first; i < end; i++) {
    const Row row = sum_row(sample, i);
    sum.fabric.diagonal += row.fabric.diagonal;
    sum.fabric.mixed += row.fabric.mixed;
    sum.affine.diagonal += row.affine.diagonal;
    sum.affine.mixed += row.affine.mixed;
    sum.conductance += row.conductance;
    sum.ends += row.ends;
    sum.coincident += row.coincident;
  }
  cn_dyads_flush(&sum.fabric, 1, moments->fabric);
  cn_dyads_flush(&sum.affine, 0.5, moments->affine_energy);
  moments->conductance += sum.conductance;
  moments->ends += sum.ends;
  moments->coincident_ends += sum.coincident;
}

static void sum_particles(const Sample *sample, const bool *backbone, LocalIndex first,
                          LocalIndex end, Moments *moments) {
  Vec4 sum = {0};
  for (LocalIndex i = first; i < end; i++) {
    const double r = sample->sphere[i][3];
    if (sample->region->role[i] != ROLE_OUTSIDE) {
      sum += (Vec4){1, backbone[i], r, sample->dim == 3 ? r * r * r : r * r};
    }
  }
  moments->sampled += sum[0];
  moments->backbone += sum[1];
  moments->diameter += 2 * sum[2];
  moments->solid += (sample->dim == 3 ? 4 * M_PI / 3 : M_PI) * sum[3];
}

Moments cn_moments_sum(Part *part, int dim, const Particles *particles, const Contacts *contacts,
                       const Region *region, const Topology *topology) {
  const Sample sample = {dim, particles->sphere, contacts, region};
  Moments moments = {.particles = particles->count,
                     .contact_ends = cn_graph_edges(&contacts->graph)};
  for (LocalIndex first = 0; first < particles->count; first += ROWS_A_SUM) {
    const LocalIndex end =
        particles->count - first > ROWS_A_SUM ? first + ROWS_A_SUM : particles->count;
    sum_rows(&sample, first, end, &moments);
    sum_particles(&sample, topology->backbone, first, end, &moments);
  }
  cn_reduce(part, REDUCE_SUM, (double *)&moments, sizeof moments / sizeof(double));
  if (moments.coincident_ends > 0) {
    cn_warn(part, CONDNET_WARNING_COINCIDENT,
            "%.0f pairs of particles have the same centre: each counts as a contact with no "
            "direction",
            moments.coincident_ends / 2);
  }
  return moments;
}
