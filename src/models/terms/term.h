/* Contact terms: physics that changes how one contact conducts, under every model.
 *
 *     particle --+-- solid --+-- neck --+--+-- particle
 *                |           +-- gap ---+  |
 *                +-------- parallel -------+
 *
 * The terms describe these paths. A contact law, or a tube of the continuum, then finds what the
 * neck and the gap conduct, and only then are the paths joined. */
#ifndef CN_MODELS_TERMS_TERM_H
#define CN_MODELS_TERMS_TERM_H

#include <float.h>
#include <math.h>

#include "base/vec4.h"
#include "geometry/particles/particles.h"
#include "options/options.h"

typedef struct ContactGeometry {
  double radius[2]; /* the second is infinite for a wall, and then there is no distance */
  double distance;
  double overlap;        /* delta = r1 + r2 - d; negative across a gap */
  double reduced_radius; /* R* = r1 r2 / (r1 + r2); 0 if either is 0 */
} ContactGeometry;

/* Two neighbours, which need not touch: in the continuum, any whose cells share a face, however
 * small. A term must give the same for them in either order. */
typedef struct Contact {
  ContactGeometry geometry;
  double arm[2];      /* from each centre to its surface there; 0 for a wall */
  double scale[2];    /* `material` factors, >= 0; a wall has the particle's */
  double pair_scale;  /* by `pair`; negative if it gives none */
  int32_t type[2];    /* a wall has the particle's */
  double temperature; /* the mean of the two */
  double force;       /* from a list; negative if there is none */
} Contact;

typedef struct ContactPaths {
  double solid; /* a resistance in series with the neck and the gap */
  struct {
    double radius; /* of the spot, and the gap closes on its rim; negative for the model's own */
    double resistance; /* times area, in series with the spot alone */
    double scale;      /* on a law's conductivity; each tube has its own particle's instead */
  } neck;
  struct {
    double scale; /* on the fluid's conductivity, > 0 */
    double jump;  /* each surface resists as much as this thickness of the fluid */
  } gap;
  double parallel; /* a conductance beside all the rest */
} ContactPaths;

typedef struct Term {
  bool (*is_on)(const CondnetOptions *options);
  void (*apply)(const CondnetOptions *options, const Contact *contact, ContactPaths *paths);
  /* Optional, and asked whether it is on or not: why its keywords have no meaning, or NULL. */
  const char *(*objection)(const CondnetOptions *options);
} Term;

enum { CN_MAX_TERMS = 16 };

/* In the order in which they act. Ends with NULL. */
extern const Term *const cn_terms[CN_MAX_TERMS];

/* Those that the options turn on. */
typedef struct Terms {
  const CondnetOptions *options;
  int count;
  const Term *term[CN_MAX_TERMS];
} Terms;

static inline Terms cn_terms_select(const CondnetOptions *options) {
  Terms terms = {.options = options};
  for (const Term *const *term = cn_terms; *term; term++) {
    if ((*term)->is_on(options)) {
      terms.term[terms.count++] = *term;
    }
  }
  return terms;
}

/* a b / (a + b) for a, b >= 0, without forming the product. */
static inline double cn_reduced(double a, double b) {
  const double sum = a + b;
  if (!(sum > 0 && sum <= DBL_MAX)) {
    return 0.5 * cn_min(a, b);
  }
  return cn_min(a, b) * (cn_max(a, b) / sum);
}

static inline ContactGeometry cn_geometry_of_spheres(double first, double second, double distance) {
  return (ContactGeometry){
      {first, second}, distance, first + second - distance, cn_reduced(first, second)};
}

static inline ContactGeometry cn_geometry_at_wall(double radius, double overlap) {
  return (ContactGeometry){{radius, INFINITY}, 0, overlap, radius};
}

/* Of particles i and j; for a wall, j is i. It has no `pair` and no force. */
static inline Contact cn_contact_between(const CondnetOptions *options, const Particles *particles,
                                         LocalIndex i, LocalIndex j, ContactGeometry geometry) {
  const double *scale = particles->scale;
  const int32_t *type = particles->type;
  return (Contact){
      .geometry = geometry,
      .arm = {geometry.radius[0], isinf(geometry.radius[1]) ? 0 : geometry.radius[1]},
      .scale = {scale ? scale[i] : 1, scale ? scale[j] : 1},
      .pair_scale = -1,
      .type = {type ? type[i] : 1, type ? type[j] : 1},
      .temperature =
          (cn_temperature_of(options, particles, i) + cn_temperature_of(options, particles, j)) / 2,
      .force = -1};
}

/* E* = E / (2 (1 - nu^2)) of two bodies of the real material. */
static inline double cn_contact_modulus(const CondnetOptions *options) {
  const double poisson = isnan(options->poisson) ? 0.3 : options->poisson;
  return options->real_modulus / (2 * (1 - poisson * poisson));
}

/* The halves of a neck are in series, so it starts with the harmonic mean of the scales. */
static inline ContactPaths cn_terms_apply(const Terms *terms, const Contact *contact) {
  ContactPaths paths = {
      .neck = {.radius = -1, .scale = 2 * cn_reduced(contact->scale[0], contact->scale[1])},
      .gap = {.scale = 1}};
  for (int k = 0; k < terms->count; k++) {
    terms->term[k]->apply(terms->options, contact, &paths);
  }
  return paths;
}

#endif
