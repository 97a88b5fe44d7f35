#include <string.h>

#include "circuit/incidence.h"
#include "circuit/topology/internal.h"

/* Keeps the backbone, the anchors, and all that a boundary branch or another part refers to, each
 * with its path to the root: so no cluster that is solved falls apart. */
static bool *choose_kept(Part *part, const Particles *particles, const Network *network,
                         const Topology *topology) {
  bool *kept = CN_TAKE(part, LIFE_SCRATCH, particles->count, bool);
  memcpy(kept, topology->backbone, (size_t)particles->count * sizeof *kept);
  for (LocalIndex k = 0; k < network->boundary_count; k++) {
    kept[network->boundary_branch[k].node] = true;
  }
  for (LocalIndex k = 0; k < particles->halo.out.items; k++) {
    kept[particles->halo.item[k]] = true;
  }
  const Topology tree = *topology;
  const int64_t *id = particles->id;
  for (LocalIndex k = tree.reached - 1; k >= 0; k--) {
    const LocalIndex v = tree.preorder[k];
    const Cluster *cluster = &tree.clusters[tree.cluster[v]];
    if (cluster->fields && (kept[v] || id[v] == cluster->label)) {
      kept[v] = kept[tree.preorder[tree.above[k]]] = true;
    }
  }
  return kept;
}

/* The node of each particle and ghost, or -1. */
static LocalIndex *number_nodes(Part *part, const Particles *particles, const bool *kept,
                                Subnetwork *subnetwork) {
  LocalIndex *node =
      CN_TAKE(part, LIFE_SCRATCH, particles->count + particles->ghost_count, LocalIndex);
  LocalIndex *particle = CN_TAKE(part, LIFE_FRAME, particles->count, LocalIndex);
  LocalIndex count = 0;
  for (LocalIndex i = 0, owned = particles->count; i < owned; i++) {
    node[i] = count | ((LocalIndex)kept[i] - 1);
    particle[count] = i;
    count += kept[i];
  }
  for (LocalIndex k = 0; k < particles->ghost_count; k++) {
    node[particles->count + k] = count + k;
  }
  cn_arena_shrink(particle, (size_t)count * sizeof *particle);
  subnetwork->particle = particle;
  subnetwork->network.graph = (Graph){.count = count, .ghost_count = particles->ghost_count};
  return node;
}

static Branches keep_branches(Part *part, Branches all, const LocalIndex *node) {
  LocalIndex *chosen = CN_TAKE(part, LIFE_SCRATCH, all.count, LocalIndex);
  Branches kept = {0};
  for (LocalIndex first = 0; first < all.count; first += CN_WORD) {
    uint64_t bits = 0;
    for (LocalIndex k = first, last = cn_word_end(first, all.count); k < last; k++) {
      cn_stream(&all.pair[k]);
      bits |= (uint64_t)((node[all.pair[k].first] | node[all.pair[k].second]) >= 0) << (k - first);
    }
    for (; bits; bits &= bits - 1) {
      chosen[kept.count++] = first + __builtin_ctzll(bits);
    }
  }
  kept.pair = CN_TAKE(part, LIFE_FRAME, kept.count, Pair);
  kept.image = CN_TAKE(part, LIFE_FRAME, kept.count, Image);
  kept.g = CN_TAKE(part, LIFE_FRAME, kept.count, double);
  for (LocalIndex k = 0; k < kept.count; k++) {
    kept.pair[k] = (Pair){node[all.pair[chosen[k]].first], node[all.pair[chosen[k]].second]};
    kept.image[k] = all.image[chosen[k]];
    kept.g[k] = all.g[chosen[k]];
  }
  return kept;
}

static void rename_shared(Part *part, const Route *halo, const LocalIndex *node,
                          Subnetwork *subnetwork) {
  subnetwork->halo.item = CN_TAKE(part, LIFE_FRAME, halo->out.items, LocalIndex);
  for (LocalIndex k = 0; k < halo->out.items; k++) {
    subnetwork->halo.item[k] = node[halo->item[k]];
  }
  Graph *graph = &subnetwork->network.graph;
  graph->key = CN_TAKE(part, LIFE_FRAME, graph->count + graph->ghost_count, GlobalIndex);
  for (LocalIndex v = 0; v < graph->count; v++) {
    graph->key[v] = cn_key(part->index, v);
  }
  cn_halo_update(part, &subnetwork->halo, graph->key, graph->count, sizeof *graph->key);
}

Subnetwork cn_prune(Part *part, const Particles *particles, Network *network,
                    const Topology *topology) {
  cn_give(part, network->graph.to);
  network->graph.to = NULL;
  Subnetwork subnetwork = {.network = *network, .halo = particles->halo};
  const bool *kept = choose_kept(part, particles, network, topology);
  const LocalIndex *node = number_nodes(part, particles, kept, &subnetwork);
  if (part->count > 1) {
    rename_shared(part, &particles->halo, node, &subnetwork);
  }
  subnetwork.network.boundary_branch =
      CN_TAKE(part, LIFE_FRAME, network->boundary_count, BoundaryBranch);
  for (LocalIndex k = 0; k < network->boundary_count; k++) {
    subnetwork.network.boundary_branch[k] = network->boundary_branch[k];
    subnetwork.network.boundary_branch[k].node = node[network->boundary_branch[k].node];
  }
  subnetwork.network.branches = keep_branches(part, network->branches, node);
  cn_network_fill_rows(part, &subnetwork.network);
  return subnetwork;
}

Subnetwork cn_subnetwork_anew(Part *part, const Subnetwork *solved) {
  Subnetwork subnetwork = *solved;
  Network *network = &subnetwork.network;
  network->incidence = (Incidence){0};
  cn_rows_fill(part, LIFE_FRAME, &network->branches, &network->graph);
  return subnetwork;
}
