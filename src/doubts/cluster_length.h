/* How far the clusters reach. */
#ifndef CN_DOUBTS_CLUSTER_LENGTH_H
#define CN_DOUBTS_CLUSTER_LENGTH_H

#include "doubts/evidence.h"

/* Collective. Lane k is the greatest length of a conducting cluster along axis k, from surface to
 * surface, inside the window. It means nothing on an axis that a cluster wraps. */
Vec4 cn_longest_clusters(Part *part, const SolvedFrame *solved);

#endif
