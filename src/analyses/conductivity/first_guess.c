/* The problem of a frame, and its first guess from the frame before. */
#include <string.h>

#include "analyses/conductivity/conductivity.h"
#include "parallel/directory.h"

static bool warm_start_fits(const WarmStart *warm_start, const Region *region) {
  return warm_start->u && warm_start->length < 8 * region->size &&
         region->size < 8 * warm_start->length;
}

/* Most nodes have the offset of the one before. */
typedef struct LastShift {
  Vec4 shift;
  Winding offset;
} LastShift;

/* Sets p and the fields of the node of particle i, and returns its state. */
CN_INLINE NodeState guess_node(const Particles *particles, const Region *region,
                               const Topology *topology, LastShift *last, LocalIndex i, Vec4 u,
                               Vec4 *p, uint8_t *fields) {
  const Vec4 applied = cn_applied(region, particles->sphere[i]);
  const Cluster *cluster =
      topology->cluster[i] >= 0 ? &topology->clusters[topology->cluster[i]] : NULL;
  *fields = cluster ? cluster->fields : 0;
  if (!cluster || region->role[i] == ROLE_HELD) {
    *p = applied;
    return NODE_FIXED;
  }
  const Vec4 idle = cn_lane_mask(~cluster->fields & 7U);
  *p = (applied - u) * cn_lane_mask(cluster->fields) + cluster->level * idle;
  if ((cluster->fields | topology->flat) != 7 && topology->offset[i] != 0) {
    if (topology->offset[i] != last->offset) {
      *last =
          (LastShift){cn_winding_shift(topology->period, topology->offset[i]), topology->offset[i]};
    }
    *p -= last->shift * idle;
  }
  if (!cluster->fields) {
    return NODE_FIXED;
  }
  return !cluster->held && particles->id[i] == cluster->label ? NODE_ANCHOR : NODE_FREE;
}

/* Without faces no node is held, so that only the anchors have a ground. */
static void ground_anchors(const Incidence *incidence, const uint8_t *state, LocalIndex owned,
                           double *ground) {
  for (const uint8_t *anchor = state;
       (anchor = memchr(anchor, NODE_ANCHOR, (size_t)(state + owned - anchor))); anchor++) {
    for (End end = incidence->star[anchor - state].head; end >= 0; end = incidence->next[end]) {
      ground[anchor - state] += incidence->branches.g[end >> 1];
    }
  }
}

/* A free node's ground is its boundary branches and its branches to held particles; an anchor's is
 * as strong as all its branches. */
static double *sum_grounds(Part *part, const Network *network, const Region *region,
                           const uint8_t *state) {
  const Branches branches = network->branches;
  const LocalIndex owned = network->graph.count;
  double *ground = CN_ZEROED(part, LIFE_FRAME, owned, double);
  for (const BoundaryBranch *boundary_branch = network->boundary_branch;
       boundary_branch < network->boundary_branch + network->boundary_count; boundary_branch++) {
    ground[boundary_branch->node] += state[boundary_branch->node] ? boundary_branch->g : 0;
  }
  if (network->incidence.star && !region->has_faces) {
    ground_anchors(&network->incidence, state, owned, ground);
    return ground;
  }
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_stream(&branches.pair[k]);
    const Pair pair = branches.pair[k];
    const int a = state[pair.first];
    const int b = state[pair.second];
    if (__builtin_expect(((a ^ b) | (a & NODE_ANCHOR)) != 0, 0)) {
      ground[pair.first] += a == NODE_ANCHOR || (a && !b) ? branches.g[k] : 0;
      if (pair.second < owned) {
        ground[pair.second] += b == NODE_ANCHOR || (b && !a) ? branches.g[k] : 0;
      }
    }
  }
  return ground;
}

/* Most nodes are in one cluster that every field drives, and have nothing to look up. The others
 * are listed first, since a branch would be a guess. */
CN_KERNEL void guess_nodes(const Particles *shared_particles, const Region *shared_region,
                           const Topology *shared_topology, const WarmStart *warm_start,
                           const Potentials *potentials, uint8_t *state) {
  enum { BATCH = 256 };
  const Particles particles = *shared_particles;
  const Region region = *shared_region;
  const Topology topology = *shared_topology;
  const Subnetwork subnetwork = *potentials->subnetwork;
  const Vec4f *last = warm_start_fits(warm_start, &region) ? warm_start->u : NULL;
  const double length = warm_start->length;
  Vec4 *p = potentials->p;
  uint8_t *fields = potentials->fields;
  const LocalIndex count = subnetwork.network.graph.count;
  const uint8_t all_fields = 7 & ~topology.flat;
  const Vec4 all_lanes = cn_lane_mask(all_fields);
  LastShift shift = {{0}, 0};
  LocalIndex usual = INT32_MIN;
  int64_t usual_label = 0;
  memset(fields, all_fields, (size_t)count);
  memset(state, NODE_FREE, (size_t)count);
  for (ptrdiff_t first = 0; first < count; first += BATCH) {
    LocalIndex unusual[BATCH];
    ptrdiff_t listed = 0;
    const ptrdiff_t end = count - first < BATCH ? count : first + BATCH;
    for (ptrdiff_t v = first; v < end; v++) {
      const ptrdiff_t i = cn_subnetwork_node(&subnetwork, (LocalIndex)v);
      cn_stream(&particles.sphere[i]);
      cn_stream(&p[v]);
      cn_fetch(last, i * (ptrdiff_t)sizeof *last + 2048);
      const Vec4 u = last ? length * cn_widened(last[i]) : (Vec4){0};
      p[v] = (cn_applied(&region, particles.sphere[i]) - u) * all_lanes;
      unusual[listed] = (LocalIndex)v;
      listed += (topology.cluster[i] != usual) | (region.role[i] == ROLE_HELD) |
                (particles.id[i] == usual_label);
    }
    for (ptrdiff_t k = 0; k < listed; k++) {
      const LocalIndex v = unusual[k];
      const LocalIndex i = cn_subnetwork_node(&subnetwork, v);
      const Vec4 u = last ? length * cn_widened(last[i]) : (Vec4){0};
      cn_topology_fetch(&topology, i, particles.count);
      state[v] = guess_node(&particles, &region, &topology, &shift, i, u, &p[v], &fields[v]);
      if (fields[v] == all_fields) {
        usual = topology.cluster[i];
        usual_label = topology.clusters[usual].label;
      }
    }
  }
}

Potentials cn_potentials_guess(Part *part, const Particles *particles, const Region *region,
                               const Subnetwork *subnetwork, const Topology *topology,
                               const WarmStart *warm_start) {
  const Network *network = &subnetwork->network;
  const LocalIndex count = network->graph.count;
  const LocalIndex total = count + network->graph.ghost_count;
  Potentials potentials = {.subnetwork = subnetwork, .all_fields = topology->fields};
  potentials.p = CN_TAKE(part, LIFE_FRAME, total, Vec4);
  potentials.fields = CN_TAKE(part, LIFE_FRAME, count, uint8_t);
  uint8_t *state = CN_TAKE(part, LIFE_FRAME, total, uint8_t);
  guess_nodes(particles, region, topology, warm_start, &potentials, state);
  cn_halo_update(part, &subnetwork->halo, state, count, sizeof *state);
  potentials.system = (System){
      .graph = network->graph,
      .ground = sum_grounds(part, network, region, state),
      .state = state,
      .halo = subnetwork->halo,
      .branches = &network->branches,
      .incidence = network->incidence.star ? &network->incidence : NULL,
      .changes = network->changes.frame > 0 && !subnetwork->particle ? &network->changes : NULL};
  return potentials;
}

/* A particle that has dropped out keeps its last value, which is near its neighbours'. */
CN_KERNEL void keep_fluctuations(const WarmStart *warm_start, const Potentials *shared,
                                 const Vec4 *sphere, const Region *shared_region) {
  const Potentials potentials = *shared;
  const Subnetwork subnetwork = *potentials.subnetwork;
  const Region region = *shared_region;
  Vec4f *kept = warm_start->u;
  const double per_length = 1 / warm_start->length;
  for (LocalIndex v = 0; v < potentials.system.graph.count; v++) {
    const LocalIndex i = cn_subnetwork_node(&subnetwork, v);
    cn_stream(&sphere[i]);
    cn_stream(&potentials.p[v]);
    if (potentials.system.state[v]) {
      const Vec4 u = (cn_applied(&region, sphere[i]) - potentials.p[v]) * per_length;
      kept[i] = __builtin_convertvector(u * cn_lane_mask(potentials.fields[v]), Vec4f);
    }
  }
}

void cn_warm_start_keep(Part *part, WarmStart *warm_start, const Potentials *potentials,
                        const Particles *particles, const Region *region) {
  if (!warm_start_fits(warm_start, region)) {
    cn_give(part, warm_start->u);
    *warm_start = (WarmStart){CN_ZEROED(part, LIFE_SERIES, particles->count, Vec4f), region->size};
  }
  keep_fluctuations(warm_start, potentials, particles->sphere, region);
}

void cn_warm_start_carry(Part *part, WarmStart *warm_start, LocalIndex old_count,
                         const int64_t *old_ids, LocalIndex count, const int64_t *ids) {
  Vec4f *u = CN_TAKE(part, LIFE_SERIES, count, Vec4f);
  Directory directory = cn_directory_build(part, old_count, old_ids);
  cn_directory_look_up(part, &directory, warm_start->u, sizeof *u, count, ids, u);
  cn_directory_close(part, &directory);
  cn_give(part, warm_start->u);
  warm_start->u = u;
}
