/* Two cores that are segments or points, in closed form. */
#include "geometry/shapes/shapes.h"

static Vec4 towards(Vec4 normal, Vec4 branch) {
  return cn_dot3(normal, branch) < 0 ? -normal : normal;
}

/* Segments that cross in a plane are parted soonest by a move across one of them. */
static void uncross(const Shape *const shapes[2], Vec4 branch, Approach *approach) {
  approach->overlap = INFINITY;
  for (int k = 0; k < 2; k++) {
    const Vec4 normal = towards(shapes[k]->axis[1], branch);
    const Shape *other = shapes[1 - k];
    const double overlap =
        other->half[0] * fabs(cn_dot3(other->axis[0], normal)) - cn_dot3(normal, branch);
    if (shapes[k]->half[0] > 0 && overlap < approach->overlap) {
      approach->overlap = overlap;
      approach->normal = normal;
    }
  }
}

Approach cn_segments_meet(const Shape *first, const Shape *second, Vec4 branch, int dim,
                          double farthest) {
  const Shape *const shapes[2] = {first, second};
  double along[2];
  cn_segments_nearest(first->axis[0], first->half[0], second->axis[0], second->half[0], branch,
                      along);
  Approach approach = {.point = {along[0] * first->axis[0], along[1] * second->axis[0]}};
  Vec4 offset = branch + approach.point[1] - approach.point[0];
  const double distance = cn_norm(offset);
  const double size = first->half[0] + second->half[0];
  approach.overlap = -distance;
  if (distance > farthest || (size == 0 && distance < 1e-150)) {
    return approach;
  }
  const bool inner[2] = {fabs(along[0]) < first->half[0], fabs(along[1]) < second->half[0]};
  const bool crossing = distance <= 1e-10 * size;
  const Vec4 across = cn_cross(first->axis[0], second->axis[0]);
  const double sine = first->half[0] > 0 && second->half[0] > 0 ? cn_norm(across) : 0;
  if (crossing && dim == 2) {
    uncross(shapes, branch, &approach);
  } else if (dim == 3 && (crossing || (inner[0] && inner[1])) && sine * size > distance &&
             sine > 1e-10) {
    approach.normal = towards(across / sine, offset); /* has more digits than a short offset */
  } else if (crossing) {
    approach.normal = shapes[first->half[0] == 0]->axis[1];
  } else {
    const Vec4 axis = shapes[!inner[0]]->axis[0];
    offset -= inner[0] || inner[1] ? cn_dot3(offset, axis) * axis : (Vec4){0};
    approach.normal = cn_unit(offset);
  }
  return approach;
}
