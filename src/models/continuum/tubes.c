/* Each ray from the centre to a face is a sector of a coated sphere, whose solid share is
 * f = min(1, r / ray)^d. By Maxwell it conducts KF + (KS - KF) f e, where e is the field in the
 * solid over the applied one:
 *
 *     e (1 - f) (KS - KF) / (d KF) + e = 1.
 *
 * The last e is the drop inside the solid. But current that enters through a spot spreads within
 * about the spot's width: only the share `depth` of the drop is the ray's own, and the rest is that
 * of the mean field in the particle. docs/continuum.md has the limits that this keeps. */
#include "models/continuum/continuum.h"

enum { NECK, GAP };

/* The particle and the fluid, as a tube finds them. Only terms make that differ between faces. */
typedef struct TubeGrain {
  const Cell *cell;
  const TubeConstants *fitted;
  double solid, fluid; /* KS, and KF across a pore */
  double gain;         /* d KF / (KS - KF) */
  double jump;
  double point; /* the spot's width at a point contact, but for a fitted factor */
  double covered, crowding;
} TubeGrain;

/* Over the tube's height, the length that resists as much as a spot of this half width. A small
 * round neck has Holm's resistance 1 / (4 KS a), and a strip ln(r / a) / (pi KS). */
CN_INLINE double spreading(const TubeGrain *grain, const Face *face, double width_squared) {
  const double r = grain->cell->radius;
  const double width = sqrt(width_squared) + 1e-100 * r;
  const double *strip = grain->fitted->strip;
  const double length =
      grain->cell->dim == 3
          ? M_PI / 4 * width
          : 2 / M_PI * width * log1p(r / (strip[0] * grain->covered * r + strip[1] * width));
  return length / (grain->crowding * face->height);
}

/* These two set the integral of f e over their path, as if the mean field were 0. A poor conductor
 * draws no current to a spot. A resistance on the spot adds to the depth of its rays, and holds
 * back the same share of what the fluid would carry there. */
CN_INLINE void trace_neck(const TubeGrain *grain, const Face *face, const Patch *patch,
                          double spot_squared, double resistance, Tube *tube) {
  if (tube->excess > 0 && face->height > 1e-9 * grain->cell->radius) {
    tube->depth[NECK] =
        cn_min(spreading(grain, face, spot_squared + grain->point * grain->point), 1);
  }
  tube->carried[NECK] = patch->neck / tube->depth[NECK];
  tube->in_spot = grain->fluid * patch->neck / patch->area;
  if (resistance > 0) {
    const double passed =
        1 / (1 + grain->solid * resistance / (face->distance * tube->depth[NECK]));
    const double left = 1 - (1 - passed) * patch->neck / patch->area;
    tube->carried[NECK] *= passed;
    tube->in_spot *= passed;
    tube->conductivity *= left;
    tube->least *= left;
  }
}

CN_INLINE void trace_gap(const TubeGrain *grain, const Face *face, const Patch *patch,
                         double spot_squared, Tube *tube) {
  const Cell *cell = grain->cell;
  const TubeConstants *fitted = grain->fitted;
  const double r = cell->radius;
  if (tube->excess < 0) {
    tube->carried[GAP] = grain->gain * cn_rays_integrate(cell, face, patch, grain->gain);
  } else if (grain->gain > 0 && patch->area > patch->neck) {
    const double gap = cn_max(-face->neck_squared, 0) + 2 * r * grain->jump;
    const double point = fitted->point[0] * grain->point;
    const double length =
        spreading(grain, face, fitted->gap_spot * (spot_squared + gap) + point * point);
    const double depth = tube->depth[GAP] = length / (1 + length);
    const double rim = fitted->rim * (1 - depth) * cn_max(face->neck_squared, 0) / (r * r);
    const double slack = grain->gain * depth + rim + cell->dim * grain->jump / r;
    const double solid = cn_rays_solid(cell, face, patch) / (1 + slack);
    const double evened = fitted->sideways * solid * cn_min(solid / (patch->area - patch->neck), 1);
    tube->carried[GAP] =
        grain->gain * cn_max(cn_rays_integrate(cell, face, patch, slack) - evened, 0);
  }
}

CN_INLINE void trace(const TubeGrain *grain, const Face *face, const Patch *patch,
                     double resistance, Tube *tube) {
  const Cell *cell = grain->cell;
  const bool has_rays = cell->radius > 0 && face->height > 1e-9 * cell->radius;
  tube->conductivity = grain->fluid;
  tube->excess = grain->solid - grain->fluid;
  tube->least = cn_min(grain->solid, grain->fluid);
  tube->solid = has_rays ? patch->neck + cn_rays_solid(cell, face, patch) : 0;
  tube->carried[NECK] = tube->carried[GAP] = tube->in_spot = 0;
  tube->depth[NECK] = tube->depth[GAP] = 1;
  if (patch->area == 0 || cell->radius <= 1e-12 * fabs(face->height)) {
    return;
  }
  const double spot_squared = cell->dim == 3 ? patch->neck / M_PI : patch->neck * patch->neck / 4;
  if (patch->neck > 0) {
    trace_neck(grain, face, patch, spot_squared, resistance, tube);
  }
  if (has_rays && tube->excess != 0) {
    trace_gap(grain, face, patch, spot_squared, tube);
  }
}

/* A quadratic form in a direction. */
CN_INLINE double along(Dyads form, Vec4 n) {
  return cn_dot3(form.diagonal, n * n) + 2 * cn_dot3(form.mixed, n * cn_turn(n));
}

/* The mean field is the mean of e over the solid, which is linear in itself. For each face, the
 * others are weighted by the squared cosine of their angle to it. */
static void add_excess(const Cell *cell, const Patch *patch, double directed, Tube *tube) {
  Dyads carried = {{0}, {0}};
  Dyads whole = {{0}, {0}};
  for (int f = 0; f < cell->face_count; f++) {
    const Face *face = &cell->face[f];
    const double *own = tube[f].carried;
    if (face->height > 1e-9 * cell->radius) {
      const double *depth = tube[f].depth;
      const double shared = (1 - depth[NECK]) * own[NECK] + (1 - depth[GAP]) * own[GAP];
      cn_dyads_add(&carried, face->height * (own[NECK] + own[GAP]) * face->normal, face->normal);
      cn_dyads_add(&whole, face->height * (tube[f].solid + shared) * face->normal, face->normal);
    }
  }
  const Vec4 ones = {1, 1, 1};
  const double mean = cn_dot3(carried.diagonal, ones) / (cn_dot3(whole.diagonal, ones) + 1e-300);
  for (int f = 0; f < cell->face_count; f++) {
    const Vec4 normal = cell->face[f].normal;
    const double own = along(carried, normal) / cn_max(along(whole, normal), 1e-300);
    const double field = cn_min(cn_max(mean + directed * (own - mean), 0), 1);
    for (int path = NECK; path <= GAP; path++) {
      const double flow = (1 - (1 - tube[f].depth[path]) * field) * tube[f].carried[path];
      const double added = flow != 0 ? tube[f].excess * flow / patch[f].area : 0;
      tube[f].conductivity += added;
      tube[f].in_spot += path == NECK ? added : 0;
    }
    tube[f].conductivity = cn_max(tube[f].conductivity, tube[f].least);
    tube[f].in_spot = tube[f].in_spot > 0 ? cn_min(tube[f].in_spot / tube[f].conductivity, 1) : 0;
  }
}

static const TubeConstants *constants_of(const Cell *cell, Phases phases) {
  return cell->dim == 3 ? &phases.fitted->spheres : &phases.fitted->discs;
}

/* phases.fluid is the conductivity in a narrow gap. Across a pore a rarefied gas conducts less, by
 * 1 + 2 jump / its mean chord. */
static TubeGrain describe(const Cell *cell, Measures measures, Phases phases, double jump) {
  const TubeConstants *fitted = constants_of(cell, phases);
  const double r = cell->radius;
  const double chord = (cell->dim == 3 ? 4 : M_PI) * (measures.volume - measures.solid);
  const double fluid = jump > 0 && chord > 0
                           ? phases.fluid * chord / (chord + 2 * jump * measures.surface)
                           : phases.fluid;
  const double excess = phases.solid - fluid;
  TubeGrain grain = {cell, fitted, phases.solid, fluid, .jump = jump};
  if (excess == 0 || r == 0) {
    return grain;
  }
  grain.gain = cell->dim * (excess > 0 ? phases.fluid : fluid) / excess;
  const double sphere = cell->dim == 3 ? 4 * M_PI * r * r : 2 * M_PI * r;
  const double covered = grain.covered = cn_max(1 - measures.surface / sphere, 0);
  grain.crowding = 1 + fitted->crowding[0] * sqrt(covered) + fitted->crowding[1] * covered;
  if (excess > 0 && fluid > 0) {
    const double contrast = cn_min(phases.solid / fluid, 1e100);
    grain.point = r / (contrast + fitted->point[1]) * (cell->dim == 3 ? 1 : log1p(contrast));
  }
  return grain;
}

static void trace_with_terms(const Cell *cell, const Sites *sites, const Patch *patch,
                             Measures measures, Phases phases, Tube *tube) {
  for (int f = 0; f < cell->face_count; f++) {
    tube[f].paths =
        cn_face_paths(phases.terms, phases.traits, cell, sites, phases.scale, &cell->face[f]);
    const Aspect aspect = cn_face_with_spot(cell, f, &patch[f], tube[f].paths.neck.radius);
    const double freed = aspect.patch.open_angle - patch[f].open_angle;
    measures.surface += freed * cell->radius * (cell->dim == 3 ? cell->radius : 1);
  }
  measures.surface = cn_max(measures.surface, 0);
  for (int f = 0; f < cell->face_count; f++) {
    const ContactPaths *paths = &tube[f].paths;
    const Aspect aspect = cn_face_with_spot(cell, f, &patch[f], paths->neck.radius);
    Phases own = phases;
    own.fluid *= paths->gap.scale;
    TubeGrain grain = describe(cell, measures, own, paths->gap.jump);
    grain.cell = &aspect.cell;
    trace(&grain, &aspect.face, &aspect.patch, paths->neck.resistance, &tube[f]);
  }
}

/* Of a resistance in series with a branch, each tube takes its share by height. */
void cn_tubes_conduct(const Cell *cell, const Sites *sites, const Patch *patch, Measures measures,
                      Phases phases, Tube *tube) {
  const bool has_terms = phases.terms->count > 0;
  if (has_terms) {
    trace_with_terms(cell, sites, patch, measures, phases, tube);
  } else {
    const TubeGrain grain = describe(cell, measures, phases, 0);
    for (int f = 0; f < cell->face_count; f++) {
      trace(&grain, &cell->face[f], &patch[f], 0, &tube[f]);
    }
  }
  add_excess(cell, patch, constants_of(cell, phases)->directed, tube);
  for (int f = 0; f < cell->face_count; f++) {
    tube[f].parallel = has_terms ? tube[f].paths.parallel : 0;
    if (has_terms && tube[f].paths.solid > 0 && tube[f].conductivity > 0) {
      const double resistivity = tube[f].paths.solid * patch[f].area / cell->face[f].distance;
      tube[f].conductivity = 1 / (1 / tube[f].conductivity + resistivity);
    }
  }
}
