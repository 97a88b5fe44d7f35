/* First guesses at the block inside a body. */
#include <math.h>

#include "geometry/window/internal.h"

/* A face of the guess may have this share of its nodes outside, so that no dent stops it. */
static const double DENTS = 0.1;

double cn_guess_by_moments(const Density *density, double level, GridBlock *block) {
  double volume = 0;
  double first[3] = {0, 0, 0};
  double second[3] = {0, 0, 0};
  int at[3] = {0, 0, 0};
  for (int i = 0; i < cn_density_size(density); i++, cn_density_advance(density, at)) {
    if (density->value[i] > level) {
      const double inside = cn_ramp(density->value[i], level,
                                    1.6 * level); /* strays in a chance clump count little */
      volume += inside;
      for (int k = 0; k < 3; k++) {
        first[k] += inside * at[k];
        second[k] += inside * at[k] * at[k];
      }
    }
  }
  for (int k = 0; k < 3 && volume > 0; k++) {
    const double mean = first[k] / volume;
    /* A uniform width w has the variance w^2 / 12, to which a node adds its own. */
    const double width = sqrt(12 * cn_max(second[k] / volume - mean * mean, 0) + 1);
    block->lo[k] = mean - width / 2;
    block->hi[k] = mean + width / 2;
  }
  return volume;
}

/* The first node with the most steps to the outside. */
static int deepest_node(Part *part, const Density *density, double level) {
  const int size = cn_density_size(density);
  int *depth = CN_TAKE(part, LIFE_SCRATCH, size, int);
  for (int i = 0; i < size; i++) {
    depth[i] = density->value[i] >= level ? size : 0;
  }
  for (int sense = 1; sense >= -1; sense -= 2) {
    for (int i = sense > 0 ? 0 : size - 1; i >= 0 && i < size; i += sense) {
      /* The outermost nodes are outside, so a node inside has all its neighbours. */
      for (int k = 0; k < 3 && depth[i] > 0; k++) {
        const int behind = density->nodes[k] > 1 ? i - sense * cn_density_stride(density, k) : i;
        depth[i] = depth[behind] < depth[i] ? depth[behind] + 1 : depth[i];
      }
    }
  }
  int deepest = 0;
  for (int i = 0; i < size; i++) {
    deepest = depth[i] > depth[deepest] ? i : deepest;
  }
  cn_give(part, depth);
  return deepest;
}

/* True if the layer of nodes beyond one face of `ends` is in the body. */
static bool can_grow(const Density *density, double level, int ends[2][3], int axis, int side) {
  int from[3] = {ends[0][0], ends[0][1], ends[0][2]};
  int to[3] = {ends[1][0], ends[1][1], ends[1][2]};
  from[axis] = to[axis] = ends[side][axis] + 2 * side - 1;
  if (from[axis] < 0 || from[axis] >= density->nodes[axis]) {
    return false;
  }
  int nodes = 0;
  int outside = 0;
  for (int z = from[2]; z <= to[2]; z++) {
    for (int y = from[1]; y <= to[1]; y++) {
      for (int x = from[0]; x <= to[0]; x++) {
        nodes++;
        outside += density->value[x + density->nodes[0] * (y + density->nodes[1] * z)] < level;
      }
    }
  }
  return outside <= DENTS * nodes;
}

GridBlock cn_guess_by_depth(Part *part, const Density *density, double level) {
  const int deepest = deepest_node(part, density, level);
  int ends[2][3];
  for (int k = 0; k < 3; k++) {
    ends[0][k] = ends[1][k] = deepest / cn_density_stride(density, k) % density->nodes[k];
  }
  for (bool grown = true; grown;) {
    grown = false;
    for (int face = 0; face < 6; face++) {
      if (can_grow(density, level, ends, face / 2, face % 2)) {
        ends[face % 2][face / 2] += 2 * (face % 2) - 1;
        grown = true;
      }
    }
  }
  GridBlock block;
  for (int k = 0; k < 3; k++) {
    block.lo[k] = ends[0][k] - 0.5;
    block.hi[k] = ends[1][k] + 0.5;
  }
  return block;
}
