/* The resistor network in the window. */
#ifndef CN_CIRCUIT_TOPOLOGY_NETWORK_H
#define CN_CIRCUIT_TOPOLOGY_NETWORK_H

#include "circuit/incidence.h"
#include "circuit/boundary/region.h"

/* A resistor from a node to a held point. A held particle has one with g = 0 at its own centre. */
typedef struct BoundaryBranch {
  Vec4 applied; /* at the held point; see cn_applied */
  double g;
  LocalIndex node;
  Faces faces;
  float share; /* of a cut branch, that it stands for */
} BoundaryBranch;

typedef struct Network {
  Branches branches; /* the whole contacts with g > 0 */
  /* The same by rows, if they have been filled. A node that touches its own image has two branches to
   * itself. The solver takes them over, and leaves only their starts. */
  Graph graph;
  Image *image; /* scratch: only the topology needs it */
  double *g;
  Incidence incidence; /* in a steady series, which seldom needs the rows */
  Vec4 *shift;         /* to each image, along the fields */
  LocalIndex boundary_count;
  BoundaryBranch *boundary_branch;

  /* This part's share of the branches that are cut at both ends. */
  double passing_energy[6];
  unsigned passing_spans;
} Network;

Network cn_network_build(Part *part, const Circuit *circuit, const Region *region);

/* Lists the branches by rows, unless that is done. */
void cn_network_fill_rows(Part *part, const Images *images, Network *network);

#endif
