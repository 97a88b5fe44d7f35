/* The evaluator behind the public handle. */
#ifndef CN_EVALUATOR_EVALUATOR_H
#define CN_EVALUATOR_EVALUATOR_H

#include "evaluator/detail.h"

struct CondnetEvaluator {
  CondnetOptions options;
  int most_threads;
  int64_t particles_a_thread; /* with fewer, a thread costs more than it saves */
  double team_particles;      /* the mean on a rank when the team was formed; -1 to form it anew */
  Team team;
  Pipeline *pipelines; /* one a thread */
  CondnetFrame frame;
  bool solved;
  CondnetResult result;
  CondnetWarning warning_kind[CN_WARNING_KINDS];
  const char *warning_text[CN_WARNING_KINDS];
  Detail detail;
};

#endif
