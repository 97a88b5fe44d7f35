/* A direction needs few digits, so the history is in single precision, which halves the traffic. */
#include <math.h>

#include "generators/random/internal.h"

enum { MOST_TRIALS = 8 };

CN_INLINE Vec4f narrow(Vec4 a) { return __builtin_convertvector(a, Vec4f); }
CN_INLINE float total(Vec4f a) { return a[0] + a[1] + a[2]; }

bool cn_lbfgs_create(Lbfgs *lbfgs, Arena *arena, int32_t count, Objective *objective,
                     void *problem) {
  *lbfgs = (Lbfgs){.count = count,
                   .x = CN_SCRATCH(arena, count, Vec4),
                   .gradient = CN_SCRATCH(arena, count, Vec4),
                   .compliance = CN_SCRATCH(arena, count, float),
                   .longest = CN_SCRATCH(arena, count, float),
                   .objective = objective,
                   .problem = problem,
                   .direction = CN_SCRATCH(arena, count, Vec4f),
                   .last_gradient = CN_SCRATCH(arena, count, Vec4f)};
  bool made = lbfgs->x && lbfgs->gradient && lbfgs->compliance && lbfgs->longest &&
              lbfgs->direction && lbfgs->last_gradient;
  for (int k = 0; k < LBFGS_MEMORY; k++) {
    lbfgs->step[k] = CN_SCRATCH(arena, count, Vec4f);
    lbfgs->change[k] = CN_SCRATCH(arena, count, Vec4f);
    made = made && lbfgs->step[k] && lbfgs->change[k];
  }
  return made;
}

void cn_lbfgs_restart(Lbfgs *lbfgs) {
  lbfgs->value = lbfgs->objective(lbfgs->problem, lbfgs->x, lbfgs->gradient);
  lbfgs->remembered = 0;
  lbfgs->scale = 1;
  lbfgs->residual = 0;
  for (int32_t v = 0; v < lbfgs->count; v++) {
    lbfgs->last_gradient[v] = narrow(lbfgs->gradient[v]);
    lbfgs->residual += lbfgs->compliance[v] * cn_dot3(lbfgs->gradient[v], lbfgs->gradient[v]);
  }
}

/* Sets the direction to from + factor * added, and returns its product with `probe`. */
static double combine(Lbfgs *lbfgs, const Vec4f *from, float factor, const Vec4f *added,
                      const Vec4f *probe) {
  Vec4f *direction = lbfgs->direction;
  double product = 0;
  for (int32_t v = 0; v < lbfgs->count;) {
    Vec4f sum = {0};
    for (const int32_t end = cn_batch_end(v, lbfgs->count); v < end; v++) {
      const Vec4f value = from[v] + factor * added[v];
      direction[v] = value;
      sum += value * probe[v];
    }
    product += total(sum);
  }
  return product;
}

/* The two-loop recursion. The direction points uphill. */
static void choose_direction(Lbfgs *lbfgs) {
  Vec4f *direction = lbfgs->direction;
  const Vec4f *gradient = lbfgs->last_gradient;
  const int last = lbfgs->remembered - 1;
  double alpha[LBFGS_MEMORY];
  double product = combine(lbfgs, gradient, 0, gradient, last < 0 ? gradient : lbfgs->step[0]);
  for (int k = 0; k <= last; k++) {
    alpha[k] = product / lbfgs->curvature[k];
    product = combine(lbfgs, direction, (float)-alpha[k], lbfgs->change[k],
                      lbfgs->step[k < last ? k + 1 : k]);
  }
  const float scale = (float)lbfgs->scale;
  const Vec4f *probe = last < 0 ? gradient : lbfgs->change[last];
  Vec4f sum = {0};
  for (int32_t v = 0; v < lbfgs->count; v++) {
    direction[v] *= scale * lbfgs->compliance[v];
    sum += direction[v] * probe[v];
  }
  product = total(sum);
  for (int k = last; k >= 0; k--) {
    product = combine(lbfgs, direction, (float)(alpha[k] - product / lbfgs->curvature[k]),
                      lbfgs->step[k], lbfgs->change[k > 0 ? k - 1 : k]);
  }
}

/* Each variable is held to its own limit, so that one that runs away does not stall the others.
 * Returns the descent that the gradient promises. */
CN_KERNEL double take_step(Lbfgs *lbfgs) {
  Vec4f *direction = lbfgs->direction;
  Vec4 *x = lbfgs->x;
  double descent = 0;
  for (int32_t v = 0; v < lbfgs->count; v++) {
    const float square = total(direction[v] * direction[v]);
    const float longest = lbfgs->longest[v];
    if (square > longest * longest) {
      direction[v] *= longest / sqrtf(square);
    }
    x[v] -= cn_widened(direction[v]);
    descent += total(direction[v] * lbfgs->last_gradient[v]);
  }
  return descent;
}

static void go_back(Lbfgs *lbfgs, float kept) {
  for (int32_t v = 0; v < lbfgs->count; v++) {
    lbfgs->x[v] += cn_widened(lbfgs->direction[v]);
    lbfgs->direction[v] *= kept;
    lbfgs->x[v] -= cn_widened(lbfgs->direction[v]);
  }
}

CN_KERNEL void remember(Lbfgs *lbfgs) {
  Vec4f *step = lbfgs->step[LBFGS_MEMORY - 1];
  Vec4f *change = lbfgs->change[LBFGS_MEMORY - 1];
  Vec4f curvature = {0};
  Vec4f stiffness = {0};
  Vec4f residual = {0};
  for (int32_t v = 0; v < lbfgs->count; v++) {
    const Vec4f gradient = narrow(lbfgs->gradient[v]);
    const Vec4f changed = gradient - lbfgs->last_gradient[v];
    const Vec4f moved = -lbfgs->direction[v];
    curvature += moved * changed;
    stiffness += lbfgs->compliance[v] * changed * changed;
    residual += lbfgs->compliance[v] * gradient * gradient;
    step[v] = moved;
    change[v] = changed;
    lbfgs->last_gradient[v] = gradient;
  }
  lbfgs->residual = total(residual);
  if (!(total(curvature) > 0 && total(stiffness) > 0)) { /* not convex here: the pair is useless */
    lbfgs->remembered -= lbfgs->remembered == LBFGS_MEMORY;
    lbfgs->scale = cn_min(2 * lbfgs->scale, 1e6);
    return;
  }
  for (int k = LBFGS_MEMORY - 1; k > 0; k--) {
    lbfgs->step[k] = lbfgs->step[k - 1];
    lbfgs->change[k] = lbfgs->change[k - 1];
    lbfgs->curvature[k] = lbfgs->curvature[k - 1];
  }
  lbfgs->step[0] = step;
  lbfgs->change[0] = change;
  lbfgs->curvature[0] = total(curvature);
  lbfgs->scale = cn_min(lbfgs->curvature[0] / total(stiffness), 1e6);
  lbfgs->remembered += lbfgs->remembered < LBFGS_MEMORY;
}

/* Armijo's condition; a step that fails it is cut back to the least of a parabola. */
static bool search_line(Lbfgs *lbfgs) {
  choose_direction(lbfgs);
  double descent = take_step(lbfgs);
  for (int trial = 0; trial < MOST_TRIALS && descent > 0; trial++) {
    const double value = lbfgs->objective(lbfgs->problem, lbfgs->x, lbfgs->gradient);
    if (value < lbfgs->value - 1e-4 * descent) {
      lbfgs->value = value;
      remember(lbfgs);
      return true;
    }
    const double kept = cn_max(descent / (2 * (value - lbfgs->value + descent)), 0.1);
    go_back(lbfgs, (float)kept);
    descent *= kept;
  }
  go_back(lbfgs, 0);
  cn_lbfgs_restart(lbfgs);
  return false;
}

bool cn_lbfgs_step(Lbfgs *lbfgs) {
  const bool is_fresh = lbfgs->remembered == 0 && lbfgs->scale == 1;
  return !isnan(lbfgs->value) && (search_line(lbfgs) || (!is_fresh && search_line(lbfgs)));
}
