/* All that is known of a frame once it is solved. */
#ifndef CN_DOUBTS_EVIDENCE_H
#define CN_DOUBTS_EVIDENCE_H

#include "tensors/moments.h"

typedef struct Evidence {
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
} Evidence;

static inline bool cn_evidence_gives_conductances(const Evidence *evidence) {
  return evidence->neighbors->listed && evidence->neighbors->branches.g;
}

/* Whether a particle's radius says where its surface is. */
static inline bool cn_evidence_is_spherical(const Evidence *evidence) {
  return !evidence->particles->shape;
}

#endif
