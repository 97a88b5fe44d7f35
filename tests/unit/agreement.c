#include "agreement.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "check.h"
#include "evaluate.h"
#include "evaluator/evaluator.h"

static int draw(uint64_t *state, int choices) { return (int)(random_uniform(state) * choices); }

Trial trial_make(uint64_t seed, int count) {
  static const char *const boundaries[] = {"", "", "", "boundary linear", "boundary plates y"};
  static const double thresholds[] = {[2] = 4.512, [3] = 2.735};
  static const double densities[] = {0.7, 1.03, 1.15, 2.2};
  uint64_t state = 977 * seed + 5;
  const int dim = 2 + (int)(seed % 2);
  const bool tunnels = draw(&state, 3) == 0;
  const double z = thresholds[dim] * densities[draw(&state, 4)];
  Trial trial = {.packing = packing_random(dim, count, tunnels ? z / pow(1.5, dim) : z, seed)};
  const double side = trial.packing.frame.cell[0][0];
  /* At this contrast, rounding can keep `boundary bulk` from a proof of the tightest tolerances. */
  const char *law = tunnels           ? "law tunnel 1 0.0362 gap 0.5 boundary cut"
                    : draw(&state, 2) ? "law hertz 3"
                                      : "";
  const int rule = draw(&state, 5);
  int length = snprintf(trial.keywords, KEYWORDS_TEXT, "%s %s", law, boundaries[rule]);
  for (int k = 0; k < dim && rule >= 2; k++) {
    if (k == 1 || (rule < 4 && draw(&state, 2))) {
      length += snprintf(trial.keywords + length, KEYWORDS_TEXT - length, " window %c %g %g",
                         "xyz"[k], 0.1 * side, 0.85 * side);
    }
  }
  if (draw(&state, 4) == 0) {
    snprintf(trial.keywords + length, KEYWORDS_TEXT - length, " material 2 0 material 3 50");
    for (int i = 0; i < count; i += 9) {
      trial.packing.type[i] = 2 + i % 2;
    }
  }
  trial_stir(&trial, draw(&state, 2) * 0.15, 0, seed);
  return trial;
}

void trial_stir(Trial *trial, double strain, double distance, uint64_t seed) {
  Packing *packing = &trial->packing;
  packing->frame.cell[1][0] += strain * packing->frame.cell[1][1];
  for (int64_t i = 0; i < packing->frame.count; i++) {
    double *x = packing->position + 3 * i;
    x[0] += strain * x[1];
    for (int k = 0; k < packing->frame.dim; k++) {
      x[k] += distance * (2 * random_uniform(&seed) - 1);
    }
  }
}

CondnetEvaluator *trial_evaluator(const Trial *trial, const char *keywords, int threads) {
  char all[2 * KEYWORDS_TEXT];
  snprintf(all, sizeof all, "%s %s", trial->keywords, keywords);
  CondnetEvaluator *evaluator = make_evaluator(all);
  condnet_evaluator_set_threads(evaluator, threads);
  evaluator->particles_a_thread = 1;
  return evaluator;
}

Packing packing_share(const Packing *whole, int first, int stride) {
  Packing share = packing_box(1, 1, 1);
  for (int64_t i = first; i < whole->frame.count; i += stride) {
    const double *x = whole->position + 3 * i;
    packing_add(&share, x[0], x[1], x[2], whole->radius[i]);
    share.id[share.frame.count - 1] = whole->id[i];
    share.type[share.frame.count - 1] = whole->type[i];
  }
  const CondnetFrame own = share.frame;
  share.frame = whole->frame;
  share.frame.count = own.count;
  share.frame.position = own.position;
  share.frame.radius = own.radius;
  share.frame.id = own.id;
  share.frame.type = own.type;
  return share;
}

typedef struct Run {
  const CondnetResult *result;
  const CondnetParticles *particles;
  const CondnetContacts *contacts;
} Run;

static Run run_in_detail(const Trial *trial, CondnetEvaluator *evaluator,
                         const CondnetFrame *frame) {
  const int all = CONDNET_DETAIL_ACCURATE | CONDNET_DETAIL_FABRIC | CONDNET_DETAIL_CONTACTS;
  Run run = {0};
  CondnetError error;
  if (condnet_evaluator_run(evaluator, frame, &run.result, &error) != CONDNET_OK ||
      condnet_evaluator_detail(evaluator, all, &run.particles, &run.contacts, &error)) {
    fail_msg("%s: %s", trial->keywords, error.message);
    abort();
  }
  return run;
}

void assert_same_results(const CondnetResult *found, const CondnetResult *exact, double tol) {
  static const int row[6] = {0, 1, 2, 0, 0, 1};
  static const int column[6] = {0, 1, 2, 1, 2, 2};
  assert_int_equal(found->particles, exact->particles);
  assert_int_equal(found->contacts, exact->contacts);
  assert_int_equal(found->sampled, exact->sampled);
  assert_int_equal(found->clusters, exact->clusters);
  assert_int_equal(found->backbone, exact->backbone);
  assert_memory_equal(found->spans, exact->spans, sizeof exact->spans);
  assert_tensor(found->A, exact->A, 1e-12);
  assert_tensor(found->Kaff, exact->Kaff, 1e-12);
  assert_true(found->error <= tol);
  for (int k = 0; k < 6; k++) {
    assert_int_equal(!isnan(found->K[k]), !isnan(exact->K[k]));
    if (!isnan(exact->K[k]) && !isnan(exact->K[row[k]] * exact->K[column[k]])) {
      const double scale = sqrt(exact->K[row[k]]) * sqrt(exact->K[column[k]]);
      assert_near(found->K[k], exact->K[k], (found->error + exact->error + 1e-12) * scale);
    }
  }
}

static void compare_particles(const Run *found, const Run *exact, int first, int stride,
                              double tol) {
  const CondnetParticles *a = found->particles;
  const CondnetParticles *b = exact->particles;
  double total_power = 0;
  for (int64_t i = 0; i < b->count; i++) {
    total_power += b->power[i];
  }
  double power_error = 0;
  for (int64_t k = 0; k < a->count; k++) {
    const int64_t i = first + k * stride;
    assert_int_equal(a->cluster[k], b->cluster[i]);
    assert_int_equal(a->backbone[k], b->backbone[i]);
    assert_int_equal(a->coordination[k], b->coordination[i]);
    assert_near(a->fabric[6 * k + 3], b->fabric[6 * i + 3], 1e-10);
    assert_near(a->position[3 * k], b->position[3 * i], 1e-10);

    assert_near(a->potential[k], b->potential[i], (10 * tol + 1e-6) * exact->result->window_hi[0]);
    power_error += fabs(a->power[k] - b->power[i]);
  }
  assert_near(power_error, 0, (2.1 * tol + 1e-8) * total_power);
}

/* Finds a contact among those of the direct run, which come by particle, through a sorted index. */
typedef struct Entry {
  int64_t ids[2];
  double branch[4]; /* and its kind */
  int64_t place;
} Entry;

static Entry entry_of(const CondnetContacts *contacts, int64_t k) {
  const double *branch = contacts->branch + 3 * k;
  return (Entry){{contacts->ids[2 * k], contacts->ids[2 * k + 1]},
                 {branch[0], branch[1], branch[2], contacts->kind[k]},
                 k};
}

static int by_contact(const void *left, const void *right) {
  const Entry *a = left;
  const Entry *b = right;
  for (int k = 0; k < 6; k++) {
    const double gap =
        k < 2 ? (double)(a->ids[k] - b->ids[k]) : a->branch[k - 2] - b->branch[k - 2];
    if (fabs(gap) > 1e-6) {
      return gap > 0 ? 1 : -1;
    }
  }
  return 0;
}

static void compare_contacts(const CondnetContacts *found, const CondnetContacts *exact,
                             double tol) {
  Entry *index = must_allocate(exact->count + 1, sizeof *index);
  double total_power = 0;
  for (int64_t k = 0; k < exact->count; k++) {
    index[k] = entry_of(exact, k);
    total_power += exact->power[k];
  }
  qsort(index, (size_t)exact->count, sizeof *index, by_contact);
  double error_power = 0;
  for (int64_t k = 0; k < found->count; k++) {
    const Entry wanted = entry_of(found, k);
    const Entry *match = bsearch(&wanted, index, (size_t)exact->count, sizeof *index, by_contact);
    assert_non_null(match);
    const double current = match ? exact->current[match->place] : NAN;
    /* The power of the error current: its square times the stretch's resistance. */
    const double resistance =
        current != 0 && match ? exact->power[match->place] / current / current : 0;
    error_power += pow(found->current[k] - current, 2) * resistance;
  }
  assert_near(sqrt(error_power), 0, (tol + 1e-8) * sqrt(total_power));
  free(index);
}

int64_t assert_agrees_with_direct(const Trial *trial, CondnetEvaluator *evaluator,
                                  const CondnetFrame *share, int first, int stride, double tol) {
  CondnetEvaluator *direct = trial_evaluator(trial, "solver klu tol 1e-10", 1);
  const Run exact = run_in_detail(trial, direct, &trial->packing.frame);
  const Run found = run_in_detail(trial, evaluator, share);
  int64_t axial = 0;
  for (int64_t k = 0; k < exact.contacts->count; k++) {
    axial += exact.contacts->kind[k] == CONDNET_KIND_AXIAL;
  }
  assert_int_equal(exact.contacts->count - axial,
                   exact.result->contacts + exact.result->bonds + exact.result->wall_contacts);
  assert_same_results(found.result, exact.result, tol);
  compare_particles(&found, &exact, first, stride, tol);
  compare_contacts(found.contacts, exact.contacts, tol);
  condnet_evaluator_destroy(direct);
  return found.contacts->count;
}
