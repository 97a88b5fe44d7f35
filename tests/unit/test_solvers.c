/* Every solver, on any number of threads, keeps the promise of `tol`. */
#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "agreement.h"
#include "check.h"
#include "evaluate.h"
#include "evaluator/evaluator.h"

static void check_trial(const Trial *trial, const char *solver, int threads, double tol) {
  char keywords[64];
  snprintf(keywords, sizeof keywords, "solver %s tol %g", solver, tol);
  CondnetEvaluator *evaluator = trial_evaluator(trial, keywords, threads);
  const int64_t contacts =
      assert_agrees_with_direct(trial, evaluator, &trial->packing.frame, 0, 1, tol);
  assert_int_equal(contacts, evaluator->result.contacts);
  condnet_evaluator_destroy(evaluator);
}

/* CONDNET_TRIALS=2000 makes a longer search. */
static uint64_t trials(void) {
  const char *text = getenv("CONDNET_TRIALS");
  return text ? strtoull(text, NULL, 10) : 60;
}

enum { MOST_THREADS = 256 };

static int threads_of_process(long ids[MOST_THREADS]) {
  DIR *tasks = opendir("/proc/self/task");
  assert_non_null(tasks);
  int count = 0;
  for (const struct dirent *entry; tasks && count < MOST_THREADS && (entry = readdir(tasks));) {
    if (entry->d_name[0] != '.') {
      ids[count++] = strtol(entry->d_name, NULL, 10);
    }
  }
  assert_int_equal(tasks ? closedir(tasks) : -1, 0);
  return count;
}

/* It runs first, since OpenMP keeps the threads that it has started. MPI's own may end meanwhile.
 */
static void cholmod_starts_no_threads_of_its_own(void **state) {
  (void)state;
  long before[MOST_THREADS];
  long after[MOST_THREADS];
  const int count_before = threads_of_process(before);
  Packing packing = packing_random(3, 3000, 8, 1);
  assert_int_equal(evaluate(&packing.frame, "solver cholmod").iterations, 1);
  const int count_after = threads_of_process(after);
  int old = 0;
  for (int i = 0; i < count_after; i++) {
    for (int j = 0; j < count_before; j++) {
      old += after[i] == before[j];
    }
  }
  assert_int_equal(old, count_after);
  packing_free(&packing);
}

static void each_solver_agrees_with_the_direct_one(void **state) {
  (void)state;
  static const char *const solvers[] = {"cg", "auto", "cholmod"};
  static const double tolerances[] = {1e-6, 1e-2, 1e-6, 1e-9, 1e-4};
  for (uint64_t seed = 0; seed < trials(); seed++) {
    Trial trial = trial_make(seed, 1500);
    check_trial(&trial, solvers[seed % 3], 1, tolerances[seed % 5]);
    packing_free(&trial.packing);
  }
}

static void threads_change_nothing(void **state) {
  (void)state;
  if (!CONDNET_HAVE_OPENMP) {
    skip();
  }
  static const char *const solvers[] = {"cg", "cg", "klu", "auto", "cholmod"};
  static const int counts[] = {900, 900, 900, 5, 40, 900, 200};
  for (uint64_t seed = 0; seed < trials(); seed++) {
    Trial trial = trial_make(seed + 100000, counts[seed % 7]);
    check_trial(&trial, solvers[seed % 5], 3 + (int)(seed % 3), 1e-6);
    packing_free(&trial.packing);
  }
}

/* Seed 48 has clusters that only one field drives, which the coarse system must not disturb in the
 * other; in 100085, a subdomain's only way to ground is its own weak boundary edge. */
static void rare_networks_agree_too(void **state) {
  (void)state;
  Trial idle_lanes = trial_make(48, 1500);
  check_trial(&idle_lanes, "cg", 1, 1e-9);
  packing_free(&idle_lanes.packing);
  Trial weak_ground = trial_make(100085, 900);
  check_trial(&weak_ground, "cg", 4, 1e-6);
  packing_free(&weak_ground.packing);
}

/* Small steps keep the contact list and large ones renew it; at the threshold the spanning cluster
 * comes and goes. */
static void a_series_agrees_with_fresh_evaluations(void **state) {
  (void)state;
  int changes = 0;
  int64_t layouts = 0;
  enum { SERIES = 8, FRAMES = 16 };
  for (uint64_t seed = 0; seed < SERIES; seed++) {
    const int dim = 2 + (int)(seed % 2);
    Trial trial = seed < 4 ? (Trial){packing_random(dim, 700, dim == 2 ? 4.512 : 2.735, seed), ""}
                           : trial_make(seed + 200000, 700);
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", seed % 4 < 2 ? 1 : 3);
    int spanned = -1;
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
      trial_stir(&trial, 0.002, frame % 4 == 3 ? 0.15 : 0.008, 1000 * seed + frame);
      assert_agrees_with_direct(&trial, evaluator, &trial.packing.frame, 0, 1, 1e-6);
      changes += spanned >= 0 && spanned != evaluator->result.spans[0];
      spanned = evaluator->result.spans[0];
    }
    layouts += evaluator->pipelines->conductivity.solver.cache.layout;
    condnet_evaluator_destroy(evaluator);
    packing_free(&trial.packing);
  }
  assert_true(changes >= 4);
  assert_int_in_range(layouts, 2 * SERIES, SERIES * FRAMES * 3 / 4);
}

static int iterations_of(CondnetEvaluator *evaluator, const CondnetFrame *frame) {
  const CondnetResult *result = NULL;
  assert_int_equal(condnet_evaluator_run(evaluator, frame, &result, NULL), CONDNET_OK);
  return result->iterations;
}

/* Only an evaluator that is not asked for detail prunes every frame. */
static void pruning_changes_no_k(void **state) {
  (void)state;
  int pruned_and_conducting = 0;
  for (uint64_t seed = 0; seed < trials() / 2; seed++) {
    Trial trial = trial_make(seed + 500000, 700);
    CondnetEvaluator *pruning = trial_evaluator(&trial, "solver cg tol 1e-8", 1 + (int)(seed % 3));
    CondnetEvaluator *whole = trial_evaluator(&trial, "solver klu tol 1e-10", 1);
    for (uint64_t frame = 0; frame < 4; frame++) {
      iterations_of(pruning, &trial.packing.frame);
      iterations_of(whole, &trial.packing.frame);
      assert_true(frame == 0 || !whole->pipelines->conductivity.subnetwork.particle);
      assert_int_equal(condnet_evaluator_detail(whole, 0, NULL, NULL, NULL), CONDNET_OK);
      assert_same_results(&pruning->result, &whole->result, 1e-8);
      pruned_and_conducting +=
          pruning->pipelines->conductivity.subnetwork.particle && pruning->result.scalar > 0;
      trial_stir(&trial, 0.002, 0.01, 1000 * seed + frame);
    }
    condnet_evaluator_destroy(whole);
    condnet_evaluator_destroy(pruning);
    packing_free(&trial.packing);
  }
  assert_true(pruned_and_conducting >= 10);
}

static void a_warm_start_survives_a_new_order(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    Trial trial = {packing_random(dim, 3000, 7, 3), ""};
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "solver cg", 1);
    assert_true(iterations_of(evaluator, &trial.packing.frame) > 5);
    Packing reversed = packing_share(&trial.packing, 0, 1);
    for (int64_t i = 0; i < 3000; i++) {
      reversed.id[i] = trial.packing.id[2999 - i];
      for (int k = 0; k < 3; k++) {
        reversed.position[3 * i + k] = trial.packing.position[3 * (2999 - i) + k];
      }
    }
    assert_int_equal(iterations_of(evaluator, &reversed.frame), 1);
    condnet_evaluator_destroy(evaluator);
    packing_free(&reversed);
    packing_free(&trial.packing);
  }
}

/* Dense layers between thin poor ones look fit for relaxation, but are beyond single precision. */
static void a_slow_method_gives_way_to_a_stronger_one(void **state) {
  (void)state;
  Trial trial = {packing_crystal(SIMPLE_CUBIC, 60, 4, 4), "material 2 1e-11"};
  uint64_t seed = 1;
  for (int64_t i = 0; i < trial.packing.frame.count; i++) {
    const bool poor = (int)trial.packing.position[3 * i] % 6 == 0;
    trial.packing.type[i] = poor ? 2 : 1;
    trial.packing.radius[i] = random_uniform(&seed) < 0.05 ? 0.1 : 0.5;
  }
  CondnetEvaluator *evaluator = trial_evaluator(&trial, "", 1);
  assert_agrees_with_direct(&trial, evaluator, &trial.packing.frame, 0, 1, 1e-6);
  const Solver *solver = &evaluator->pipelines->conductivity.solver;
  assert_int_equal(solver->chain.method[0], METHOD_TWO_LEVEL);
  assert_int_equal(solver->current, 1);
  condnet_evaluator_destroy(evaluator);
  packing_free(&trial.packing);
}

/* The subgraph only guides the iteration and carries the bound's currents: K is the whole graph's.
 */
static void weak_edges_left_out_of_the_factor_still_count(void **state) {
  (void)state;
  Trial trial = {packing_random(3, 1500, 0.5, 7), "law tunnel 1 0.3 gap 1.5"};
  for (int threads = 1; threads <= 3; threads += 2) {
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "tol 1e-9", threads);
    assert_agrees_with_direct(&trial, evaluator, &trial.packing.frame, 0, 1, 1e-9);
    const Solver *solver = &evaluator->pipelines->conductivity.solver;
    assert_int_equal(solver->chain.method[solver->current], METHOD_SPARSIFIED);
    assert_true(cn_graph_branches(&solver->subgraph.graph) <
                0.9 * cn_graph_branches(&solver->core->graph));
    condnet_evaluator_destroy(evaluator);
  }
  packing_free(&trial.packing);
}

/* Strong islands in a sea of contacts that are `weak` times as conductive. */
static Outcome solve_islands(const char *weak) {
  Packing packing = packing_random(3, 1500, 7, 5);
  for (int i = 0; i < 1500; i++) {
    packing.type[i] = i % 5 == 0 ? 1 : 2;
  }
  char keywords[64];
  snprintf(keywords, sizeof keywords, "material 2 %s", weak);
  const Outcome outcome = try_evaluate(&packing.frame, keywords);
  packing_free(&packing);
  return outcome;
}

static void contrast_gives_the_right_k_or_an_error(void **state) {
  (void)state;
  const Outcome mild = solve_islands("1e-9");
  const Outcome steep = solve_islands("1e-18");
  assert_int_equal(steep.status, CONDNET_OK);
  assert_near(steep.result.K[0] / 1e-18, mild.result.K[0] / 1e-9, 2e-6 * mild.result.K[0] / 1e-9);
  const Outcome absurd = solve_islands("1e-60");
  if (absurd.status == CONDNET_OK) {
    assert_near(absurd.result.K[0] / 1e-60, mild.result.K[0] / 1e-9,
                2e-6 * mild.result.K[0] / 1e-9);
  } else {
    assert_int_equal(absurd.status, CONDNET_ERROR_SOLVER);
    assert_contains(absurd.error.message, "too weak beside the strongest");
    assert_true(isnan(absurd.result.K[0]));
  }
}

/* One sphere touches thousands, and is an ordinary node to the solver all the same. */
static void a_large_particle_among_small_ones(void **state) {
  (void)state;
  Trial trial = {packing_random(3, 4000, 3, 11), "law hertz 1"};
  const double side = trial.packing.frame.cell[0][0];
  packing_add(&trial.packing, 0, 0, 0, 0.3 * side);
  packing_add(&trial.packing, side / 2, side / 2, side / 2, 0.2 * side);
  check_trial(&trial, "cg", 1, 1e-6);
  check_trial(&trial, "cg", 4, 1e-6);
  packing_free(&trial.packing);
}

/* The frame's own list of the same contacts gives the same network. */
static void listed_pairs_agree_with_the_search(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 12; seed++) {
    Trial trial = trial_make(seed + 300000, 600);
    CondnetEvaluator *searching = trial_evaluator(&trial, "", 1);
    const CondnetContacts *contacts = NULL;
    iterations_of(searching, &trial.packing.frame);
    assert_int_equal(
        condnet_evaluator_detail(searching, CONDNET_DETAIL_CONTACTS, NULL, &contacts, NULL), 0);
    CondnetFrame listed = trial.packing.frame;
    listed.has_pairs = 1;
    listed.pair_count = contacts->count;
    listed.pair_ids = contacts->ids;
    CondnetEvaluator *evaluator = trial_evaluator(&trial, "", 1 + (int)(seed % 4));
    assert_agrees_with_direct(&trial, evaluator, &listed, 0, 1, 1e-6);
    condnet_evaluator_destroy(evaluator);
    condnet_evaluator_destroy(searching);
    packing_free(&trial.packing);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cholmod_starts_no_threads_of_its_own),
      cmocka_unit_test(each_solver_agrees_with_the_direct_one),
      cmocka_unit_test(threads_change_nothing),
      cmocka_unit_test(rare_networks_agree_too),
      cmocka_unit_test(a_series_agrees_with_fresh_evaluations),
      cmocka_unit_test(pruning_changes_no_k),
      cmocka_unit_test(a_warm_start_survives_a_new_order),
      cmocka_unit_test(a_slow_method_gives_way_to_a_stronger_one),
      cmocka_unit_test(weak_edges_left_out_of_the_factor_still_count),
      cmocka_unit_test(contrast_gives_the_right_k_or_an_error),
      cmocka_unit_test(a_large_particle_among_small_ones),
      cmocka_unit_test(listed_pairs_agree_with_the_search),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
