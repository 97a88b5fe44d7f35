#include "network/forest.h"

#include <string.h>

enum { UNSEEN = -1, GHOST = INT32_MAX, GROUND = -1 };

/* A node whose edges from `edge` on are still to be followed. */
typedef struct Step {
  LocalIndex node, edge, end, low;
} Step;

typedef struct Walk {
  Part *part;
  const Web *web;
  Forest *forest;
  LocalIndex *low; /* the earliest node that an edge from each subtree reaches */
  Step *path;      /* from the root to the open node */
  LocalIndex cluster_room;
} Walk;

static unsigned fields_beyond(Vec4 gap, double slack) {
  return (fabs(gap[0]) > slack) | (fabs(gap[1]) > slack) << 1 | (fabs(gap[2]) > slack) << 2;
}

/* An edge from v back to its ancestor w closes a loop with this winding. */
static void close_loop(Walk *walk, Cluster *cluster, LocalIndex v, LocalIndex w, Winding winding) {
  const Vec4 periods = cn_winding_unpack(winding);
  const unsigned fields =
      fields_beyond(cn_winding_shift(walk->web->period, winding), walk->web->slack);
  cluster->wraps |= fields_beyond(periods, 0);
  cluster->fields |= fields;
  if (fields || periods[3] > 0) {
    (v == w ? walk->forest->backbone : walk->forest->driven)[v] = true;
  }
}

static Cluster *start_cluster(Walk *walk, LocalIndex root) {
  Forest *forest = walk->forest;
  if (forest->cluster_count == walk->cluster_room) {
    const LocalIndex unseen = walk->web->graph.count - forest->reached;
    const int64_t more = 3 * (int64_t)walk->cluster_room;
    walk->cluster_room += more < unseen ? (LocalIndex)more : unseen;
    forest->clusters = cn_resize(walk->part, forest->clusters, (size_t)forest->cluster_count,
                                 (size_t)walk->cluster_room, sizeof(Cluster));
  }
  Cluster *cluster = &forest->clusters[forest->cluster_count++];
  *cluster =
      (Cluster){.label = INT64_MAX, .unfinished = forest->terminal[root] && !walk->web->whole};
  return cluster;
}

/* The search wanders through memory, so it asks at once for all that the next steps may need. */
CN_INLINE Step enter(const Web *web, Forest *forest, LocalIndex v, LocalIndex parent,
                     Winding offset) {
  const Step step = {v, web->graph.start[v], web->graph.start[v + 1], forest->reached};
  for (LocalIndex e = step.edge; e < step.end; e++) {
    const LocalIndex w = web->graph.to[e];
    const LocalIndex row = web->graph.start[w < web->graph.count ? w : v];
    __builtin_prefetch(&forest->order[w]);
    __builtin_prefetch(&forest->offset[w]);
    __builtin_prefetch(&web->graph.to[row]);
  }
  forest->parent[v] = parent;
  forest->offset[v] = offset;
  forest->order[v] = forest->reached;
  forest->preorder[forest->reached++] = v;
  return step;
}

/* The edge to the parent is not skipped: it closes no winding and moves no block. */
static void explore(Walk *walk, LocalIndex root) {
  const Web web = *walk->web;
  Cluster *cluster = start_cluster(walk, root);
  Forest forest = *walk->forest;
  Step *path = walk->path;
  Step step = enter(&web, &forest, root, -1, 0);
  for (;;) {
    if (step.edge == step.end) {
      walk->low[step.node] = step.low;
      if (path == walk->path) {
        break;
      }
      step = *--path;
      __builtin_prefetch(&web.graph.to[path[path - walk->path < 4 ? 0 : -4].edge]);
      continue;
    }
    const LocalIndex v = step.node;
    const LocalIndex w = web.graph.to[step.edge];
    const Winding arrival = forest.offset[v] + cn_web_winding(&web, step.edge++);
    if (forest.order[w] == UNSEEN) {
      *path++ = step;
      step = enter(&web, &forest, w, v, arrival);
    } else {
      step.low = forest.order[w] < step.low ? forest.order[w] : step.low;
      if (arrival != forest.offset[w] && forest.order[w] <= forest.order[v]) {
        close_loop(walk, cluster, v, w, arrival - forest.offset[w]);
      }
    }
  }
  for (LocalIndex k = walk->forest->reached; k < forest.reached; k++) {
    forest.cluster[forest.preorder[k]] = forest.cluster_count - 1;
  }
  walk->forest->reached = forest.reached;
}

static void gather_traits(const Web *web, Forest *forest) {
  for (LocalIndex v = 0; v < web->graph.count; v++) {
    if (forest->cluster[v] >= 0) {
      Cluster *cluster = &forest->clusters[forest->cluster[v]];
      const Traits traits = web->traits ? web->traits[v] : (Traits){.label = web->id[v]};
      if (traits.label < cluster->label || traits.fields || traits.wraps) {
        cluster->label = traits.label < cluster->label ? traits.label : cluster->label;
        cluster->fields |= traits.fields;
        cluster->wraps |= traits.wraps;
      }
    }
  }
}

/* The boundary is one more node, the parent of each held cluster's root by its first tie. Every
 * other tie is an edge back to it. */
static void close_ties(Walk *walk) {
  const Web *web = walk->web;
  Forest *forest = walk->forest;
  for (const Tie *tie = web->tie; tie < web->tie + web->tie_count; tie++) {
    Cluster *cluster = &forest->clusters[forest->cluster[tie->node]];
    const Vec4 level = tie->applied + cn_winding_shift(web->period, forest->offset[tie->node]);
    if (!cluster->held) {
      cluster->level = level;
      cluster->held = true;
    }
    const unsigned fields = fields_beyond(level - cluster->level, web->slack);
    cluster->fields |= fields;
    cluster->faces |= tie->faces;
    forest->driven[tie->node] |= fields != 0;
    walk->low[tie->node] = GROUND;
  }
}

/* An edge starts a new block unless the subtree below it reaches above its upper end. */
static void name_blocks(Walk *walk) {
  Forest *forest = walk->forest;
  LocalIndex *low = walk->low;
  for (LocalIndex k = forest->reached - 1; k >= 0; k--) {
    const LocalIndex v = forest->preorder[k];
    const LocalIndex above = forest->parent[v] < 0 ? v : forest->parent[v];
    low[above] = low[v] < low[above] ? low[v] : low[above];
  }
  for (LocalIndex k = 0; k < forest->reached; k++) {
    const LocalIndex v = forest->preorder[k];
    const LocalIndex above = forest->parent[v];
    forest->block[v] = above < 0 || low[v] >= forest->order[above] ? v : forest->block[above];
    if (forest->driven[v]) {
      forest->driven[forest->block[v]] = true;
    }
  }
}

static bool *find_terminals(Part *part, const Web *web) {
  const Graph *graph = &web->graph;
  bool *terminal = CN_ZEROED(part, LIFE_SCRATCH, graph->count, bool);
  for (LocalIndex k = 0; k < web->tie_count; k++) {
    terminal[web->tie[k].node] = true;
  }
  LocalIndex v = 0;
  for (LocalIndex e = 0; e < cn_graph_edges(graph) && graph->ghost_count > 0; e++) {
    if (graph->to[e] >= graph->count) {
      while (graph->start[v + 1] <= e) {
        v++;
      }
      terminal[v] = true;
    }
  }
  return terminal;
}

static Forest empty_forest(Part *part, const Web *web, LocalIndex cluster_room) {
  const LocalIndex count = web->graph.count;
  const LocalIndex total = count + web->graph.ghost_count;
  Forest forest = {.terminal = find_terminals(part, web)};
  forest.preorder = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.order = CN_TAKE(part, LIFE_SCRATCH, total, LocalIndex);
  forest.parent = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  forest.driven = CN_ZEROED(part, LIFE_SCRATCH, count, bool);
  forest.offset = CN_ZEROED(part, LIFE_FRAME, total, Winding);
  forest.backbone = CN_ZEROED(part, LIFE_FRAME, total, bool);
  forest.cluster = CN_TAKE(part, LIFE_FRAME, count, LocalIndex);
  forest.clusters = CN_TAKE(part, LIFE_FRAME, cluster_room, Cluster);
  memset(forest.cluster, -1, (size_t)count * sizeof *forest.cluster);
  for (LocalIndex v = 0; v < total; v++) {
    forest.order[v] = v < count ? UNSEEN : GHOST;
  }
  return forest;
}

Forest cn_forest_grow(Part *part, const Web *web) {
  const LocalIndex count = web->graph.count;
  Walk walk = {.part = part, .web = web, .cluster_room = count / 8 + 1};
  Forest forest = empty_forest(part, web, walk.cluster_room);
  walk.forest = &forest;
  walk.low = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  walk.path = CN_TAKE(part, LIFE_SCRATCH, count, Step);
  for (LocalIndex v = 0; v < count; v++) {
    if (forest.terminal[v] && forest.order[v] == UNSEEN) {
      explore(&walk, v);
    }
  }
  for (LocalIndex v = 0; v < count; v++) {
    if (forest.order[v] == UNSEEN && (!web->role || web->role[v] != ROLE_OUTSIDE)) {
      explore(&walk, v);
    }
  }
  gather_traits(web, &forest);
  if (web->whole) {
    close_ties(&walk);
  }
  cn_give(part, walk.path);
  forest.block = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  name_blocks(&walk);
  cn_give(part, walk.low);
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
