/* The box, and the particles as the parts own them. */
#ifndef CN_GEOMETRY_PARTICLES_PARTICLES_H
#define CN_GEOMETRY_PARTICLES_PARTICLES_H

#include <math.h>
#include <stdint.h>

#include "base/vec4.h"
#include "geometry/shapes/shapes.h"
#include "options/options.h"
#include "parallel/graph.h"
#include "parallel/part.h"
#include "parallel/route.h"

/* ---- Box ----
 * The box, and axis coordinates: those in the basis of the periodic cell vectors and, for every
 * other axis, its Cartesian unit vector. A periodic image differs only on periodic axes, so the
 * faces of a window are planes of one axis coordinate. */

typedef struct Box {
  int dim;
  bool known;
  bool periodic[3];
  bool opened[3]; /* periodic in the frame, but given faces */
  bool skewed;    /* axis coordinates differ from x y z */
  Vec4 origin;
  Vec4 cell[3];        /* the frame's, in the order in which they are nearest to x, y and z */
  int frame_edge[3];   /* the place of each in the frame */
  Vec4 to_cell[3];     /* the fraction along cell[k] is to_cell[k] . (x - origin) */
  Vec4 basis[3];       /* cell[k] / (hi[k] - lo[k]) on a periodic axis */
  Vec4 gradient[3];    /* of each axis coordinate */
  double stretch[3];   /* its length */
  double jacobian;     /* volume / volume in axis coordinates */
  double lo[3], hi[3]; /* in axis coordinates */
} Box;

/* Particles that do not fill their periodic box. */
typedef struct Bed {
  unsigned axes;   /* bit k: the box is opened along axis k */
  double start[3]; /* where it is cut, as a fraction of the cell */
} Bed;

/* Raises for a box that is not finite or has no volume. */
Box cn_box_from_frame(Part *part, const CondnetOptions *options, const CondnetFrame *frame);

void cn_box_open_round(Box *box, const Bed *bed);

/* Axis coordinates; the fourth lane is kept. */
CN_INLINE Vec4 cn_box_axes(const Box *box, Vec4 point) {
  if (!box->skewed) {
    return point;
  }
  const Vec4 offset = point - box->origin;
  return box->origin + (Vec4){cn_dot3(box->gradient[0], offset), cn_dot3(box->gradient[1], offset),
                              cn_dot3(box->gradient[2], offset), point[3]};
}

/* The image of `point` in the box along the opened axes. */
CN_INLINE Vec4 cn_box_wrap_opened(const Box *box, Vec4 point) {
  for (int k = 0; k < 3; k++) {
    const double fraction = box->opened[k] ? cn_dot3(box->to_cell[k], point - box->origin) : 0;
    if (fraction < 0 || fraction >= 1) {
      point -= floor(fraction) * box->cell[k];
    }
  }
  return point;
}

/* The image of `point` in the box along the periodic axes. */
CN_INLINE Vec4 cn_box_wrap(const Box *box, Vec4 point) {
  const Vec4 axes = cn_box_axes(box, point);
  for (int k = 0; k < 3; k++) {
    if (box->periodic[k] && (axes[k] < box->lo[k] || axes[k] >= box->hi[k])) {
      point -= floor((axes[k] - box->lo[k]) / (box->hi[k] - box->lo[k])) * box->cell[k];
    }
  }
  return point;
}

/* The whole periods by which `offset` exceeds half the box on each periodic axis. */
CN_INLINE Vec4 cn_box_periods(const Box *box, Vec4 offset) {
  Vec4 periods = {0};
  for (int k = 0; k < 3; k++) {
    if (box->periodic[k]) {
      periods[k] = round(cn_dot3(box->gradient[k], offset) / (box->hi[k] - box->lo[k]));
    }
  }
  return periods;
}

CN_INLINE Vec4 cn_box_shift(const Box *box, Vec4 periods) {
  return periods[0] * box->cell[0] + periods[1] * box->cell[1] + periods[2] * box->cell[2];
}

/* ---- Attributes ----
 * What a particle may carry besides its sphere and its id. */

/* A molecule that lies across the face of an opened axis is in pieces, each a body of its own. */
typedef struct BodyKey {
  int64_t molecule; /* 0: the particle is a body by itself */
  int64_t piece;
} BodyKey;

typedef struct BodyMember {
  BodyKey body;
  double place[3]; /* the particle's periodic image that lies with the rest of its body */
} BodyMember;

/* Each row is an array in Share and in Particles, which is NULL on all parts unless it is needed.
 * Fill the share's; it follows the particles to their owners and ghosts in every frame. */
#define CN_ATTRIBUTES(ROW)                                                               \
  ROW(double, scale)       /* by `material`; NULL if all are 1 */                        \
  ROW(int32_t, type)       /* for `pair` and `film` */                                   \
  ROW(double, temperature) /* NULL if all have one; see cn_temperature_of */             \
  ROW(uint8_t, electrode)  /* 1 in the first, 2 in the second, or 0 */                   \
  ROW(Shape, shape)        /* NULL if all are spheres; else `sphere` only bounds each */ \
  ROW(BodyMember, member)  /* for `bodies` */                                            \
  ROW(Vec4, unwrapped)     /* by the image flags, for `bond` */

#define CN_DECLARE_ATTRIBUTE(Type, name) Type *name; /* NOLINT(bugprone-macro-parentheses) */

/* ---- Bodies ----
 * The bodies that a part owns. All the particles of a body have one owner, and stand together. */

/* Lasts as long as the layout. */
typedef struct Bodies {
  LocalIndex count;
  LocalIndex *start; /* body b has the particles from start[b] to start[b + 1] - 1 */
  BodyKey *key;
  int64_t *id; /* the smallest of its particles' */
} Bodies;

/* Changes `order`, which lists the members, so that each body follows its first particle. */
void cn_bodies_gather(Part *part, const BodyMember *member, LocalIndex count, LocalIndex *order);

/* Of particles that have been gathered. */
Bodies cn_bodies_find(Part *part, const BodyMember *member, const int64_t *id, LocalIndex count);

/* Collective. Whether every particle is still in its body. */
bool cn_bodies_last(Part *part, const Bodies *bodies, const BodyMember *member);

/* ---- Share ----
 * A part's share of the frame as the caller gave it: checked, with the defaults filled in. */

typedef struct Share {
  int64_t first; /* its place among this rank's particles */
  LocalIndex count;
  const int64_t *id;
  Vec4 *sphere;                       /* x y z radius; scratch */
  CN_ATTRIBUTES(CN_DECLARE_ATTRIBUTE) /* scratch */
} Share;

/* Collective. Raises for a value that is not finite, or negative where it cannot be. */
Share cn_share_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                    const Box *box);

/* Collective. Raises if `pair` or `type_radius` names a type that the frame cannot have. */
void cn_share_check_types(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                          const Share *share);

/* This part's run of `total` things that its rank holds. */
LocalIndex cn_share_of_rank(Part *part, int64_t total, const char *what, int64_t *first);

/* ---- Particles ----
 * The particles that a part owns. The layout (who owns what, in which order) lasts while the
 * callers' ids stay the same and the particles stay near their places. */

/* The owned spheres when they were laid out, as origin + unit * sphere. Every frame reads them all,
 * so they are kept in single precision. */
typedef struct Homes {
  Vec4f *sphere; /* NULL until they move */
  Vec4 origin;
  double unit;
  double rounding; /* the most drift that it can hide */
} Homes;

/* The arrays hold the owned particles, in spatial order, and then the ghosts. */
typedef struct Particles {
  LocalIndex count, ghost_count;
  Vec4 *sphere; /* x y z radius; in the box when laid out, and continuous from then on */
  CN_ATTRIBUTES(CN_DECLARE_ATTRIBUTE)
  int64_t *id;
  GlobalIndex *key; /* see Graph; NULL with one part */
  Route halo;
  Bodies bodies; /* none without members */

  Route inflow;       /* from the shares */
  LocalIndex *source; /* each owned particle's place among those that flow in */
  LocalIndex share_count;
  int64_t *share_id; /* NULL until a second frame comes */
  Box home_box;      /* when laid out */
  double home_gap;   /* of the search then; NaN without one */
  Homes homes;
} Particles;

/* In kelvin, of an owned particle or a ghost. It has a meaning where cn_needs_temperature holds. */
static inline double cn_temperature_of(const CondnetOptions *options, const Particles *particles,
                                       LocalIndex i) {
  return particles->temperature ? particles->temperature[i] : options->temperature;
}

/* Collective. Uses up the share. Raises for an id that is used twice. */
Particles cn_particles_lay_out(Part *part, const Box *box, Share *share);

/* Collective. Ghost k, by rising owner, is particle index[k] of part owner[k]. They replace
 * any earlier ghosts. */
void cn_particles_add_ghosts(Part *part, Particles *particles, LocalIndex count, const int *owner,
                             const LocalIndex *index);

/* Collective. Whether every share and the kind of box are as when they were laid out. */
bool cn_particles_are_same(Part *part, Particles *particles, const Box *box, const Share *share);

/* Collective. Moves the particles to the share's positions, and returns the drift: no sphere,
 * grown by gap / 2, reaches beyond 1 + drift times its size at home, with the gap of then, as the
 * box carries it. It is infinite if a particle has changed its body. */
double cn_particles_move(Part *part, Particles *particles, const Box *box, const Share *share,
                         double gap);

/* Collective. Values in the order of the share, brought to the owned particles. */
void cn_particles_receive(Part *part, const Particles *particles, const void *values, void *owned,
                          size_t size);

/* Collective. Values of the owned particles, brought back to the order of the share. */
void cn_particles_return(Part *part, const Particles *particles, const void *values, void *returned,
                         size_t size);

/* ---- Ghosts ----
 * Ghosts by their keys, for lists of pairs that change while the layout lasts. */

/* The ghost with this key; -1 if there is none. */
LocalIndex cn_ghosts_search(const Particles *particles, GlobalIndex key);

CN_INLINE LocalIndex cn_ghosts_find(const Part *part, const Particles *particles, GlobalIndex key) {
  return cn_key_part(key) == part->index ? cn_key_node(key) : cn_ghosts_search(particles, key);
}

/* Collective. Makes ghosts of those of the `wanted` keys of other parts that are none yet, and uses
 * up the keys. Returns the new index of each earlier ghost (scratch), or NULL if nothing changed.
 */
LocalIndex *cn_ghosts_include(Part *part, Particles *particles, LocalIndex count,
                              GlobalIndex *wanted);

#endif
