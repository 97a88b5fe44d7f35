/* The current in one branch, under the field that is shown. */
#ifndef CN_EVALUATOR_FLOW_H
#define CN_EVALUATOR_FLOW_H

#include "analyses/conductivity/conductivity.h"

/* Over the stretch that is in the window; their product is its power. */
typedef struct BranchFlow {
  double current, drop;
} BranchFlow;

/* Along branch k of the circuit from its first node, or back. */
BranchFlow cn_flow_in_branch(const Conductivity *solved, const Vec4 *field, LocalIndex k, bool reversed);

/* From the particle to the wall. */
BranchFlow cn_flow_to_wall(const Conductivity *solved, const Vec4 *field, const WallContact *contact);

#endif
