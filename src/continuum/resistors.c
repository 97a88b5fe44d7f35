#include "continuum/resistors.h"

#include "particles/ghosts.h"

static Resistor reversed(Resistor resistor) {
  return (Resistor){{resistor.end[1], resistor.end[0]}, -resistor.image, resistor.g};
}

/* Afterwards each resistor is with the owner of its first end, and stands once on each of its
 * parts. */
static void send_to_owners(Part *part, ScratchArray *resistors) {
  ScratchArray leaving = {0};
  ScratchArray owners = {0};
  Resistor *resistor = resistors->items;
  LocalIndex kept = 0;
  for (LocalIndex k = 0; k < resistors->count; k++) {
    const Resistor ways[2] = {resistor[k], reversed(resistor[k])};
    const int owner[2] = {cn_key_part(resistor[k].end[0]), cn_key_part(resistor[k].end[1])};
    for (int end = 0; end < (owner[0] == owner[1] ? 1 : 2); end++) {
      if (owner[end] == part->index) {
        resistor[kept++] = ways[end];
      } else {
        CN_ARRAY_ADD(part, &leaving, Resistor) = ways[end];
        CN_ARRAY_ADD(part, &owners, int) = owner[end];
      }
    }
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, leaving.count, owners.items);
  resistors->count = kept;
  cn_array_reserve(part, resistors, (int64_t)kept + route.in.items, sizeof(Resistor));
  cn_route_send(part, &route, leaving.items, (Resistor *)resistors->items + kept, sizeof(Resistor));
  resistors->count = resistors->room;
}

static void add_ghosts(Part *part, const ScratchArray *resistors, Particles *nodes) {
  const Resistor *resistor = resistors->items;
  ScratchArray wanted = {0};
  cn_array_reserve(part, &wanted, 64, sizeof(GlobalIndex));
  for (LocalIndex k = 0; k < resistors->count; k++) {
    if (cn_key_part(resistor[k].end[1]) != part->index) {
      CN_ARRAY_ADD(part, &wanted, GlobalIndex) = resistor[k].end[1];
    }
  }
  cn_ghosts_include(part, nodes, wanted.count, wanted.items);
}

static Images images_of(Part *part, const ScratchArray *resistors) {
  const Resistor *resistor = resistors->items;
  double reach[3] = {0};
  for (LocalIndex k = 0; k < resistors->count; k++) {
    for (int axis = 0; axis < 3 && resistor[k].image != 0; axis++) {
      reach[axis] = cn_max(reach[axis], fabs(cn_winding_unpack(resistor[k].image)[axis]));
    }
  }
  cn_reduce(part, REDUCE_MAX, reach, 3);
  return cn_images_within(part, reach);
}

Contacts cn_resistors_deliver(Part *part, const Box *box, ScratchArray *resistors, Particles *nodes) {
  if (part->count > 1) {
    send_to_owners(part, resistors);
    add_ghosts(part, resistors, nodes);
  }
  Contacts wiring = {.images = images_of(part, resistors), .all_conduct = true};
  wiring.shift = cn_image_shifts(part, LIFE_FRAME, &wiring.images, box);
  Resistor *resistor = resistors->items;
  LocalIndex *place = CN_ZEROED(part, LIFE_SCRATCH, nodes->count + 1, LocalIndex);
  for (LocalIndex k = 0; k < resistors->count; k++) {
    if (cn_key_part(resistor[k].end[1]) == part->index && resistor[k].end[1] < resistor[k].end[0]) {
      resistor[k] = reversed(resistor[k]);
    }
    place[cn_key_node(resistor[k].end[0]) + 1]++;
  }
  for (LocalIndex v = 0; v < nodes->count; v++) {
    place[v + 1] += place[v];
  }
  Branches *branches = &wiring.branches;
  *branches =
      (Branches){resistors->count, .pair = CN_TAKE(part, LIFE_FRAME, resistors->count, Pair)};
  branches->image = CN_TAKE(part, LIFE_FRAME, resistors->count, Image);
  branches->g = CN_TAKE(part, LIFE_FRAME, resistors->count, double);
  for (LocalIndex k = 0; k < resistors->count; k++) {
    const LocalIndex first = cn_key_node(resistor[k].end[0]);
    const LocalIndex at = place[first]++;
    const Vec4 periods = resistor[k].image ? cn_winding_unpack(resistor[k].image) : (Vec4){0};
    branches->pair[at] = (Pair){first, cn_ghosts_find(part, nodes, resistor[k].end[1])};
    branches->image[at] =
        cn_image_of(&wiring.images, (int[3]){(int)periods[0], (int)periods[1], (int)periods[2]});
    const double g = resistor[k].g;
    if (!(g <= 1e150)) {
      cn_raise(part, CONDNET_ERROR_LIMIT,
               "law continuum: a branch has the conductance %g, and the limit is 1e150", g);
    }
    branches->g[at] = g < 1e-150 ? 0 : g;
    wiring.all_conduct &= branches->g[at] > 0;
  }
  cn_give(part, resistors->items);
  return wiring;
}
