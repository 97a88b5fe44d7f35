/* What the solver does only in a steady series: it mends its scales and the arcs of its bound
 * where contacts have changed, and relaxes round them first. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "agreement.h"
#include "check.h"
#include "evaluator/evaluator.h"
#include "solver/iterative/internal.h"

enum { PARTICLES = 2000, FRAMES = 14, MOST_THREADS = 2 };

/* Of each thread. */
typedef struct Findings {
  CondnetEvaluator *evaluator;
  int faults[MOST_THREADS], emptied[MOST_THREADS];
  double drift[MOST_THREADS]; /* of the residual that relaxation leaves, from the true one */
  Vec4 before, removed, after;
} Findings;

static bool has_branch(const Incidence *incidence, Arc arc, double resistance) {
  bool found = false;
  for (End end = incidence->star[arc.from].head; end >= 0; end = incidence->next[end]) {
    found |= cn_far_node(incidence, end) == arc.to &&
             fabs(arc.share / (incidence->branches.g[end >> 1] * resistance) - 1) < 1e-14;
  }
  return found;
}

/* The arcs must be this frame's branches, and pass all of a node's charge on to nodes that have not
 * yet had their turn. Only the root of a subdomain may keep it. */
static void inspect_flow(Part *part, void *context) {
  Findings *findings = context;
  const Solver *solver = &findings->evaluator->pipelines[part->thread].conductivity.solver;
  const System *system = solver->problem.matrix;
  const Orientation *orientation = &solver->bound.orientation;
  const Sweep *flow = &orientation->flow;
  double *passed = CN_ZEROED(part, LIFE_SCRATCH, flow->count, double);
  int *roots = CN_ZEROED(part, LIFE_SCRATCH, orientation->subdomain_count, int);
  int *faults = &findings->faults[part->thread];
  for (const Arc *arc = flow->arc; arc < flow->arc + flow->arc_count; arc++) {
    findings->emptied[part->thread] += arc->share == 0;
    *faults +=
        arc->share != 0 && (!has_branch(system->incidence, *arc, flow->resistance[arc->from]) ||
                            passed[arc->to] > 0 || system->state[arc->to] == NODE_FIXED ||
                            orientation->subdomain[arc->to] != orientation->subdomain[arc->from]);
    passed[arc->from] += arc->share;
  }
  for (LocalIndex v = 0; v < flow->count; v++) {
    const LocalIndex subdomain = orientation->subdomain[v];
    const double all = passed[v] + (subdomain == 0 ? system->ground[v] * flow->resistance[v] : 0);
    if (system->state[v] != NODE_FIXED && fabs(all - 1) > 1e-14) {
      *faults += all != 0 || subdomain == 0 || ++roots[subdomain] > 1;
    }
  }
}

/* The kept scales must be those of a new splitting. */
static void inspect_scales(Part *part, void *context) {
  Findings *findings = context;
  const Solver *solver = &findings->evaluator->pipelines[part->thread].conductivity.solver;
  const KeptScales *kept = &solver->cache.coarse.scales;
  System system = *solver->problem.matrix;
  system.altered = (Alterations){0};
  const Splitting split = cn_split(part, &system, false, &(KeptScales){0});
  int *faults = &findings->faults[part->thread];
  *faults += kept->level_count != split.level.count || kept->incoming_count != split.incoming.count;
  for (LocalIndex v = 0; v < split.count; v++) {
    *faults += fabs(kept->scale[v] - split.scale[v]) > 1e-14 ||
               fabsf(kept->shape[v] - split.shape[v]) > 1e-6;
  }
}

static int count_mended_frames(int dim, int threads, uint64_t seed) {
  Trial trial = {.packing = packing_random(dim, PARTICLES, dim == 2 ? 6.5 : 4.8, seed)};
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", threads);
  int mended = 0;
  for (uint64_t frame = 0; frame < FRAMES; frame++) {
    trial_stir(&trial, 0.0005, 0.002, 100 * seed + frame);
    assert_agrees_with_direct(&trial, evaluator, &trial.packing.frame, 0, 1, 1e-6);
    const Solver *solver = &evaluator->pipelines->conductivity.solver;
    assert_int_equal(solver->chain.method[solver->current], METHOD_TWO_LEVEL);
    if (solver->problem.matrix->altered.are_known) {
      Findings findings = {.evaluator = evaluator};
      assert_int_equal(cn_team_run(&evaluator->team, inspect_flow, &findings, NULL), CONDNET_OK);
      assert_int_equal(cn_team_run(&evaluator->team, inspect_scales, &findings, NULL), CONDNET_OK);
      assert_int_equal(findings.faults[0] + findings.faults[1], 0);
      mended += findings.emptied[0] > 0;
    }
  }
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
  return mended;
}

static void a_mended_set_up_is_that_of_the_present_frame(void **state) {
  (void)state;
  for (int threads = 1; threads <= cn_team_threads_granted(MOST_THREADS); threads++) {
    for (int dim = 2; dim <= 3; dim++) {
      assert_int_in_range(count_mended_frames(dim, threads, (uint64_t)dim), FRAMES / 3, FRAMES);
    }
  }
}

/* What a host may do between two frames. */
typedef enum Event {
  EVENT_NONE,
  EVENT_REPEAT,
  EVENT_BAD_FRAME,
  EVENT_SHRINK,
  EVENT_GROW,
  EVENT_WRAP,
  EVENT_NEW_TYPES,
  EVENT_UNSEEN_FRAME,
  EVENT_ROUGH_DETAIL,
  EVENT_BOTH_DETAILS,
  EVENTS
} Event;

static void let_happen(Event event, Trial *trial, CondnetEvaluator *evaluator, uint64_t *seed) {
  Packing *packing = &trial->packing;
  const int64_t count = packing->frame.count;
  trial_stir(trial, event == EVENT_REPEAT ? 0 : 0.0002, event == EVENT_REPEAT ? 0 : 0.001, ++*seed);
  for (int64_t i = (int64_t)(200 * random_uniform(seed)); i < count; i += 200) {
    packing->radius[i] *= event == EVENT_SHRINK ? 0.3 : event == EVENT_GROW ? 1.02 : 1;
    packing->type[i] = event == EVENT_NEW_TYPES ? 3 - packing->type[i] : packing->type[i];
    for (int k = 0; k < 2 && event == EVENT_WRAP; k++) {
      packing->position[3 * i + k] += packing->frame.cell[1][k];
    }
  }
  if (event == EVENT_BAD_FRAME) {
    packing->radius[count / 2] *= -1;
    assert_int_equal(condnet_evaluator_run(evaluator, &packing->frame, NULL, NULL),
                     CONDNET_ERROR_DATA);
    packing->radius[count / 2] *= -1;
  } else if (event >= EVENT_UNSEEN_FRAME) {
    assert_int_equal(condnet_evaluator_run(evaluator, &packing->frame, NULL, NULL), CONDNET_OK);
    if (event != EVENT_UNSEEN_FRAME) {
      assert_int_equal(condnet_evaluator_detail(evaluator, 0, NULL, NULL, NULL), CONDNET_OK);
    }
    if (event == EVENT_BOTH_DETAILS) {
      assert_int_equal(
          condnet_evaluator_detail(evaluator, CONDNET_DETAIL_ACCURATE, NULL, NULL, NULL),
          CONDNET_OK);
    }
    trial_stir(trial, 0, 0.001, ++*seed);
  }
}

/* Returns how many frames had a mended set-up. */
static int run_through_events(int dim, int threads, const char *keywords, uint64_t seed) {
  Trial trial = {.packing = packing_random(dim, PARTICLES, dim == 2 ? 6.5 : 4.8, seed)};
  snprintf(trial.keywords, KEYWORDS_TEXT, "%s", keywords);
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", threads);
  int mended = 0;
  for (int frame = 0; frame < 3 * EVENTS; frame++) {
    let_happen(frame % 3 == 0 ? (Event)(frame / 3) : EVENT_NONE, &trial, evaluator, &seed);
    CondnetEvaluator *cold = trial_evaluator(&trial, "tol 1e-10", 1);
    const CondnetResult *found = NULL;
    const CondnetResult *exact = NULL;
    assert_int_equal(condnet_evaluator_run(cold, &trial.packing.frame, &exact, NULL), CONDNET_OK);
    assert_int_equal(condnet_evaluator_run(evaluator, &trial.packing.frame, &found, NULL), 0);
    assert_same_results(found, exact, 1e-6);
    condnet_evaluator_destroy(cold);
    const Solver *solver = &evaluator->pipelines->conductivity.solver;
    if (solver->chain.count > 0 && solver->chain.method[solver->current] == METHOD_TWO_LEVEL &&
        solver->problem.matrix->incidence) {
      Findings findings = {.evaluator = evaluator};
      assert_int_equal(cn_team_run(&evaluator->team, inspect_flow, &findings, NULL), CONDNET_OK);
      assert_int_equal(findings.faults[0] + findings.faults[1], 0);
      mended += solver->problem.matrix->altered.are_known;
    }
  }
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
  return mended;
}

static void no_event_between_frames_leaves_anything_stale(void **state) {
  (void)state;
  const int threads = cn_team_threads_granted(MOST_THREADS);
  assert_int_in_range(run_through_events(2, 1, "", 1), EVENTS, 3 * EVENTS);
  assert_int_in_range(run_through_events(3, threads, "", 2), EVENTS, 3 * EVENTS);
  run_through_events(2, 1, "material 2 0", 3);
}

static void spoil_and_relax(Part *part, void *context) {
  Findings *findings = context;
  const Problem *problem =
      &findings->evaluator->pipelines[part->thread].conductivity.solver.problem;
  const Graph *graph = &problem->matrix->graph;
  Vec4 *left = CN_TAKE(part, LIFE_SCRATCH, graph->count + graph->ghost_count, Vec4);
  Vec4 *measured = CN_TAKE(part, LIFE_SCRATCH, graph->count + graph->ghost_count, Vec4);
  for (LocalIndex v = 50; v < graph->count; v += 200) {
    problem->x[v] += cn_lane_mask(problem->lanes[v]);
  }
  const Vec4 before = problem->measure(part, problem, left);
  const Vec4 removed = cn_relax_locally(part, problem, before, left);
  const Vec4 after = problem->measure(part, problem, measured);
  for (LocalIndex v = 0; v < graph->count; v++) {
    findings->drift[part->thread] += cn_norm(left[v] - measured[v]);
  }
  if (part->thread == 0) {
    findings->before = before;
    findings->removed = removed;
    findings->after = after;
  }
}

static void local_relaxation_removes_a_local_error_and_keeps_the_residual_true(void **state) {
  (void)state;
  for (int threads = 1; threads <= cn_team_threads_granted(MOST_THREADS); threads++) {
    Trial trial = {packing_random(3, PARTICLES, 5.5, 4), "boundary plates y"};
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", threads);
    for (uint64_t frame = 0; frame < 4; frame++) {
      trial_stir(&trial, 0, 0.0005, frame);
      assert_int_equal(condnet_evaluator_run(evaluator, &trial.packing.frame, NULL, NULL), 0);
    }
    const Conductivity *kept = &evaluator->pipelines->conductivity;
    assert_non_null(kept->potentials.system.incidence);
    const double least = kept->potentials.energy[1];
    Findings findings = {.evaluator = evaluator};
    assert_int_equal(cn_team_run(&evaluator->team, spoil_and_relax, &findings, NULL), CONDNET_OK);
    assert_true(findings.drift[0] + findings.drift[1] < 1e-10);
    assert_true(fabs(findings.before[1] - findings.removed[1] - findings.after[1]) < 1e-12 * least);
    assert_true(findings.removed[1] > (threads == 1 ? 0.9 : 0.5) * (findings.before[1] - least));
    condnet_evaluator_destroy(evaluator);
    packing_free(&trial.packing);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_mended_set_up_is_that_of_the_present_frame),
      cmocka_unit_test(no_event_between_frames_leaves_anything_stale),
      cmocka_unit_test(local_relaxation_removes_a_local_error_and_keeps_the_residual_true),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
