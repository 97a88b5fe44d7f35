/* The potential, power, coordination, cluster and backbone of each particle. A host may ask for
 * them on every step, so they take one pass over the branches and two over the particles. */
#include "evaluator/detail.h"
#include "evaluator/flow.h"
#include "network/stations.h"
#include "parallel/directory.h"

/* What the pass over the branches reads and writes of a node. */
typedef struct Reading {
  double
      level; /* E . p in the lanes that carry a current; NaN off the backbone, where none flows */
  double power;
} Reading;

/* Each array is of the particles, or until they are spread over the bodies, of the nodes. */
typedef struct Survey {
  Reading *reading;
  double *potential;     /* of the image in the box, -E . (x - u), but for its cluster's constant */
  Vec4 *mean;            /* of E . u in each cluster; at first its sum, and the number in lane 3 */
  int32_t *coordination; /* NULL if it is the node's degree in the network */
  const bool *backbone;
} Survey;

/* Well within the box along each periodic axis, |column . x + constant| is below 1/2. */
typedef struct Interior {
  Vec4 column[3], constant;
} Interior;

static Interior interior_of(const Box *box) {
  Interior interior = {0};
  for (int k = 0; k < 3; k++) {
    const double scale = box->periodic[k] ? 1.001 / (box->hi[k] - box->lo[k]) : 0;
    for (int l = 0; l < 3 && scale > 0; l++) {
      interior.column[l][k] = scale * box->gradient[k][l];
    }
    const double middle = (box->lo[k] + box->hi[k]) / 2 - box->origin[k];
    interior.constant[k] =
        scale > 0 ? -scale * (cn_dot3(box->gradient[k], box->origin) + middle) : 0;
  }
  return interior;
}

CN_INLINE Vec4 wrap(const Box *box, const Interior *interior, Vec4 x) {
  const Vec4 at = interior->constant + x[0] * interior->column[0] + x[1] * interior->column[1] +
                  x[2] * interior->column[2];
  return cn_signs(__builtin_convertvector(0.25 - at * at, Vec4f)) ? cn_box_wrap(box, x) : x;
}

CN_KERNEL void read_nodes(const Pipeline *pipeline, const Detail *detail, const Survey *shared) {
  const Survey survey = *shared;
  const Vec4 field = detail->field;
  const double at_origin = detail->potential_at_origin;
  const Interior interior = interior_of(&pipeline->box);
  const Region region = pipeline->region;
  const Topology topology = pipeline->topology;
  const Potentials potentials = pipeline->potentials;
  const Vec4 *sphere = pipeline->circuit.nodes.sphere;
  static const double unless_backbone[2] = {NAN, 0};
  for (LocalIndex i = 0; i < potentials.system.graph.count; i++) {
    cn_stream(&sphere[i]);
    cn_stream(&potentials.p[i]);
    cn_stream(&topology.cluster[i]);
    cn_stream(&survey.reading[i]);
    cn_stream(&survey.potential[i]);
    const LocalIndex c = topology.cluster[i];
    const double level = cn_dot3(field * cn_lane_mask(potentials.fields[i]), potentials.p[i]);
    survey.reading[i] = (Reading){level + unless_backbone[topology.backbone[i]], 0};
    double u = 0;
    if (c >= 0) {
      u = cn_dot3(field, cn_applied(&region, sphere[i]) - potentials.p[i]);
      survey.mean[c] += (Vec4){u, 0, 0, 1};
    }
    const Vec4 x = wrap(&pipeline->box, &interior, sphere[i]);
    survey.potential[i] = at_origin + (u - cn_dot3(field, cn_along_fields(&region, x)));
  }
}

/* The potential of a cluster that nothing holds is free up to a constant. This turns the sums into
 * the mean of u over each such cluster, to be taken off; it is 0 for a held one. */
static void take_means(Part *part, const Topology *topology, Vec4 *sums) {
  if (part->count > 1) {
    int64_t *labels = CN_TAKE(part, LIFE_SCRATCH, topology->cluster_count, int64_t);
    for (LocalIndex c = 0; c < topology->cluster_count; c++) {
      labels[c] = topology->clusters[c].label;
    }
    cn_sum_by_id(part, topology->cluster_count, labels, sums);
  }
  for (LocalIndex c = 0; c < topology->cluster_count; c++) {
    sums[c] *= topology->clusters[c].held ? 0 : 1 / sums[c][3];
  }
}

/* By a mask, since a branch would be a guess. */
CN_INLINE double zero_if_nan(double value) {
  const Vec4 lanes = {value};
  return ((Vec4)((Mask4)lanes & (lanes >= 0)))[0];
}

CN_KERNEL void sum_power(const Pipeline *pipeline, const Vec4 *field, Reading *reading) {
  const Network network = pipeline->network;
  const Branches branches = network.branches;
  const uint8_t *fields = pipeline->potentials.fields;
  const Image home = cn_image_home(&pipeline->circuit.wiring.images);
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_branches_stream(&branches, k);
    cn_stream(&reading[branches.pair[k].first]);
    __builtin_prefetch(&reading[branches.pair[cn_ahead(k, branches.count)].second]);
    Reading *first = &reading[branches.pair[k].first];
    Reading *second = &reading[branches.pair[k].second];
    double drop = second->level - first->level;
    if (__builtin_expect(branches.image[k] != home, 0)) {
      const Vec4 live = *field * cn_lane_mask(fields[branches.pair[k].first]);
      drop += cn_dot3(live, network.shift[branches.image[k]]);
    }
    const double half = zero_if_nan(branches.g[k] * drop * drop / 2);
    first->power += half;
    second->power += half;
  }
  for (const BoundaryEdge *boundary_edge = network.boundary_edge;
       boundary_edge < network.boundary_edge + network.boundary_count; boundary_edge++) {
    const Vec4 live = *field * cn_lane_mask(fields[boundary_edge->node]);
    const double drop =
        cn_dot3(live, boundary_edge->applied - pipeline->potentials.p[boundary_edge->node]);
    reading[boundary_edge->node].power +=
        pipeline->topology.backbone[boundary_edge->node] * boundary_edge->g * drop * drop;
  }
}

/* A particle has its body's values, for the image of the body that it belongs to in the box. */
static void spread_over_bodies(Part *part, const Pipeline *pipeline, Vec4 field, Survey *survey) {
  const Particles *particles = &pipeline->particles;
  const Circuit *circuit = &pipeline->circuit;
  const Box *box = &pipeline->box;
  double *potential = CN_TAKE(part, LIFE_SCRATCH, particles->count, double);
  bool *backbone = CN_TAKE(part, LIFE_SCRATCH, particles->count, bool);
  for (LocalIndex i = 0; i < particles->count; i++) {
    const Vec4 node = circuit->nodes.sphere[circuit->node[i]];
    const Vec4 wraps = (cn_box_wrap(box, particles->sphere[i]) - particles->sphere[i]) -
                       (cn_box_wrap(box, node) - node);
    const Vec4 periods = circuit->periods ? circuit->periods[i] : (Vec4){0};
    const Vec4 shift = cn_box_shift(box, cn_box_periods(box, wraps) + periods);
    potential[i] = survey->potential[circuit->node[i]] -
                   (cn_has_terminals(pipeline->region.rule) ? 0 : cn_dot3(field, shift));
    backbone[i] = circuit->stations ? cn_stations_any(circuit, i, survey->backbone)
                                    : survey->backbone[circuit->node[i]];
  }
  survey->potential = potential;
  survey->backbone = backbone;
  survey->reading =
      CN_ZEROED(part, LIFE_SCRATCH, particles->count + particles->ghost_count, Reading);
}

/* Gives each branch's power to those of its two particles that are in the window. Between plates
 * they share it if neither is, so that the sum is the whole power. */
static void share_power(const Pipeline *pipeline, Vec4 field, Reading *reading) {
  const Circuit *circuit = &pipeline->circuit;
  const Region *region = &pipeline->region;
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    reading[i].power = 0;
  }
  for (LocalIndex k = 0; k < circuit->wiring.branches.count; k++) {
    const Pair nodes = circuit->wiring.branches.pair[k];
    const Pair ends = cn_origin_pair(cn_circuit_origin(circuit, k));
    const bool first = region->role[nodes.first] != ROLE_OUTSIDE;
    const bool second = region->role[nodes.second] != ROLE_OUTSIDE;
    if (first || second || region->rule == BOUNDARY_PLATES) {
      const Flow flow = cn_flow_in_branch(pipeline, &field, k, false);
      const double first_share = first == second ? 0.5 : first;
      reading[ends.first].power += first_share * flow.current * flow.drop;
      reading[ends.second].power += (1 - first_share) * flow.current * flow.drop;
    }
  }
  for (LocalIndex k = 0; k < pipeline->walls.count; k++) {
    const Flow flow = cn_flow_to_wall(pipeline, &field, &pipeline->walls.contact[k]);
    reading[pipeline->walls.contact[k].particle].power += flow.current * flow.drop;
  }
}

static int32_t *count_contacts(Part *part, const Circuit *circuit) {
  const Particles *particles = circuit->particles;
  int32_t *count =
      CN_ZEROED(part, LIFE_SCRATCH, particles->count + particles->ghost_count, int32_t);
  for (LocalIndex k = 0; k < circuit->wiring.branches.count; k++) {
    const Origin origin = cn_circuit_origin(circuit, k);
    const Pair ends = cn_origin_pair(origin);
    count[ends.first] += origin.kind == CONDNET_KIND_CONTACT;
    count[ends.second] += origin.kind == CONDNET_KIND_CONTACT;
  }
  return count;
}

static Survey take_survey(Part *part, const Pipeline *pipeline, const Detail *detail) {
  const Circuit *circuit = &pipeline->circuit;
  const Particles *nodes = &circuit->nodes;
  Survey survey = {.backbone = pipeline->topology.backbone};
  survey.reading = CN_TAKE(part, LIFE_SCRATCH, nodes->count + nodes->ghost_count, Reading);
  survey.potential = CN_TAKE(part, LIFE_SCRATCH, nodes->count, double);
  survey.mean = CN_ZEROED(part, LIFE_SCRATCH, pipeline->topology.cluster_count, Vec4);
  read_nodes(pipeline, detail, &survey);
  cn_halo_update(part, &nodes->halo, survey.reading, nodes->count, sizeof(Reading));
  take_means(part, &pipeline->topology, survey.mean);
  if (circuit->node) {
    spread_over_bodies(part, pipeline, detail->field, &survey);
  }
  if (circuit->node ||
      (pipeline->region.rule == BOUNDARY_PLATES && pipeline->network.passing_spans)) {
    share_power(pipeline, detail->field, survey.reading);
  } else {
    sum_power(pipeline, &detail->field, survey.reading);
  }
  if (circuit->source || pipeline->network.branches.count != circuit->wiring.branches.count) {
    survey.coordination = count_contacts(part, circuit);
  }
  return survey;
}

CN_INLINE Record record_of(const Survey *survey, const Topology *topology, const Network *network,
                           LocalIndex i, LocalIndex node) {
  const LocalIndex c = topology->cluster[node];
  return (Record){.potential = survey->potential[i] - (c >= 0 ? survey->mean[c][0] : 0),
                  .power = survey->reading[i].power,
                  .cluster = c >= 0 ? topology->clusters[c].label : -1,
                  .coordination = survey->coordination
                                      ? survey->coordination[i]
                                      : cn_degree(&network->graph, &network->incidence, i),
                  .backbone = survey->backbone[i]};
}

CN_INLINE void put_record(const CondnetParticles *all, int64_t place, Record record) {
  ((double *)all->potential)[place] = record.potential;
  ((double *)all->power)[place] = record.power;
  ((int32_t *)all->coordination)[place] = record.coordination;
  ((int64_t *)all->cluster)[place] = record.cluster;
  ((uint8_t *)all->backbone)[place] = record.backbone;
}

static void put_continuum(Part *part, const Pipeline *pipeline, const Detail *detail,
                          const Survey *survey) {
  const Particles *particles = &pipeline->particles;
  const LocalIndex nodes = pipeline->circuit.nodes.count;
  Record *of_node = CN_TAKE(part, LIFE_SCRATCH, nodes, Record);
  for (LocalIndex v = 0; v < nodes; v++) {
    of_node[v] = record_of(survey, &pipeline->topology, &pipeline->network, v, v);
  }
  const Record *owned = cn_continuum_records(part, pipeline, detail, of_node);
  Record *record = CN_TAKE(part, LIFE_SCRATCH, particles->share_count, Record);
  cn_particles_return(part, particles, owned, record, sizeof *record);
  for (LocalIndex k = 0; k < particles->share_count; k++) {
    put_record(&detail->particles, pipeline->share_first + k, record[k]);
  }
}

void cn_detail_records(Part *part, const Pipeline *pipeline, const Detail *detail) {
  const Particles particles = pipeline->particles;
  const Topology topology = pipeline->topology;
  const Network network = pipeline->network;
  const LocalIndex *node = pipeline->circuit.node;
  const CondnetParticles all = detail->particles;
  const Survey survey = take_survey(part, pipeline, detail);
  if (pipeline->continuum.in_use) {
    put_continuum(part, pipeline, detail, &survey);
    return;
  }
  if (part->count == 1) {
    const void *degrees =
        network.graph.start ? (void *)network.graph.start : network.incidence.star;
    const ptrdiff_t degree_bytes = network.graph.start ? sizeof(LocalIndex) : sizeof(Star);
    for (LocalIndex i = 0; i < particles.count; i++) {
      const LocalIndex soon = particles.source[cn_ahead(i, particles.count)];
      cn_stream(&survey.reading[i]);
      cn_stream(&survey.potential[i]);
      cn_stream(&particles.source[i]);
      const LocalIndex v = node ? node[i] : i;
      cn_topology_fetch(&topology, v, network.graph.count);
      cn_fetch(degrees, (ptrdiff_t)v * degree_bytes + 2048);
      __builtin_prefetch(&all.backbone[soon], 1);
      __builtin_prefetch(&all.potential[soon], 1);
      __builtin_prefetch(&all.power[soon], 1);
      __builtin_prefetch(&all.cluster[soon], 1);
      __builtin_prefetch(&all.coordination[soon], 1);
      put_record(&all, particles.source[i], record_of(&survey, &topology, &network, i, v));
    }
    return;
  }
  Record *leaving = CN_TAKE(part, LIFE_SCRATCH, particles.count, Record);
  for (LocalIndex i = 0; i < particles.count; i++) {
    leaving[particles.source[i]] = record_of(&survey, &topology, &network, i, node ? node[i] : i);
  }
  Record *record = CN_TAKE(part, LIFE_SCRATCH, particles.share_count, Record);
  cn_route_answer(part, &particles.inflow, leaving, record, sizeof *record);
  for (LocalIndex k = 0; k < particles.share_count; k++) {
    put_record(&all, pipeline->share_first + k, record[k]);
  }
}
