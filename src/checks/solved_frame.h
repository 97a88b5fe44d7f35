/* All that is known of a frame once it is solved. */
#ifndef CN_CHECKS_SOLVED_FRAME_H
#define CN_CHECKS_SOLVED_FRAME_H

#include "geometry/scene.h"
#include "analyses/fabric/moments.h"

typedef struct SolvedFrame {
  const Scene *scene;
  const CondnetOptions *options;
  const CondnetFrame *frame; /* this rank's share; its arrays last only through the run */
  int64_t share_first;       /* where this part's share starts in them */
  bool is_start;             /* the first frame with particles: a doubt may still be an error */
  const Box *box;
  const Particles *particles;
  double skin; /* the particles have drifted less than this since their layout */
  int age;     /* frames since then */
  const Neighbors *neighbors;
  const Contacts *contacts;
  const Circuit *circuit; /* the region and the topology are of its nodes */
  const Region *region;
  const Topology *topology;
  const CondnetResult *result;
  double coincident_pairs;
} SolvedFrame;

static inline bool cn_solved_gives_conductances(const SolvedFrame *solved) {
  return solved->neighbors->listed && solved->neighbors->branches.g;
}

/* A sphere's radius, or a shape's least semi-axis. */
static inline double cn_solved_thickness(const SolvedFrame *solved, LocalIndex i) {
  const Particles *particles = solved->particles;
  return particles->shape ? cn_shape_thickness(&particles->shape[i], solved->box->dim)
                          : particles->sphere[i][3];
}

/* Of contact k; negative across a gap. */
static inline double cn_solved_overlap(const SolvedFrame *solved, LocalIndex k) {
  const Contacts *contacts = solved->contacts;
  if (contacts->touch) {
    return contacts->touch[k].overlap;
  }
  const Vec4 *sphere = solved->particles->sphere;
  const Pair pair = contacts->branches.pair[k];
  const Vec4 branch = cn_branch(&contacts->branches, sphere, contacts->shift, k);
  return sphere[pair.first][3] + sphere[pair.second][3] - sqrt(cn_dot3(branch, branch));
}

/* Whether a particle's radius says where its surface is. */
static inline bool cn_solved_is_spherical(const SolvedFrame *solved) {
  return !solved->particles->shape;
}

#endif
