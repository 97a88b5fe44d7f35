#include "network/network.h"

typedef struct Builder {
  Part *part;
  const Vec4 *sphere;
  const Contacts *contacts;
  const Region *region;
  Network *network;
  LocalIndex tie_room;
  Dyads passing;
} Builder;

static void add_tie(Builder *builder, Tie tie) {
  Network *network = builder->network;
  if (network->tie_count == builder->tie_room) {
    builder->tie_room = cn_local_count(builder->part, 2 * (int64_t)builder->tie_room, "branches");
    network->tie = cn_resize(builder->part, network->tie, (size_t)network->tie_count,
                             (size_t)builder->tie_room, sizeof tie);
  }
  network->tie[network->tie_count++] = tie;
}

/* Edge e of particle i has an end that is not free. Returns its conductance as a whole edge. */
static double cut_edge(Builder *builder, LocalIndex i, LocalIndex e) {
  const Region *region = builder->region;
  const LocalIndex j = builder->contacts->graph.to[e];
  const Stretch stretch = cn_region_cut(region, i, j);
  const double g = builder->contacts->g[e] * stretch.weight;
  if (g == 0) {
    return 0;
  }
  const double share = stretch.end - stretch.begin;
  const bool inside[2] = {region->role[i] != ROLE_OUTSIDE, region->role[j] != ROLE_OUTSIDE};
  const Vec4 branch = cn_along_fields(region, cn_branch(builder->contacts, builder->sphere, i, e));
  if (share > 0 && inside[0] && !inside[1]) {
    add_tie(builder, (Tie){cn_applied(region, builder->sphere[i]) + share * branch, g / share, i,
                           stretch.end_faces});
  } else if (share > 0 && !inside[0] && !inside[1]) {
    cn_dyads_add(&builder->passing, g * share * branch, branch);
    builder->network->passing_spans |= cn_faces_joined(stretch.begin_faces | stretch.end_faces);
  }
  return inside[0] && inside[1] ? g : 0;
}

static void keep_conducting(Builder *builder) {
  const Contacts *contacts = builder->contacts;
  const Graph *all = &contacts->graph;
  const uint8_t *role = builder->region->role;
  Part *part = builder->part;
  LocalIndex *start = CN_TAKE(part, LIFE_FRAME, all->count + 1, LocalIndex);
  LocalIndex *to = CN_TAKE(part, LIFE_FRAME, cn_graph_edges(all), LocalIndex);
  Image *image = CN_TAKE(part, LIFE_FRAME, cn_graph_edges(all), Image);
  double *g = CN_TAKE(part, LIFE_FRAME, cn_graph_edges(all), double);
  LocalIndex kept = 0;
  for (LocalIndex i = 0; i < all->count; i++) {
    start[i] = kept;
    if (role[i] == ROLE_HELD) {
      add_tie(builder, (Tie){cn_applied(builder->region, builder->sphere[i]), 0, i,
                             builder->region->faces[i]});
    }
    for (LocalIndex e = all->start[i]; e < all->start[i + 1]; e++) {
      const bool plain = role[i] == ROLE_FREE && role[all->to[e]] == ROLE_FREE;
      to[kept] = all->to[e];
      image[kept] = contacts->image[e];
      g[kept] = plain ? contacts->g[e] : cut_edge(builder, i, e);
      kept += g[kept] > 0;
    }
  }
  start[all->count] = kept;
  builder->network->graph.start = start;
  builder->network->graph.to = to;
  builder->network->image = image;
  builder->network->g = g;
}

Network cn_network_build(Part *part, const Particles *particles, const Contacts *contacts,
                         const Region *region) {
  Network network = {.graph = contacts->graph, .image = contacts->image, .g = contacts->g};
  network.shift = CN_TAKE(part, LIFE_FRAME, contacts->images.count, Vec4);
  for (int image = 0; image < contacts->images.count; image++) {
    /* Periodic vectors lie in the plates. */
    network.shift[image] = region->rule == BOUNDARY_PLATES ? (Vec4){0} : contacts->shift[image];
  }
  Builder builder = {part, particles->sphere, contacts, region, &network, .tie_room = 64};
  builder.tie_room += region->has_faces ? particles->count / 8 : 0;
  network.tie = CN_TAKE(part, LIFE_FRAME, builder.tie_room, Tie);
  if (region->has_faces || !contacts->all_conduct) {
    keep_conducting(&builder);
    cn_dyads_flush(&builder.passing, 0.5, network.passing_energy);
  }
  return network;
}
