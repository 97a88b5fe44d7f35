/* How far the clusters reach. */
#ifndef CN_CHECKS_CLUSTER_LENGTH_H
#define CN_CHECKS_CLUSTER_LENGTH_H

#include "checks/solved_frame.h"

/* Collective. Lane k is the greatest length of a conducting cluster along axis k, from surface to
 * surface, inside the window. It means nothing on an axis that a cluster wraps. */
Vec4 cn_longest_clusters(Part *part, const SolvedFrame *solved);

#endif
