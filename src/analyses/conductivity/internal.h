/* What the files of the conductivity share. */
#ifndef CN_ANALYSES_CONDUCTIVITY_INTERNAL_H
#define CN_ANALYSES_CONDUCTIVITY_INTERNAL_H

#include "analyses/conductivity/conductivity.h"
#include "circuit/boundary/boundary.h"

/* ---- Taper ----
 * A weight that is 1 deep inside the window, and fades smoothly to 0 before its faces. */

typedef struct Taper {
  const Box *box;
  Vec4 middle, half_width; /* in axis coordinates, of the block outside which the weight is 0 */
  Vec4 per_ramp;           /* 0 along an axis without faces */
  Vec4 faceless;           /* 1 there */
  double mean;             /* of the weight, over the window */
} Taper;

/* The weight is 0 up to `depth` from a face, and 1 from twice that. The depth is at most an eighth
 * of the window. Where a field varies from grain to grain, the weight must rise over more than one,
 * or the means depend on where it falls among them. */
static inline Taper cn_taper_make(const Box *box, const Window *window, double depth,
                                  double grain) {
  Taper taper = {.box = box, .faceless = {1, 1, 1, 1}, .mean = 1};
  for (int k = 0; k < 3; k++) {
    if (window->bounded[k]) {
      taper.middle[k] = (window->lo[k] + window->hi[k]) / 2;
      const double width = window->hi[k] - window->lo[k];
      const double margin = cn_min(depth * box->stretch[k], width / 8);
      taper.half_width[k] = width / 2 - margin;
      const double ramp =
          cn_max(margin, cn_min(1.5 * grain * box->stretch[k], taper.half_width[k]));
      taper.mean *= (2 * taper.half_width[k] - ramp) / width;
      taper.per_ramp[k] = 1 / ramp;
      taper.faceless[k] = 0;
    }
  }
  return taper;
}

/* Of the weight, over the window. */
static inline double cn_taper_mean(const Taper *taper) { return taper->mean; }

/* A point's axis coordinates, from the middle of the window. */
CN_INLINE Vec4 cn_taper_place(const Taper *taper, Vec4 point) {
  return (cn_box_axes(taper->box, point) - taper->middle) * cn_lane_mask(7);
}

/* Along each axis: 0 where the weight starts to rise, and 1 where it has risen. */
CN_INLINE Vec4 cn_taper_ramp(const Taper *taper, Vec4 place) {
  const Vec4 depth = (taper->half_width - cn_most(place, -place)) * taper->per_ramp;
  return cn_least(cn_most(depth + taper->faceless, (Vec4){0}), (Vec4){1, 1, 1, 1});
}

CN_INLINE Vec4 cn_taper_rise(Vec4 t) { return t * t * (3 - 2 * t); }

CN_INLINE double cn_taper_weight(const Taper *taper, Vec4 point) {
  const Vec4 rise = cn_taper_rise(cn_taper_ramp(taper, cn_taper_place(taper, point)));
  return rise[0] * rise[1] * rise[2];
}

/* Lanes 0 to 2 are in proportion to how fast the weight falls along each axis. Lane 3 is the
 * weight. */
CN_INLINE Vec4 cn_taper_fall(const Taper *taper, Vec4 place) {
  const Vec4 t = cn_taper_ramp(taper, place);
  const Vec4 rise = cn_taper_rise(t);
  Vec4 fall = t * (1 - t) * cn_turn(rise) * cn_turn(cn_turn(rise));
  for (int k = 0; k < 3; k++) {
    fall[k] = place[k] < 0 ? -fall[k] : fall[k];
  }
  fall[3] = rise[0] * rise[1] * rise[2];
  return fall;
}

/* ---- Inner means ----
 * Means over the inside of an open sample, under a taper. */

typedef struct OpenSample {
  const Box *box;
  const Particles *nodes;
  const Region *region;
  const Network *network; /* before pruning */
  const Topology *topology;
  double grain; /* the length of a particle, where the branches are far shorter; else 0 */
  const Circuit *circuit;
} OpenSample;

typedef struct InnerMeans {
  double power[6]; /* the sum of weight g drop drop */
  Vec4 field[3];   /* row l is the mean field under the applied field l */
  /* Potentials whose error has the energy e move the mean slope along axis a by at most
   * sqrt(e leverage[a]). */
  Vec4 leverage;
} InnerMeans;

typedef struct InnerWeight {
  double mean;     /* over the material, by its branches */
  double branches; /* the sum of their weights */
} InnerWeight;

/* Both are collective. */
InnerWeight cn_inner_weight(Part *part, const OpenSample *sample, const Taper *taper);
InnerMeans cn_inner_means(Part *part, const OpenSample *sample, const Solver *solver,
                          const Taper *taper);

/* ---- Bulk ----
 * `boundary bulk`: K of the inside of an open sample.
 *
 * Held faces short the dead ends and loose clusters near them, so the power of the whole window is
 * too high. Further in, the material behaves as it does in an endless sample, under a mean field F
 * that differs from the applied one. So K is found from F^T K F = mean power, where both means have
 * a weight that fades to 0 before the faces. Near the threshold the shorts reach through the whole
 * sample; then each cut branch first gets the resistance of the medium that would lie beyond it. */

/* Collective. Takes a solver that has solved the network with its faces held, and may leave it on
 * other potentials. */
Conduction cn_bulk_measure(Part *part, const OpenSample *sample, const CondnetOptions *options,
                           Solver *solver, WarmStart *warm_start);

/* ---- Kept grid ---- */

/* Collective. The first guess for a grid's circuit, if that has the same lattice. Empties `kept`.
 */
WarmStart cn_kept_grid_use(Part *part, KeptGrid *kept, const Circuit *circuit);

/* Fills an empty one from the circuit that has just been solved, unless that has radiation. */
void cn_kept_grid_fill(Part *part, KeptGrid *kept, Conductivity *solved);

void cn_kept_grid_drop(Part *part, KeptGrid *kept);

/* ---- Held faces ----
 * Where they spoil the K of a grid. */

/* Collective. Whether `boundary cut` was asked for, and its faces pass through particles that
 * conduct better than the fluid. */
bool cn_cuts_good_solids(Part *part, const Scene *scene);

/* Collective. Raises unless K can be trusted; see Conduction for `of_faces`. */
void cn_faces_require_harmless(Part *part, const Scene *scene, double of_faces);

#endif
