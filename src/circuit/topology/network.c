#include "circuit/incidence.h"
#include "circuit/topology/topology.h"
#include "parallel/scratch_array.h"

typedef struct NetworkBuilder {
  Part *part;
  const Particles *particles;
  const Contacts *contacts;
  const Region *region;
  Network *network;
  LocalIndex boundary_room;
  Dyads passing;
} NetworkBuilder;

static void add_boundary_branch(NetworkBuilder *builder, BoundaryBranch boundary_branch) {
  Network *network = builder->network;
  network->boundary_branch =
      cn_grow(builder->part, network->boundary_branch, network->boundary_count,
              &builder->boundary_room, sizeof boundary_branch, "branches");
  network->boundary_branch[network->boundary_count++] = boundary_branch;
}

/* Contact k has an end that is not free. Returns its conductance as a whole branch. */
static double cut_contact(NetworkBuilder *builder, LocalIndex k) {
  const Region *region = builder->region;
  const Contacts *contacts = builder->contacts;
  const Pair pair = contacts->branches.pair[k];
  const Stretch stretch = cn_region_cut(region, pair.first, pair.second);
  const double g = contacts->branches.g[k] * stretch.weight;
  const double share = stretch.end - stretch.begin;
  const bool inside[2] = {region->role[pair.first] != ROLE_OUTSIDE,
                          region->role[pair.second] != ROLE_OUTSIDE};
  if (g == 0 || share == 0 || (inside[0] && inside[1])) {
    return share > 0 ? g : 0;
  }
  const Vec4 *sphere = builder->particles->sphere;
  const LocalIndex owned = builder->particles->count;
  const Vec4 branch =
      cn_along_fields(region, cn_branch(&contacts->branches, sphere, contacts->shift, k));
  if (inside[0]) {
    add_boundary_branch(builder,
                        (BoundaryBranch){cn_applied(region, sphere[pair.first]) + share * branch,
                                         g / share, pair.first, stretch.end_faces, (float)share});
  } else if (!inside[1]) {
    cn_dyads_add(&builder->passing, cn_owned_ends(pair, owned) * g * share * branch, branch);
    builder->network->passing_spans |= cn_faces_joined(stretch.begin_faces | stretch.end_faces);
  } else if (pair.second < owned) {
    /* Cut anew from this end: 1 - begin has lost the digits of a short stretch. */
    const Stretch back = cn_region_cut(region, pair.second, pair.first);
    add_boundary_branch(
        builder, (BoundaryBranch){cn_applied(region, sphere[pair.second]) - back.end * branch,
                                  g / back.end, pair.second, back.end_faces, (float)back.end});
  }
  return 0;
}

static void hold_nodes(NetworkBuilder *builder) {
  const Region *region = builder->region;
  for (LocalIndex i = 0; i < builder->particles->count; i++) {
    if (region->role[i] == ROLE_HELD) {
      add_boundary_branch(builder,
                          (BoundaryBranch){cn_applied(region, builder->particles->sphere[i]), 0, i,
                                           region->faces[i], 0});
    }
  }
}

static void keep_conducting(NetworkBuilder *builder) {
  const Branches *all = &builder->contacts->branches;
  const Region *region = builder->region;
  Branches kept = {.pair = CN_TAKE(builder->part, LIFE_FRAME, all->count, Pair)};
  kept.image = CN_TAKE(builder->part, LIFE_FRAME, all->count, Image);
  kept.g = CN_TAKE(builder->part, LIFE_FRAME, all->count, double);
  for (LocalIndex k = 0; k < all->count; k++) {
    kept.pair[kept.count] = all->pair[k];
    kept.image[kept.count] = all->image[k];
    kept.g[kept.count] =
        cn_region_spares(region, all->pair[k]) ? all->g[k] : cut_contact(builder, k);
    kept.count += kept.g[kept.count] > 0;
  }
  builder->network->branches = kept;
}

void cn_network_fill_rows(Part *part, Network *network) {
  if (!network->graph.start) {
    cn_rows_fill(part, LIFE_FRAME, &network->branches, &network->graph);
  }
}

static void connect_to_walls(NetworkBuilder *builder, const Walls *walls) {
  const Region *region = builder->region;
  for (LocalIndex k = 0; k < walls->count; k++) {
    const WallContact contact = walls->contact[k];
    const bool is_terminal = cn_has_terminals(region->rule);
    const int face = 2 * (is_terminal ? region->plate_axis : contact.axis) + contact.side;
    if (contact.g > 0 && region->role[contact.node] != ROLE_OUTSIDE) {
      add_boundary_branch(
          builder, (BoundaryBranch){cn_applied_at_wall(region, &contact), contact.g, contact.node,
                                    (Faces)(1U << face), is_terminal ? 1 : contact.share});
    }
  }
  for (int k = 0; k < 6; k++) {
    builder->network->passing_energy[k] += walls->passing.energy[k];
  }
  builder->network->passing_spans |= walls->passing.spans;
}

Network cn_network_build(Part *part, const Circuit *circuit, const Region *region) {
  const Particles *particles = region->nodes;
  const Contacts *contacts = &circuit->branch_set;
  Network network = {.branches = contacts->branches};
  network.shift = CN_TAKE(part, LIFE_FRAME, contacts->images.count, Vec4);
  for (int image = 0; image < contacts->images.count; image++) {
    /* Periodic vectors lie in the terminals. */
    network.shift[image] = cn_has_terminals(region->rule) ? (Vec4){0} : contacts->shift[image];
  }
  NetworkBuilder builder = {part, particles, contacts, region, &network, .boundary_room = 64};
  builder.boundary_room += region->has_faces ? particles->count / 8 : 0;
  network.boundary_branch = CN_TAKE(part, LIFE_FRAME, builder.boundary_room, BoundaryBranch);
  if (region->has_faces) {
    hold_nodes(&builder);
  }
  if (region->place || !contacts->all_conduct) {
    keep_conducting(&builder);
    cn_dyads_flush(&builder.passing, 0.5, network.passing_energy);
  }
  if (circuit->contacts && network.branches.pair == circuit->contacts->branches.pair) {
    network.changes = circuit->contacts->changes;
  }
  connect_to_walls(&builder, &circuit->walls);
  network.graph = (Graph){particles->count, particles->ghost_count, .key = particles->key};
  return network;
}
