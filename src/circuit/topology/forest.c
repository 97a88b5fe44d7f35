#include "circuit/topology/topology.h"

enum { UNSEEN = -1, GHOST = INT32_MAX, GROUND = -1 };

/* All that the search asks of a node, in one cache line. */
typedef struct ForestVisit {
  Winding offset;
  LocalIndex order, row;
} ForestVisit;

/* A node that was unseen when its neighbour, at the place `above` in preorder, was entered. */
typedef struct Lead {
  Winding offset;
  LocalIndex node, above;
} Lead;

/* The search jumps about in memory, so what it writes goes by preorder, not by node. */
typedef struct Walk {
  Part *part;
  const GainGraph *gains;
  Forest *forest;
  ForestVisit *visit;
  Lead *leads;       /* a stack, with room for half the branches and one */
  LocalIndex *above; /* by preorder: the parent's place, or -1 for a root */
  LocalIndex *low;   /* by preorder: the earliest place that a branch from the subtree reaches */
  bool *driven;      /* by preorder: a branch back from here closes a driven loop */
  LocalIndex cluster_room;
  uint64_t familiar; /* a loop within these winding bits is driven, and no news to the cluster */
} Walk;

static unsigned fields_beyond(Vec4 gap, double slack) {
  return (fabs(gap[0]) > slack) | (fabs(gap[1]) > slack) << 1 | (fabs(gap[2]) > slack) << 2;
}

static uint64_t familiar_bits(const GainGraph *gains, const Cluster *cluster) {
  uint64_t bits = 0;
  for (int k = 0; k < 3; k++) {
    const unsigned fields = fields_beyond(gains->period[k], 0);
    if (cluster->wraps >> k & 1 && fields && !(fields & ~cluster->fields)) {
      bits |= ((UINT64_C(1) << CN_WINDING_BITS) - 1) << CN_WINDING_BITS * k;
    }
  }
  return bits;
}

/* Each branch from v back to an ancestor, or to itself, closes a loop. */
static void close_loops(Walk *walk, Cluster *cluster, LocalIndex v) {
  const GainGraph *gains = walk->gains;
  const ForestVisit here = walk->visit[v];
  for (LocalIndex e = here.row; e < walk->visit[v + 1].row; e++) {
    const LocalIndex w = gains->graph.to[e];
    const Winding winding = here.offset + cn_gain_of(gains, e) - walk->visit[w].offset;
    if (winding != 0 && (uint32_t)walk->visit[w].order < GHOST) {
      const Vec4 periods = cn_winding_unpack(winding);
      const unsigned fields = fields_beyond(cn_winding_shift(gains->period, winding), gains->slack);
      cluster->wraps |= fields_beyond(periods, 0);
      cluster->fields |= fields;
      *(v == w ? &walk->forest->backbone[v] : &walk->driven[here.order]) |=
          fields || periods[3] > 0;
    }
  }
  walk->familiar = familiar_bits(gains, cluster);
}

static Cluster *start_cluster(Walk *walk, LocalIndex root) {
  Forest *forest = walk->forest;
  if (forest->cluster_count == walk->cluster_room) {
    const LocalIndex unseen = walk->gains->graph.count - forest->reached;
    const int64_t more = 3 * (int64_t)walk->cluster_room;
    walk->cluster_room += more < unseen ? (LocalIndex)more : unseen;
    forest->clusters = cn_resize(walk->part, forest->clusters, (size_t)forest->cluster_count,
                                 (size_t)walk->cluster_room, sizeof(Cluster));
  }
  Cluster *cluster = &forest->clusters[forest->cluster_count++];
  *cluster =
      (Cluster){.label = INT64_MAX, .unfinished = forest->terminal[root] && !walk->gains->whole};
  return cluster;
}

/* On entering a node, the neighbours seen so far are its ancestors, so one pass through its row
 * settles all its branches. The branch to the parent is not skipped: it closes no winding and moves
 * no block. Returns the new top of the stack. */
CN_INLINE Lead *enter(Walk *walk, const GainGraph *gains, Cluster *cluster, Lead lead,
                      LocalIndex order, Lead *top) {
  ForestVisit *visit = walk->visit;
  const LocalIndex v = lead.node;
  visit[v].order = order;
  visit[v].offset = lead.offset;
  walk->forest->preorder[order] = v;
  walk->above[order] = lead.above;
  uint32_t low = (uint32_t)order;
  uint64_t loops = 0;
  const ptrdiff_t first = visit[v].row;
  /* The search goes on to a node that is near in space, and so most often in memory. */
  for (ptrdiff_t bytes = -128; bytes <= 128; bytes += 64) {
    cn_fetch(&visit[v], bytes);
    cn_fetch(&gains->graph.to[first], bytes);
  }
  for (ptrdiff_t e = visit[v + 1].row - 1; e >= first; e--) {
    const LocalIndex w = gains->graph.to[e];
    const ForestVisit *next = &visit[w];
    const uint32_t seen = (uint32_t)next->order;
    __builtin_prefetch(&gains->graph.to[next->row]);
    __builtin_prefetch(gains->image ? (const void *)&gains->image[next->row]
                                    : &gains->winding[next->row]);
    const Winding arrival = lead.offset + cn_gain_of(gains, e);
    loops |= cn_winding_bits((arrival - next->offset) & -(Winding)(seen < GHOST));
    if (__builtin_expect(w == v, 0)) {
      loops |= CN_WINDING_MARK; /* never familiar */
    }
    low = seen < low ? seen : low;
    *top = (Lead){arrival, w, order};
    top += seen >> 31;
  }
  walk->low[order] = (LocalIndex)low;
  if (loops & ~walk->familiar) {
    close_loops(walk, cluster, v);
  } else {
    walk->driven[order] = loops != 0;
  }
  return top;
}

CN_INLINE void explore_graph(Walk *walk, const GainGraph *gains, LocalIndex root) {
  Cluster *cluster = start_cluster(walk, root);
  walk->familiar = 0;
  LocalIndex reached = walk->forest->reached;
  Lead *top = walk->leads;
  Lead lead = {.node = root, .above = -1};
  for (;;) {
    top = enter(walk, gains, cluster, lead, reached++, top);
    do {
      if (top == walk->leads) {
        walk->forest->reached = reached;
        return;
      }
      lead = *--top;
    } while (walk->visit[lead.node].order != UNSEEN);
  }
}

/* Built once for each kind of gain graph. */
static void explore(Walk *walk, LocalIndex root) {
  const GainGraph *gains = walk->gains;
  if (gains->image) {
    explore_graph(
        walk, &(GainGraph){.graph = gains->graph, .image = gains->image, .winding = gains->winding},
        root);
  } else {
    explore_graph(walk, &(GainGraph){.graph = gains->graph, .winding = gains->winding}, root);
  }
}

static void name_nodes(const Walk *walk) {
  Forest *forest = walk->forest;
  for (LocalIndex v = 0; v < walk->gains->graph.count; v++) {
    forest->order[v] = walk->visit[v].order;
    forest->offset[v] = walk->visit[v].offset;
    forest->cluster[v] = -1;
  }
  LocalIndex cluster = -1;
  for (LocalIndex k = 0; k < forest->reached; k++) {
    cluster += walk->above[k] < 0;
    forest->cluster[forest->preorder[k]] = cluster;
  }
}

static void gather_traits(const GainGraph *gains, Forest *forest) {
  for (LocalIndex v = 0; v < gains->graph.count; v++) {
    if (forest->cluster[v] >= 0) {
      Cluster *cluster = &forest->clusters[forest->cluster[v]];
      const Traits traits = gains->traits ? gains->traits[v] : (Traits){.label = gains->id[v]};
      if (traits.label < cluster->label || traits.fields || traits.wraps) {
        cluster->label = traits.label < cluster->label ? traits.label : cluster->label;
        cluster->fields |= traits.fields;
        cluster->wraps |= traits.wraps;
      }
    }
  }
}

/* The boundary is one more node, the parent of each held cluster's root by one of the root's
 * boundary branches. Every other boundary branch is a branch back to it. */
static void close_boundary(Walk *walk) {
  const GainGraph *gains = walk->gains;
  Forest *forest = walk->forest;
  for (const BoundaryBranch *boundary_branch = gains->boundary_branch;
       boundary_branch < gains->boundary_branch + gains->boundary_count; boundary_branch++) {
    if (walk->above[forest->order[boundary_branch->node]] < 0) {
      forest->clusters[forest->cluster[boundary_branch->node]].level = boundary_branch->applied;
      forest->clusters[forest->cluster[boundary_branch->node]].held = true;
    }
  }
  for (const BoundaryBranch *boundary_branch = gains->boundary_branch;
       boundary_branch < gains->boundary_branch + gains->boundary_count; boundary_branch++) {
    Cluster *cluster = &forest->clusters[forest->cluster[boundary_branch->node]];
    const Vec4 level = boundary_branch->applied +
                       cn_winding_shift(gains->period, forest->offset[boundary_branch->node]);
    const unsigned fields = fields_beyond(level - cluster->level, gains->slack);
    cluster->fields |= fields;
    cluster->faces |= boundary_branch->faces;
    walk->driven[forest->order[boundary_branch->node]] |= fields != 0;
    walk->low[forest->order[boundary_branch->node]] = GROUND;
  }
}

/* A branch starts a new block unless the subtree below it reaches above its upper end. */
static void name_blocks(const Walk *walk) {
  Forest *forest = walk->forest;
  LocalIndex *low = walk->low;
  for (LocalIndex k = forest->reached - 1; k >= 0; k--) {
    const LocalIndex above = walk->above[k] < 0 ? k : walk->above[k];
    low[above] = low[k] < low[above] ? low[k] : low[above];
  }
  LocalIndex *block = low; /* each replaces the low that it was found from */
  for (LocalIndex k = 0; k < forest->reached; k++) {
    const LocalIndex v = forest->preorder[k];
    const LocalIndex above = walk->above[k] < 0 ? k : walk->above[k];
    block[k] = above == k || low[k] >= above ? v : block[above];
    forest->block[v] = block[k];
    forest->parent[v] = above == k ? -1 : forest->preorder[above];
    forest->driven[block[k]] |= walk->driven[k];
  }
}

static bool *find_terminals(Part *part, const GainGraph *gains) {
  const Graph *graph = &gains->graph;
  bool *terminal = CN_ZEROED(part, LIFE_SCRATCH, graph->count, bool);
  for (LocalIndex k = 0; k < gains->boundary_count; k++) {
    terminal[gains->boundary_branch[k].node] = true;
  }
  LocalIndex v = 0;
  for (LocalIndex e = 0; e < cn_graph_branches(graph) && graph->ghost_count > 0; e++) {
    if (graph->to[e] >= graph->count) {
      while (graph->start[v + 1] <= e) {
        v++;
      }
      terminal[v] = true;
    }
  }
  return terminal;
}

static Forest empty_forest(Part *part, const GainGraph *gains, LocalIndex cluster_room) {
  const LocalIndex count = gains->graph.count;
  Forest forest = {.offset = CN_TAKE(part, LIFE_FRAME, count, Winding)};
  forest.backbone = CN_ZEROED(part, LIFE_FRAME, count + gains->graph.ghost_count, bool);
  forest.cluster = CN_TAKE(part, LIFE_FRAME, count, LocalIndex);
  forest.clusters = CN_TAKE(part, LIFE_FRAME, cluster_room, Cluster);
  forest.terminal = find_terminals(part, gains);
  forest.preorder = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.order = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.parent = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.block = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.driven = CN_ZEROED(part, LIFE_SCRATCH, count, bool);
  return forest;
}

static void search_all(Walk *walk) {
  const GainGraph *gains = walk->gains;
  const LocalIndex count = gains->graph.count;
  for (LocalIndex v = 0; v <= count + gains->graph.ghost_count; v++) {
    walk->visit[v] =
        (ForestVisit){0, v < count ? UNSEEN : GHOST, gains->graph.start[v < count ? v : count]};
  }
  for (LocalIndex v = 0; v < count; v++) {
    if (walk->forest->terminal[v] && walk->visit[v].order == UNSEEN) {
      explore(walk, v);
    }
  }
  for (LocalIndex v = 0; v < count; v++) {
    if (walk->visit[v].order == UNSEEN && (!gains->role || gains->role[v] != ROLE_OUTSIDE)) {
      explore(walk, v);
    }
  }
}

Forest cn_forest_grow(Part *part, const GainGraph *gains) {
  const LocalIndex count = gains->graph.count;
  Walk walk = {.part = part, .gains = gains, .cluster_room = count / 8 + 1};
  Forest forest = empty_forest(part, gains, walk.cluster_room);
  walk.forest = &forest;
  walk.above = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  walk.low = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  walk.driven = CN_ZEROED(part, LIFE_SCRATCH, count, bool);
  walk.visit = CN_TAKE(part, LIFE_SCRATCH, count + gains->graph.ghost_count + 1, ForestVisit);
  walk.leads = CN_TAKE(part, LIFE_SCRATCH, cn_graph_branches(&gains->graph) / 2 + 1, Lead);
  search_all(&walk);
  name_nodes(&walk);
  gather_traits(gains, &forest);
  if (gains->whole) {
    close_boundary(&walk);
  }
  name_blocks(&walk);
  cn_give(part, walk.leads);
  cn_give(part, walk.visit);
  cn_give(part, walk.driven);
  cn_give(part, walk.low);
  cn_give(part, walk.above);
  return forest;
}

void cn_forest_mark_backbone(Forest *forest) {
  for (LocalIndex k = 0; k < forest->reached; k++) {
    const LocalIndex v = forest->preorder[k];
    if (forest->driven[forest->block[v]]) {
      forest->backbone[v] = true;
      forest->backbone[forest->parent[v] < 0 ? v : forest->parent[v]] = true;
    }
  }
}
