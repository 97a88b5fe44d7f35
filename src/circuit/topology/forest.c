#include <string.h>

#include "circuit/topology/internal.h"

enum { GHOST = INT32_MAX, GROUND = -1 };

/* A node that was unseen when its neighbour, at the place `above`, was entered. */
typedef struct Lead {
  LocalIndex node, above;
} Lead;

/* The search jumps about in memory and waits on each step, so it knows nothing of windings. They
 * are found afterwards, in passes that stream. */
typedef struct Walk {
  const GainGraph *gains;
  Forest *forest;
  Lead *leads;     /* a stack, with room for half the rows' entries and one */
  LocalIndex *low; /* of each place: the earliest that a branch from the subtree reaches */
} Walk;

/* On entering a node, the neighbours seen so far are its ancestors, so one pass through its row
 * settles all its branches. The branch to the parent is not skipped: it moves no block. Until then,
 * a node's order is ~(the start of its row), which spares a wait for memory. */
static void explore(const Walk *walk, LocalIndex root) {
  const Graph graph = walk->gains->graph;
  const Forest forest = *walk->forest;
  LocalIndex *lows = walk->low;
  LocalIndex place = forest.reached;
  Lead *const bottom = walk->leads;
  Lead *top = bottom;
  for (Lead lead = {root, place};; lead = *--top) {
    const LocalIndex v = lead.node;
    const ptrdiff_t first = ~forest.order[v];
    if (first >= 0) {
      forest.order[v] = place;
      forest.preorder[place] = v;
      forest.above[place] = lead.above;
      uint32_t low = (uint32_t)place;
      /* The search goes on to a node that is near in space, and so most often in memory. */
      for (ptrdiff_t bytes = -128; bytes <= 128; bytes += 64) {
        cn_fetch(&graph.to[first], bytes);
        cn_fetch(&graph.start[v], bytes);
        cn_fetch(&forest.order[v], bytes);
      }
      for (ptrdiff_t e = first, end = graph.start[v + 1]; e < end; e += CN_ROW_STEP) {
#pragma GCC unroll 6
        for (int k = CN_ROW_STEP - 1; k >= 0; k--) {
          const LocalIndex w = cn_row_entry(&graph, e + k, end, v);
          const uint32_t seen = (uint32_t)forest.order[w];
          low = seen < low ? seen : low;
          *top = (Lead){w, place};
          top += seen >> 31;
        }
      }
      lows[place++] = (LocalIndex)low;
    }
    if (top == bottom) {
      break;
    }
  }
  walk->forest->reached = place;
  walk->forest->cluster_count++;
}

/* Only a cluster with a terminal or a crossing branch can carry a current. */
static void search_all(const Walk *walk) {
  const GainGraph *gains = walk->gains;
  const LocalIndex count = gains->graph.count;
  LocalIndex *order = walk->forest->order;
  for (LocalIndex v = 0; v < count; v++) {
    order[v] = ~gains->graph.start[v];
  }
  for (LocalIndex v = count; v < count + gains->graph.ghost_count; v++) {
    order[v] = GHOST;
  }
  for (LocalIndex n = 0; n < walk->forest->terminal_count; n++) {
    if (order[walk->forest->terminal[n]] < 0) {
      explore(walk, walk->forest->terminal[n]);
    }
  }
  for (LocalIndex n = 0; n < walk->forest->crossing_count; n++) {
    const LocalIndex v = gains->branches.pair[walk->forest->crossing[n]].first;
    if (order[v] < 0) {
      explore(walk, v);
    }
  }
}

/* Two steps are taken without asking, since most ways are no longer. */
CN_INLINE LocalIndex find_leader(LocalIndex *link, LocalIndex v) {
  LocalIndex leader = link[link[v]];
  while (__builtin_expect(link[leader] != leader, 0)) {
    leader = link[leader] = link[link[leader]];
  }
  return link[v] = leader;
}

/* The clusters that the search has left out carry no current, so union-find does for them. Numbers
 * them after the others, and lists their nodes after those that have places. Returns the new end of
 * that list. */
static LocalIndex join_islands(Part *part, const GainGraph *gains, Forest *forest) {
  const Branches branches = gains->branches;
  const LocalIndex *order = forest->order;
  LocalIndex *link = CN_TAKE(part, LIFE_SCRATCH, gains->graph.count, LocalIndex);
  LocalIndex *node = forest->preorder;
  LocalIndex end = forest->reached;
  for (LocalIndex v = 0; v < gains->graph.count; v++) {
    link[v] = node[end] = v;
    end += (order[v] < 0) & (!gains->role || gains->role[v] != ROLE_OUTSIDE);
  }
  for (LocalIndex first = 0; first < branches.count; first += CN_WORD) {
    uint64_t bits = 0;
    for (LocalIndex k = first, last = cn_word_end(first, branches.count); k < last; k++) {
      cn_stream(&branches.pair[k]);
      bits |= (uint64_t)(order[branches.pair[k].first] < 0) << (k - first);
    }
    for (; bits; bits &= bits - 1) {
      const Pair pair = branches.pair[first + __builtin_ctzll(bits)];
      const LocalIndex a = find_leader(link, pair.first);
      const LocalIndex b = find_leader(link, pair.second);
      link[a > b ? a : b] = a > b ? b : a;
    }
  }
  LocalIndex *cluster = forest->cluster;
  LocalIndex clusters = forest->cluster_count;
  for (LocalIndex k = forest->reached; k < end; k++) { /* a link leads to an earlier node */
    const LocalIndex v = node[k];
    cluster[v] = clusters;
    cluster[v] = cluster[link[v]];
    clusters += link[v] == v;
  }
  forest->cluster_count = clusters;
  cn_give(part, link);
  return end;
}

static void label_islands(const GainGraph *gains, const Forest *forest, LocalIndex end) {
  for (LocalIndex k = forest->reached; k < end; k++) {
    const LocalIndex v = forest->preorder[k];
    int64_t *label = &forest->clusters[forest->cluster[v]].label;
    *label = gains->id[v] < *label ? gains->id[v] : *label;
  }
}

/* Sets each node's offset from its parent. Of branches in parallel, any may be that of the tree. */
static void find_steps(const GainGraph *gains, const Forest *forest) {
  for (LocalIndex n = 0; n < forest->crossing_count; n++) {
    const LocalIndex k = forest->crossing[n];
    const Pair pair = gains->branches.pair[k];
    if (pair.second < gains->graph.count && pair.first != pair.second) {
      const LocalIndex first = forest->order[pair.first];
      const LocalIndex second = forest->order[pair.second];
      if (forest->above[second] == first) {
        forest->offset[pair.second] = cn_gain_of(gains, k);
      } else if (forest->above[first] == second) {
        forest->offset[pair.first] = -cn_gain_of(gains, k);
      }
    }
  }
}

/* Sums the steps from the root, and gives each node its cluster. */
static void descend(const GainGraph *gains, const Forest *shared) {
  const Forest forest = *shared;
  const int64_t *id = gains->id;
  for (LocalIndex c = 0; c < forest.cluster_count; c++) {
    forest.clusters[c] = (Cluster){.label = INT64_MAX};
  }
  LocalIndex cluster = -1;
  int64_t label = 0;
  for (LocalIndex k = 0; k < forest.reached; k++) {
    const LocalIndex v = forest.preorder[k];
    const LocalIndex soon = forest.preorder[cn_ahead(k, forest.reached)];
    __builtin_prefetch(&id[soon]);
    __builtin_prefetch(&forest.offset[soon]);
    __builtin_prefetch(&forest.cluster[soon]);
    const bool is_root = forest.above[k] == k;
    forest.cluster[v] = cluster += is_root;
    forest.offset[v] += forest.offset[forest.preorder[forest.above[k]]];
    label ^= (label ^ id[v]) & -(int64_t)(is_root | (id[v] < label));
    forest.clusters[cluster].label = label;
  }
}

/* What the nodes bring from the graphs that they stand for, and which clusters go on elsewhere. */
static void gather_traits(const GainGraph *gains, const Forest *forest) {
  for (LocalIndex v = 0; v < gains->graph.count && gains->traits; v++) {
    forest->clusters[forest->cluster[v]].fields |= gains->traits[v].fields;
    forest->clusters[forest->cluster[v]].wraps |= gains->traits[v].wraps;
  }
  for (LocalIndex n = 0; n < forest->terminal_count && !gains->whole; n++) {
    forest->clusters[forest->cluster[forest->terminal[n]]].unfinished = true;
  }
}

static unsigned fields_beyond(Vec4 gap, double slack) {
  return (fabs(gap[0]) > slack) | (fabs(gap[1]) > slack) << 1 | (fabs(gap[2]) > slack) << 2;
}

/* A loop within these winding bits is driven, and no news to the cluster. */
typedef struct Familiar {
  LocalIndex cluster;
  uint64_t bits;
} Familiar;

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

/* Enters a loop in its cluster, and returns whether it is driven. */
static bool enter_loop(const GainGraph *gains, Cluster *cluster, Winding winding) {
  const Vec4 periods = cn_winding_unpack(winding);
  const unsigned fields = fields_beyond(cn_winding_shift(gains->period, winding), gains->slack);
  cluster->wraps |= fields_beyond(periods, 0);
  cluster->fields |= fields;
  return fields || periods[3] > 0;
}

/* Of the loop that branch k closes with the tree. */
CN_INLINE Winding loop_of(const GainGraph *gains, const Winding *offset, LocalIndex k) {
  const Pair pair = gains->branches.pair[k];
  return offset[pair.first] + cn_gain_of(gains, k) - offset[pair.second];
}

/* A loop is in the block of its branch's later end. */
CN_INLINE void close_loop(const GainGraph *gains, const Forest *forest, LocalIndex k,
                          Familiar *familiar) {
  const Pair pair = gains->branches.pair[k];
  const Winding winding = loop_of(gains, forest->offset, k);
  const LocalIndex cluster = forest->cluster[pair.first];
  bool is_driven = true;
  if (cluster != familiar->cluster || cn_winding_bits(winding) & ~familiar->bits) {
    is_driven = enter_loop(gains, &forest->clusters[cluster], winding);
    *familiar = (Familiar){cluster, familiar_bits(gains, &forest->clusters[cluster])};
  }
  const LocalIndex first = forest->order[pair.first];
  const LocalIndex second = forest->order[pair.second];
  if (is_driven) {
    *(first == second ? &forest->backbone[pair.first]
                      : &forest->driven[forest->block[first > second ? first : second]]) = true;
  }
}

static void close_loops(const GainGraph *shared_gains, const Forest *shared_forest) {
  const GainGraph gains = *shared_gains;
  const Forest forest = *shared_forest;
  Familiar familiar = {.cluster = -1};
  for (LocalIndex first = 0; first < gains.branches.count; first += CN_WORD) {
    uint64_t bits = 0;
    for (LocalIndex k = first, last = cn_word_end(first, gains.branches.count); k < last; k++) {
      cn_stream(&gains.branches.pair[k]);
      bits |= (uint64_t)((loop_of(&gains, forest.offset, k) != 0) &
                         (gains.branches.pair[k].second < gains.graph.count))
              << (k - first);
    }
    for (; bits; bits &= bits - 1) {
      close_loop(&gains, &forest, first + __builtin_ctzll(bits), &familiar);
    }
  }
}

/* The boundary is one more node, the parent of each held cluster's root by one of the root's
 * boundary branches. Every other boundary branch is a branch back to it. */
static void close_boundary(const GainGraph *gains, const Forest *forest) {
  const BoundaryBranch *end = gains->boundary_branch + gains->boundary_count;
  for (const BoundaryBranch *branch = gains->boundary_branch; branch < end; branch++) {
    if (cn_forest_is_root(forest, branch->node)) {
      forest->clusters[forest->cluster[branch->node]].level = branch->applied;
      forest->clusters[forest->cluster[branch->node]].held = true;
    }
  }
  for (const BoundaryBranch *branch = gains->boundary_branch; branch < end; branch++) {
    Cluster *cluster = &forest->clusters[forest->cluster[branch->node]];
    const Vec4 level =
        branch->applied + cn_winding_shift(gains->period, forest->offset[branch->node]);
    const unsigned fields = fields_beyond(level - cluster->level, gains->slack);
    cluster->fields |= fields;
    cluster->faces |= branch->faces;
    forest->driven[cn_forest_block(forest, branch->node)] |= fields != 0;
  }
}

/* A branch starts a new block unless the subtree below it reaches above its upper end. Each block
 * replaces the low that it was found from. */
static void name_blocks(const GainGraph *gains, const Forest *forest, LocalIndex *low) {
  for (LocalIndex k = 0; k < gains->boundary_count && gains->whole; k++) {
    low[forest->order[gains->boundary_branch[k].node]] = GROUND;
  }
  const LocalIndex *above = forest->above;
  const LocalIndex reached = forest->reached;
  for (LocalIndex k = reached - 1; k >= 0; k--) {
    low[above[k]] = low[k] < low[above[k]] ? low[k] : low[above[k]];
  }
  LocalIndex *block = low;
  for (LocalIndex k = 0; k < reached; k++) {
    const LocalIndex joins = -(LocalIndex)((above[k] != k) & (low[k] < above[k]));
    block[k] = k ^ ((k ^ block[above[k]]) & joins);
  }
}

/* Sets the crossing branches and the terminals. */
static void find_ways_out(Part *part, const GainGraph *shared, Forest *forest) {
  const GainGraph gains = *shared;
  LocalIndex *crossing = CN_TAKE(part, LIFE_SCRATCH, gains.branches.count, LocalIndex);
  LocalIndex count = 0;
  for (LocalIndex k = 0; k < gains.branches.count; k++) {
    if (__builtin_expect(
            cn_gain_of(&gains, k) || gains.branches.pair[k].second >= gains.graph.count, 0)) {
      crossing[count++] = k;
    }
  }
  cn_arena_shrink(crossing, (size_t)count * sizeof *crossing);
  forest->crossing = crossing;
  forest->crossing_count = count;
  const LocalIndex room = cn_local_count(part, (int64_t)count + gains.boundary_count, "contacts");
  LocalIndex *terminal = forest->terminal = CN_TAKE(part, LIFE_SCRATCH, room, LocalIndex);
  LocalIndex terminals = 0;
  for (LocalIndex n = 0; n < count; n++) {
    const Pair pair = gains.branches.pair[crossing[n]];
    terminal[terminals] = pair.first;
    terminals += pair.second >= gains.graph.count;
  }
  for (LocalIndex k = 0; k < gains.boundary_count; k++) {
    terminal[terminals++] = gains.boundary_branch[k].node;
  }
  forest->terminal_count = terminals;
}

Forest cn_forest_grow(Part *part, const GainGraph *gains) {
  const LocalIndex count = gains->graph.count;
  const LocalIndex total = count + gains->graph.ghost_count;
  Forest forest = {.offset = CN_ZEROED(part, LIFE_FRAME, total, Winding)};
  forest.backbone = CN_ZEROED(part, LIFE_FRAME, total, bool);
  forest.cluster = CN_TAKE(part, LIFE_FRAME, count, LocalIndex);
  memset(forest.cluster, -1, (size_t)count * sizeof *forest.cluster);
  find_ways_out(part, gains, &forest);
  forest.order = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex);
  forest.preorder = CN_TAKE(part, LIFE_SCRATCH, count + 1, LocalIndex);
  forest.above = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.block = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.driven = CN_ZEROED(part, LIFE_SCRATCH, count, bool);
  Lead *leads = CN_TAKE(part, LIFE_SCRATCH, cn_graph_branches(&gains->graph) / 2 + 1, Lead);
  const Walk walk = {gains, &forest, leads, .low = forest.block};
  search_all(&walk);
  cn_give(part, leads);
  const LocalIndex listed = join_islands(part, gains, &forest);
  forest.clusters = CN_TAKE(part, LIFE_FRAME, forest.cluster_count, Cluster);
  find_steps(gains, &forest);
  descend(gains, &forest);
  label_islands(gains, &forest, listed);
  gather_traits(gains, &forest);
  name_blocks(gains, &forest, walk.low);
  if (forest.crossing_count > 0) {
    close_loops(gains, &forest);
  }
  if (gains->whole) {
    close_boundary(gains, &forest);
  }
  return forest;
}

void cn_forest_mark_backbone(Forest forest) {
  for (LocalIndex k = 0; k < forest.reached; k++) {
    if (forest.driven[forest.block[k]]) {
      forest.backbone[forest.preorder[k]] = true;
      forest.backbone[forest.preorder[forest.above[k]]] = true;
    }
  }
}
