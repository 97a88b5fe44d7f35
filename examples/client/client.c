/* libcondnet from C: K of a simple cubic crystal of Hertzian spheres as it is squeezed along z. */
#include <condnet.h>
#include <stdio.h>

enum { SIDE = 4, COUNT = SIDE * SIDE * SIDE };

/* Fills the frame with a periodic crystal whose spacing is `spacing[k]` along axis k. */
static void build_crystal(const double spacing[3], double position[COUNT][3], CondnetFrame *frame) {
  for (int i = 0; i < COUNT; i++) {
    const int site[3] = {i % SIDE, i / SIDE % SIDE, i / (SIDE * SIDE)};
    for (int k = 0; k < 3; k++) {
      position[i][k] = site[k] * spacing[k];
    }
  }
  frame->count = COUNT;
  frame->position = position[0];
  frame->has_box = 1;
  for (int k = 0; k < 3; k++) {
    frame->periodic[k] = 1;
    frame->cell[k][k] = SIDE * spacing[k];
  }
}

/* One evaluator serves the whole series, and starts each frame from the one before. */
static CondnetStatus squeeze(CondnetEvaluator *evaluator, CondnetError *error) {
  double position[COUNT][3];
  CondnetFrame frame = CONDNET_FRAME_INIT;
  puts("spacing z Kxx Kzz");
  for (int step = 1; step <= 4; step++) {
    const double spacing[3] = {0.99, 0.99, 1 - 0.01 * step};
    build_crystal(spacing, position, &frame);
    frame.step = step;
    const CondnetResult *result = NULL;
    const CondnetStatus status = condnet_evaluator_run(evaluator, &frame, &result, error);
    if (status != CONDNET_OK) {
      return status;
    }
    printf("%.2f %g %.6f %.6f\n", spacing[2], result->z, result->K[0], result->K[2]);
  }
  return CONDNET_OK;
}

int main(void) {
  CondnetError error;
  CondnetOptions *options = NULL;
  CondnetEvaluator *evaluator = NULL;

  CondnetStatus status = condnet_options_create(&options, &error);
  if (status == CONDNET_OK) {
    status = condnet_options_set(options, "radius 0.5 law hertz 10", &error);
  }
  if (status == CONDNET_OK) {
    status = condnet_evaluator_create(&evaluator, options, &error);
  }
  if (status == CONDNET_OK) {
    status = squeeze(evaluator, &error);
  }
  if (status != CONDNET_OK) {
    fprintf(stderr, "client: %s\n", error.message);
  }
  condnet_evaluator_destroy(evaluator);
  condnet_options_destroy(options);
  return status == CONDNET_OK ? 0 : 1;
}
