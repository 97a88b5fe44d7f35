#include "potentials/eliminate.h"

#include <stdlib.h>
#include <string.h>

#include "base/scramble.h"
#include "potentials/mesh.h"

enum { CHAIN_WIRES = 2, EXACT_WIRES = 4, NO_FILL_WIRES = 3 };

typedef struct Wire {
  double g;
  double later; /* the sum of g over the wires after this one */
  LocalIndex to;
} Wire;

typedef struct Eliminator {
  Mesh mesh;
  Sweep sweep;
  LocalIndex arc_room;
  Wire *star; /* of the node being eliminated */
  LocalIndex star_room;
  uint64_t draws;
} Eliminator;

static void make_room(Eliminator *work, LocalIndex wires) {
  Part *part = work->mesh.part;
  Sweep *sweep = &work->sweep;
  if (work->arc_room - sweep->arc_count < wires) {
    work->arc_room = cn_local_count(part, (int64_t)work->arc_room * 3 / 2 + wires, "contacts");
    sweep->arc = cn_resize(part, sweep->arc, sweep->arc_count, work->arc_room, sizeof(Arc));
  }
  if (wires > work->star_room) {
    work->star_room = wires;
    work->star = cn_resize(part, work->star, 0, (size_t)wires, sizeof(Wire));
  }
}

/* Removes a tidy node, passing its ground on. Leaves its wires in the star, and returns 1 / W. */
CN_INLINE double take_star(Eliminator *work, LocalIndex v) {
  Mesh *mesh = &work->mesh;
  const MeshNode node = mesh->node[v];
  if (node.length > work->star_room || work->arc_room - work->sweep.arc_count < node.length) {
    make_room(work, node.length);
  }
  double total = mesh->ground[v];
  for (LocalIndex k = 0; k < node.length; k++) {
    total += mesh->g[node.first + k];
  }
  const double resistance = total > 1e-300 ? 1 / total : 0;
  mesh->node[v].gone = true;
  work->sweep.resistance[v] = resistance;
  for (LocalIndex k = 0; k < node.length; k++) {
    const Wire wire = {.g = mesh->g[node.first + k], .to = mesh->to[node.first + k]};
    work->star[k] = wire;
    work->sweep.arc[work->sweep.arc_count++] = (Arc){v, wire.to, wire.g * resistance};
    mesh->ground[wire.to] += wire.g * resistance * mesh->ground[v];
    cn_mesh_unhook(mesh, wire.to, v);
  }
  return resistance;
}

static void eliminate_exactly(Eliminator *work, LocalIndex v) {
  const LocalIndex wires = work->mesh.node[v].length;
  const double resistance = take_star(work, v);
  const Wire *star = work->star;
  for (LocalIndex a = 1; a < wires; a++) {
    for (LocalIndex b = 0; b < a; b++) {
      cn_mesh_connect(&work->mesh, star[a].to, star[b].to, star[a].g * resistance * star[b].g);
    }
  }
}

static int by_conductance(const void *left, const void *right) {
  const Wire *a = left;
  const Wire *b = right;
  return a->g != b->g ? (a->g > b->g) - (a->g < b->g) : (a->to > b->to) - (a->to < b->to);
}

/* A short star is sorted by counting, which has no branch to mispredict. */
static void sort_star(Wire *star, LocalIndex wires) {
  if (wires > CN_SHORT_LIST) {
    qsort(star, (size_t)wires, sizeof *star, by_conductance);
    return;
  }
  Wire unsorted[CN_SHORT_LIST];
  int32_t key[CN_SHORT_LIST + 4]; /* the leading bits of g, and then the place */
  for (LocalIndex k = 0; k < wires; k++) {
    uint64_t bits;
    memcpy(&bits, &star[k].g, sizeof bits);
    key[k] = (int32_t)(bits >> 32) / CN_SHORT_LIST * CN_SHORT_LIST + k;
    unsorted[k] = star[k];
  }
  *(Vec4i *)(key + wires) = (Vec4i){0} + INT32_MAX;
  for (LocalIndex k = 0; k < wires; k++) {
    Vec4i lower = {0};
    for (LocalIndex l = 0; l < wires; l += 4) {
      lower -= *(const Vec4i *)(key + l) < key[k];
    }
    star[lower[0] + lower[1] + lower[2] + lower[3]] = unsorted[k];
  }
}

/* Each wire, from the weakest up, gives its whole share of the mesh to one stronger neighbour,
 * drawn in proportion to g. */
static void eliminate_by_sample(Eliminator *work, LocalIndex v) {
  const LocalIndex wires = work->mesh.node[v].length;
  const double resistance = take_star(work, v);
  Wire *star = work->star;
  sort_star(star, wires);
  star[wires - 1].later = 0;
  for (LocalIndex k = wires - 1; k > 0; k--) {
    star[k - 1].later = star[k].later + star[k].g;
  }
  for (LocalIndex a = 0; a + 1 < wires; a++) {
    const double draw = (double)(cn_scramble(work->draws++) >> 11) * 0x1p-53 * star[a].later;
    LocalIndex b = a + 1;
    for (LocalIndex left = wires - b; left > 1; left -= left / 2) {
      b += star[b + left / 2 - 1].later > draw ? left / 2 : 0;
    }
    cn_mesh_connect(&work->mesh, star[a].to, star[b].to, star[a].g * resistance * star[a].later);
  }
}

CN_INLINE bool may_go(Mesh *mesh, LocalIndex v, LocalIndex most_wires) {
  const MeshNode *node = &mesh->node[v];
  if (node->gone || node->shared) {
    return false;
  }
  if (node->untidy && node->length <= CN_SHORT_LIST) {
    cn_mesh_tidy(mesh, v);
  }
  return node->length <= most_wires;
}

/* Goes through the nodes in order, and back at once to any that lose enough wires. */
static void peel(Eliminator *work, LocalIndex most_wires, LocalIndex *waiting) {
  Mesh *mesh = &work->mesh;
  for (LocalIndex next = 0; next < mesh->count; next++) {
    LocalIndex waiting_count = 0;
    waiting[waiting_count++] = next;
    while (waiting_count > 0) {
      const LocalIndex v = waiting[--waiting_count];
      mesh->node[v].round = 0;
      if (!may_go(mesh, v, most_wires)) {
        continue;
      }
      const LocalIndex wires = mesh->node[v].length;
      eliminate_exactly(work, v);
      for (LocalIndex k = 0; k < wires; k++) {
        MeshNode *neighbor = &mesh->node[work->star[k].to];
        if (work->star[k].to < next && neighbor->length <= most_wires && !neighbor->round) {
          neighbor->round = 1; /* it waits only once */
          waiting[waiting_count++] = work->star[k].to;
        }
      }
    }
  }
}

/* Eliminates nodes with no more wires than the mean, no two of them neighbours, so that the errors
 * of sampling do not pile up in one place. Returns how many of `living` are left. */
static LocalIndex sample_round(Eliminator *work, LocalIndex *living, LocalIndex count,
                               uint8_t round) {
  Mesh *mesh = &work->mesh;
  int64_t wires = 0;
  for (LocalIndex k = 0; k < count; k++) {
    if (mesh->node[living[k]].untidy) {
      cn_mesh_tidy(mesh, living[k]);
    }
    wires += mesh->node[living[k]].length;
  }
  const LocalIndex most_wires = (LocalIndex)(wires / count) + 1;
  LocalIndex left = 0;
  for (LocalIndex k = 0; k < count; k++) {
    const LocalIndex v = living[k];
    if (mesh->node[v].round == round || mesh->node[v].length > most_wires) {
      living[left++] = v;
      continue;
    }
    const LocalIndex length = mesh->node[v].length;
    (length <= NO_FILL_WIRES ? eliminate_exactly : eliminate_by_sample)(work, v);
    for (LocalIndex w = 0; w < length; w++) {
      mesh->node[work->star[w].to].round = round;
    }
  }
  return left;
}

static Eliminator start(Part *part, const System *system, int64_t arc_room) {
  Eliminator work = {.mesh = cn_mesh_load(part, system), .star_room = CN_SHORT_LIST};
  work.sweep.count = system->graph.count;
  work.sweep.resistance = CN_ZEROED(part, LIFE_SOLVE, work.sweep.count, double);
  work.arc_room = cn_local_count(part, arc_room, "contacts");
  work.sweep.arc = CN_TAKE(part, LIFE_SOLVE, work.arc_room, Arc);
  work.star = CN_TAKE(part, LIFE_SCRATCH, work.star_room, Wire);
  return work;
}

static Elimination finish(Eliminator *work, const System *system, Lifetime lifetime) {
  Elimination result = {.sweep = work->sweep};
  cn_pool_shrink(result.sweep.arc, result.sweep.arc_count * sizeof(Arc));
  result.rest = cn_mesh_rest(&work->mesh, system, lifetime, &result.kept);
  cn_give(work->mesh.part, work->star);
  cn_mesh_close(&work->mesh);
  return result;
}

Elimination cn_eliminate_sparse(Part *part, const System *system) {
  Eliminator work = start(part, system, (int64_t)system->graph.count * 5 / 2);
  LocalIndex *waiting = CN_TAKE(part, LIFE_SCRATCH, system->graph.count, LocalIndex);
  for (LocalIndex most_wires = CHAIN_WIRES; most_wires <= EXACT_WIRES; most_wires++) {
    peel(&work, most_wires, waiting);
  }
  cn_give(part, waiting);
  return finish(&work, system, LIFE_SOLVE);
}

Elimination cn_eliminate_sampled(Part *part, const System *system) {
  Eliminator work = start(part, system, (int64_t)cn_graph_edges(&system->graph) * 5 / 4);
  LocalIndex *living = CN_TAKE(part, LIFE_SCRATCH, system->graph.count, LocalIndex);
  LocalIndex count = 0;
  for (LocalIndex v = 0; v < system->graph.count; v++) {
    if (!work.mesh.node[v].gone && !work.mesh.node[v].shared) {
      living[count++] = v;
    }
  }
  for (unsigned round = 0; count > 0; round++) {
    count = sample_round(&work, living, count, (uint8_t)(round % UINT8_MAX + 1));
  }
  cn_give(part, living);
  return finish(&work, system, LIFE_SCRATCH);
}
