#include "base/vec4.h"
#include "models/continuum/continuum.h"

/* Right triangles of the section, a lane for each sphere: from its centre to the foot of one of its
 * faces, and on to the edge's line. */
typedef struct Fans {
  Vec4 height, width, angle;
  Vec4 weight; /* 1 - the sphere's conductivity over the fluid's; 0 for a fan that is left out */
} Fans;

typedef struct Section {
  Fans fans[2];
  Vec4 radius_squared;
  double reach; /* the largest radius that has a fan */
  double per_area;
  double closed; /* 1 - B if the spheres covered it all */
  ThroatConstants fitted;
} Section;

/* At z along the edge, from the plane of the centres. */
typedef struct Slice {
  double z, open; /* 1 - B */
} Slice;

CN_INLINE double total(Vec4 x) { return x[0] + x[1] + x[2]; }

/* A disc covers a triangle up to its neck, and a sector beyond. */
CN_INLINE Slice slice_at(const Section *section, double z) {
  const Vec4 disc = cn_most(section->radius_squared - z * z, cn_all(0));
  Vec4 twice = {0};
  for (const Fans *fans = section->fans; fans < section->fans + 2; fans++) {
    const Vec4 neck_squared = cn_most(disc - fans->height * fans->height, cn_all(0));
    Vec4 own = fans->angle * disc;
    if (cn_dot3(neck_squared, fans->weight) > 0) {
      const Vec4 neck = cn_least(cn_roots(neck_squared), fans->width);
      own = (fans->angle - cn_angles(neck, fans->height)) * disc + fans->height * neck;
    }
    twice += fans->weight * own;
  }
  return (Slice){z, cn_min(cn_max(1 - total(twice) * section->per_area / 2, 1e-14), 1)};
}

CN_INLINE Vec4 with_corrections(const Section *section, Vec4 narrowing, Vec4 square, Vec4 open) {
  const Vec4 pore = cn_most(open - section->closed, cn_all(0));
  return narrowing * (1 + section->fitted.converging * cn_roots(pore)) -
         section->fitted.moved * square;
}

/* Maxwell's first order is 3 loss / (3 - loss). The second term makes a cell without pores exact.
 */
double cn_throat_solid_term(double loss, double fraction, const ThroatConstants *fitted) {
  return loss + loss * loss * ((1 - fraction) / (3 - loss) + fitted->moved * fraction);
}

/* atan(sqrt(x)) / sqrt(x), continued to x < 0. */
CN_INLINE Vec4 arc_factor(Vec4 x) {
  const Vec4 root = cn_roots(cn_magnitudes(x));
  const Mask4 small = root < 0.3;
  Vec4 factor =
      cn_where(small, 15 + 4 * x, cn_angles(root, cn_all(1))) / cn_where(small, 15 + 9 * x, root);
  if (cn_largest(-x) >= 0.09) {
    for (int k = 0; k < 4; k++) {
      factor[k] = x[k] < 0 && !small[k] ? atanh(cn_min(root[k], 1 - 1e-15)) / root[k] : factor[k];
    }
  }
  return factor;
}

/* Up to four stretches of the edge, a lane each, from the narrow end to the wide. */
typedef struct Stretches {
  int count;
  Slice ends[4][2];
} Stretches;

/* The integral of B^2 / (1 - B) = 1 / open - 2 + open, where `open` is linear in z^2, as it is
 * until the discs meet or vanish. Uses up the stretches. */
CN_INLINE double integrate(const Section *section, Stretches *stretches) {
  const int count = stretches->count;
  stretches->count = 0;
  const Slice *ends[4] = {stretches->ends[0], stretches->ends[count > 1],
                          stretches->ends[count > 2 ? 2 : 0], stretches->ends[count - 1]};
  const Vec4 from = {ends[0][0].z, ends[1][0].z, ends[2][0].z, ends[3][0].z};
  const Vec4 to = {ends[0][1].z, ends[1][1].z, ends[2][1].z, ends[3][1].z};
  const Vec4 narrow = {ends[0][0].open, ends[1][0].open, ends[2][0].open, ends[3][0].open};
  const Vec4 wide = {ends[0][1].open, ends[1][1].open, ends[2][1].open, ends[3][1].open};
  const Vec4 length = to - from;
  const Vec4 slope =
      cn_most(wide - narrow, cn_all(0)) / cn_most(length * (from + to), cn_all(1e-300));
  const Vec4 ratio = length / (narrow + slope * from * length);
  const Vec4 inverse = ratio * arc_factor(slope * (narrow - slope * from * from) * ratio * ratio);
  const Vec4 mean_open = narrow + slope * length * (to + 2 * from) / 3;
  const Vec4 blocked[3] = {1 - narrow, 1 - narrow - slope * length * (to + 3 * from) / 4, 1 - wide};
  const Vec4 square =
      (blocked[0] * blocked[0] + 4 * blocked[1] * blocked[1] + blocked[2] * blocked[2]) / 6;
  const Vec4 each = with_corrections(
      section, cn_most(inverse + (mean_open - 2) * length, cn_all(0)), square * length, mean_open);
  const Vec4 own = cn_where((Vec4){0, 1, 2, 3} < count, each, cn_all(0));
  return total(own) + own[3];
}

CN_INLINE void add_stretch(Stretches *stretches, Slice a, Slice b) {
  stretches->ends[stretches->count][0] = a;
  stretches->ends[stretches->count++][1] = b;
}

/* Halves the way from a to b until `open` is near enough to linear in z^2. Returns the integral
 * over the stretches that had to make room. */
CN_INLINE double divide(const Section *section, Slice a, Slice b, Stretches *stretches) {
  enum { HALVINGS = 12 };
  Slice end[HALVINGS + 1];
  int halvings[HALVINGS + 1];
  end[0] = b;
  halvings[0] = HALVINGS;
  double sum = 0;
  for (int top = 0; top >= 0;) {
    sum += stretches->count > 2 ? integrate(section, stretches) : 0;
    b = end[top];
    if (b.open >= 1.05 * a.open) {
      const Slice middle = slice_at(section, (a.z + b.z) / 2);
      const double expected = a.open + (b.open - a.open) * (3 * a.z + b.z) / (4 * (a.z + b.z));
      if (halvings[top] > 0 && fabs(middle.open - expected) >= 0.04 * middle.open) {
        halvings[top + 1] = --halvings[top];
        end[++top] = middle;
        continue;
      }
      add_stretch(stretches, a, middle);
      a = middle;
    }
    add_stretch(stretches, a, b);
    a = end[top--];
  }
  return sum;
}

CN_INLINE double constriction(const Section *section, double from, double to) {
  const double nearest = cn_max(cn_max(from, -to), 0);
  if (nearest >= section->reach) {
    return 0;
  }
  const Slice narrowest = slice_at(section, nearest);
  if (to - from < 1e-4 * section->reach) {
    const Vec4 open = cn_all(narrowest.open);
    const Vec4 square = (1 - open) * (1 - open);
    return with_corrections(section, square / open, square, open)[0];
  }
  Stretches stretches;
  stretches.count = 0;
  const double end[2] = {cn_min(cn_max(to, -from), section->reach),
                         cn_min(cn_min(to, -from), section->reach)};
  double sum = 0;
  for (int side = 0; side < 2 && end[side] > nearest; side++) {
    sum += divide(section, narrowest, slice_at(section, end[side]), &stretches);
  }
  sum += stretches.count > 0 ? integrate(section, &stretches) : 0;
  return sum / (to - from);
}

/* The two faces of each sphere, a lane each; zeros for a wall. */
typedef struct Kites {
  Vec4 cosine, sine_squared; /* of the angle between their normals */
  Vec4 height[2];
  Vec4 loss;
} Kites;

/* Returns the signed area. A fan of negative area is not sampled. */
CN_INLINE double spread_fans(const Kites *kites, Section *section, Vec4 *share) {
  const Vec4 per_sine = 1 / cn_roots(cn_most(kites->sine_squared, cn_all(1e-300)));
  Vec4 area = {0};
  Vec4 sampled = {0};
  for (int k = 0; k < 2; k++) {
    const Vec4 width = (kites->height[!k] - kites->cosine * kites->height[k]) * per_sine;
    const Vec4 own = kites->height[k] * width / 2;
    Fans *fans = &section->fans[k];
    fans->height = cn_magnitudes(kites->height[k]);
    fans->width = cn_magnitudes(width);
    fans->angle = cn_angles(fans->width, fans->height);
    fans->weight = cn_where(own > 0, kites->loss, cn_all(0));
    area += own;
    sampled += cn_most(own, cn_all(0));
  }
  if (!(total(sampled) > 0)) {
    return 0;
  }
  const Vec4 squared = cn_where(sampled > 0, section->radius_squared, cn_all(0));
  section->reach = sqrt(cn_max(cn_max(squared[0], squared[1]), squared[2]));
  section->per_area = 1 / total(sampled);
  *share = sampled * section->per_area;
  section->closed = 1 - cn_dot3(*share, kites->loss);
  return total(area);
}

CN_INLINE Vec4 unit(Vec4 x) { return x * (1 / sqrt(cn_max(cn_dot3(x, x), 1e-300))); }

/* Three vectors, a lane each. */
typedef struct Triple {
  Vec4 x, y, z;
} Triple;

CN_INLINE Triple triple(Vec4 a, Vec4 b, Vec4 c) {
  return (Triple){{a[0], b[0], c[0]}, {a[1], b[1], c[1]}, {a[2], b[2], c[2]}};
}

CN_INLINE Vec4 dots(Triple a, Triple b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

/* `line` leads from the cell's centre to the edge's line. */
CN_INLINE Kites kites_round(const Face *a, const Face *b, Vec4 line) {
  const Vec4 centre[2] = {a->distance * a->normal, b->distance * b->normal};
  const Vec4 across = unit(centre[1] - centre[0]);
  const Triple first = triple(a->normal, -a->normal, -b->normal);
  const Triple second =
      triple(b->normal, b->site >= 0 ? across : b->normal, a->site >= 0 ? -across : a->normal);
  const Triple lines = triple(line, line - centre[0], line - centre[1]);
  const Triple cross = {first.y * second.z - first.z * second.y,
                        first.z * second.x - first.x * second.z,
                        first.x * second.y - first.y * second.x};
  const Vec4 present = cn_lane_mask(1U | (a->site >= 0 ? 2U : 0) | (b->site >= 0 ? 4U : 0));
  return (Kites){dots(first, second), dots(cross, cross),
                 .height = {present * dots(first, lines), present * dots(second, lines)}};
}

CN_KERNEL void measure(const Cell *cell, const Edge *edge, const Sites *sites, const double *scale,
                       double contrast, const ThroatConstants *fitted, Throat *throat) {
  const Face *a = &cell->face[edge->face[0]];
  const Face *b = &cell->face[edge->face[1]];
  const Vec4 axis = unit(cn_cross(a->normal, b->normal));
  const Vec4 start = cell->corner[edge->corner[0]].at;
  const double z[2] = {cn_dot3(axis, start), cn_dot3(axis, cell->corner[edge->corner[1]].at)};
  const Vec4 line = start - z[0] * axis;
  const double from = cn_min(z[0], z[1]);
  const double to = cn_max(z[0], z[1]);

  /* A wall has no fans, so the cell's own sphere may stand in its lane. */
  const Site *own = &sites->site[cell->particle];
  const Site *site[2] = {a->site >= 0 ? &sites->site[a->site] : own,
                         b->site >= 0 ? &sites->site[b->site] : own};
  const Vec4 radius = {own->sphere[3], site[0]->sphere[3], site[1]->sphere[3]};
  Kites kites = kites_round(a, b, line);
  kites.loss = 1 - contrast * (Vec4){scale[cell->particle], scale[site[0] - sites->site],
                                     scale[site[1] - sites->site]};
  Section section;
  section.fitted = *fitted;
  section.radius_squared = radius * radius;
  Vec4 share = {0};
  const double area = spread_fans(&kites, &section, &share);
  *throat = (Throat){
      area, to - from, {cell->particle, a->site, b->site}, .share = {share[0], share[1], share[2]}};
  if (area > 0) {
    const double nearest = cn_max(cn_max(from, -to), 0);
    const bool insulators = kites.loss[0] == 1 && kites.loss[1] == 1 && kites.loss[2] == 1;
    const bool closed = cn_dot3(line, line) + nearest * nearest <= cell->radius * cell->radius;
    throat->constriction = insulators && closed ? INFINITY : constriction(&section, from, to);
  }
}

Throat cn_throat_measure(const Cell *cell, const Edge *edge, const Sites *sites,
                         const double *scale, double contrast, const ThroatConstants *fitted) {
  Throat throat;
  measure(cell, edge, sites, scale, contrast, fitted, &throat);
  return throat;
}
