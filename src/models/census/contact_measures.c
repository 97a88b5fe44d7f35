#include "base/tensor.h"
#include "models/census/internal.h"

static double cube(double x) { return x * x * x; }

static double lens_volume(double a, double b, double distance, int dim) {
  const double lesser = cn_min(a, b);
  if (distance >= a + b) {
    return 0;
  }
  if (distance <= fabs(a - b)) {
    return M_PI * lesser * lesser * (dim == 3 ? 4 * lesser / 3 : 1);
  }
  const double to_plane = (distance * distance + a * a - b * b) / (2 * distance);
  double volume = 0;
  for (int side = 0; side < 2; side++) {
    const double r = side ? b : a;
    const double x = cn_clamp(side ? distance - to_plane : to_plane, r);
    volume += dim == 3 ? M_PI * (r - x) * (r - x) * (2 * r + x) / 3
                       : r * r * acos(x / r) - x * sqrt(r * r - x * x);
  }
  return volume;
}

double cn_overlap_volume(Part *part, const Scene *scene) {
  const Branches *contacts = &scene->contacts->branches;
  const Vec4 *sphere = scene->particles->sphere;
  double volume = 0;
  for (LocalIndex k = 0; k < contacts->count; k++) {
    const Pair pair = contacts->pair[k];
    if (!scene->window->has_faces ||
        (cn_beyond_window(scene, sphere[pair.first]) < sphere[pair.first][3] &&
         cn_beyond_window(scene, sphere[pair.second]) < sphere[pair.second][3])) {
      const double distance = cn_norm(cn_branch(contacts, sphere, scene->contacts->shift, k));
      volume +=
          cn_owned_ends(pair, scene->particles->count) *
          lens_volume(sphere[pair.first][3], sphere[pair.second][3], distance, scene->box->dim) / 2;
    }
  }
  return cn_reduce_one(part, REDUCE_SUM, volume);
}

double cn_lopsidedness(Part *part, const Scene *scene) {
  enum { WIDTHS = 6, SUMS };
  const Branches *contacts = &scene->contacts->branches;
  const Vec4 *sphere = scene->particles->sphere;
  double sum[SUMS] = {0};
  Dyads fabric = {{0}, {0}};
  for (LocalIndex k = 0; k < contacts->count; k++) {
    const Pair pair = contacts->pair[k];
    const double radius[2] = {sphere[pair.first][3], sphere[pair.second][3]};
    const Vec4 branch = cn_branch(contacts, sphere, scene->contacts->shift, k);
    const double distance = cn_norm(branch);
    const double overlap = radius[0] + radius[1] - distance;
    const double lesser = cn_min(radius[0], radius[1]);
    const int ends = cn_lies_in_window(scene, pair.first) + cn_lies_in_window(scene, pair.second);
    if (overlap > 0 && overlap < 2 * lesser && ends > 0) {
      const double neck_squared = 2 * overlap * radius[0] * radius[1] / (radius[0] + radius[1]);
      const double weight = ends * cube(lesser / scene->window->size);
      cn_dyads_add(&fabric, weight / (distance * distance) * branch, branch);
      sum[WIDTHS] += weight * neck_squared / (lesser * lesser);
    }
  }
  cn_dyads_flush(&fabric, 1, sum);
  cn_reduce(part, REDUCE_SUM, sum, SUMS);
  double value[3];
  double axes[3][3];
  cn_tensor_principal(sum, scene->box->dim, value, axes);
  return value[0] > 0 ? sqrt(sum[WIDTHS] / (sum[0] + sum[1] + sum[2])) *
                            (1 - value[scene->box->dim - 1] / value[0])
                      : 0;
}

double cn_cubic_order(Part *part, const Scene *scene) {
  enum { PAIRS = 6, SECOND = PAIRS * PAIRS, ENDS = SECOND + PAIRS, PARTICLES, SUMS };
  const Branches *contacts = &scene->contacts->branches;
  const Vec4 *sphere = scene->particles->sphere;
  double sum[SUMS] = {0};
  for (LocalIndex i = 0; i < scene->particles->count; i++) {
    sum[PARTICLES] += cube(sphere[i][3] / scene->window->size);
  }
  for (LocalIndex k = 0; k < contacts->count; k++) {
    const Vec4 branch = cn_branch(contacts, sphere, scene->contacts->shift, k);
    const Pair pair = contacts->pair[k];
    const double lesser = cn_min(sphere[pair.first][3], sphere[pair.second][3]);
    const double ends =
        cn_owned_ends(pair, scene->particles->count) * cube(lesser / scene->window->size);
    const double squared = cn_dot3(branch, branch);
    const Vec4 scaled = squared > 0 ? branch / squared : (Vec4){0};
    const Vec4 own = scaled * branch;
    const Vec4 mixed = M_SQRT2 * scaled * cn_turn(branch); /* each stands for two entries */
    const double dyad[PAIRS] = {own[0], own[1], own[2], mixed[0], mixed[1], mixed[2]};
    for (int a = 0; a < PAIRS; a++) {
      sum[SECOND + a] += ends * dyad[a];
      for (int b = 0; b < PAIRS; b++) {
        sum[PAIRS * a + b] += ends * dyad[a] * dyad[b];
      }
    }
    sum[ENDS] += ends;
  }
  cn_reduce(part, REDUCE_SUM, sum, SUMS);
  if (!(sum[ENDS] > 4 * sum[PARTICLES])) {
    return 0;
  }
  double legendre = 3;
  for (int k = 0; k < ENDS; k++) {
    legendre += (k < SECOND ? 35 : -30) * (sum[k] / sum[ENDS]) * (sum[k] / sum[ENDS]);
  }
  return sqrt(cn_max(legendre / 8, 0));
}
