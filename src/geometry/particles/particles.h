/* The particles that a part owns. The layout (who owns what, in which order) lasts while the
 * callers' ids stay the same and the particles stay near their places. */
#ifndef CN_GEOMETRY_PARTICLES_PARTICLES_H
#define CN_GEOMETRY_PARTICLES_PARTICLES_H

#include "parallel/route.h"
#include "geometry/particles/bodies.h"
#include "geometry/particles/share.h"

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
  int64_t *share_id;
  Box home_box;    /* when laid out */
  double home_gap; /* of the search then; NaN without one */
  Vec4 *home;      /* the spheres then; NULL until they move */
} Particles;

/* Collective. Uses up the share. Raises for an id that is used twice. */
Particles cn_particles_lay_out(Part *part, const Box *box, Share *share);

/* Collective. Ghost k, by rising owner, is particle index[k] of part owner[k]. They replace
 * any earlier ghosts. */
void cn_particles_add_ghosts(Part *part, Particles *particles, LocalIndex count, const int *owner,
                             const LocalIndex *index);

/* Collective. Whether every share and the kind of box are as when they were laid out. */
bool cn_particles_are_same(Part *part, const Particles *particles, const Box *box,
                           const Share *share);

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

#endif
