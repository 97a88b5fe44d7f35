#include <string.h>

#include "base/scramble.h"
#include "base/select.h"
#include "geometry/particles/internal.h"

enum { SAMPLES_A_PART = 2048, MOST_SAMPLES = 1 << 19, FEWEST_SAMPLES_A_PART = 32 };

/* cuts[p] divides part p, and the parts after it in its run, from those before. */
typedef struct Bisection {
  int axis;
  int rank; /* so many points of the run's sample lie before it */
  double at;
} Bisection;

/* The largest power of two below `parts`. */
static int left_parts(int parts) {
  int left = 1;
  while (2 * left < parts) {
    left *= 2;
  }
  return left;
}

CN_INLINE const Vec4 *point_at(const void *points, ptrdiff_t i) { return (const Vec4 *)points + i; }

CN_INLINE void swap_points(void *items, ptrdiff_t a, ptrdiff_t b) {
  Vec4 *points = items;
  const Vec4 swapped = points[a];
  points[a] = points[b];
  points[b] = swapped;
}

/* Judged by a few points spread through the sample, so that an outlier hardly ever decides. */
static int widest_axis(const Vec4 *points, int count) {
  const int stride = count / 256 + 1;
  Vec4 spread = {0};
  for (int i = stride; i < count; i += stride) {
    for (int k = 0; k < 3; k++) {
      spread[k] += sqrt(fabs(points[i][k] - points[(i * 7919LL) % count][k]));
    }
  }
  return spread[2] >= cn_max(spread[0], spread[1]) ? 2 : spread[1] >= spread[0];
}

static double sum_of(const double *values, int count) {
  double sum = 0;
  for (int k = 0; k < count; k++) {
    sum += values[k];
  }
  return sum;
}

/* `owned` is NULL, or what the present cuts give each part. Each cut then moves through the sample
 * by the share that it has missed. */
static void bisect(Vec4 *points, int count, Bisection *cuts, int parts, const double *owned) {
  if (parts == 1) {
    return;
  }
  const int left = left_parts(parts);
  const double fair = (double)left / parts;
  const double missed = owned ? fair - sum_of(owned, left) / cn_max(sum_of(owned, parts), 1) : 0;
  const int rank = (int)cn_max(cn_min((fair + missed) * count, count - 1), 0);
  cuts[left] = (Bisection){owned ? cuts[left].axis : widest_axis(points, count), rank, 0};
  if (count > 0) {
    cn_select((Selectable){points, point_at, swap_points}, cuts[left].axis, 0, rank, count - 1);
    cuts[left].at = points[rank][cuts[left].axis];
  }
  bisect(points, rank, cuts, left, owned);
  bisect(points + rank, count - rank, cuts + left, parts - left, owned ? owned + left : NULL);
}

/* Where an axis coordinate is `at`. */
static Plane plane_across(const Box *box, int axis, double at) {
  const Vec4 normal = box->skewed ? box->gradient[axis] : cn_lane_mask(1U << axis);
  return (Plane){normal, at + (cn_dot3(normal, box->origin) - box->origin[axis])};
}

/* Through the middle of this part's share of the bisected sample, and at a slant to every axis that
 * has a cut. */
static Plane halving_plane(const Part *part, const Box *box, const Bisection *cuts,
                           const Vec4 *points, int count) {
  for (int parts = part->count, index = part->index; parts > 1;) {
    const int left = left_parts(parts);
    const int rank = cuts[part->index - index + left].rank;
    const bool is_left = index < left;
    points += is_left ? 0 : rank;
    count = is_left ? rank : count - rank;
    parts = is_left ? left : parts - left;
    index -= is_left ? 0 : left;
  }
  unsigned cut_axes = 0;
  for (int other = 1; other < part->count; other++) {
    cut_axes |= 1U << cuts[other].axis;
  }
  Vec4 mean = {0};
  Vec4 spread = {0};
  for (int i = 0; i < count; i++) {
    mean += points[i];
  }
  mean /= cn_max(count, 1);
  for (int i = 0; i < count; i++) {
    spread += cn_most(points[i] - mean, mean - points[i]);
  }
  Plane plane = {0};
  for (int k = 0; k < 3; k++) {
    const double weight = cut_axes >> k & 1 && spread[k] > 1e-150 ? 1 / spread[k] : 0;
    const Plane across = plane_across(box, k, mean[k]);
    plane.normal += weight * across.normal;
    plane.offset += weight * across.offset;
  }
  return plane;
}

/* Every part gets the same sample: one particle at random from each run of `stride`. */
static Vec4 *draw_sample(Part *part, const Box *box, LocalIndex count, const Vec4 *sphere,
                         int *sample_count) {
  const GlobalIndex before = cn_count_before(part, count);
  const GlobalIndex total = (GlobalIndex)cn_reduce_one(part, REDUCE_SUM, count);
  const double wanted = cn_max(cn_min((double)part->count * SAMPLES_A_PART, MOST_SAMPLES),
                               (double)part->count * FEWEST_SAMPLES_A_PART);
  const GlobalIndex stride = total / (GlobalIndex)wanted + 1;
  *sample_count = (int)(total / stride);
  Vec4 *sample = CN_ZEROED(part, LIFE_SCRATCH, *sample_count, Vec4);
  for (GlobalIndex k = before / stride; k < *sample_count && k * stride < before + count; k++) {
    const GlobalIndex i = k * stride + (GlobalIndex)(cn_scramble(k) % (uint64_t)stride) - before;
    if (i >= 0 && i < count) {
      sample[k] = cn_box_axes(box, sphere[i]);
    }
  }
  cn_reduce(part, REDUCE_SUM, (double *)sample, 4 * *sample_count);
  return sample;
}

/* In a pass for each level of the bisection, every particle beyond the cut of its run moves on. */
CN_KERNEL void follow_cuts(const Box *box, const Bisection *cuts, int parts, LocalIndex count,
                           const Vec4 *sphere, Plane *planes, int *owner) {
  for (int k = 1; k < parts; k++) {
    planes[k] = plane_across(box, cuts[k].axis, cuts[k].at);
  }
  planes[parts] = (Plane){.offset = INFINITY};
  memset(owner, 0, (size_t)count * sizeof *owner);
  for (int left = left_parts(parts); left > 0; left /= 2) {
    for (LocalIndex i = 0; i < count; i++) {
      cn_stream(&sphere[i]);
      const Plane *cut = &planes[owner[i] + left < parts ? owner[i] + left : parts];
      owner[i] += left & -(cn_dot3(cut->normal, sphere[i]) >= cut->offset);
    }
  }
}

/* Collective. Of each part; scratch. Particles side by side use different counters, so that they
 * need not wait for each other. */
static double *count_owned(Part *part, LocalIndex count, const int *owner) {
  enum { COUNTERS = 4 };
  LocalIndex *counted = CN_ZEROED(part, LIFE_SCRATCH, COUNTERS * part->count, LocalIndex);
  for (size_t i = 0; i < (size_t)count; i++) {
    counted[(size_t)owner[i] * COUNTERS + i % COUNTERS]++;
  }
  double *owned = CN_ZEROED(part, LIFE_SCRATCH, part->count, double);
  for (int k = 0; k < COUNTERS * part->count; k++) {
    owned[k / COUNTERS] += counted[k];
  }
  cn_give(part, counted);
  cn_reduce(part, REDUCE_SUM, owned, part->count);
  return owned;
}

int *cn_partition(Part *part, const Box *box, LocalIndex count, const Vec4 *sphere,
                  Plane *halving) {
  *halving = (Plane){0};
  if (part->count == 1) {
    return NULL;
  }
  int *owner = CN_TAKE(part, LIFE_SCRATCH, count, int);
  int sample_count = 0;
  Vec4 *sample = draw_sample(part, box, count, sphere, &sample_count);
  Bisection *cuts = CN_TAKE(part, LIFE_SCRATCH, part->count, Bisection);
  Plane *planes = CN_TAKE(part, LIFE_SCRATCH, part->count + 1, Plane);
  bisect(sample, sample_count, cuts, part->count, NULL);
  /* The sample alone misses a part's share by about 2%, and all wait for the largest. */
  follow_cuts(box, cuts, part->count, count, sphere, planes, owner);
  double *owned = count_owned(part, count, owner);
  bisect(sample, sample_count, cuts, part->count, owned);
  cn_give(part, owned);
  *halving = halving_plane(part, box, cuts, sample, sample_count);
  follow_cuts(box, cuts, part->count, count, sphere, planes, owner);
  cn_give(part, planes);
  cn_give(part, cuts);
  cn_give(part, sample);
  return owner;
}
