/* What a series has decided: whether its particles are a bed in their periodic box. */
#ifndef CN_EVALUATOR_HISTORY_H
#define CN_EVALUATOR_HISTORY_H

#include "checks/checks.h"

/* It outlasts a failure and a change of team. */
typedef struct History {
  bool has_started; /* a frame with particles has been evaluated */
  Bed bed;
  bool is_deformed; /* the periodic box has been, so a gap in it is no bed's end */
  Vec4 cell[3];     /* of the last frame, as are the next two */
  int64_t step, particles;
} History;

/* The search for one frame's bed. */
typedef struct BedSearch {
  History *history;
  enum { BED_KNOWN, BED_CLOSED, BED_FOUND } stage; /* what the frame is evaluated round */
  bool is_void;                                    /* a gap has opened in a deformed box */
} BedSearch;

BedSearch cn_bed_search_begin(History *history, const CondnetFrame *frame);

/* Collective, after each evaluation. True if it has changed the history's bed, so that the frame
 * has to be evaluated again. */
bool cn_bed_search_revise(Part *part, BedSearch *search, const SolvedFrame *solved_frame,
                          CheckCache *check_cache);

/* Warns of a void, and enters the frame in the history. */
void cn_bed_search_end(Part *part, const BedSearch *search, const CondnetResult *result);

#endif
