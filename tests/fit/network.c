/* `law continuum` with any values of its fitted constants. Loaded by library.py. */
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "models/continuum/fitted.h"
#include "options/options.h"
#include "resolved.h"

#define CONSTANT(member) \
  { #member, offsetof(FittedConstants, member) }

/* The other members are 0, and stay so. */
static const struct {
  const char *name;
  size_t offset;
} CONSTANTS[] = {
    CONSTANT(discs.crowding[1]),   CONSTANT(discs.strip[0]),     CONSTANT(discs.strip[1]),
    CONSTANT(discs.gap_spot),      CONSTANT(discs.point[0]),     CONSTANT(discs.rim),
    CONSTANT(discs.sideways),      CONSTANT(discs.directed),     CONSTANT(spheres.crowding[0]),
    CONSTANT(spheres.crowding[1]), CONSTANT(spheres.gap_spot),   CONSTANT(spheres.point[0]),
    CONSTANT(spheres.point[1]),    CONSTANT(spheres.rim),        CONSTANT(spheres.sideways),
    CONSTANT(spheres.directed),    CONSTANT(throats.converging), CONSTANT(throats.moved)};

int fit_constant_count(void) { return sizeof CONSTANTS / sizeof *CONSTANTS; }

const char *fit_constant_name(int k) { return CONSTANTS[k].name; }

double fit_constant_shipped(int k) {
  return *(const double *)((const char *)&cn_fitted_constants + CONSTANTS[k].offset);
}

static CondnetFrame frame_of(const Composite *composite) {
  CondnetFrame frame = CONDNET_FRAME_INIT;
  frame.dim = composite->dim;
  frame.count = composite->count;
  frame.position = composite->position;
  frame.radius = composite->radius;
  frame.has_box = 1;
  for (int k = 0; k < 3; k++) {
    frame.cell[k][k] = composite->side[k];
    frame.periodic[k] = k < composite->dim;
  }
  return frame;
}

/* All particles conduct as the first. Says why if it fails. */
bool fit_network(const Composite *composite, const double *values, double K[6]) {
  FittedConstants constants = cn_fitted_constants;
  for (int k = 0; k < fit_constant_count(); k++) {
    *(double *)((char *)&constants + CONSTANTS[k].offset) = values[k];
  }
  char keywords[128];
  snprintf(keywords, sizeof keywords, "law continuum %.17g %.17g tol 1e-10 trust radii",
           composite->conductivity[0], composite->fluid);
  const CondnetFrame frame = frame_of(composite);
  CondnetOptions *options = NULL;
  CondnetEvaluator *evaluator = NULL;
  const CondnetResult *result = NULL;
  CondnetError error;
  bool works =
      !condnet_options_create(&options, &error) && !condnet_options_set(options, keywords, &error);
  if (works) {
    options->fitted = &constants;
    works = !condnet_evaluator_create(&evaluator, options, &error) &&
            !condnet_evaluator_run(evaluator, &frame, &result, &error);
  }
  if (works) {
    memcpy(K, result->K, sizeof result->K);
  } else {
    fprintf(stderr, "%s\n", error.message);
  }
  condnet_evaluator_destroy(evaluator);
  condnet_options_destroy(options);
  return works;
}
