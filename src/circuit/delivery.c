#include "base/sort.h"
#include "circuit/circuit.h"
#include "geometry/particles/particles.h"

static GlobalBranch reversed(GlobalBranch global_branch) {
  return (GlobalBranch){{global_branch.end[1], global_branch.end[0]},
                        -global_branch.image,
                        global_branch.g,
                        global_branch.in_fluid};
}

/* Afterwards each branch is with the owner of its first end, and stands once on each of its
 * parts. */
static void send_to_owners(Part *part, ScratchArray *global_branches) {
  ScratchArray leaving = {0};
  ScratchArray owners = {0};
  GlobalBranch *global_branch = global_branches->items;
  LocalIndex kept = 0;
  for (LocalIndex k = 0; k < global_branches->count; k++) {
    const GlobalBranch ways[2] = {global_branch[k], reversed(global_branch[k])};
    const int owner[2] = {cn_key_part(global_branch[k].end[0]),
                          cn_key_part(global_branch[k].end[1])};
    for (int end = 0; end < (owner[0] == owner[1] ? 1 : 2); end++) {
      if (owner[end] == part->index) {
        global_branch[kept++] = ways[end];
      } else {
        CN_ARRAY_ADD(part, &leaving, GlobalBranch) = ways[end];
        CN_ARRAY_ADD(part, &owners, int) = owner[end];
      }
    }
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, leaving.count, owners.items);
  global_branches->count = kept;
  const int64_t total = (int64_t)kept + route.in.items;
  if (!global_branches->items || total > global_branches->room) {
    cn_array_reserve(part, global_branches, total, sizeof(GlobalBranch));
  }
  cn_route_send(part, &route, leaving.items, (GlobalBranch *)global_branches->items + kept,
                sizeof(GlobalBranch));
  global_branches->count = (LocalIndex)total;
}

static void add_ghosts(Part *part, const ScratchArray *global_branches, Particles *nodes) {
  const GlobalBranch *global_branch = global_branches->items;
  ScratchArray wanted = {0};
  cn_array_reserve(part, &wanted, 64, sizeof(GlobalIndex));
  for (LocalIndex k = 0; k < global_branches->count; k++) {
    if (cn_key_part(global_branch[k].end[1]) != part->index) {
      CN_ARRAY_ADD(part, &wanted, GlobalIndex) = global_branch[k].end[1];
    }
  }
  cn_ghosts_include(part, nodes, wanted.count, wanted.items);
}

static Images images_of(Part *part, const ScratchArray *global_branches) {
  const GlobalBranch *global_branch = global_branches->items;
  double reach[3] = {0};
  for (LocalIndex k = 0; k < global_branches->count; k++) {
    for (int axis = 0; axis < 3 && global_branch[k].image != 0; axis++) {
      reach[axis] = cn_max(reach[axis], fabs(cn_winding_unpack(global_branch[k].image)[axis]));
    }
  }
  cn_reduce(part, REDUCE_MAX, reach, 3);
  return cn_images_within(part, reach);
}

static Image image_of(const Images *images, Winding winding) {
  const Vec4 periods = cn_winding_unpack(winding);
  return cn_image_of(images, (int[3]){(int)periods[0], (int)periods[1], (int)periods[2]});
}

/* Which end comes first in the list: the lower, unless that is a ghost. */
CN_INLINE int first_end(int own_part, const GlobalBranch *branch) {
  return (cn_key_part(branch->end[1]) == own_part) & (branch->end[1] < branch->end[0]);
}

Contacts cn_branches_deliver(Part *part, const Box *box, ScratchArray *global_branches,
                             Particles *nodes) {
  if (part->count > 1) {
    send_to_owners(part, global_branches);
    add_ghosts(part, global_branches, nodes);
  }
  const Images images = images_of(part, global_branches);
  const GlobalBranch *given = global_branches->items;
  const LocalIndex count = global_branches->count;
  const int own_part = part->index;
  LocalIndex *place = CN_ZEROED(part, LIFE_SCRATCH, nodes->count + 1, LocalIndex);
  bool has_shares = false;
  for (const GlobalBranch *branch = given; branch < given + count; branch++) {
    cn_stream(branch);
    has_shares |= branch->in_fluid > 0;
    place[cn_key_node(branch->end[first_end(own_part, branch)]) + 1]++;
  }
  cn_prefix_sum(place, nodes->count);
  Branches branches = {count, .pair = CN_TAKE(part, LIFE_FRAME, count, Pair)};
  branches.image = CN_TAKE(part, LIFE_FRAME, count, Image);
  branches.g = CN_TAKE(part, LIFE_FRAME, count, double);
  float *in_fluid = has_shares ? CN_TAKE(part, LIFE_FRAME, count, float) : NULL;
  bool all_conduct = true;
  for (const GlobalBranch *branch = given; branch < given + count; branch++) {
    cn_stream(branch);
    const int end = first_end(own_part, branch);
    const LocalIndex first = cn_key_node(branch->end[end]);
    const LocalIndex at = place[first]++;
    branches.pair[at] = (Pair){first, cn_ghosts_find(part, nodes, branch->end[!end])};
    branches.image[at] = branch->image ? image_of(&images, end ? -branch->image : branch->image)
                                       : cn_image_home(&images);
    if (!(branch->g <= 1e150)) {
      cn_raise(part, CONDNET_ERROR_LIMIT,
               "law continuum: a branch has the conductance %g, and the limit is 1e150", branch->g);
    }
    branches.g[at] = branch->g < 1e-150 ? 0 : branch->g;
    if (in_fluid) {
      in_fluid[at] = branch->in_fluid;
    }
    all_conduct &= branches.g[at] > 0;
  }
  cn_give(part, global_branches->items);
  return (Contacts){.branches = branches,
                    .images = images,
                    .shift = cn_image_shifts(part, LIFE_FRAME, &images, box),
                    .in_fluid = in_fluid,
                    .all_conduct = all_conduct};
}
