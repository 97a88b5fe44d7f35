/* When memory runs out on one rank, every rank returns the same error, and none waits for ever. */
#include <mpi.h>
#include <stdlib.h>

#include "agreement.h"
#include "check.h"

void *__real_malloc(size_t bytes);
void *__wrap_malloc(size_t bytes);

/* The arena asks twice before it gives up, so all calls fail from the chosen one on. */
static long calls, first_failure = -1;

void *__wrap_malloc(size_t bytes) {
  calls++;
  return first_failure >= 0 && calls > first_failure ? NULL : __real_malloc(bytes);
}

static CondnetStatus run(const Trial *trial, const Packing *share, long failing,
                         CondnetError *error) {
  CondnetEvaluator *evaluator = trial_evaluator(trial, "solver cg", 1);
  MPI_Comm world = MPI_COMM_WORLD;
  assert_int_equal(condnet_evaluator_set_comm(evaluator, &world, NULL), CONDNET_OK);
  calls = 0;
  first_failure = failing;
  const CondnetStatus status = condnet_evaluator_run(evaluator, &share->frame, NULL, error);
  first_failure = -1;
  condnet_evaluator_destroy(evaluator);
  return status;
}

/* Under AddressSanitizer each block is an allocation, so the failures fall in every stage. */
static void one_rank_runs_out_of_memory(void **state) {
  (void)state;
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  Trial trial = {packing_random(3, 300, 5, 1), ""};
  Packing share = packing_share(&trial.packing, rank, ranks);
  CondnetError error;
  assert_int_equal(run(&trial, &share, -1, &error), CONDNET_OK);
  long needed = calls;
  MPI_Bcast(&needed, 1, MPI_LONG, ranks - 1, MPI_COMM_WORLD);
  assert_true(needed > 0);
  for (long failing = 0; failing < needed; failing += needed / 24 + 1) {
    assert_int_equal(run(&trial, &share, rank == ranks - 1 ? failing : -1, &error),
                     CONDNET_ERROR_MEMORY);
    assert_contains(error.message, "out of memory");
  }
  packing_free(&share);
  packing_free(&trial.packing);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  setenv("CMOCKA_TEST_ABORT", "1", 1);
  const struct CMUnitTest tests[] = {cmocka_unit_test(one_rank_runs_out_of_memory)};
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
