#include <string.h>

#include "analyses/electrode/electrode.h"
#include "circuit/circuit.h"
#include "circuit/topology/topology.h"
#include "parallel/directory.h"

static void add_necks(Visitor *visitor, const Cell *cell) {
  Grains *grains = (Grains *)visitor;
  const Diagram *diagram = grains->diagram;
  const Site *own = &diagram->sites.site[cell->particle];
  for (int f = 0; f < cell->face_count; f++) {
    const Site *other = cell->face[f].site >= 0 ? &diagram->sites.site[cell->face[f].site] : NULL;
    if (other && diagram->patch[f].neck > 0 && cn_site_is_lower(own, other)) {
      CN_ARRAY_ADD(diagram->part, &grains->found, GlobalBranch) =
          (GlobalBranch){{cn_key(own->owner, own->index), cn_key(other->owner, other->index)},
                         other->image,
                         .g = diagram->patch[f].neck};
    }
  }
}

void cn_grains_subscribe(Grains *grains, Diagram *diagram) {
  *grains = (Grains){.visitor.visit = add_necks, .diagram = diagram, .scene = diagram->scene};
  if (!diagram->scene->particles->shape) {
    cn_diagram_subscribe(diagram, &grains->visitor);
  }
}

static uint8_t ends_of(const Scene *scene, const Coating *coating, LocalIndex i) {
  const Window *window = &coating->of_solids.window;
  const int axis = coating->axis;
  const double stretch = scene->box->stretch[axis];
  const Shape shape = cn_particle_shape(scene->particles, i);
  const double place = cn_box_axes(scene->box, scene->particles->sphere[i])[axis];
  const double reach = stretch * cn_shape_reach(&shape, scene->box->gradient[axis] / stretch);
  return window->bounded[axis]
             ? (place - reach <= window->lo[axis]) | (place + reach >= window->hi[axis]) << 1
             : 0;
}

static Circuit necks_of_spheres(Part *part, Grains *grains) {
  const Particles *particles = grains->scene->particles;
  grains->cell = CN_TAKE(part, LIFE_FRAME, particles->count, Measures);
  memcpy(grains->wall, grains->diagram->domain.wall, sizeof grains->wall);
  Particles nodes = {.count = particles->count};
  nodes.sphere = CN_TAKE(part, LIFE_FRAME, nodes.count, Vec4);
  nodes.id = CN_TAKE(part, LIFE_FRAME, nodes.count, int64_t);
  for (LocalIndex i = 0; i < particles->count; i++) {
    grains->cell[i] = grains->diagram->measures[i];
    nodes.sphere[i] = particles->sphere[i];
    nodes.id[i] = particles->id[i];
  }
  const Contacts branch_set = cn_branches_deliver(part, grains->scene->box, &grains->found, &nodes);
  return (Circuit){.particles = particles, .nodes = nodes, .branch_set = branch_set};
}

/* Two surfaces that overlap by d cross in an ellipse of the area 2 pi R* d. */
static Circuit necks_of_shapes(Part *part, Grains *grains) {
  const Particles *particles = grains->scene->particles;
  Contacts branch_set = *grains->scene->contacts;
  branch_set.branches.g = CN_TAKE(part, LIFE_FRAME, branch_set.branches.count, double);
  for (LocalIndex k = 0; k < branch_set.branches.count; k++) {
    const Touch *touch = &branch_set.touch[k];
    branch_set.branches.g[k] =
        2 * M_PI * cn_max(touch->overlap, 0) / (1 / touch->radius[0] + 1 / touch->radius[1]);
  }
  for (int k = 0; k < 3; k++) {
    grains->wall[k][0] = -INFINITY;
    grains->wall[k][1] = INFINITY;
  }
  return (Circuit){.particles = particles, .nodes = *particles, .branch_set = branch_set};
}

void cn_grains_finish(Part *part, Grains *grains, const Coating *coating) {
  const Particles *particles = grains->scene->particles;
  grains->axis = coating->axis;
  grains->ends = CN_TAKE(part, LIFE_FRAME, particles->count, uint8_t);
  for (LocalIndex i = 0; i < particles->count; i++) {
    grains->ends[i] = ends_of(grains->scene, coating, i);
  }
  grains->necks = particles->shape ? necks_of_shapes(part, grains) : necks_of_spheres(part, grains);
}

/* The clusters are those of the whole packing: the window's own would miss what is joined by way of
 * the outside. */
static Topology find_clusters(Part *part, const Grains *grains, const uint8_t *roles,
                              unsigned role) {
  const Scene *scene = grains->scene;
  const Branches *all = &grains->necks.branch_set.branches;
  Circuit joined = grains->necks;
  joined.branch_set.all_conduct = false;
  double *g = joined.branch_set.branches.g = CN_TAKE(part, LIFE_SCRATCH, all->count, double);
  for (LocalIndex k = 0; k < all->count; k++) {
    g[k] = roles[all->pair[k].first] & roles[all->pair[k].second] & role ? all->g[k] : 0;
  }
  const Region endless = {.rule = BOUNDARY_CUT};
  const Region region = cn_region_mark(part, scene->options, scene->box, &endless, &joined);
  Network network = cn_network_build(part, &joined, &region);
  return cn_topology_find(part, scene->box, region.nodes, &joined.branch_set, &region, &network,
                          NULL);
}

void cn_grains_mark_network(Part *part, const Grains *grains, const uint8_t *roles, unsigned role,
                            uint8_t *in_network) {
  const LocalIndex count = grains->necks.nodes.count;
  const Topology topology = find_clusters(part, grains, roles, role);
  int64_t *label = CN_TAKE(part, LIFE_SCRATCH, topology.cluster_count, int64_t);
  Vec4 *at_ends = CN_ZEROED(part, LIFE_SCRATCH, topology.cluster_count, Vec4);
  for (LocalIndex c = 0; c < topology.cluster_count; c++) {
    label[c] = topology.clusters[c].label;
  }
  for (LocalIndex i = 0; i < count; i++) {
    at_ends[topology.cluster[i]] += cn_lane_mask(grains->ends[i]);
  }
  cn_sum_by_id(part, topology.cluster_count, label, at_ends);
  for (LocalIndex i = 0; i < count; i++) {
    const LocalIndex c = topology.cluster[i];
    const bool spans =
        topology.clusters[c].wraps >> grains->axis & 1 || (at_ends[c][0] > 0 && at_ends[c][1] > 0);
    in_network[i] |= spans ? roles[i] & role : 0;
  }
}
