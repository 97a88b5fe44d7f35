/* One evaluation through the public interface. */
#ifndef CN_TESTS_EVALUATE_H
#define CN_TESTS_EVALUATE_H

#include <stdbool.h>

#include "condnet.h"

/* A result that outlives its evaluator; its pointers are NULL. */
typedef struct Outcome {
  CondnetStatus status;
  CondnetError error;
  CondnetResult result;
  unsigned warnings; /* 1 << kind of each */
} Outcome;

/* These fail the test on a bad keyword. */
CondnetOptions *make_options(const char *keywords);
CondnetEvaluator *make_evaluator(const char *keywords);

/* From now on `law continuum` takes its network, whatever the geometry, or does so no longer. */
void keep_to_network(bool keeps);

Outcome try_evaluate(const CondnetFrame *frame, const char *keywords);
/* Fails the test unless the evaluation succeeds. */
CondnetResult evaluate(const CondnetFrame *frame, const char *keywords);

static inline bool warned(const Outcome *outcome, CondnetWarning kind) {
  return outcome->warnings & (1U << kind);
}

#endif
