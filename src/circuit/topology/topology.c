/* Each part searches its own gain graph. Skeletons then merge in pairs, are searched and shrunk
 * again, and so on up to one part; the verdicts come back down the same way. */
#include "circuit/topology/topology.h"

#include "circuit/topology/internal.h"
#include "parallel/prefault.h"

/* About what the potentials and the first steps of any solver go on to take. */
enum { LATER_BYTES_A_NODE = 100 };

typedef struct NodeLabel {
  Cluster cluster;
  Winding offset;
  bool backbone;
} NodeLabel;

/* Of the clusters that were finished on this part. */
typedef struct ClusterCounts {
  double clusters;
  unsigned spans, fields;
} ClusterCounts;

static Forest resolve(Part *part, GainGraph *gains, int stride, ClusterCounts *tally,
                      bool *branch_driven);

/* Boundary branches name their nodes by place, which the merge moves up for the second of a pair.
 */
static void merge_boundary_branches(Part *part, const Skeleton *skeleton, const GainGraph *gains,
                                    int stride, GainGraph *merged) {
  const Route route =
      cn_route_gather(part, LIFE_SCRATCH, gains->boundary_count, stride, 2 * stride);
  BoundaryBranch *boundary_branches =
      cn_route_move(part, &route, skeleton->boundary_branch, sizeof *boundary_branches);
  for (LocalIndex k = gains->boundary_count; k < route.in.items; k++) {
    boundary_branches[k].node += skeleton->count;
  }
  merged->boundary_branch = boundary_branches;
  merged->boundary_count = route.in.items;
}

/* The same holds for the skeletons' branches. Each that still leaves the pair gets a ghost of its
 * own. The merged graph has its nodes and their keys. */
static void merge_branches(Part *part, const Skeleton *skeleton, const Route *route,
                           GainGraph *merged) {
  SkeletonBranch *branch =
      cn_route_copy(part, route, LIFE_SCRATCH, skeleton->branch, sizeof *branch);
  const LocalIndex count = route->in.items;
  Graph *graph = &merged->graph;
  const LocalIndex room = cn_local_count(part, (int64_t)graph->count + count, "contacts");
  graph->key = cn_resize(part, graph->key, (size_t)graph->count, (size_t)room, sizeof *graph->key);
  Pair *pair = CN_TAKE(part, LIFE_SCRATCH, count, Pair);
  Winding *winding = CN_TAKE(part, LIFE_SCRATCH, count, Winding);
  for (LocalIndex k = 0; k < count; k++) {
    const LocalIndex first = k < skeleton->branch_count ? 0 : skeleton->count;
    const GlobalIndex to = branch[k].to;
    winding[k] = branch[k].winding;
    pair[k] = (Pair){first + branch[k].from,
                     to < 0 ? first + (LocalIndex)~to : cn_key_find(graph->key, graph->count, to)};
    if (pair[k].second < 0) {
      pair[k].second = graph->count + graph->ghost_count++;
      graph->key[pair[k].second] = to;
    }
  }
  cn_give(part, branch);
  merged->branches = (Branches){.count = count, .pair = pair};
  merged->winding = winding;
  cn_rows_fill(part, LIFE_SCRATCH, &merged->branches, graph);
}

/* Gets the verdict on each node of the skeleton, and whether each branch is in a driven block. */
static void ask_above(Part *part, const GainGraph *gains, const Skeleton *skeleton, int stride,
                      ClusterCounts *tally, NodeLabel *verdicts, bool *branch_driven) {
  const Route nodes = cn_route_gather(part, LIFE_SCRATCH, skeleton->count, stride, 2 * stride);
  const Route branches =
      cn_route_gather(part, LIFE_SCRATCH, skeleton->branch_count, stride, 2 * stride);
  GainGraph merged = {.graph.count = nodes.in.items, .slack = gains->slack};
  for (int k = 0; k < 3; k++) {
    merged.period[k] = gains->period[k];
  }
  merged.graph.key = cn_route_move(part, &nodes, skeleton->key, sizeof(GlobalIndex));
  merged.id = cn_route_move(part, &nodes, skeleton->label, sizeof(int64_t));
  merged.traits = cn_route_move(part, &nodes, skeleton->traits, sizeof(Traits));
  merge_boundary_branches(part, skeleton, gains, stride, &merged);
  merge_branches(part, skeleton, &branches, &merged);

  bool *driven = CN_ZEROED(part, LIFE_SCRATCH, merged.branches.count, bool);
  const Forest forest = resolve(part, &merged, 2 * stride, tally, driven);
  NodeLabel *answers = CN_TAKE(part, LIFE_SCRATCH, merged.graph.count, NodeLabel);
  for (LocalIndex v = 0; v < merged.graph.count; v++) {
    answers[v] =
        (NodeLabel){forest.clusters[forest.cluster[v]], forest.offset[v], forest.backbone[v]};
  }
  cn_prefault(part); /* while the first part searches the last merge */
  cn_route_answer(part, &nodes, answers, verdicts, sizeof *answers);
  cn_route_answer(part, &branches, driven, branch_driven, sizeof *driven);
  cn_give(part, answers);
  cn_give(part, forest.clusters);
  cn_give(part, forest.cluster);
  cn_give(part, forest.offset);
  cn_give(part, forest.backbone);
}

static void finish_with_others(Part *part, const GainGraph *gains, Forest *forest, int stride,
                               ClusterCounts *tally) {
  const Skeleton skeleton = cn_skeleton_build(part, gains, forest, 2 * stride);
  NodeLabel *verdicts = CN_TAKE(part, LIFE_SCRATCH, skeleton.count, NodeLabel);
  bool *driven = CN_TAKE(part, LIFE_SCRATCH, skeleton.branch_count, bool);
  ask_above(part, gains, &skeleton, stride, tally, verdicts, driven);

  for (LocalIndex k = 0; k < skeleton.ring_branch_count; k++) {
    forest->driven[skeleton.branch[k].block] |= driven[k];
  }
  cn_give(part, skeleton.branch);
  /* The first is for the nodes outside. */
  Winding *root_offset = CN_ZEROED(part, LIFE_SCRATCH, forest->cluster_count + 1, Winding) + 1;
  for (LocalIndex k = 0; k < skeleton.count; k++) {
    const LocalIndex v = skeleton.node[k];
    forest->backbone[v] |= verdicts[k].backbone;
    if (cn_forest_is_root(forest, v)) {
      forest->clusters[forest->cluster[v]] = verdicts[k].cluster;
      root_offset[forest->cluster[v]] = verdicts[k].offset;
    }
  }
  Winding *offset = forest->offset;
  const LocalIndex *cluster = forest->cluster;
  for (LocalIndex v = 0, count = gains->graph.count; v < count; v++) {
    offset[v] += root_offset[cluster[v]];
  }
  cn_give(part, verdicts);
}

/* A branch is in the block of its later end. */
static void judge_inner_branches(const GainGraph *gains, const Forest *forest,
                                 bool *branch_driven) {
  for (LocalIndex k = 0; k < gains->branches.count; k++) {
    const Pair pair = gains->branches.pair[k];
    if (pair.second < gains->graph.count) {
      const LocalIndex first = forest->order[pair.first];
      const LocalIndex second = forest->order[pair.second];
      branch_driven[k] =
          first >= 0 && forest->driven[forest->block[first > second ? first : second]];
    }
  }
}

/* Every `stride`th part has a gain graph, and the others an empty one. `branch_driven` may be NULL,
 * and tells nothing of a branch to a ghost. */
static Forest resolve(Part *part, GainGraph *gains, int stride, ClusterCounts *tally,
                      bool *branch_driven) {
  gains->whole = stride >= part->count;
  Forest forest = cn_forest_grow(part, gains);
  for (const Cluster *own = forest.clusters; own < forest.clusters + forest.cluster_count; own++) {
    if (!own->unfinished) {
      tally->clusters++;
      tally->spans |= own->wraps | cn_faces_joined(own->faces);
      tally->fields |= own->fields;
    }
  }
  if (!gains->whole) {
    finish_with_others(part, gains, &forest, stride, tally);
  }
  cn_forest_mark_backbone(forest);
  if (branch_driven) {
    judge_inner_branches(gains, &forest, branch_driven);
  }
  return forest;
}

static void add_up(Part *part, const ClusterCounts *tally, Topology *topology) {
  double sums[7] = {[6] = tally->clusters};
  for (int k = 0; k < 3; k++) {
    sums[k] = tally->spans >> k & 1;
    sums[3 + k] = tally->fields >> k & 1;
  }
  cn_reduce(part, REDUCE_SUM, sums, 7);
  for (int k = 0; k < 3; k++) {
    topology->spans |= (unsigned)(sums[k] > 0) << k;
    topology->fields |= (unsigned)(sums[3 + k] > 0) << k;
  }
  topology->total_clusters = (int64_t)sums[6];
}

Topology cn_topology_find(Part *part, const Box *box, const Particles *particles,
                          const Contacts *contacts, const Region *region, Network *network,
                          StNumbering *block) {
  const Images *images = &contacts->images;
  Winding *winding = CN_TAKE(part, LIFE_SCRATCH, images->count, Winding);
  for (int image = 0; image < images->count; image++) {
    winding[image] = cn_winding_pack(cn_image_periods(images, image));
  }
  if (block) {
    network->incidence = cn_incidence_make(part, LIFE_FRAME, &network->branches,
                                           particles->count + particles->ghost_count);
  }
  Contraction searched;
  if (block && cn_st_numbering_update(part, block, images, network)) {
    searched = cn_contract(part, network, images, block, particles->id, region->role);
  } else {
    cn_network_fill_rows(part, network);
    searched = (Contraction){*network, particles->id, region->role, .behind = NULL};
  }
  GainGraph gains = {.graph = searched.network.graph,
                     .branches = searched.network.branches,
                     .winding = winding,
                     .id = searched.id,
                     .role = searched.role,
                     .boundary_count = searched.network.boundary_count,
                     .boundary_branch = searched.network.boundary_branch,
                     .slack = region->slack};
  Topology topology = {.flat = box->dim == 2 ? 4 : 0};
  for (int k = 0; k < 3 && !cn_has_terminals(region->rule); k++) {
    gains.period[k] = topology.period[k] = box->cell[k];
  }
  cn_prefault_plan(part, LATER_BYTES_A_NODE * (size_t)gains.graph.count);
  ClusterCounts tally = {.spans = network->passing_spans};
  Forest forest = resolve(part, &gains, 1, &tally, NULL);
  if (searched.behind) {
    cn_contraction_expand(part, &searched, &network->graph, &forest);
  }
  topology.reached = forest.reached;
  topology.preorder = forest.preorder;
  topology.above = forest.above;
  topology.cluster = forest.cluster;
  topology.offset = forest.offset;
  topology.backbone = forest.backbone;
  topology.cluster_count = forest.cluster_count;
  topology.clusters = forest.clusters;
  add_up(part, &tally, &topology);
  return topology;
}
