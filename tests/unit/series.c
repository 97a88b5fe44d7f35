#include "series.h"

#include <math.h>
#include <stdio.h>

#include "check.h"
#include "evaluate.h"
#include "evaluator/evaluator.h"

enum { PARTICLES = 700, FRAMES = 40 };
enum { LEAVE = 9, CRACK = 14, HEAL = 17, FLIP = 23, MIGRATE = 28, RETURN = 33, ABSENT = 20 };

Trial series_trial(uint64_t seed) {
  const int dim = 2 + (int)(seed % 2);
  Trial trial = {.packing = packing_random(dim, PARTICLES, dim == 2 ? 7 : 4.8, seed)};
  const double side = trial.packing.frame.cell[0][0];
  static const char *const boundaries[] = {"boundary linear", "boundary plates y", ""};
  const uint64_t rule = seed / 2 % 5;
  const int length =
      snprintf(trial.keywords, KEYWORDS_TEXT, "material 2 0 %s", seed % 3 ? "" : "law hertz 2 ");
  if (rule >= 2) {
    snprintf(trial.keywords + length, KEYWORDS_TEXT - length, "%s window y %g %g",
             boundaries[rule - 2], 0.03 * side, 0.97 * side);
  }
  return trial;
}

/* Type 2 insulates, which breaks contacts under a layout that lasts. */
static void set_types(Packing *packing, int frame, uint64_t seed) {
  const double middle = packing->frame.cell[1][1] / 2;
  for (int64_t i = 0; i < packing->frame.count; i++) {
    const bool cracked =
        frame >= CRACK && frame < HEAL && fabs(packing->position[3 * i + 1] - middle) < 0.8;
    const bool flickers = random_uniform(&seed) < 0.006 && frame % 7 > 2;
    packing->type[i] = cracked || flickers ? 2 : 1;
  }
}

static void advance(Trial *trial, int frame, uint64_t seed) {
  CondnetFrame *whole = &trial->packing.frame;
  trial_stir(trial, 0.0005, 0.003, seed);
  whole->count += frame == LEAVE ? -ABSENT : frame == RETURN ? ABSENT : 0;
  if (frame == FLIP) {
    whole->cell[1][0] -= whole->cell[0][0];
  }
  set_types(&trial->packing, frame, seed);
}

/* Without the detail, which would make the next frame's first guess more than accurate. */
static void check_results(const Trial *trial, CondnetEvaluator *evaluator,
                          const CondnetFrame *share) {
  CondnetEvaluator *cold = trial_evaluator(trial, "solver klu tol 1e-10", 1);
  assert_int_equal(condnet_evaluator_run(cold, &trial->packing.frame, NULL, NULL), CONDNET_OK);
  assert_int_equal(condnet_evaluator_run(evaluator, share, NULL, NULL), CONDNET_OK);
  assert_same_results(&evaluator->result, &cold->result, evaluator->options.tol);
  condnet_evaluator_destroy(cold);
}

Shortcuts series_check(Trial *trial, CondnetEvaluator *evaluator, uint64_t seed, int rank,
                       int ranks) {
  Shortcuts history = {0};
  CondnetResult last = {0};
  int searches = 0;
  for (int frame = 0; frame < FRAMES; frame++) {
    advance(trial, frame, 1000 * seed + (uint64_t)frame);
    const int first = (rank + (frame >= MIGRATE)) % ranks;
    Packing share = packing_share(&trial->packing, first, ranks);
    if (frame % 3 == 2) {
      assert_agrees_with_direct(trial, evaluator, &share.frame, first, ranks,
                                evaluator->options.tol);
    } else {
      check_results(trial, evaluator, &share.frame);
    }
    packing_free(&share);
    const Pipeline *pipeline = evaluator->pipelines;
    history.contracted +=
        pipeline->conductivity.block.number && pipeline->conductivity.block.searches == searches;
    history.repaired = (int)pipeline->conductivity.solver.cache.repairs;
    history.topologies +=
        last.clusters != evaluator->result.clusters || last.backbone != evaluator->result.backbone;
    searches = pipeline->conductivity.block.searches;
    last = evaluator->result;
  }
  return history;
}
