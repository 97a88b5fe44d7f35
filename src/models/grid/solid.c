#include "base/vec4.h"
#include "models/grid/binder/binder.h"
#include "models/grid/internal.h"

Solid cn_solid_make(Shape shape, Vec4 centre) {
  Solid solid = {shape, .centre = centre};
  for (int k = 0; k < 3 && shape.kind == SHAPE_ELLIPSOID; k++) {
    const Vec4 row = shape.half[k] > 0 ? shape.axis[k] / shape.half[k] : (Vec4){0};
    for (int l = 0; l < 3; l++) {
      solid.to_unit[l][k] = row[l];
    }
  }
  return solid;
}

CN_INLINE Vec4 scaled(const Solid *solid, Vec4 vector) {
  return vector[0] * solid->to_unit[0] + vector[1] * solid->to_unit[1] +
         vector[2] * solid->to_unit[2];
}

CN_INLINE Vec4 ellipsoid_gradient(const Solid *solid, Vec4 own) {
  return (Vec4){cn_dot3(solid->to_unit[0], own), cn_dot3(solid->to_unit[1], own),
                cn_dot3(solid->to_unit[2], own), 0};
}

CN_INLINE double least_half(const Shape *shape) { return shape->half[shape->half[2] > 0 ? 2 : 1]; }

CN_INLINE Vec4 from_core(const Shape *shape, Vec4 offset) {
  return offset - cn_clamp(cn_dot3(offset, shape->axis[0]), shape->half[0]) * shape->axis[0];
}

double cn_solid_clearance(const Solid *solid, Vec4 point) {
  const Shape *shape = &solid->shape;
  const Vec4 offset = point - solid->centre;
  if (cn_solid_is_wall(solid)) {
    return -cn_dot3(offset, shape->axis[0]);
  }
  if (solid->meniscus) {
    return -cn_meniscus_level(solid->meniscus, point) * solid->meniscus->lattice->spacing;
  }
  if (shape->kind != SHAPE_ELLIPSOID) {
    return cn_norm(from_core(shape, offset)) - shape->radius;
  }
  const Vec4 own = scaled(solid, offset);
  const double size = cn_norm(own);
  return (size - 1) *
         (size > 1 ? size / cn_norm(ellipsoid_gradient(solid, own)) : least_half(shape));
}

Vec4 cn_solid_normal(const Solid *solid, Vec4 point) {
  const Shape *shape = &solid->shape;
  const Vec4 offset = point - solid->centre;
  if (cn_solid_is_wall(solid)) {
    return -shape->axis[0];
  }
  if (solid->meniscus) {
    return cn_meniscus_normal(solid->meniscus, point);
  }
  return cn_unit(shape->kind == SHAPE_ELLIPSOID ? ellipsoid_gradient(solid, scaled(solid, offset))
                                                : from_core(shape, offset));
}

bool cn_solids_touch(const Solid *first, const Solid *second, int dim, double farthest,
                     Touch *touch) {
  const Vec4 branch = second->centre - first->centre;
  if (cn_solid_is_wall(second)) {
    const Vec4 normal = second->shape.axis[0];
    *touch = cn_shape_touch_wall(&first->shape, normal, cn_dot3(branch, normal), dim);
  } else if (cn_norm(branch) >
                 cn_shape_bound(&first->shape) + cn_shape_bound(&second->shape) + farthest ||
             !cn_shapes_touch(&first->shape, &second->shape, branch, dim, farthest, touch)) {
    return false;
  }
  return touch->overlap > -farthest && cn_dot3(touch->normal, touch->normal) > 0;
}

Vec4 cn_solid_foremost(const Solid *first, const Touch *touch) {
  const Shape *shape = &first->shape;
  if (shape->kind != SHAPE_ELLIPSOID) {
    return first->centre + touch->along[0] * shape->axis[0] + shape->radius * touch->normal;
  }
  const Vec4 half = cn_shape_halves(shape);
  const Vec4 own = half * cn_unit(half * cn_shape_own(shape, touch->normal));
  return first->centre + own[0] * shape->axis[0] + own[1] * shape->axis[1] +
         own[2] * shape->axis[2];
}

/* An ellipsoid's is that of cn_shape_power, by the matrix that the solid has ready. */
CN_INLINE double power_of(const Solid *solid, Vec4 point) {
  const Shape *shape = &solid->shape;
  if (cn_solid_is_wall(solid)) {
    return -INFINITY;
  }
  if (shape->kind != SHAPE_ELLIPSOID) {
    return cn_shape_power(shape, point - solid->centre);
  }
  const Vec4 own = scaled(solid, point - solid->centre);
  return (cn_dot3(own, own) - 1) * least_half(shape) * least_half(shape);
}

double cn_solid_power(const Solid *solid, Vec4 point) { return power_of(solid, point); }

static const Span no_span = {INFINITY, -INFINITY, 0};

/* Where |offset + t direction| < radius. */
CN_INLINE Span within(Vec4 offset, Vec4 direction, double radius) {
  const double a = cn_dot3(direction, direction);
  const double b = cn_dot3(offset, direction);
  const double c = cn_dot3(offset, offset) - radius * radius;
  const double discriminant = b * b - a * c;
  if (!(discriminant > 0)) {
    return a == 0 && c < 0 ? (Span){-INFINITY, INFINITY, 0} : no_span;
  }
  const double root = sqrt(discriminant);
  return (Span){(-b - root) / a, (root - b) / a, 0};
}

/* An end of the chord of the endless cylinder that lies beyond the core moves onto that cap. */
CN_INLINE Span fibre_chord(const Shape *shape, Vec4 offset, Vec4 direction) {
  const Vec4 axis = shape->axis[0];
  const double level = cn_dot3(offset, axis);
  const double rise = cn_dot3(direction, axis);
  Span chord = within(offset - level * axis, direction - rise * axis, shape->radius);
  if (chord.begin < chord.end) {
    const double first = level + rise * chord.begin;
    const double last = level + rise * chord.end;
    if (fabs(first) > shape->half[0]) {
      chord.begin =
          within(offset - copysign(shape->half[0], first) * axis, direction, shape->radius).begin;
    }
    if (fabs(last) > shape->half[0]) {
      chord.end =
          within(offset - copysign(shape->half[0], last) * axis, direction, shape->radius).end;
    }
  }
  return chord;
}

CN_INLINE Span chord_of(const Solid *solid, Vec4 origin, Vec4 direction) {
  const Shape *shape = &solid->shape;
  const Vec4 offset = origin - solid->centre;
  if (cn_solid_is_wall(solid)) {
    const double depth = cn_dot3(offset, shape->axis[0]);
    const double rise = cn_dot3(direction, shape->axis[0]);
    if (fabs(rise) < 1e-6 * cn_norm(direction)) {
      return depth > 0 ? (Span){-INFINITY, INFINITY, 0} : no_span;
    }
    return rise > 0 ? (Span){-depth / rise, INFINITY, 0} : (Span){-INFINITY, -depth / rise, 0};
  }
  if (shape->kind == SHAPE_ELLIPSOID) {
    return within(scaled(solid, offset), scaled(solid, direction), 1);
  }
  return shape->half[0] > 0 ? fibre_chord(shape, offset, direction)
                            : within(offset, direction, shape->radius);
}

Span cn_solid_chord(const Solid *solid, Vec4 origin, Vec4 direction) {
  return chord_of(solid, origin, direction);
}

typedef struct TracedLine {
  const Solid *const *solid;
  Vec4 origin, direction;
  int chords, spans;
  const Span *chord;
  Span *span;
} TracedLine;

static void append(TracedLine *line, double begin, double end, int owner) {
  if (line->spans == CN_MOST_SPANS ||
      (line->spans > 0 && line->span[line->spans - 1].owner == owner)) {
    line->span[line->spans - 1].end = end;
  } else if (end > begin) {
    line->span[line->spans++] = (Span){begin, end, owner};
  }
}

CN_INLINE double power_at(const TracedLine *line, int owner, double t) {
  return power_of(line->solid[owner], line->origin + t * line->direction);
}

/* Of a stretch in which no chord begins or ends. The powers of two spheres differ linearly, so the
 * owners are the lower envelope of straight lines. One may own neither end of the stretch. */
static void share_out(TracedLine *line, double begin, double end) {
  int covering[CN_MOST_NEAR];
  int count = 0;
  for (int k = 0; k < line->chords; k++) {
    if (line->chord[k].begin <= begin && line->chord[k].end >= end) {
      covering[count++] = line->chord[k].owner;
    }
  }
  double power[CN_MOST_NEAR][2];
  int next = count > 0 ? 0 : -1;
  for (int k = 0; k < count && count > 1; k++) {
    power[k][0] = power_at(line, covering[k], begin);
    power[k][1] = power_at(line, covering[k], end);
    next = power[k][0] < power[next][0] ? k : next;
  }
  for (double from = begin; next >= 0;) {
    const int own = next;
    double border = end;
    next = -1;
    for (int k = 0; k < count; k++) {
      if (k != own && power[k][1] < power[own][1]) {
        const double lead = cn_max(power[k][0] - power[own][0], 0);
        const double lag = power[own][1] - power[k][1];
        const double crossing = cn_min(begin + (end - begin) * lead / (lead + lag), end);
        next = crossing < border ? k : next;
        border = cn_min(border, crossing);
      }
    }
    border = cn_max(border, from);
    append(line, from, border, covering[own]);
    from = border;
  }
}

static int trace_convex(const Solid *const *solid, int count, Vec4 origin, Vec4 direction,
                        double begin, double end, Span span[CN_MOST_SPANS]) {
  Span chord[CN_MOST_NEAR];
  int chords = 0;
  for (int k = 0; k < count; k++) {
    const Span whole = chord_of(solid[k], origin, direction);
    chord[chords] = (Span){cn_max(whole.begin, begin), cn_min(whole.end, end), k};
    chords += chord[chords].begin < chord[chords].end;
  }
  if (chords < 2) {
    span[0] = chords ? chord[0] : no_span;
    return chords;
  }
  TracedLine line = {solid, origin, direction, chords, .chord = chord, .span = span};
  while (begin < end) {
    double next = begin < 0 && end > 0 ? 0 : end; /* so that both ends of an edge see it alike */
    for (int k = 0; k < chords; k++) {
      next = chord[k].begin > begin ? cn_min(next, chord[k].begin) : next;
      next = chord[k].end > begin ? cn_min(next, chord[k].end) : next;
    }
    share_out(&line, begin, next);
    begin = next;
  }
  return line.spans;
}

int cn_solids_trace(const Solid *const *solid, int count, Vec4 origin, Vec4 direction, double begin,
                    double end, Span span[CN_MOST_SPANS]) {
  const Meniscus *meniscus = count > 0 ? solid[count - 1]->meniscus : NULL;
  const int spans =
      trace_convex(solid, count - (meniscus != NULL), origin, direction, begin, end, span);
  return meniscus ? cn_meniscus_trace(meniscus, origin, direction, (Span){begin, end, count - 1},
                                      spans, span)
                  : spans;
}

/* Of four parallel lines, one in each lane; it begins after it ends where the line misses. */
typedef struct Chords {
  Vec4 begin, end;
} Chords;

CN_INLINE Chords four_chords(const Solid *solid, Vec4 middle, Vec4 along, Vec4 across) {
  const Vec4 offsets = {-0.375, -0.125, 0.125, 0.375};
  Chords chords;
  if (solid->shape.kind == SHAPE_FIBRE) {
    for (int line = 0; line < 4; line++) {
      const Span chord = chord_of(solid, middle + offsets[line] * across, along);
      chords.begin[line] = chord.begin;
      chords.end[line] = chord.end;
    }
    return chords;
  }
  const bool is_round = solid->shape.kind == SHAPE_SPHERE;
  const Vec4 x = is_round ? middle - solid->centre : scaled(solid, middle - solid->centre);
  const Vec4 u = is_round ? along : scaled(solid, along);
  const Vec4 v = is_round ? across : scaled(solid, across);
  const double radius = is_round ? solid->shape.radius : 1;
  const double per_a = 1 / cn_dot3(u, u);
  const Vec4 centre = -per_a * (cn_dot3(x, u) + offsets * cn_dot3(v, u));
  const Vec4 c =
      cn_dot3(x, x) - radius * radius + offsets * (2 * cn_dot3(x, v) + offsets * cn_dot3(v, v));
  const Vec4 squared = cn_most(centre * centre - per_a * c, (Vec4){0});
  const Vec4 half = {sqrt(squared[0]), sqrt(squared[1]), sqrt(squared[2]), sqrt(squared[3])};
  return (Chords){centre - half, centre + half};
}

/* Sorting the beginnings and the ends apart from each other keeps the union of the chords. */
CN_KERNEL double cover(const Solid *const *solid, int count, const Vec4 face[3]) {
  const Vec4 limit = {0.5, 0.5, 0.5, 0.5};
  Vec4 begin[CN_MOST_NEAR], end[CN_MOST_NEAR];
  int kept = 0;
  for (int k = 0; k < count; k++) {
    const Chords chords = four_chords(solid[k], face[0], face[1], face[2]);
    Vec4 from = cn_least(cn_most(chords.begin, -limit), limit);
    Vec4 to = cn_most(cn_least(chords.end, limit), from);
    const Vec4 length = to - from;
    const double sum = length[0] + length[1] + length[2] + length[3];
    if (sum == 4) {
      return 1;
    }
    for (int n = 0; n < kept && sum > 0; n++) {
      const Vec4 later[2] = {cn_most(begin[n], from), cn_most(end[n], to)};
      begin[n] = cn_least(begin[n], from);
      end[n] = cn_least(end[n], to);
      from = later[0];
      to = later[1];
    }
    begin[kept] = from;
    end[kept] = to;
    kept += sum > 0;
  }
  Vec4 covered = {0};
  for (int n = 0; n < kept; n++) {
    covered += end[n] - (n > 0 ? cn_most(begin[n], end[n - 1]) : begin[n]);
  }
  return (covered[0] + covered[1] + covered[2] + covered[3]) / 4;
}

double cn_solids_cover(const Solid *const *solid, int count, Vec4 middle, Vec4 along, Vec4 across) {
  return cover(solid, count, (Vec4[3]){middle, along, across});
}
