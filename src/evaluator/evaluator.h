/* The evaluator behind the public handle. */
#ifndef CN_EVALUATOR_EVALUATOR_H
#define CN_EVALUATOR_EVALUATOR_H

#include "checks/tally.h"
#include "checks/zero.h"
#include "evaluator/columns.h"
#include "evaluator/detail.h"
#include "evaluator/step.h"

struct CondnetEvaluator {
  CondnetOptions options; /* with the defaults of the last frame */
  int most_threads;
  int64_t particles_a_thread; /* with fewer, a thread costs more than it saves */
  double team_particles;      /* the mean on a rank when the team was formed; -1 to form it anew */
  Team team;
  History history;
  double decays, next_decays; /* the gap of a law that finds its own; see gap_search.h */
  Pipeline *pipelines;        /* one a thread */
  CondnetFrame frame;
  bool solved;
  CondnetResult result;
  CondnetWarning warning_kind[CN_MOST_WARNINGS];
  const char *warning_text[CN_MOST_WARNINGS];
  char why_zero[CN_WHY_TEXT];
  WarningTally tally;
  Steps steps;
  Detail detail;
};

/* Refuses a frame from another release's header, and a dim other than 2 or 3. */
CondnetStatus cn_frame_check(const CondnetFrame *frame, CondnetError *error);
/* The same; `copy` is all 0 if the frame cannot be read. */
CondnetStatus cn_frame_accept(const CondnetFrame *frame, CondnetFrame *copy, CondnetError *error);

/* After a run: puts its warnings, and why K is 0, into the result and the tally. */
void cn_remarks_collect(CondnetEvaluator *evaluator);

/* After a failure, when nothing in them can be trusted. */
void cn_evaluator_reset_pipelines(CondnetEvaluator *evaluator);

#endif
