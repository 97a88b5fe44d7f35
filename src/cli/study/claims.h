/* The paper's claims, each with a measure and a test. */
#ifndef CN_CLI_STUDY_CLAIMS_H
#define CN_CLI_STUDY_CLAIMS_H

#include "cli/study/sample.h"

typedef struct Finding {
  bool made; /* false if the sample has nothing to say on the claim */
  bool holds;
  double value;
  char text[64];
} Finding;

typedef struct Claim {
  const char *key, *statement, *measure, *test;
  Finding (*find)(const Sample *sample, const struct Claim *claim);
  Prediction model;
  Invariant invariant;
} Claim;

/* Ends with a NULL key. */
extern const Claim study_claims[];

/* Markdown that also reads well on a terminal. */
void claims_print_table(FILE *file, const Sample samples[ALGORITHMS], Rule rule);
/* One object on one line. */
void claims_print_json(FILE *file, const Sample samples[ALGORITHMS], Rule rule);

#endif
