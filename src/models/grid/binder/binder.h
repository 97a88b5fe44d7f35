/* A binder fills what a ball cannot reach without entering a particle: the morphological closing of
 * the solid. The ball's radius is that which gives the binder its volume. */
#ifndef CN_MODELS_GRID_BINDER_BINDER_H
#define CN_MODELS_GRID_BINDER_BINDER_H

#include "models/grid/grid.h"

/* ---- Meniscus ----
 * The surface between the binder and the open pores, as the zeros of a level that is linear between
 * the points. It is the distance to the nearest place where the ball's centre can be, less the
 * radius: positive in the binder and in the particles. */

typedef struct Meniscus {
  const Lattice *lattice;
  int first[3], count[3]; /* of the part's points, and one more all round */
  float *level;           /* in spacings, from -CN_MOST_LEVEL to CN_MOST_LEVEL */
  double radius;          /* of the ball */
} Meniscus;

#define CN_MOST_LEVEL 2.0

static inline int64_t cn_meniscus_size(const Meniscus *meniscus) {
  return (int64_t)meniscus->count[0] * meniscus->count[1] * meniscus->count[2];
}

CN_INLINE float *cn_meniscus_at(const Meniscus *meniscus, const int at[3]) {
  const int *first = meniscus->first;
  const int64_t row = at[1] - first[1] + (int64_t)meniscus->count[1] * (at[2] - first[2]);
  return &meniscus->level[at[0] - first[0] + meniscus->count[0] * row];
}

/* Without its levels. */
Meniscus cn_meniscus_span(const Part *part, const Lattice *lattice);

double cn_meniscus_level(const Meniscus *meniscus, Vec4 place);

/* Towards lower levels. */
Vec4 cn_meniscus_normal(const Meniscus *meniscus, Vec4 place);

/* The least and the greatest level at a point and its neighbours. */
void cn_meniscus_range(const Meniscus *meniscus, Point point, double range[2]);

/* Adds, in order, the stretches of a line with a positive level that none of its spans has, and
 * returns their new number. The line runs along an axis, and t = 0 lies in a plane of points. */
int cn_meniscus_trace(const Meniscus *meniscus, Vec4 origin, Vec4 direction, Span whole, int spans,
                      Span span[CN_MOST_SPANS]);

/* ---- Closing ---- */

/* The particles round a part's points, for a ball of one radius. */
typedef struct Ball {
  double radius;
  Lattice lattice; /* the meniscus's points, and those from which the ball reaches them */
  int margin[3];
  Bins bins;
} Ball;

/* Collective. Scratch. */
Ball *cn_ball_make(Part *part, const Scene *scene, const Meniscus *meniscus, double radius);
void cn_ball_free(Part *part, Ball *ball);

/* Whether a ball of at most its radius enters no particle but `touched`, which may be NULL. */
bool cn_ball_fits(const Ball *ball, Vec4 centre, double radius, const Solid *touched);

/* Fills in the levels. */
void cn_ball_roll(Part *part, const Ball *ball, Meniscus *meniscus);

/* ---- Binder ---- */

/* Collective. Scratch. Adds the binder to the solids, and returns the ball's radius. Raises if the
 * pores cannot hold it.
 *
 * Necks and narrow gaps lie in the binder, and the grid treats those best in its fluid. So unless
 * the open pores are the best conductor, it is they that are added, and the binder becomes *fluid.
 */
double cn_binder_place(Part *part, const Scene *scene, const Lattice *lattice, Solids *solids,
                       Fluid *fluid);

/* Collective. For each owned particle, the share of its free surface in the window that a ball of
 * this radius cannot touch. */
double *cn_binder_cover(Part *part, const Scene *scene, const Lattice *lattice, double radius);

#endif
