/* The parts of the random packing. */
#ifndef CN_GENERATORS_RANDOM_INTERNAL_H
#define CN_GENERATORS_RANDOM_INTERNAL_H

#include "generators/internal.h"
#include "geometry/shapes/shapes.h"

/* ---- Sizes ---- */

/* Fills the diameters of the spheres of equal volume, type after type, their types from
 * 1, and the report's sizes. */
CondnetStatus cn_choose_sizes(const Recipe *recipe, Arena *arena, double *diameter, int32_t *type,
                              CondnetGeneration *report, CondnetError *error);

/* ---- The minimiser ----
 * Nocedal's limited-memory BFGS, with a diagonal preconditioner and backtracking. */

enum { LBFGS_MEMORY = 4 };

/* Returns the value at x, and fills the gradient. NaN ends the descent. */
typedef double Objective(void *problem, const Vec4 *x, Vec4 *gradient);

/* The caller fills x, `compliance` and `longest`. A variable without compliance stays fixed. */
typedef struct Lbfgs {
  int32_t count;
  Vec4 *x, *gradient;
  float *compliance; /* about the inverse of the Hessian's diagonal */
  float *longest;    /* step of each variable */
  double value;
  double residual; /* gradient . compliance . gradient */

  Objective *objective;
  void *problem;
  Vec4f *direction, *last_gradient;
  Vec4f *step[LBFGS_MEMORY], *change[LBFGS_MEMORY]; /* of x and of the gradient, newest first */
  double curvature[LBFGS_MEMORY];                   /* step . change */
  double scale;
  int remembered;
} Lbfgs;

/* False if there is no memory. */
bool cn_lbfgs_create(Lbfgs *lbfgs, Arena *arena, int32_t count, Objective *objective,
                     void *problem);
/* Call it whenever x, the compliances or the objective have been changed. */
void cn_lbfgs_restart(Lbfgs *lbfgs);
/* False if no lower value is found. */
bool cn_lbfgs_step(Lbfgs *lbfgs);

/* ---- The assembly ----
 * Soft, frictionless particles in a periodic cube or square, whose enthalpy is
 *   H = sum over pairs of k overlap^2 / 2 + pressure * volume.
 *
 * The variables are the places u, the axes of symmetry if there are shapes, and the dilation s.
 * A particle is at s u, in a box of the side s * side. Places are never wrapped. */

typedef struct Spring {
  int32_t first, second;
  float stiffness;
  float thickness;  /* the sum of the two least semi-axes */
  int16_t image[4]; /* of the second, in sides */
} Spring;

typedef struct Springs {
  Spring *spring;
  Vec4 *normal; /* with shapes: as it was last found, or 0 */
  int64_t count, capacity;
} Springs;

typedef struct Assembly {
  int dim;
  int32_t count;
  double side;
  double volume; /* of all the particles, overlaps counted twice */
  Shape *shape;
  bool has_shapes;
  Alignment alignment;
  Lbfgs descent;

  double pressure;  /* 0 holds the box fixed */
  double allowance; /* the overlap, over the thickness, at which a spring is at rest */
  double taper;     /* the share of its radius that a fibre seems to lose at its ends */
  /* Pairs that may touch, and then push. Each is listed under its larger particle, in order. */
  Springs near;
  Springs bonds; /* pairs that pull until they touch */
  double energy; /* of the springs */

  Arena *arena;
  BinGrid grid;
  Vector *wrapped;
  Vec4 *listed_at; /* the variables when `near` was listed */
  float *skin;
  bool out_of_memory;
  int64_t steps;
  const Observer *observer;
  double progress;
} Assembly;

static inline int32_t cn_assembly_last(const Assembly *assembly) {
  return assembly->descent.count - 1;
}

static inline double cn_assembly_dilation(const Assembly *assembly) {
  return assembly->descent.x[cn_assembly_last(assembly)][0];
}

static inline double cn_assembly_box_volume(const Assembly *assembly) {
  return pow(cn_assembly_dilation(assembly) * assembly->side, assembly->dim);
}

CN_INLINE Vec4 cn_spring_branch(const Spring *spring, const Vec4 *place, double side,
                                double dilation) {
  const Vec4i image = {spring->image[0], spring->image[1], spring->image[2], spring->image[3]};
  return dilation * (place[spring->second] - place[spring->first] +
                     side * __builtin_convertvector(image, Vec4));
}

/* assembly.c. With dim, count, shape, has_shapes and arena set; false if there is no memory. */
bool cn_assembly_create(Assembly *assembly);
/* Descends until the net forces are `tolerance` of the contact forces, the energy is below
 * `least_energy`, or `most_steps` are taken. The progress moves towards `progress`. */
void cn_assembly_relax(Assembly *assembly, double tolerance, double least_energy, int most_steps,
                       double progress);
/* The nematic order parameter of the shapes about the director, weighted by volume. */
double cn_assembly_order(const Assembly *assembly);
/* Sets the dilation at which the particles' volumes add up to this share of the box. */
void cn_assembly_set_fraction(Assembly *assembly, double fraction);

/* contact.c. Of the whole shapes, not their cores. Past `farthest` it is a bound, with no normal.
 */
Approach cn_assembly_meet(const Assembly *assembly, const Spring *spring, double farthest);
/* As the springs see it. `last_normal` is what it gave before for this pair, or 0. */
Approach cn_assembly_follow(const Assembly *assembly, const Spring *spring, Vec4 branch,
                            Vec4 last_normal);

/* near_pairs.c. Lists them anew if the particles have moved too far. */
void cn_assembly_update_near(Assembly *assembly);
bool cn_springs_reserve(Springs *springs, Assembly *assembly, int64_t capacity);

/* union_volume.c. The share of the box that is in some particle; NaN if there is no memory. */
double cn_assembly_solid_fraction(Assembly *assembly);

/* loosening.c. Expands a jammed assembly to this fraction, and keeps its particles in touch. */
void cn_assembly_loosen(Assembly *assembly, double fraction, double overlap);

#endif
