/* How two particles of an assembly meet: exactly, and quickly for the descent. */
#include "generators/random/internal.h"

enum { MOST_NEWTON_STEPS = 5 };
static const double SETTLED_ANGLE = 1e-4;

Approach cn_assembly_meet(const Assembly *assembly, const Spring *spring, double farthest) {
  const Shape *a = &assembly->shape[spring->first];
  const Shape *b = &assembly->shape[spring->second];
  const Vec4 branch =
      cn_spring_branch(spring, assembly->descent.x, assembly->side, cn_assembly_dilation(assembly));
  const double radii = a->radius + b->radius;
  if (!assembly->has_shapes) {
    const double distance = cn_norm(branch);
    return (Approach){.normal = branch / (distance + 1e-30), .overlap = radii - distance};
  }
  const bool swapped = a->kind < b->kind;
  const bool has_flake = a->kind == SHAPE_ELLIPSOID || b->kind == SHAPE_ELLIPSOID;
  const Approach cores = (has_flake ? cn_ellipsoid_meets : cn_segments_meet)(
      swapped ? b : a, swapped ? a : b, swapped ? -branch : branch, assembly->dim,
      farthest + radii);
  return (Approach){swapped ? -cores.normal : cores.normal,
                    cores.overlap + radii,
                    {cores.point[swapped], cores.point[!swapped]}};
}

/* The contact of parallel fibres jumps from one end to the other as they turn, and the descent
 * stalls at that kink. So their distance is taken from the least of
 *   |branch + t v - s u|^2 + mu (s^2 + t^2),
 * which is smooth, as if they tapered a little. False if they are so deep that it is no guide. */
static bool meet_tapered(const Shape *a, const Shape *b, Vec4 branch, double taper,
                         Approach *approach) {
  const double radii = a->radius + b->radius;
  const double mu = 2 * taper * radii * radii /
                    (a->half[0] * a->half[0] + b->half[0] * b->half[0] + radii * radii);
  const double cosine = cn_dot3(a->axis[0], b->axis[0]);
  const double on_a = cn_dot3(branch, a->axis[0]);
  const double on_b = cn_dot3(branch, b->axis[0]);
  const double guess = ((1 + mu) * on_a - cosine * on_b) / ((1 + mu) * (1 + mu) - cosine * cosine);
  const double t = cn_clamp((cosine * cn_clamp(guess, a->half[0]) - on_b) / (1 + mu), b->half[0]);
  const double s = cn_clamp((cosine * t + on_a) / (1 + mu), a->half[0]);
  const Vec4 offset = branch + t * b->axis[0] - s * a->axis[0];
  if (cn_dot3(offset, offset) < 0.01 * radii * radii) {
    return false;
  }
  const double distance = sqrt(cn_dot3(offset, offset) + mu * (s * s + t * t));
  *approach = (Approach){offset / distance, radii - distance, {s * a->axis[0], t * b->axis[0]}};
  return true;
}

/* A flake or a sphere, whose support function is h(n) = sqrt(square + excess (n . axis)^2). */
typedef struct Spheroid {
  Vec4 axis;
  double square, excess;
  double least_radius; /* of curvature */
} Spheroid;

static Spheroid spheroid_of(const Shape *shape, int dim) {
  const double a = cn_shape_bound(shape);
  const double c = cn_shape_thickness(shape, dim);
  return (Spheroid){shape->axis[dim - 1], a * a, c * c - a * a, c * c / a};
}

/* Adds the Hessian of h, as 11 22 12 along the tangents, and returns the point of support. */
CN_INLINE Vec4 add_support(const Spheroid *spheroid, Vec4 normal, const Vec4 tangent[2],
                           double hessian[3]) {
  const double along = cn_dot3(spheroid->axis, normal);
  const double inverse = 1 / sqrt(spheroid->square + spheroid->excess * along * along);
  const double lean[2] = {cn_dot3(spheroid->axis, tangent[0]), cn_dot3(spheroid->axis, tangent[1])};
  const double round = spheroid->square * inverse;
  const double oblate = round * spheroid->excess * inverse * inverse;
  hessian[0] += round + oblate * lean[0] * lean[0];
  hessian[1] += round + oblate * lean[1] * lean[1];
  hessian[2] += oblate * lean[0] * lean[1];
  return round * normal + spheroid->excess * along * inverse * spheroid->axis;
}

/* A normal changes little in a step, so Newton's method from the last one takes a fraction of the
 * time of a search. False if it fails, or if the overlap is deep enough to have several minima. */
static bool follow_normal(const Shape *a, const Shape *b, Vec4 branch, int dim,
                          Approach *approach) {
  const Spheroid first = spheroid_of(a, dim);
  const Spheroid second = spheroid_of(b, dim);
  Vec4 normal = approach->normal;
  for (int count = 0; count < MOST_NEWTON_STEPS; count++) {
    Vec4 tangent[2];
    cn_tangents(normal, tangent);
    double hessian[3] = {0};
    const Vec4 on_first = add_support(&first, normal, tangent, hessian);
    const Vec4 on_second = -add_support(&second, normal, tangent, hessian);
    const Vec4 gradient = on_first - on_second - branch;
    const double overlap = cn_dot3(gradient, normal);
    const double slope[2] = {cn_dot3(gradient, tangent[0]), cn_dot3(gradient, tangent[1])};
    hessian[0] -= overlap;
    hessian[1] -= overlap;
    const double determinant = hessian[0] * hessian[1] - hessian[2] * hessian[2];
    if (!(hessian[0] > 0 && determinant > 0)) {
      return false;
    }
    const Vec4 step = ((hessian[2] * slope[1] - hessian[1] * slope[0]) * tangent[0] +
                       (hessian[2] * slope[0] - hessian[0] * slope[1]) * tangent[1]) *
                      (1 / determinant);
    normal = (normal + step) * (1 / cn_norm(normal + step));
    if (cn_dot3(step, step) < SETTLED_ANGLE * SETTLED_ANGLE) {
      *approach = (Approach){normal, overlap + cn_dot3(gradient, step) / 2, {on_first, on_second}};
      return overlap < first.least_radius + second.least_radius;
    }
  }
  return false;
}

Approach cn_assembly_follow(const Assembly *assembly, const Spring *spring, Vec4 branch,
                            Vec4 last_normal) {
  const Shape *a = &assembly->shape[spring->first];
  const Shape *b = &assembly->shape[spring->second];
  const int fibres = (a->kind == SHAPE_FIBRE) + (b->kind == SHAPE_FIBRE);
  Approach approach = {.normal = last_normal};
  const bool is_found = fibres == 2 ? meet_tapered(a, b, branch, assembly->taper, &approach)
                                    : fibres == 0 && cn_dot3(last_normal, last_normal) > 0 &&
                                          follow_normal(a, b, branch, assembly->dim, &approach);
  return is_found ? approach : cn_assembly_meet(assembly, spring, INFINITY);
}
