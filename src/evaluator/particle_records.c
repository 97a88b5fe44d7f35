/* The potential, power, coordination, cluster and backbone of each particle. A host may ask for
 * them on every step, so they take one pass over the branches and two over the particles. */
#include <string.h>

#include "evaluator/evaluator.h"
#include "parallel/directory.h"

/* One row of CondnetParticles. */
typedef struct Record {
  double potential, power;
  int64_t cluster;
  int32_t coordination;
  uint8_t backbone;
} Record;

/* What the pass over the branches reads and writes of a node. */
typedef struct NodeSums {
  double
      level; /* E . p in the lanes that carry a current; NaN off the backbone, where none flows */
  double power;
} NodeSums;

/* Each array is of the particles, or until they are brought to those, of the nodes. */
typedef struct ParticleArrays {
  NodeSums *reading;
  double *potential;     /* of the image in the box, -E . (x - u), but for its cluster's constant */
  Vec4 *mean;            /* of E . u in each cluster; at first its sum, and the number in lane 3 */
  int32_t *coordination; /* NULL if it is the node's degree in the network */
  const bool *backbone;
  int64_t *label; /* the cluster of each particle that no node stands for */
} ParticleArrays;

/* Four linear functions of a point x, as the lanes of column . x + constant. The first three are
 * within 1/2 of 0 if it is well within the box along each periodic axis. The last is E . x, from
 * the window's centre. */
typedef struct Gauges {
  Vec4 column[3], constant;
} Gauges;

static Gauges gauges_of(const Box *box, const Region *region, Vec4 field) {
  Gauges gauges = {0};
  for (int k = 0; k < 3; k++) {
    const double scale = box->periodic[k] ? 1.001 / (box->hi[k] - box->lo[k]) : 0;
    for (int l = 0; l < 3 && scale > 0; l++) {
      gauges.column[l][k] = scale * box->gradient[k][l];
    }
    const double middle = (box->lo[k] + box->hi[k]) / 2 - box->origin[k];
    gauges.constant[k] = scale > 0 ? -scale * (cn_dot3(box->gradient[k], box->origin) + middle) : 0;
    gauges.column[k][3] = cn_dot3(field, cn_along_fields(region, cn_lane_mask(1U << k)));
  }
  gauges.constant[3] = cn_dot3(field, cn_applied(region, (Vec4){0}));
  return gauges;
}

CN_KERNEL void read_nodes(const Box *box, const Conductivity *solved, const Detail *detail,
                          const ParticleArrays *shared) {
  const ParticleArrays arrays = *shared;
  const Region *region = &solved->region;
  const Vec4 field = detail->field;
  const Gauges gauges = gauges_of(box, region, field);
  const double at_centre = detail->potential_at_origin + gauges.constant[3];
  const Topology topology = solved->topology;
  const Potentials potentials = solved->potentials;
  const Vec4 *sphere = region->nodes->sphere;
  static const double unless_backbone[2] = {NAN, 0};
  /* Most nodes are in one cluster, whose sum would wait for memory each time. */
  const bool *conducting = memchr(topology.backbone, true, (size_t)potentials.system.graph.count);
  const LocalIndex usual =
      conducting ? topology.cluster[conducting - topology.backbone] : INT32_MIN;
  double usual_sum = 0;
  LocalIndex usual_count = 0;
  for (ptrdiff_t i = 0; i < potentials.system.graph.count; i++) {
    cn_stream(&sphere[i]);
    cn_stream(&potentials.p[i]);
    const Vec4 at = gauges.constant + sphere[i][0] * gauges.column[0] +
                    sphere[i][1] * gauges.column[1] + sphere[i][2] * gauges.column[2];
    const Vec4 terms = field * potentials.p[i];
    const double level = cn_dot3(terms, cn_lane_mask(potentials.fields[i]));
    arrays.reading[i] = (NodeSums){level + unless_backbone[topology.backbone[i]], 0};
    const LocalIndex c = topology.cluster[i];
    double whole = terms[0] + terms[1] + terms[2];
    if (c == usual) {
      usual_sum += at[3] - whole;
      usual_count++;
    } else if (c >= 0) {
      arrays.mean[c] += (Vec4){at[3] - whole, 0, 0, 1};
    } else {
      whole = at[3];
    }
    if (cn_signs(__builtin_convertvector(0.25 - at * at, Vec4f)) & 7) {
      whole += cn_dot3(field, cn_along_fields(region, cn_box_wrap(box, sphere[i]) - sphere[i]));
    }
    arrays.potential[i] = at_centre - whole;
  }
  if (usual >= 0) {
    arrays.mean[usual] = (Vec4){usual_sum, 0, 0, usual_count};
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

double *cn_detail_potentials(Part *part, const Pipeline *pipeline, const Detail *detail) {
  const Conductivity *solved = &pipeline->conductivity;
  const Box *box = pipeline->scene.box;
  const Particles *nodes = solved->region.nodes;
  const ParticleArrays arrays = {
      .reading = CN_TAKE(part, LIFE_SCRATCH, nodes->count, NodeSums),
      .potential = CN_TAKE(part, LIFE_SCRATCH, nodes->count, double),
      .mean = CN_ZEROED(part, LIFE_SCRATCH, solved->topology.cluster_count, Vec4)};
  read_nodes(box, solved, detail, &arrays);
  cn_give(part, arrays.reading);
  take_means(part, &solved->topology, arrays.mean);
  for (LocalIndex v = 0; v < nodes->count; v++) {
    const LocalIndex c = solved->topology.cluster[v];
    const Vec4 to_box = cn_box_wrap(box, nodes->sphere[v]) - nodes->sphere[v];
    arrays.potential[v] += cn_dot3(detail->field, cn_along_fields(&solved->region, to_box)) -
                           (c >= 0 ? arrays.mean[c][0] : 0);
  }
  return arrays.potential;
}

/* By a mask, since a branch would be a guess. */
CN_INLINE double zero_if_nan(double value) {
  const Vec4 lanes = {value};
  return ((Vec4)((Mask4)lanes & (lanes >= 0)))[0];
}

CN_KERNEL void sum_power(const Conductivity *solved, const Vec4 *field, NodeSums *reading) {
  const Network network = solved->network;
  const Branches branches = network.branches;
  const uint8_t *fields = solved->potentials.fields;
  const Image home = cn_image_home(&solved->circuit->branch_set.images);
  for (LocalIndex start = 0; start < branches.count; start += CN_BATCH) {
    const ptrdiff_t end = cn_batch_end(start, branches.count);
    const Pair *soon = cn_pairs_ahead(&branches, end);
    for (ptrdiff_t k = start; k < end; k++) {
      cn_branches_stream(&branches, k);
      __builtin_prefetch(&reading[soon[k].second]);
      NodeSums *first = &reading[branches.pair[k].first];
      NodeSums *second = &reading[branches.pair[k].second];
      double drop = second->level - first->level;
      if (__builtin_expect(branches.image[k] != home, 0)) {
        const Vec4 live = *field * cn_lane_mask(fields[branches.pair[k].first]);
        drop += cn_dot3(live, network.shift[branches.image[k]]);
      }
      const double half = zero_if_nan(branches.g[k] * drop * drop / 2);
      first->power += half;
      second->power += half;
    }
  }
  for (const BoundaryBranch *boundary_branch = network.boundary_branch;
       boundary_branch < network.boundary_branch + network.boundary_count; boundary_branch++) {
    const Vec4 live = *field * cn_lane_mask(fields[boundary_branch->node]);
    const double drop =
        cn_dot3(live, boundary_branch->applied - solved->potentials.p[boundary_branch->node]);
    reading[boundary_branch->node].power +=
        solved->topology.backbone[boundary_branch->node] * boundary_branch->g * drop * drop;
  }
}

static double applied_at(const Box *box, const Region *region, const Detail *detail, Vec4 point) {
  return detail->potential_at_origin -
         cn_dot3(detail->field, cn_along_fields(region, cn_box_wrap(box, point)));
}

/* A particle has the potential of its node, in the image of that which it belongs to in the box. */
static void spread_from_centres(Part *part, const Box *box, const Conductivity *solved, Vec4 field,
                                ParticleArrays *arrays) {
  const Circuit *circuit = solved->circuit;
  const Particles *particles = circuit->particles;
  double *potential = CN_TAKE(part, LIFE_SCRATCH, particles->count, double);
  for (LocalIndex i = 0; i < particles->count; i++) {
    const LocalIndex v = circuit->map.centre[i];
    if (v < 0) {
      continue;
    }
    const Vec4 node = solved->region.nodes->sphere[v];
    const Vec4 wraps = (cn_box_wrap(box, particles->sphere[i]) - particles->sphere[i]) -
                       (cn_box_wrap(box, node) - node);
    const Vec4 periods = circuit->map.periods ? circuit->map.periods[i] : (Vec4){0};
    const Vec4 shift = cn_box_shift(box, cn_box_periods(box, wraps) + periods);
    potential[i] =
        arrays->potential[v] - (cn_has_terminals(solved->region.rule) ? 0 : cn_dot3(field, shift));
  }
  arrays->potential = potential;
  arrays->backbone = cn_circuit_any(part, circuit, arrays->backbone);
  arrays->reading =
      CN_ZEROED(part, LIFE_SCRATCH, particles->count + particles->ghost_count, NodeSums);
}

static double *power_in_zones(Part *part, const Box *box, const Circuit *circuit,
                              const NodeSums *reading) {
  double *power = CN_TAKE(part, LIFE_SCRATCH, circuit->nodes.count, double);
  for (LocalIndex v = 0; v < circuit->nodes.count; v++) {
    power[v] = reading[v].power;
  }
  return cn_zones_sum(part, box, circuit, power);
}

/* Where the nodes divide space, a particle has its share of their power. If none stands for it, it
 * has their mean fluctuation, and is a cluster by itself. */
static void gather_from_nodes(Part *part, const Box *box, const Conductivity *solved,
                              const Detail *detail, const ParticleArrays *of_nodes,
                              ParticleArrays *arrays) {
  enum { POWER, FLUCTUATION, NODES };
  const Circuit *circuit = solved->circuit;
  const Particles *particles = circuit->particles;
  const Region *region = &solved->region;
  Vec4 *sum = CN_TAKE(part, LIFE_SCRATCH, circuit->nodes.count, Vec4);
  for (LocalIndex v = 0; v < circuit->nodes.count; v++) {
    const LocalIndex c = solved->topology.cluster[v];
    const double potential = of_nodes->potential[v] - (c >= 0 ? of_nodes->mean[c][0] : 0);
    const double u = potential - applied_at(box, region, detail, region->nodes->sphere[v]);
    const double weight = cn_node_weight(solved, v);
    sum[v] = (Vec4){of_nodes->reading[v].power, weight * u, weight};
  }
  sum = cn_circuit_gather(part, circuit, sum, cn_lane_mask(1U << POWER));
  const double *in_zone =
      circuit->grid ? power_in_zones(part, box, circuit, of_nodes->reading) : NULL;
  arrays->label = CN_TAKE(part, LIFE_SCRATCH, particles->count, int64_t);
  for (LocalIndex i = 0; i < particles->count; i++) {
    arrays->reading[i].power = in_zone ? in_zone[i] : sum[i][POWER];
    if (circuit->map.centre[i] < 0) {
      arrays->potential[i] = applied_at(box, region, detail, particles->sphere[i]) +
                             sum[i][FLUCTUATION] / cn_max(sum[i][NODES], 1);
      const NodeRole role = solved->sample.role[cn_circuit_node(circuit->touching, i)];
      arrays->label[i] = role == ROLE_OUTSIDE ? -1 : particles->id[i];
    }
  }
}

/* Gives each branch's power to those of its two particles, or where the nodes divide space of its
 * two nodes, that are in the window. Between plates they share it if neither is, so that the sum is
 * the whole power. */
static void share_power(const Conductivity *solved, Vec4 field, NodeSums *reading) {
  const Circuit *circuit = solved->circuit;
  const Region *region = &solved->region;
  for (LocalIndex k = 0; k < circuit->branch_set.branches.count; k++) {
    const Pair nodes = circuit->branch_set.branches.pair[k];
    const Pair ends =
        circuit->touching ? nodes : cn_origin_pair(circuit, cn_circuit_origin(circuit, k));
    const bool first = region->role[nodes.first] != ROLE_OUTSIDE;
    const bool second = region->role[nodes.second] != ROLE_OUTSIDE;
    if (first || second || region->rule == BOUNDARY_PLATES) {
      const BranchFlow flow = cn_flow_under(cn_flows_in_branch(solved, k, false), field);
      const double first_share = first == second ? 0.5 : first;
      reading[ends.first].power += first_share * flow.current * flow.drop;
      reading[ends.second].power += (1 - first_share) * flow.current * flow.drop;
    }
  }
  for (LocalIndex k = 0; k < circuit->walls.count; k++) {
    const WallContact *contact = &circuit->walls.contact[k];
    const BranchFlow flow = cn_flow_under(cn_flows_to_wall(solved, contact), field);
    reading[circuit->touching ? contact->node : contact->particle].power +=
        flow.current * flow.drop;
  }
}

static int32_t *count_contacts(Part *part, const Circuit *circuit) {
  const Particles *particles = circuit->particles;
  int32_t *count =
      CN_ZEROED(part, LIFE_SCRATCH, particles->count + particles->ghost_count, int32_t);
  for (LocalIndex k = 0; k < circuit->branch_set.branches.count; k++) {
    const Origin origin = cn_circuit_origin(circuit, k);
    const Pair ends = cn_origin_pair(circuit, origin);
    count[ends.first] += origin.kind == CONDNET_KIND_CONTACT;
    count[ends.second] += origin.kind == CONDNET_KIND_CONTACT;
  }
  return count;
}

static ParticleArrays take_statistics(Part *part, const Box *box, const Conductivity *solved,
                                      const Detail *detail) {
  const Circuit *circuit = solved->circuit;
  const Particles *nodes = &circuit->nodes;
  ParticleArrays arrays = {.backbone = solved->topology.backbone};
  arrays.reading = CN_TAKE(part, LIFE_SCRATCH, nodes->count + nodes->ghost_count, NodeSums);
  arrays.potential = CN_TAKE(part, LIFE_SCRATCH, nodes->count, double);
  arrays.mean = CN_ZEROED(part, LIFE_SCRATCH, solved->topology.cluster_count, Vec4);
  read_nodes(box, solved, detail, &arrays);
  cn_halo_update(part, &nodes->halo, arrays.reading, nodes->count, sizeof(NodeSums));
  take_means(part, &solved->topology, arrays.mean);
  const ParticleArrays of_nodes = arrays;
  if (circuit->map.start) {
    spread_from_centres(part, box, solved, detail->field, &arrays);
  }
  NodeSums *of_ends = circuit->touching ? of_nodes.reading : arrays.reading;
  if (of_ends != of_nodes.reading ||
      (solved->region.rule == BOUNDARY_PLATES && solved->network.passing_spans)) {
    share_power(solved, detail->field, of_ends);
  } else {
    sum_power(solved, &detail->field, of_ends);
  }
  if (circuit->touching) {
    gather_from_nodes(part, box, solved, detail, &of_nodes, &arrays);
  }
  if (circuit->touching || circuit->origin ||
      solved->network.branches.count != circuit->branch_set.branches.count) {
    arrays.coordination = count_contacts(part, cn_circuit_touching(circuit));
  }
  return arrays;
}

/* What all the particles of a cluster share. */
typedef struct ClusterRecord {
  double mean;
  int64_t label;
} ClusterRecord;

/* All that the records are made of, in one form for every kind of circuit. */
typedef struct RecordParts {
  const double *potential;
  const NodeSums *reading;
  const bool *backbone;
  const LocalIndex *cluster;
  const ClusterRecord *clusters; /* from -1, which is for a particle outside */
  const int32_t *coordination;
} RecordParts;

static const int32_t *list_degrees(Part *part, const Network *network) {
  const Graph graph = network->graph;
  const Incidence incidence = network->incidence;
  int32_t *degree = CN_TAKE(part, LIFE_SCRATCH, graph.count, int32_t);
  for (LocalIndex v = 0; v < graph.count; v++) {
    degree[v] = cn_degree(&graph, &incidence, v);
  }
  return degree;
}

static RecordParts gather_parts(Part *part, const Conductivity *solved, ParticleArrays arrays) {
  const Topology *topology = &solved->topology;
  const LocalIndex *node = solved->circuit->map.centre;
  const LocalIndex count = solved->circuit->particles->count;
  const int64_t room = 1 + (int64_t)topology->cluster_count + (arrays.label ? count : 0);
  ClusterRecord *clusters = CN_TAKE(part, LIFE_SCRATCH, room, ClusterRecord) + 1;
  clusters[-1] = (ClusterRecord){0, -1};
  for (LocalIndex c = 0; c < topology->cluster_count; c++) {
    clusters[c] = (ClusterRecord){arrays.mean[c][0], topology->clusters[c].label};
  }
  LocalIndex *cluster = node ? CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex) : NULL;
  for (LocalIndex i = 0, own = topology->cluster_count; node && i < count; i++) {
    if (arrays.label && node[i] < 0) {
      clusters[own] = (ClusterRecord){0, arrays.label[i]};
      cluster[i] = own++;
    } else {
      cluster[i] = topology->cluster[node[i]];
    }
  }
  return (RecordParts){.potential = arrays.potential,
                       .reading = arrays.reading,
                       .backbone = arrays.backbone,
                       .cluster = node ? cluster : topology->cluster,
                       .clusters = clusters,
                       .coordination = arrays.coordination ? arrays.coordination
                                                           : list_degrees(part, &solved->network)};
}

CN_INLINE Record record_of(const RecordParts *parts, ptrdiff_t i) {
  const ClusterRecord cluster = parts->clusters[parts->cluster[i]];
  return (Record){.potential = parts->potential[i] - cluster.mean,
                  .power = parts->reading[i].power,
                  .cluster = cluster.label,
                  .coordination = parts->coordination[i],
                  .backbone = parts->backbone[i]};
}

CN_INLINE void put_record(const CondnetParticles *all, int64_t place, Record record) {
  ((double *)all->potential)[place] = record.potential;
  ((double *)all->power)[place] = record.power;
  ((int32_t *)all->coordination)[place] = record.coordination;
  ((int64_t *)all->cluster)[place] = record.cluster;
  ((uint8_t *)all->backbone)[place] = record.backbone;
}

/* The values of a row, in the order of their places in columns.c. */
enum { ROW_WIDTH = 5 };

CN_INLINE double *row_at(double *rows, const int *row_of, int64_t place) {
  return rows + ROW_WIDTH * (row_of ? row_of[place] : place);
}

CN_INLINE void put_row(double *row, Record record) {
  row[0] = record.potential;
  row[1] = record.coordination;
  row[2] = (double)record.cluster;
  row[3] = record.backbone;
  row[4] = record.power;
}

/* Brings them back from the particles' owners, and gives each to its place. */
static void deliver(Part *part, const Particles *particles, const Record *record, int64_t first,
                    const Detail *shared) {
  const Detail detail = *shared;
  if (part->count > 1) {
    Record *returned = CN_TAKE(part, LIFE_SCRATCH, particles->share_count, Record);
    cn_route_answer(part, &particles->inflow, record, returned, sizeof *record);
    record = returned;
  }
  for (LocalIndex k = 0, count = particles->share_count; k < count; k++) {
    if (detail.is_in_rows) {
      put_row(row_at(detail.rows, detail.row_of, first + k), record[k]);
    } else {
      put_record(&detail.particles, first + k, record[k]);
    }
  }
}

void cn_detail_records(Part *part, const Pipeline *pipeline, const Detail *detail) {
  const Conductivity *solved = &pipeline->conductivity;
  const Particles particles = *solved->circuit->particles;
  const RecordParts parts =
      gather_parts(part, solved, take_statistics(part, pipeline->scene.box, solved, detail));
  if (detail->is_in_rows && part->count == 1) {
    double *rows = detail->rows;
    const int *row_of = detail->row_of;
    for (LocalIndex i = 0; i < particles.count; i++) {
      const double *soon = row_at(rows, row_of, particles.source[cn_ahead(i, particles.count)]);
      __builtin_prefetch(soon, 1);
      __builtin_prefetch(soon + ROW_WIDTH - 1, 1);
      put_row(row_at(rows, row_of, particles.source[i]), record_of(&parts, i));
    }
    return;
  }
  Record *record = CN_TAKE(part, LIFE_SCRATCH, particles.count, Record);
  for (LocalIndex i = 0; i < particles.count; i++) {
    __builtin_prefetch(&record[particles.source[cn_ahead(i, particles.count)]], 1);
    record[particles.source[i]] = record_of(&parts, i);
  }
  deliver(part, &particles, record, pipeline->layout.share_first, detail);
}
