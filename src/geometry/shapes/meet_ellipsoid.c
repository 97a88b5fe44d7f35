/* An ellipsoid and another core, with the support functions h1 = sqrt(n A n) and h2 = sqrt(n B n).
 *
 * Newton's method finds a normal at which the overlap is stationary. That is the least if it is
 * below the least radius of curvature of the two cores' sum (Blaschke's rolling theorem).
 *
 * A deeper overlap can have several minima, and is found by branch and bound on the share
 * q = h2 / (h1 + h2). For all normals with q between q0 and q1, and p = 1 - q,
 *   (h1 + h2)^2 >= ((q0 + q1) h1^2 + (p0 + p1) h2^2) / (p0 q1 + p1 q0),
 * with equality at both ends. The right side is the support of one ellipsoid, in which the depth of
 * a point can be found exactly: that gives a lower bound, and a normal to try. */
#include "base/tensor.h"
#include "geometry/shapes/shapes.h"

enum { WARM_UP_STEPS = 3, NEWTON_STEPS = 10, ROOT_STEPS = 100, SECANT_STEPS = 10, DEEPEST = 48 };

/* In the second core's axes, where B is diagonal, and in units of the two longest semi-axes. */
typedef struct Cores {
  int dim;
  Shape first;
  Vec4 half[2];
  double matrix[6]; /* A */
  Vec4 branch;
  double farthest, tolerance;
  Vec4 normal; /* the best so far */
  double overlap;
} Cores;

typedef struct Trial {
  Vec4 normal;
  double reach[2], overlap;
} Trial;

static Trial try_normal(Cores *cores, Vec4 normal) {
  Trial trial = {.normal = normal,
                 .reach = {cn_norm(cores->half[0] * cn_shape_own(&cores->first, normal)),
                           cn_norm(cores->half[1] * normal)}};
  trial.overlap = trial.reach[0] + trial.reach[1] - cn_dot3(normal, cores->branch);
  if (trial.overlap < cores->overlap) {
    cores->overlap = trial.overlap;
    cores->normal = normal;
  }
  return trial;
}

static bool are_far(const Cores *cores) { return cores->overlap < -cores->farthest; }

/* alpha A + beta B */
static void blend(const Cores *cores, double alpha, double beta, double tensor[6]) {
  for (int k = 0; k < 6; k++) {
    tensor[k] =
        alpha * cores->matrix[k] + (k < 3 ? beta * cores->half[1][k] * cores->half[1][k] : 0);
  }
}

/* A n / h1 */
static Vec4 first_point(const Cores *cores, const Trial *trial) {
  const Vec4 *axis = cores->first.axis;
  const Vec4 own = cores->half[0] * cores->half[0] * cn_shape_own(&cores->first, trial->normal);
  return (own[0] * axis[0] + own[1] * axis[1] + own[2] * axis[2]) / trial->reach[0];
}

/* Perram and Wertheim's normal, along inverse(A / h1 + B / h2) b, is exact for a bare touch. */
static Trial warm_up(Cores *cores) {
  Trial trial = try_normal(cores, cn_unit(cores->branch));
  for (int step = 0; step < WARM_UP_STEPS && !are_far(cores); step++) {
    double m[6];
    blend(cores, 1, trial.reach[1] > 0 ? trial.reach[0] / trial.reach[1] : 0, m);
    const Vec4 x = {m[0], m[3], m[4], 0};
    const Vec4 y = {m[3], m[1], m[5], 0};
    const Vec4 z = {m[4], m[5], cores->dim == 3 ? m[2] : 1, 0};
    const Vec4 b = cores->branch;
    trial = try_normal(
        cores, cn_unit(b[0] * cn_cross(y, z) + b[1] * cn_cross(z, x) + b[2] * cn_cross(x, y)));
  }
  return trial;
}

/* The step in the tangent plane; NaN where the overlap is not convex. */
static Vec4 newton_step(const Cores *cores, const Trial *trial) {
  const Shape *first = &cores->first;
  Vec4 tangent[2];
  cn_tangents(trial->normal, tangent);
  const Vec4 own[2] = {cn_shape_own(first, tangent[0]), cn_shape_own(first, tangent[1])};
  Vec4 hessian = cn_curvature_radii(cores->half[0], cn_shape_own(first, trial->normal), own) -
                 trial->overlap * cn_lane_mask(3);
  Vec4 gradient = first_point(cores, trial) - cores->branch;
  if (trial->reach[1] > 0) {
    hessian += cn_curvature_radii(cores->half[1], trial->normal, tangent);
    gradient += cores->half[1] * cores->half[1] * trial->normal / trial->reach[1];
  }
  hessian[1] = cores->dim == 3 ? hessian[1] : 1;
  const double slope[2] = {cn_dot3(gradient, tangent[0]), cn_dot3(gradient, tangent[1])};
  const double determinant = hessian[0] * hessian[1] - hessian[2] * hessian[2];
  return ((hessian[2] * slope[1] - hessian[1] * slope[0]) * tangent[0] +
          (hessian[2] * slope[0] - hessian[0] * slope[1]) * tangent[1]) /
         (hessian[0] > 0 && determinant > 0 ? determinant : NAN);
}

static double least_curvature_radius(Vec4 half, int dim) {
  return half[0] > 0 ? half[dim - 1] * half[dim - 1] / half[0] : 0;
}

/* True if that settles it. */
static bool follow_newton(Cores *cores) {
  const bool has_edge = cores->half[1][0] > 0 && cores->half[1][cores->dim - 1] == 0;
  if (has_edge || cn_norm(cores->branch) < 1e-9) {
    return false;
  }
  Trial trial = warm_up(cores);
  for (int count = 0; count < NEWTON_STEPS && !are_far(cores); count++) {
    const Vec4 step = newton_step(cores, &trial);
    const double angle = cn_norm(step);
    if (!(angle < 1)) {
      return false;
    }
    trial = try_normal(cores, cn_unit(trial.normal + step));
    if (angle < 1e-8 * trial.reach[0] &&
        trial.overlap < least_curvature_radius(cores->half[0], cores->dim) +
                            least_curvature_radius(cores->half[1], cores->dim)) {
      cores->normal = trial.normal;
      cores->overlap = trial.overlap;
      return true;
    }
  }
  return are_far(cores);
}

/* The normal at the point of the ellipsoid alpha A + beta B that is nearest to b. In its axes that
 * is along b_k / (excess_k + s), with the one s > 0 that puts the point on the surface. */
static Trial try_ellipsoid(Cores *cores, double alpha, double beta) {
  double tensor[6];
  double squares[3];
  double axes[3][3];
  blend(cores, alpha, beta, tensor);
  cn_tensor_principal(tensor, cores->dim, squares, axes);
  const int last = cores->dim - 1;
  Vec4 axis[3] = {{0}};
  Vec4 place = {0};
  Vec4 weight = {0};
  Vec4 excess = {1, 1, 1, 1};
  double s = 0;
  for (int k = 0; k <= last; k++) {
    const double half = sqrt(squares[k]);
    axis[k] = (Vec4){axes[k][0], axes[k][1], axes[k][2], 0};
    place[k] = cn_dot3(axis[k], cores->branch);
    /* In the middle plane both ways out are as short: take one. */
    place[k] = k == last && fabs(place[k]) < 1e-18 * half ? 1e-18 * half : place[k];
    weight[k] = half * place[k];
    excess[k] = squares[k] - squares[last];
    s = cn_max(s, fabs(weight[k]) - excess[k]);
  }
  /* 1 / |ratio| is concave in s, so Newton's steps rise to its root. */
  for (int count = 0; count < ROOT_STEPS; count++) {
    const Vec4 inverse = 1 / (excess + s);
    const Vec4 ratio = weight * inverse;
    const double squared = cn_dot3(ratio, ratio);
    const double step = (sqrt(squared) - 1) * squared / cn_dot3(ratio * inverse, ratio);
    if (!(step > 1e-15 * s)) {
      break;
    }
    s += step;
  }
  const Vec4 own = place / (excess + s);
  return try_normal(cores, cn_unit(own[0] * axis[0] + own[1] * axis[1] + own[2] * axis[2]));
}

static double bound_between(Cores *cores, double q0, double q1) {
  const double divisor = (1 - q0) * q1 + (1 - q1) * q0;
  const double alpha = (q0 + q1) / divisor;
  const double beta = (2 - q0 - q1) / divisor;
  const Trial trial = try_ellipsoid(cores, alpha, beta);
  return sqrt(alpha * trial.reach[0] * trial.reach[0] + beta * trial.reach[1] * trial.reach[1]) -
         cn_dot3(trial.normal, cores->branch);
}

/* Halves the angle whose squared sine is q, and takes the more promising half first. */
static void branch_and_bound(Cores *cores, double q0, double q1, int depth) {
  const double sine = sqrt(q0) + sqrt(q1);
  const double cosine = sqrt(1 - q0) + sqrt(1 - q1);
  const double q[3] = {q0, sine * sine / (sine * sine + cosine * cosine), q1};
  const double bound[2] = {bound_between(cores, q[0], q[1]), bound_between(cores, q[1], q[2])};
  for (int turn = 0; turn < 2 && depth < DEEPEST; turn++) {
    const int k = turn ^ (bound[1] < bound[0]);
    if (bound[k] < cores->overlap - cores->tolerance && !are_far(cores)) {
      branch_and_bound(cores, q[k], q[k + 1], depth + 1);
    }
  }
}

static double share_of(const Trial *trial) {
  return trial->reach[1] / (trial->reach[0] + trial->reach[1]);
}

/* The overlap is too flat at its minimum to fix the normal. There, the normal of the ellipsoid
 * A / p + B / q has the share q: the secant method finds it. */
static void polish(Cores *cores) {
  Trial best = try_normal(cores, cores->normal);
  double q = share_of(&best);
  double least = INFINITY;
  double before[2] = {0};
  for (int count = 0; count < SECANT_STEPS; count++) {
    q = cn_min(cn_max(q, 1e-14), 1 - 1e-14);
    const Trial trial = try_ellipsoid(cores, 1 / (1 - q), 1 / q);
    const double miss = share_of(&trial) - q;
    if (fabs(miss) < least && trial.overlap <= cores->overlap + 1e-15) {
      least = fabs(miss);
      best = trial;
    }
    if (fabs(miss) <= 1e-14 || (count > 0 && miss == before[1])) {
      break;
    }
    const double step = count > 0 ? miss * (q - before[0]) / (before[1] - miss) : miss;
    before[0] = q;
    before[1] = miss;
    q += step;
  }
  cores->normal = best.normal;
  cores->overlap = best.overlap;
}

static void search_all_normals(Cores *cores) {
  const Vec4 *half = cores->half;
  const int last = cores->dim - 1;
  if (half[1][0] == 0) {
    const Trial trial = try_ellipsoid(cores, 1, 0);
    cores->normal = trial.normal;
    cores->overlap = trial.overlap;
    return;
  }
  branch_and_bound(cores, half[1][last] / (half[1][last] + half[0][0]),
                   half[1][0] / (half[1][0] + half[0][last]), 0);
  if (!are_far(cores)) {
    polish(cores);
  }
}

static Vec4 from_own(const Shape *shape, Vec4 own) {
  return own[0] * shape->axis[0] + own[1] * shape->axis[1] + own[2] * shape->axis[2];
}

Approach cn_ellipsoid_meets(const Shape *first, const Shape *second, Vec4 branch, int dim,
                            double farthest) {
  const double size = first->half[0] + second->half[0];
  Cores cores = {.dim = dim,
                 .half = {cn_shape_halves(first) / size, cn_shape_halves(second) / size},
                 .branch = cn_shape_own(second, branch) / size,
                 .farthest = farthest / size * (1 + 1e-12),
                 .tolerance = 1e-9 * first->half[dim - 1] / size + 1e-15,
                 .overlap = INFINITY};
  Dyads matrix = {{0}, {0}};
  for (int k = 0; k < 3; k++) {
    cores.first.axis[k] = cn_shape_own(second, first->axis[k]);
    const Vec4 semi_axis = cores.half[0][k] * cores.first.axis[k];
    cn_dyads_add(&matrix, semi_axis, semi_axis);
  }
  cn_dyads_flush(&matrix, 1, cores.matrix);
  if (!follow_newton(&cores)) {
    search_all_normals(&cores);
  }
  Approach approach = {.normal = from_own(second, cores.normal), .overlap = size * cores.overlap};
  const Trial trial = try_normal(&cores, cores.normal);
  approach.point[0] = size * from_own(second, first_point(&cores, &trial));
  approach.point[1] = approach.point[0] - approach.overlap * approach.normal - branch;
  return approach;
}
