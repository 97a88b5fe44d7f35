#include <math.h>

#include "geometry/window/internal.h"

enum {
  PADDING = 2,
  MOST_HALF_SPAN = 512,
  SHARE_BITS = 5, /* a particle is shared between two nodes in 32nds */
  SHARES = 1 << SHARE_BITS
};

Density cn_density_start(const SampleStatistics *statistics, const Window *window) {
  Density density = {.nodes = {1, 1, 1}, .spacing = {INFINITY, INFINITY, INFINITY}};
  for (int k = 0; k < 3; k++) {
    const bool given = window->bounded[k] && !statistics->free[k];
    density.keep_lo[k] = given ? window->lo[k] : -INFINITY;
    density.keep_hi[k] = given ? window->hi[k] : INFINITY;
  }
  return density;
}

static int nodes_over(double length, double spacing) {
  return (int)cn_min(cn_max(ceil(length / spacing), 0), MOST_HALF_SPAN) + PADDING;
}

void cn_density_span(Density *density, const SampleStatistics *statistics, int axis,
                     double spacing) {
  const double middle = statistics->middle[axis];
  const int below = nodes_over(middle - statistics->lo[axis], spacing);
  density->nodes[axis] = below + 1 + nodes_over(statistics->hi[axis] - middle, spacing);
  density->spacing[axis] = spacing;
  density->origin[axis] = middle - below * spacing;
  density->keep_lo[axis] = statistics->lo[axis];
  density->keep_hi[axis] = statistics->hi[axis];
}

void cn_density_wrap(Density *density, int axis, double lo, double hi, double spacing) {
  const int nodes = (int)cn_min((hi - lo) / spacing + 1e-6, MOST_HALF_SPAN);
  if (nodes > 1) {
    density->nodes[axis] = nodes;
    density->wraps[axis] = true;
    density->spacing[axis] = (hi - lo) / nodes;
    /* A period early, for the particles just outside the box. */
    density->origin[axis] = lo - (hi - lo);
  }
}

CN_INLINE void add_square(double *layer, Vec4i near, Vec4i far, Vec4 shares) {
  layer[near[1] + near[0]] += shares[0];
  layer[near[1] + far[0]] += shares[1];
  layer[far[1] + near[0]] += shares[2];
  layer[far[1] + far[0]] += shares[3];
}

/* Shares each particle among the nodes at the corners of its cell. */
CN_KERNEL void deposit(const SampleStatistics *shared, const Density *density) {
  const SampleStatistics statistics = *shared;
  const Vec4 per_tick = (double)SHARES / cn_lanes_of(density->spacing, 1);
  const Vec4 origin = cn_lanes_of(density->origin, 0);
  const Vec4 keep_lo = cn_lanes_of(density->keep_lo, 0);
  const Vec4 keep_hi = cn_lanes_of(density->keep_hi, 0);
  const Vec4i nodes = {density->nodes[0], density->nodes[1], density->nodes[2], 1};
  const Vec4i stride = {1, nodes[0], nodes[0] * nodes[1], 0};
  const Vec4 last_tick = __builtin_convertvector(3 * SHARES * nodes - 1, Vec4);
  const bool layered = nodes[2] > 1;
  double *value = density->value;
  for (LocalIndex i = 0; i < statistics.sample->count; i++) {
    const Vec4 sphere = statistics.sample->sphere[i];
    if (!cn_lanes_within(sphere, keep_lo, keep_hi)) {
      continue;
    }
    const Vec4i tick = cn_lanes_index((sphere - origin) * per_tick + 0.5, last_tick);
    Vec4i node = tick >> SHARE_BITS;
    node -= nodes & (node >= nodes);
    node -= nodes & (node >= nodes);
    const Vec4i near = node * stride;
    const Vec4i far = (near + stride) & (node + 1 < nodes);
    const Vec4 far_share = __builtin_convertvector(tick & (SHARES - 1), Vec4);
    const Vec4 near_share = (double)SHARES - far_share;
    const Vec4 shares = (Vec4){near_share[0], far_share[0], near_share[0], far_share[0]} *
                        (Vec4){near_share[1], near_share[1], far_share[1], far_share[1]} *
                        cn_sample_weight(&statistics, sphere[3]);
    add_square(value + near[2], near, far, shares * near_share[2]);
    if (layered) {
      add_square(value + far[2], near, far, shares * far_share[2]);
    }
  }
}

/* (1 2 1) / 4 along one axis. */
static void smooth(const Density *density, int axis, double *smoothed) {
  const int nodes = density->nodes[axis];
  const ptrdiff_t stride = cn_density_stride(density, axis);
  for (ptrdiff_t start = 0; start < cn_density_size(density); start += nodes * stride) {
    const double *line = density->value + start;
    const ptrdiff_t last = (nodes - 1) * stride;
    for (ptrdiff_t i = stride; i < last; i++) {
      smoothed[start + i] = 0.25 * (line[i - stride] + 2 * line[i] + line[i + stride]);
    }
    const double edge = density->wraps[axis] ? 0.25 : 0;
    for (ptrdiff_t i = 0; i < stride; i++) {
      smoothed[start + i] = edge * (line[last + i] + 2 * line[i] + line[stride + i]);
      smoothed[start + last + i] = edge * (line[last - stride + i] + 2 * line[last + i] + line[i]);
    }
  }
}

void cn_density_fill(Part *part, const SampleStatistics *statistics, Density *density) {
  const int size = cn_density_size(density);
  density->value = CN_ZEROED(part, LIFE_SCRATCH, size, double);
  deposit(statistics, density);
  cn_reduce(part, REDUCE_SUM, density->value, size);
  double *spare = CN_TAKE(part, LIFE_SCRATCH, size, double);
  for (int k = 0; k < 3; k++) {
    if (density->nodes[k] > 1) {
      double *smoothed = spare;
      smooth(density, k, smoothed);
      spare = density->value;
      density->value = smoothed;
    }
  }
  cn_give(part, spare);
}

double cn_density_typical(const Density *density) {
  double typical = 0;
  for (int pass = 0; pass < 2; pass++) {
    double weights = 0;
    double sum = 0;
    for (int i = 0; i < cn_density_size(density); i++) {
      const double weight = cn_max(density->value[i] - 0.6 * typical, 0);
      weights += weight;
      sum += weight * density->value[i];
    }
    typical = weights > 0 ? sum / weights : 0;
  }
  return typical;
}

double cn_density_roughness(const Density *density, double typical) {
  double weights = 0;
  double squares = 0;
  int at[3] = {0, 0, 0};
  for (int i = 0; i < cn_density_size(density); i++, cn_density_advance(density, at)) {
    const double *here = density->value + i;
    if (*here <= 0.5 * typical) {
      continue;
    }
    double around = 0;
    double thinnest = INFINITY;
    int neighbours = 0;
    for (int k = 0; k < 3; k++) {
      const ptrdiff_t stride = cn_density_stride(density, k);
      const int last = density->nodes[k] - 1;
      if (last > 0) {
        const double before = here[(at[k] > 0 ? -1 : last) * stride];
        const double after = here[(at[k] < last ? 1 : -last) * stride];
        around += before + after;
        thinnest = cn_min(thinnest, cn_min(before, after));
        neighbours += 2;
      }
    }
    around /= cn_max(neighbours, 1);
    const double weight = cn_ramp(thinnest, 0.75 * typical, 0.95 * typical);
    weights += weight;
    squares += weight * (*here - around) * (*here - around);
  }
  return weights > 0 ? sqrt(squares / weights) / typical : 1;
}

void cn_density_flatten(Part *part, Density *density) {
  Density flat = *density;
  for (int k = 0; k < 3; k++) {
    flat.nodes[k] = density->wraps[k] ? 1 : density->nodes[k];
    flat.wraps[k] = false;
  }
  if (cn_density_size(&flat) == cn_density_size(density)) {
    return;
  }
  flat.value = CN_TAKE(part, LIFE_SCRATCH, cn_density_size(&flat), double);
  for (int i = 0; i < cn_density_size(&flat); i++) {
    flat.value[i] = INFINITY;
  }
  int at[3] = {0, 0, 0};
  for (int i = 0; i < cn_density_size(density); i++, cn_density_advance(density, at)) {
    int target = 0;
    for (int k = 0; k < 3; k++) {
      target += density->wraps[k] ? 0 : at[k] * cn_density_stride(&flat, k);
    }
    flat.value[target] = cn_min(flat.value[target], density->value[i]);
  }
  cn_give(part, density->value);
  *density = flat;
}
