#include "base/sort.h"
#include "models/grid/binder/binder.h"
#include "models/grid/internal.h"
#include "parallel/scratch_array.h"

static LocalIndex block_at(const Bins *bins, const int at[3]) {
  return at[0] - bins->first[0] +
         bins->count[0] * (at[1] - bins->first[1] + bins->count[1] * (at[2] - bins->first[2]));
}

/* Lists the blocks that have a point within reach of the solid. */
static void list_blocks(Part *part, const Bins *bins, const Solid *solid, ScratchArray *blocks) {
  const Lattice *lattice = bins->lattice;
  blocks->count = 0;
  if (cn_solid_is_speck(solid, lattice) || solid->meniscus) {
    return;
  }
  const Vec4 centre = cn_lattice_steps(lattice, solid->centre - lattice->origin);
  int from[3] = {0};
  int to[3] = {0};
  Vec4 to_middle = {0};
  for (int a = 0; a < lattice->dim; a++) {
    const double density = cn_norm(lattice->dual[a]);
    const double own = !cn_solid_is_wall(solid)
                           ? cn_shape_reach(&solid->shape, lattice->dual[a] / density)
                       : solid->id / 2 == a ? 0
                                            : INFINITY;
    const double reach = (own + lattice->reach) * density;
    from[a] = (int)cn_max(floor((centre[a] - reach) / CN_BLOCK), bins->first[a]);
    to[a] = (int)cn_min(floor((centre[a] + reach) / CN_BLOCK), bins->first[a] + bins->count[a] - 1);
    to_middle += (CN_BLOCK - 1) / 2.0 * lattice->step[a];
  }
  const double reach = lattice->reach + 1.02 * cn_norm(to_middle);
  int at[3];
  for (at[2] = from[2]; at[2] <= to[2]; at[2]++) {
    for (at[1] = from[1]; at[1] <= to[1]; at[1]++) {
      for (at[0] = from[0]; at[0] <= to[0]; at[0]++) {
        const Point corner = {{CN_BLOCK * at[0], CN_BLOCK * at[1], CN_BLOCK * at[2]}};
        if (cn_solid_clearance(solid, cn_lattice_place(lattice, corner) + to_middle) < reach) {
          CN_ARRAY_ADD(part, blocks, LocalIndex) = block_at(bins, at);
        }
      }
    }
  }
}

Bins cn_bins_fill(Part *part, const Lattice *lattice, Solids solids, int64_t first, int64_t end) {
  Bins bins = {.lattice = lattice, .solids = solids};
  const int last = lattice->dim - 1;
  for (int a = 0; a < 3; a++) {
    bins.count[a] = (lattice->count[a] + CN_BLOCK - 1) / CN_BLOCK;
  }
  bins.first[last] = cn_lattice_point(lattice, first).at[last] / CN_BLOCK;
  bins.count[last] =
      end > first ? cn_lattice_point(lattice, end - 1).at[last] / CN_BLOCK + 1 - bins.first[last]
                  : 0;
  const LocalIndex size = bins.count[0] * bins.count[1] * bins.count[2];
  bins.start = CN_ZEROED(part, LIFE_SCRATCH, size + 2, LocalIndex);
  ScratchArray blocks = {0};
  int64_t members = 0;
  for (LocalIndex s = 0; s < solids.count; s++) {
    list_blocks(part, &bins, &solids.solid[s], &blocks);
    for (LocalIndex k = 0; k < blocks.count; k++) {
      bins.start[((LocalIndex *)blocks.items)[k] + 2]++;
    }
    members += blocks.count;
  }
  bins.member = CN_TAKE(part, LIFE_SCRATCH, cn_local_count(part, members, "cells"), LocalIndex);
  cn_prefix_sum(bins.start + 1, size);
  for (LocalIndex s = 0; s < solids.count; s++) {
    list_blocks(part, &bins, &solids.solid[s], &blocks);
    for (LocalIndex k = 0; k < blocks.count; k++) {
      bins.member[bins.start[((LocalIndex *)blocks.items)[k] + 1]++] = s;
    }
  }
  cn_give(part, blocks.items);
  return bins;
}

LocalIndex cn_bins_near(const Bins *bins, Vec4 place, const LocalIndex **member) {
  const Lattice *lattice = bins->lattice;
  const Vec4 blocks = (cn_lattice_steps(lattice, place - lattice->origin) + 0.5) / (double)CN_BLOCK;
  int at[3];
  for (int a = 0; a < 3; a++) {
    at[a] = (int)cn_min(cn_max(blocks[a], bins->first[a]), bins->first[a] + bins->count[a] - 1);
  }
  const LocalIndex *start = &bins->start[block_at(bins, at)];
  *member = &bins->member[start[0]];
  return start[1] - start[0];
}

static void look_at_meniscus(const Solid *solid, Stencil *stencil) {
  double level[2];
  cn_meniscus_range(solid->meniscus, stencil->point, level);
  if (level[1] > 0) {
    stencil->is_deep = stencil->count == 0 && level[0] > 0;
    stencil->count -= stencil->count == CN_MOST_NEAR;
    stencil->solid[stencil->count++] = solid;
  }
}

void cn_bins_look_round(const Bins *bins, Point point, Stencil *stencil) {
  const Lattice *lattice = bins->lattice;
  const LocalIndex block = block_at(
      bins, (int[3]){point.at[0] / CN_BLOCK, point.at[1] / CN_BLOCK, point.at[2] / CN_BLOCK});
  const Vec4 place = cn_lattice_place(lattice, point);
  double clearance[CN_MOST_NEAR];
  stencil->point = point;
  stencil->count = 0;
  stencil->is_deep = false;
  for (LocalIndex k = bins->start[block]; k < bins->start[block + 1]; k++) {
    const Solid *solid = &bins->solids.solid[bins->member[k]];
    const double own = cn_solid_clearance(solid, place);
    if (own >= lattice->reach) {
      continue;
    }
    stencil->is_deep |= own < -lattice->reach;
    int slot = stencil->count;
    if (slot == CN_MOST_NEAR) { /* the furthest gives way */
      slot = 0;
      for (int other = 1; other < CN_MOST_NEAR; other++) {
        slot = clearance[other] > clearance[slot] ? other : slot;
      }
      if (own >= clearance[slot]) {
        continue;
      }
    } else {
      stencil->count++;
    }
    stencil->solid[slot] = solid;
    clearance[slot] = own;
  }
  stencil->deepest = 0;
  for (int k = 1; k < stencil->count; k++) {
    stencil->deepest = clearance[k] < clearance[stencil->deepest] ? k : stencil->deepest;
  }
  stencil->is_inside = stencil->count > 0 && clearance[stencil->deepest] < 0;
  const LocalIndex last = bins->solids.count - 1;
  if (!stencil->is_deep && last >= 0 && bins->solids.solid[last].meniscus) {
    look_at_meniscus(&bins->solids.solid[last], stencil);
  }
}

void cn_bins_visit_pairs(Part *part, const Bins *bins, PairVisitor *visit, void *context) {
  LocalIndex *met = CN_ZEROED(part, LIFE_SCRATCH, bins->solids.count, LocalIndex);
  ScratchArray blocks = {0};
  for (LocalIndex s = 0; s < bins->solids.count; s++) {
    list_blocks(part, bins, &bins->solids.solid[s], &blocks);
    for (LocalIndex k = 0; k < blocks.count; k++) {
      const LocalIndex block = ((LocalIndex *)blocks.items)[k];
      for (LocalIndex m = bins->start[block + 1] - 1; bins->member[m] > s; m--) {
        if (met[bins->member[m]] != s + 1) {
          met[bins->member[m]] = s + 1;
          visit(context, s, bins->member[m]);
        }
      }
    }
  }
  cn_give(part, blocks.items);
  cn_give(part, met);
}
