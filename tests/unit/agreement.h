/* Seeded networks of many kinds, and the check that two evaluations of one agree. */
#ifndef CN_TESTS_AGREEMENT_H
#define CN_TESTS_AGREEMENT_H

#include "packing.h"

enum { KEYWORDS_TEXT = 256 };

typedef struct Trial {
  Packing packing;
  char keywords[KEYWORDS_TEXT];
} Trial;

/* By the seed: 2D or 3D; dense, at the threshold or sparse; any boundary; even conductances, or a
 * contrast of 1e12; a tilted box or not; some particles that insulate. */
Trial trial_make(uint64_t seed, int count);

/* Shears the box by `strain`, and moves each particle by up to `distance` along each axis. */
void trial_stir(Trial *trial, double strain, double distance, uint64_t seed);

/* An evaluator with more keywords, and threads however few the particles. */
CondnetEvaluator *trial_evaluator(const Trial *trial, const char *keywords, int threads);

/* Every `stride`th particle from `first`, in the same box. */
Packing packing_share(const Packing *whole, int first, int stride);

/* Runs `share`, which is packing_share(whole, first, stride), through the evaluator, and the whole
 * through a new one with a direct solver. Fails unless the counts are the same, K is within its
 * stated error and that within `tol`, and each particle's and contact's results agree.
 * Returns the number of contacts that the evaluator reported here. */
int64_t assert_agrees_with_direct(const Trial *trial, CondnetEvaluator *evaluator,
                                  const CondnetFrame *share, int first, int stride, double tol);

/* The same counts and moments; K within the two bounds, of which the first is within `tol`. */
void assert_same_results(const CondnetResult *found, const CondnetResult *exact, double tol);

#endif
