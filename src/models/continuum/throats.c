/* Four throats are measured at once, a lane each. */
#include "models/continuum/continuum.h"

/* A right triangle of the section: from a sphere's centre to the foot of one of its faces, and on
 * to the edge's line. */
typedef struct Fan {
  Vec4 height, width; /* 1 and 0 for a fan that is left out */
} Fan;

typedef struct Section {
  Fan fan[3][2]; /* two for each sphere */
  Vec4 radius_squared[3];
  Vec4 loss[3];      /* 1 - the sphere's conductivity over the fluid's */
  Vec4 sector[3];    /* the angle of its fans, times that */
  Vec4 neck_squared; /* of the widest neck that has a fan */
  Vec4 reach;        /* the largest radius that has one */
  Vec4 per_area;
  Vec4 closed; /* 1 - B if the spheres covered it all */
  ThroatConstants fitted;
} Section;

/* At z along the edge, from the plane of the centres. */
typedef struct Slice {
  Vec4 z, open; /* 1 - B */
} Slice;

static const Vec4 zero = {0};

/* The sum of the angles of a sphere's two fans, if they were this wide. */
CN_INLINE Vec4 angle_of(const Fan fan[2], const Vec4 width[2]) {
  const Vec4 cosine = fan[0].height * fan[1].height - width[0] * width[1];
  const Vec4 sine = fan[0].height * width[1] + fan[1].height * width[0];
  const Vec4 acute = cn_angles(sine, cn_magnitudes(cosine));
  return cn_where(cosine < 0, M_PI - acute, acute);
}

/* A disc covers a triangle up to its neck, and a sector beyond. */
CN_INLINE Slice slice_at(const Section *section, Vec4 z, Mask4 wanted) {
  Vec4 disc[3];
  Vec4 twice = zero;
  for (int s = 0; s < 3; s++) {
    disc[s] = cn_most(section->radius_squared[s] - z * z, zero);
    twice += section->sector[s] * disc[s];
  }
  if (cn_any(wanted & (z * z < section->neck_squared))) {
#pragma GCC unroll 3
    for (int s = 0; s < 3; s++) {
      const Fan *fan = section->fan[s];
      Vec4 neck[2];
      for (int k = 0; k < 2; k++) {
        const Vec4 neck_squared = cn_most(disc[s] - fan[k].height * fan[k].height, zero);
        neck[k] = cn_least(cn_roots(neck_squared), fan[k].width);
      }
      twice += section->loss[s] *
               (fan[0].height * neck[0] + fan[1].height * neck[1] - angle_of(fan, neck) * disc[s]);
    }
  }
  return (Slice){z, cn_least(cn_most(1 - twice * section->per_area / 2, cn_all(1e-14)), cn_all(1))};
}

CN_INLINE Vec4 with_corrections(const Section *section, Vec4 narrowing, Vec4 square, Vec4 open) {
  const Vec4 pore = cn_most(open - section->closed, zero);
  return narrowing * (1 + section->fitted.converging * cn_roots(pore)) -
         section->fitted.moved * square;
}

/* Maxwell's first order is 3 loss / (3 - loss). The second term makes a cell without pores exact.
 */
double cn_throat_solid_term(double loss, double fraction, const ThroatConstants *fitted) {
  return loss + loss * loss * ((1 - fraction) / (3 - loss) + fitted->moved * fraction);
}

/* atan(sqrt(x)) / sqrt(x), continued to x < 0. Two at once keep the processor busier. */
CN_INLINE void find_arc_factors(const Vec4 x[2], Vec4 factor[2]) {
#pragma GCC unroll 2
  for (int h = 0; h < 2; h++) {
    const Vec4 root = cn_roots(cn_magnitudes(x[h]));
    const Mask4 small = root < 0.3;
    factor[h] = cn_where(small, 15 + 4 * x[h], cn_angles(root, cn_all(1))) /
                cn_where(small, 15 + 9 * x[h], root);
  }
  if (cn_any((x[0] <= -0.09) | (x[1] <= -0.09))) {
    for (int k = 0; k < 8; k++) {
      const double root = sqrt(cn_max(-x[k / 4][k % 4], 0));
      if (root >= 0.3) {
        factor[k / 4][k % 4] = atanh(cn_min(root, 1 - 1e-15)) / root;
      }
    }
  }
}

/* A stretch of the edge, from the narrow end to the wide. */
typedef struct Stretches {
  Slice a, b;
  Mask4 wanted;
  int halvings; /* that are left */
} Stretches;

/* The integral of B^2 / (1 - B) = 1 / open - 2 + open over two stretches in a row, in each of which
 * `open` is linear in z^2, as it is until the discs meet or vanish. */
CN_INLINE Vec4 integrate(const Section *section, const Slice ends[3], const Mask4 wanted[2]) {
  Vec4 slope[2];
  Vec4 ratio[2];
  Vec4 bend[2];
#pragma GCC unroll 2
  for (int h = 0; h < 2; h++) {
    const Slice a = ends[h];
    const Slice b = ends[h + 1];
    const Vec4 length = b.z - a.z;
    slope[h] = cn_most(b.open - a.open, zero) / cn_most(length * (a.z + b.z), cn_all(1e-300));
    ratio[h] = length / (a.open + slope[h] * a.z * length);
    bend[h] =
        cn_where(wanted[h], slope[h] * (a.open - slope[h] * a.z * a.z) * ratio[h] * ratio[h], zero);
  }
  Vec4 factor[2];
  find_arc_factors(bend, factor);
  Vec4 sum = zero;
#pragma GCC unroll 2
  for (int h = 0; h < 2; h++) {
    const Slice a = ends[h];
    const Slice b = ends[h + 1];
    const Vec4 length = b.z - a.z;
    const Vec4 mean_open = a.open + slope[h] * length * (b.z + 2 * a.z) * (1.0 / 3);
    const Vec4 blocked[3] = {1 - a.open, 1 - a.open - slope[h] * length * (b.z + 3 * a.z) / 4,
                             1 - b.open};
    const Vec4 squares =
        blocked[0] * blocked[0] + 4 * blocked[1] * blocked[1] + blocked[2] * blocked[2];
    const Vec4 narrowing = cn_most(ratio[h] * factor[h] + (mean_open - 2) * length, zero);
    const Vec4 own = with_corrections(section, narrowing, squares * length * (1.0 / 6), mean_open);
    sum += cn_where(wanted[h], own, zero);
  }
  return sum;
}

enum { HALVINGS = 12 };

/* Halves each stretch until `open` is near enough to linear in z^2. Uses up the stack. */
CN_INLINE Vec4 integrate_all(const Section *section, Stretches *stack, int count) {
  Vec4 sum = zero;
  while (count > 0) {
    const Stretches own = stack[--count];
    const Slice a = own.a;
    const Slice b = own.b;
    const Mask4 rises = own.wanted & (b.open >= 1.05 * a.open);
    const Slice middle = slice_at(section, (a.z + b.z) / 2, rises);
    const Vec4 off_line =
        4 * (a.z + b.z) * (middle.open - a.open) - (b.open - a.open) * (3 * a.z + b.z);
    const Mask4 bends = cn_magnitudes(off_line) >= 0.04 * 4 * (a.z + b.z) * middle.open;
    const Mask4 is_halved = own.halvings > 0 ? rises & bends : (Mask4){0};
    const Slice first = {cn_where(rises, middle.z, b.z), cn_where(rises, middle.open, b.open)};
    sum += integrate(section, (Slice[3]){a, first, b},
                     (Mask4[2]){own.wanted & ~is_halved, rises & ~is_halved});
    if (cn_any(is_halved)) {
      stack[count++] = (Stretches){middle, b, is_halved, own.halvings - 1};
      stack[count++] = (Stretches){a, middle, is_halved, own.halvings - 1};
    }
  }
  return sum;
}

CN_INLINE Vec4 constriction(const Section *section, Vec4 from, Vec4 to, Mask4 wanted) {
  const Vec4 nearest = cn_most(cn_most(from, -to), zero);
  wanted &= nearest < section->reach;
  const Slice narrowest = slice_at(section, nearest, wanted);
  const Mask4 is_short = to - from < 1e-4 * section->reach;
  const Vec4 end[2] = {cn_least(cn_most(to, -from), section->reach),
                       cn_least(cn_least(to, -from), section->reach)};
  Stretches stack[HALVINGS + 2];
  int count = 0;
  for (int side = 0; side < 2; side++) {
    const Mask4 has_side = wanted & ~is_short & (end[side] > nearest);
    stack[count] =
        (Stretches){narrowest, slice_at(section, end[side], has_side), has_side, HALVINGS};
    count += cn_any(has_side);
  }
  const Vec4 mean = integrate_all(section, stack, count) / (to - from);
  const Vec4 square = (1 - narrowest.open) * (1 - narrowest.open);
  const Vec4 at_point = with_corrections(section, square / narrowest.open, square, narrowest.open);
  return cn_where(wanted, cn_where(is_short, at_point, mean), zero);
}

/* A sphere's two faces, which meet at the edge. */
typedef struct Kite {
  Vec4 cosine, sine_squared; /* of the angle between their normals */
  Vec4 height[2];            /* 0 if it is a wall, and no sphere */
} Kite;

/* `line` leads from the sphere's centre to the edge's line. */
CN_INLINE Kite kite_of(Columns first, Columns second, Columns line, Mask4 is_sphere) {
  const Columns cross = cn_crosses(first, second);
  return (Kite){cn_dots(first, second),
                cn_dots(cross, cross),
                {cn_where(is_sphere, cn_dots(first, line), zero),
                 cn_where(is_sphere, cn_dots(second, line), zero)}};
}

/* Returns the signed area. A fan of negative area is not sampled. */
CN_INLINE Vec4 spread_fans(const Kite kite[3], Section *section, Vec4 share[3]) {
  const Vec4 *loss = section->loss;
  Vec4 area = zero;
  Vec4 reach_squared = section->neck_squared = zero;
  for (int s = 0; s < 3; s++) {
    const Vec4 per_sine = 1 / cn_roots(cn_most(kite[s].sine_squared, cn_all(1e-300)));
    share[s] = zero;
    for (int k = 0; k < 2; k++) {
      const Vec4 height = kite[s].height[k];
      const Vec4 width = (kite[s].height[!k] - kite[s].cosine * height) * per_sine;
      const Vec4 own = height * width / 2;
      Fan *fan = &section->fan[s][k];
      fan->height = cn_where(own > 0, cn_magnitudes(height), cn_all(1));
      fan->width = cn_where(own > 0, cn_magnitudes(width), zero);
      const Vec4 neck_squared = section->radius_squared[s] - height * height;
      section->neck_squared = cn_most(cn_where(own > 0, neck_squared, zero), section->neck_squared);
      area += own;
      share[s] += cn_most(own, zero);
    }
    const Fan *fan = section->fan[s];
    section->sector[s] = loss[s] * angle_of(fan, (Vec4[2]){fan[0].width, fan[1].width});
    reach_squared =
        cn_most(cn_where(share[s] > 0, section->radius_squared[s], zero), reach_squared);
  }
  section->reach = cn_roots(reach_squared);
  section->per_area = 1 / (share[0] + share[1] + share[2]);
  section->closed = cn_all(1);
  for (int s = 0; s < 3; s++) {
    share[s] *= section->per_area;
    section->closed -= share[s] * loss[s];
  }
  return area;
}

CN_INLINE Columns units(Columns a) {
  return cn_scaled(1 / cn_roots(cn_most(cn_dots(a, a), cn_all(1e-300))), a);
}

CN_INLINE Columns choose(Mask4 first, Columns a, Columns b) {
  return (Columns){cn_where(first, a.x, b.x), cn_where(first, a.y, b.y),
                   .z = cn_where(first, a.z, b.z)};
}

/* One of the two faces at the edge, and what is behind it. */
typedef struct Flank {
  Columns normal, centre;
  Mask4 is_sphere;
  Vec4 radius, scale; /* a wall has no fans, so the cell's own sphere may stand in for it */
} Flank;

CN_INLINE Flank flank_of(const CellCollector *collector, const Cell *cell,
                         const Edge *const edge[CN_LANES], int which) {
  const Face *face[CN_LANES];
  LocalIndex at[CN_LANES];
  for (int k = 0; k < CN_LANES; k++) {
    face[k] = &cell->face[edge[k]->face[which]];
    at[k] = face[k]->site >= 0 ? face[k]->site : cell->particle;
  }
  const Site *site = collector->sites->site;
  const double *scale = collector->phases.scale;
  const Columns normal =
      cn_transpose(face[0]->normal, face[1]->normal, face[2]->normal, face[3]->normal);
  const Vec4 distance = {face[0]->distance, face[1]->distance, face[2]->distance,
                         face[3]->distance};
  return (Flank){
      normal,
      cn_scaled(distance, normal),
      (Mask4){face[0]->site, face[1]->site, face[2]->site, face[3]->site} >= 0,
      {site[at[0]].sphere[3], site[at[1]].sphere[3], site[at[2]].sphere[3], site[at[3]].sphere[3]},
      {scale[at[0]], scale[at[1]], scale[at[2]], scale[at[3]]}};
}

CN_INLINE Columns ends_of(const Cell *cell, const Edge *const edge[CN_LANES], int end) {
  const Corner *corner = cell->corner;
  return cn_transpose(corner[edge[0]->corner[end]].at, corner[edge[1]->corner[end]].at,
                      corner[edge[2]->corner[end]].at, corner[edge[3]->corner[end]].at);
}

CN_KERNEL void measure(const CellCollector *collector, const Cell *cell,
                       const Edge *const edge[CN_LANES], Throat throat[CN_LANES]) {
  const Flank a = flank_of(collector, cell, edge, 0);
  const Flank b = flank_of(collector, cell, edge, 1);
  const Columns axis = units(cn_crosses(a.normal, b.normal));
  const Columns start = ends_of(cell, edge, 0);
  const Vec4 z[2] = {cn_dots(axis, start), cn_dots(axis, ends_of(cell, edge, 1))};
  const Columns line = cn_differences(start, cn_scaled(z[0], axis));
  const Vec4 from = cn_least(z[0], z[1]);
  const Vec4 to = cn_most(z[0], z[1]);

  const Vec4 back = cn_all(-1);
  const Columns across = units(cn_differences(b.centre, a.centre));
  const Kite kite[3] = {
      kite_of(a.normal, b.normal, line, ~(Mask4){0}),
      kite_of(cn_scaled(back, a.normal), choose(b.is_sphere, across, b.normal),
              cn_differences(line, a.centre), a.is_sphere),
      kite_of(cn_scaled(back, b.normal), choose(a.is_sphere, cn_scaled(back, across), a.normal),
              cn_differences(line, b.centre), b.is_sphere)};
  const Phases *phases = &collector->phases;
  const double contrast = phases->solid / phases->fluid;
  Section section;
  Vec4 *loss = section.loss;
  loss[0] = cn_all(1 - contrast * phases->scale[cell->particle]);
  loss[1] = 1 - contrast * a.scale;
  loss[2] = 1 - contrast * b.scale;
  section.fitted = phases->fitted->throats;
  section.radius_squared[0] = cn_all(cell->radius * cell->radius);
  section.radius_squared[1] = a.radius * a.radius;
  section.radius_squared[2] = b.radius * b.radius;
  Vec4 share[3];
  const Vec4 area = spread_fans(kite, &section, share);

  const Vec4 nearest = cn_most(cn_most(from, -to), zero);
  const Mask4 is_closed = (loss[0] == 1) & (loss[1] == 1) & (loss[2] == 1) &
                          (cn_dots(line, line) + nearest * nearest <= section.radius_squared[0]);
  const Vec4 narrowed = cn_where(is_closed, cn_all(INFINITY),
                                 constriction(&section, from, to, (area > 0) & ~is_closed));
  for (int k = 0; k < CN_LANES; k++) {
    throat[k] = (Throat){
        area[k],
        to[k] - from[k],
        {cell->particle, cell->face[edge[k]->face[0]].site, cell->face[edge[k]->face[1]].site},
        {share[0][k], share[1][k], share[2][k]},
        narrowed[k]};
  }
}

void cn_throats_measure(const CellCollector *collector, const Cell *cell,
                        const Edge *const edge[CN_LANES], Throat throat[CN_LANES]) {
  measure(collector, cell, edge, throat);
}
