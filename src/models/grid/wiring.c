/* From the layers at each point to a circuit. Only a layer that a branch ends on gets a node. */
#include "circuit/circuit.h"
#include "models/grid/internal.h"

typedef struct Wiring {
  Part *part;
  const Entries *entries;
  /* Until the nodes are numbered, the ends that are this part's are entries. */
  ScratchArray branches;
  ScratchArray sought, seekers,
      owners; /* the far ends on other parts, with their branches and parts */
} Wiring;

static LayerName name_layer(const Entries *entries, const Entry *entry, int64_t point,
                            Winding beyond) {
  LayerName name = {point, .solid = entry->solid};
  if (entry->solid >= 0) {
    const Solid *solid = &entries->solids.solid[entry->solid];
    name.id = solid->id;
    name.image = solid->meniscus ? 0 : solid->image - beyond;
  }
  return name;
}

/* Layers that share both nodes share a branch. Those of this edge begin at `first`. */
static void add_branch(Wiring *branch_set, LocalIndex first, GlobalBranch added) {
  GlobalBranch *branch = branch_set->branches.items;
  for (LocalIndex k = first; k < branch_set->branches.count; k++) {
    if (branch[k].end[0] == added.end[0] && branch[k].end[1] == added.end[1]) {
      branch[k].g += added.g;
      return;
    }
  }
  CN_ARRAY_ADD(branch_set->part, &branch_set->branches, GlobalBranch) = added;
}

static void wire_edge(Wiring *branch_set, int64_t index, int axis) {
  Part *part = branch_set->part;
  const Entries *entries = branch_set->entries;
  const Lattice *lattice = entries->lattice;
  const Point point = cn_lattice_point(lattice, index);
  Point next = point;
  next.at[axis]++;
  Winding beyond = 0;
  if (!cn_lattice_wrap(lattice, &next, &beyond) ||
      (cn_lattice_is_outer(lattice, point) && cn_lattice_is_outer(lattice, next))) {
    return;
  }
  const int64_t far = cn_lattice_index(lattice, next);
  const Entry *entry = entries->entries.items;
  const LocalIndex *start = &entries->start[index - entries->first];
  const LocalIndex first = branch_set->branches.count;
  for (LocalIndex k = start[0]; k < start[1]; k++) {
    if (!(entry[k].g[axis] > 0)) {
      continue;
    }
    const LayerName name = name_layer(entries, &entry[k], far, beyond);
    GlobalBranch branch = {{entry[k].node, -1}, beyond, .g = entry[k].g[axis]};
    if (far < entries->first || far >= entries->end) {
      CN_ARRAY_ADD(part, &branch_set->sought, LayerName) = name;
      CN_ARRAY_ADD(part, &branch_set->seekers, LocalIndex) = branch_set->branches.count;
      CN_ARRAY_ADD(part, &branch_set->owners, int) = cn_lattice_part_of(lattice, far, part->count);
      CN_ARRAY_ADD(part, &branch_set->branches, GlobalBranch) = branch;
    } else if ((branch.end[1] = cn_entries_node(entries, name)) >= 0) {
      add_branch(branch_set, first, branch);
    }
  }
}

static void wire_points(Wiring *branch_set) {
  const Entries *entries = branch_set->entries;
  const Entry *entry = entries->entries.items;
  int64_t most = entries->links.count + 64;
  for (LocalIndex k = 0; k < entries->entries.count; k++) {
    most += (entry[k].g[0] > 0) + (entry[k].g[1] > 0) + (entry[k].g[2] > 0);
  }
  cn_array_reserve(branch_set->part, &branch_set->branches, most, sizeof(GlobalBranch));
  for (int64_t index = entries->first; index < entries->end; index++) {
    const LocalIndex *start = &entries->start[index - entries->first];
    for (int axis = 0; axis < entries->lattice->dim && start[0] < start[1]; axis++) {
      wire_edge(branch_set, index, axis);
    }
  }
  const EntryLink *link = entries->links.items;
  for (LocalIndex k = 0; k < entries->links.count; k++) {
    CN_ARRAY_ADD(branch_set->part, &branch_set->branches, GlobalBranch) =
        (GlobalBranch){{link[k].node[0], link[k].node[1]}, 0, .g = link[k].g};
  }
}

/* Collective. Returns the node of each entry, or -1, and gives the branches' ends their keys. */
static LocalIndex *number_nodes(Wiring *branch_set, LocalIndex *count) {
  Part *part = branch_set->part;
  const Entries *entries = branch_set->entries;
  GlobalBranch *branch = branch_set->branches.items;
  LocalIndex *number = CN_ZEROED(part, LIFE_SCRATCH, entries->entries.count + 1, LocalIndex) + 1;
  const Route route =
      cn_route_plan(part, LIFE_SCRATCH, branch_set->sought.count, branch_set->owners.items);
  const LayerName *asked =
      cn_route_copy(part, &route, LIFE_SCRATCH, branch_set->sought.items, sizeof *asked);
  GlobalIndex *answer = CN_TAKE(part, LIFE_SCRATCH, route.in.items, GlobalIndex);
  for (LocalIndex k = 0; k < route.in.items; k++) {
    answer[k] = cn_entries_node(entries, asked[k]);
    number[answer[k]] = 1;
  }
  for (LocalIndex k = 0; k < branch_set->branches.count; k++) {
    number[branch[k].end[0]] = number[branch[k].end[1]] = 1;
  }
  number[-1] = -1;
  for (LocalIndex k = 0; k < entries->entries.count; k++) {
    number[k] = number[k] ? (*count)++ : -1;
  }
  for (LocalIndex k = 0; k < route.in.items; k++) {
    answer[k] = answer[k] < 0 ? -1 : cn_key(part->index, number[answer[k]]);
  }
  for (LocalIndex k = 0; k < branch_set->branches.count; k++) {
    for (int end = 0; end < 2 && branch[k].end[end] >= 0; end++) {
      branch[k].end[end] = cn_key(part->index, number[branch[k].end[end]]);
    }
  }
  GlobalIndex *far = CN_TAKE(part, LIFE_SCRATCH, branch_set->sought.count, GlobalIndex);
  cn_route_answer(part, &route, answer, far, sizeof *far);
  for (LocalIndex k = 0; k < branch_set->sought.count; k++) {
    branch[((const LocalIndex *)branch_set->seekers.items)[k]].end[1] = far[k];
  }
  LocalIndex kept = 0;
  for (LocalIndex k = 0; k < branch_set->branches.count; k++) {
    branch[kept] = branch[k];
    kept += branch[k].end[1] >= 0;
  }
  branch_set->branches.count = kept;
  return number;
}

/* A wall's node lies on its face, which holds it. Any other lies inside, so that it is free. */
static Vec4 place_node(const Lattice *lattice, Point point, const Solid *solid) {
  Vec4 place = lattice->origin;
  for (int a = 0; a < lattice->dim; a++) {
    double at = point.at[a];
    if (lattice->ends[a] == ENDS_HELD) {
      const bool is_wall = solid && cn_solid_is_wall(solid) && solid->id / 2 == a;
      at = is_wall ? cn_lattice_face(lattice, a, (int)(solid->id % 2))
                   : cn_min(cn_max(at, 1), lattice->count[a] - 2);
    }
    place += at * lattice->step[a];
  }
  place[3] = lattice->spacing;
  return place;
}

/* The solids are the map's copies. A node belongs to the particle whose layer or inside it is in.
 */
static void describe_nodes(Part *part, const Entries *entries, const LocalIndex *number, Grid *grid,
                           Circuit *circuit) {
  Particles *nodes = &circuit->nodes;
  const Entry *entry = entries->entries.items;
  const Solid *solid = entries->solids.solid;
  LocalIndex *start = CN_TAKE(part, LIFE_FRAME, nodes->count + 1, LocalIndex);
  LocalIndex *particle = CN_TAKE(part, LIFE_FRAME, nodes->count, LocalIndex);
  nodes->sphere = CN_TAKE(part, LIFE_FRAME, nodes->count, Vec4);
  nodes->id = CN_TAKE(part, LIFE_FRAME, nodes->count, int64_t);
  grid->node = CN_TAKE(part, LIFE_FRAME, entries->end - entries->first, LocalIndex);
  LocalIndex mapped = 0;
  for (int64_t i = 0; i < entries->end - entries->first; i++) {
    const LocalIndex owner = entries->owner[i];
    grid->node[i] = -1;
    for (LocalIndex k = entries->start[i]; k < entries->start[i + 1]; k++) {
      if (entry[k].solid == ENTRY_BASE || (owner >= 0 && entry[k].solid == owner)) {
        grid->node[i] = number[entry[k].node];
      }
      const LocalIndex v = number[k];
      if (v < 0) {
        continue;
      }
      const LocalIndex own = entry[k].solid >= 0 ? entry[k].solid : owner;
      const Point point = cn_lattice_point(entries->lattice, entries->first + i);
      nodes->sphere[v] = place_node(entries->lattice, point, own >= 0 ? &solid[own] : NULL);
      nodes->id[v] = (entries->first + i) * CN_MOST_LAYERS + (k - entries->start[i]);
      start[v] = mapped;
      particle[mapped] = circuit->particles->count + own;
      mapped += own >= 0 && cn_solid_is_particle(&solid[own]);
    }
  }
  start[nodes->count] = mapped;
  cn_arena_shrink(particle, (size_t)mapped * sizeof *particle);
  circuit->map = (NodeMap){.start = start, .particle = particle};
}

static void name_copies(Part *part, Solids solids, Circuit *circuit) {
  GlobalIndex *original = CN_TAKE(part, LIFE_FRAME, solids.count, GlobalIndex);
  for (LocalIndex s = 0; s < solids.count && cn_solid_is_particle(&solids.solid[s]); s++) {
    original[circuit->map.copies++] = solids.solid[s].particle;
  }
  LocalIndex *centre = CN_TAKE(part, LIFE_FRAME, circuit->particles->count, LocalIndex);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    centre[i] = -1;
  }
  circuit->map.original = original;
  circuit->map.centre = centre;
}

void cn_grid_wire(Part *part, const Scene *scene, Entries *entries, Grid *grid, Circuit *circuit) {
  Wiring branch_set = {part, .entries = entries};
  wire_points(&branch_set);
  cn_give(part, entries->links.items);
  LocalIndex *number = number_nodes(&branch_set, &circuit->nodes.count);
  grid->first = entries->first;
  grid->end = entries->end;
  describe_nodes(part, entries, number, grid, circuit);
  name_copies(part, entries->solids, circuit);
  void *const used[] = {number - 1, entries->start, entries->owner, entries->entries.items,
                        entries->solids.solid};
  for (size_t k = 0; k < sizeof used / sizeof *used; k++) {
    cn_give(part, used[k]);
  }
  circuit->branch_set =
      cn_branches_deliver(part, scene->box, &branch_set.branches, &circuit->nodes);
  circuit->grid = grid;
}
