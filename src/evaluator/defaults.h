/* The defaults that depend on the frame: `bodies` and `gap`. */
#ifndef CN_EVALUATOR_DEFAULTS_H
#define CN_EVALUATOR_DEFAULTS_H

#include "options/options.h"
#include "parallel/ranks.h"

/* Collective. Sets `bodies`, `gap` and `rounding` for this frame. `decays` is the gap of a law that
 * chooses its own, in its decay lengths. */
CondnetStatus cn_defaults_resolve(CondnetOptions *options, const CondnetFrame *frame,
                                  const Ranks *ranks, double decays, CondnetError *error);

/* Whether the law chooses the gap of this frame. */
bool cn_defaults_seek_gap(const CondnetOptions *options, const CondnetFrame *frame);

#endif
