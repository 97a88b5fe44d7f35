/* The tensors and measures of a frame, from its sums. */
#ifndef CN_ANALYSES_FABRIC_RESULT_H
#define CN_ANALYSES_FABRIC_RESULT_H

#include "analyses/fabric/moments.h"

/* The frame's step, time and dimension, and NaN for every measure. */
CondnetResult cn_result_unknown(const CondnetOptions *options, const CondnetFrame *frame);

/* `energy` is the least sum of g drop drop. */
void cn_result_fill(CondnetResult *result, const Box *box, const Region *region,
                    const Topology *topology, const Moments *moments, const double energy[6]);

#endif
