/* A study: its plan, its packings, and the paper's claims and figures. */
#ifndef CN_CLI_STUDY_STUDY_H
#define CN_CLI_STUDY_STUDY_H

#include <stddef.h>

#include "generators/recipe.h"
#include "output/files/files.h"
#include "parallel/ranks.h"

/* ---- Plan ----
 * What a study consists of. Packing k depends on the plan and on k alone. */

enum { ALGORITHMS = 2, PLAN_TEXT = 1024 };

typedef struct StudyPlan {
  int dim;
  int64_t seed;
  int64_t packings[ALGORITHMS];
  Recipe recipe[ALGORITHMS];
} StudyPlan;

typedef struct Job {
  Algorithm algorithm;
  int64_t seed;
  int level;        /* which of the parameter's values */
  double parameter; /* F12 or B22 */
} Job;

/* The two algorithms differ in these. */
typedef struct ParameterSeries {
  const char *name, *parameter, *keyword;
  int levels;
  int first, per_unit; /* level l has the parameter (first + l) / per_unit */
} ParameterSeries;

enum { MOST_LEVELS = 51 };
extern const ParameterSeries study_series[ALGORITHMS];

extern const Keyword plan_keywords[];

/* Call plan_start, then read the keywords of the plan and its recipes, then call plan_finish. */
void plan_start(StudyPlan *plan);
CondnetStatus plan_finish(StudyPlan *plan, CondnetError *error);

static inline int64_t plan_total(const StudyPlan *plan) {
  return plan->packings[0] + plan->packings[1];
}

/* The algorithms are evenly interleaved, so that any stretch of a study takes equally long. */
Job plan_job(const StudyPlan *plan, int64_t k);
Recipe plan_recipe(const StudyPlan *plan, const Job *job);

/* All its settings, a line "keyword value" each. */
void plan_describe(const StudyPlan *plan, char text[PLAN_TEXT]);

/* ---- Row ----
 * What is kept of one packing, and its line in packings.csv. */

typedef enum Rule { RULE_LINEAR, RULE_CUT, RULES } Rule;
extern const char *const study_rules[RULES];

/* Only doubles, here and in StudyRow, so that ranks exchange rows as arrays. */
typedef struct Measurement {
  double sampled, z, volume;
  double K[6], A[6], Klat[6], Kaff[6];
} Measurement;

typedef struct StudyRow {
  double particles, contacts;
  double diameter; /* the mean */
  double box_dimension;
  Measurement reading[RULES];
} StudyRow;

enum { ROW_VALUES = sizeof(StudyRow) / sizeof(double), ROW_TEXT = 2048 };

/* Lines end in a newline. */
void row_header(char text[ROW_TEXT]);
void row_format(const Job *job, const StudyRow *row, char text[ROW_TEXT]);
/* False unless `text` is a whole line, and of this job. */
bool row_parse(const Job *job, const char *text, StudyRow *row);

/* ---- Folder ----
 * A study's folder. study.txt holds the format's version and the plan; packings.csv holds the rows
 * of the first packings, in order, and only ever grows by whole rows. */

typedef struct Folder {
  const char *path;
  const StudyPlan *plan;
  StudyRow *rows; /* room for the whole plan */
  int64_t done;
  int table; /* the descriptor of packings.csv, which is locked; -1 before that */
  off_t size;
} Folder;

/* Starts a study, or reads back what there is of the same one. folder_close must follow, whatever
 * the status. */
CondnetStatus folder_open(Folder *folder, const char *path, const StudyPlan *plan,
                          CondnetError *error);
/* Stores the next `count` rows. */
CondnetStatus folder_append(Folder *folder, const StudyRow *rows, int64_t count,
                            CondnetError *error);
void folder_close(Folder *folder);

void folder_file(const Folder *folder, const char *name, char path[CN_OUTPUT_PATH]);

/* ---- Measure ----
 * One packing of a study: made once, and evaluated under each boundary rule. */

/* Starts as all zeros. Nothing passes from one packing to the next, not even a solver's starting
 * guess, so a row is the same whichever worker makes it. */
typedef struct Realisation {
  Job job;
  CondnetGenerator *generator;
  const CondnetFrame *frame;
  CondnetEvaluator *evaluator;
  const CondnetResult *result;
} Realisation;

CondnetStatus realisation_make(Realisation *realisation, const StudyPlan *plan, const Job *job,
                               CondnetError *error);
CondnetStatus realisation_evaluate(Realisation *realisation, Rule rule, CondnetError *error);
void realisation_free(Realisation *realisation);

CondnetStatus study_measure(const StudyPlan *plan, int64_t k, StudyRow *row, CondnetError *error);

/* ---- Campaign ----
 * Measures the packings that a folder lacks, on all threads of all ranks. */

/* Collective. Only rank 0 has an open folder. */
CondnetStatus campaign_run(const StudyPlan *plan, Folder *folder, const Ranks *ranks, int threads,
                           CondnetError *error);

/* ---- Sample ----
 * The quantities that the paper plots, for the packings of one algorithm under one rule.
 * Rc is 1, X0 is the deviator of X, and the lattice model is Klat = f A. */

typedef enum Prediction { MODEL_LATTICE, MODEL_PRINTED, MODEL_BOUND, MODELS } Prediction;
typedef enum Invariant { INVARIANT_TRACE, INVARIANT_DETERMINANT, INVARIANTS } Invariant;

typedef struct StudyPoint {
  int level;
  double z, box_dimension;
  double measured[INVARIANTS];          /* of K */
  double predicted[MODELS][INVARIANTS]; /* Klat, Jagota and Hui's N_V D^2 A / 4, and Kaff */
  double scaled_trace;                  /* tr K det A, times 4 D in 3D: (z - 2)^(dim - 1) z */
  double fabric_deviator;               /* |A0| */
  double scaled_deviator;               /* K0 : A0 / (f |A0|), predicted as |A0|; NaN if f is 0 */
  double angle;                         /* degrees from A's major axis to K's; NaN without one */
} StudyPoint;

typedef struct Sample {
  int dim;
  Algorithm algorithm;
  int64_t count;
  StudyPoint *point;
  double *scratch; /* room for one number a point */
} Sample;

/* Of all the stored rows, by algorithm. samples_free must follow, whatever the status. */
CondnetStatus samples_gather(Sample samples[ALGORITHMS], const Folder *folder, Rule rule,
                             CondnetError *error);
void samples_free(Sample samples[ALGORITHMS]);

/* (predicted - measured) / measured; NaN if nothing was measured. */
double point_error(const StudyPoint *point, Prediction model, Invariant invariant);

/* Sums for a mean and a standard deviation. Starts as all zeros, and passes over NaN. */
typedef struct RunningMean {
  double count, sum, squares;
} RunningMean;

void tally_add(RunningMean *tally, double value);
double tally_mean(const RunningMean *tally);
double tally_deviation(const RunningMean *tally);

/* Passes over NaN, and reorders the values. NaN if there is none. */
double quantile(double *values, int64_t count, double share);

/* ---- Claims ----
 * The paper's claims, each with a measure and a test. */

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

/* ---- Figures ----
 * The paper's figures. `extension` is png, svg or pdf. */

/* RULE_trace, RULE_deviator, RULE_angle, RULE_trace_error and RULE_determinant_error. */
CondnetStatus figures_draw_data(const Folder *folder, const Sample samples[ALGORITHMS], Rule rule,
                                const char *extension, CondnetError *error);

/* example_dense, example_aggregate and histogram, for the algorithms that the plan has. */
CondnetStatus figures_draw_examples(const Folder *folder, const char *extension,
                                    CondnetError *error);

/* Before the study runs: these fail if a figure's name belongs to a file of another kind. */
CondnetStatus figures_check_data(const Folder *folder, Rule rule, const char *extension,
                                 CondnetError *error);
CondnetStatus figures_check_examples(const Folder *folder, const char *extension,
                                     CondnetError *error);

#endif
