/* Threads after a plain MPI_Init. */
#include <stdlib.h>

#include "check.h"
#include "parallel/ranks.h"

static void several_ranks_need_leave_for_threads(void **state) {
  (void)state;
  int ranks = 0;
  int level = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  MPI_Query_thread(&level);
  unsetenv("OMP_NUM_THREADS");
  assert_int_equal(cn_ranks_allow_threads(), ranks == 1 || level >= MPI_THREAD_FUNNELED);
  setenv("OMP_NUM_THREADS", "2", 1);
  assert_true(cn_ranks_allow_threads());
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {cmocka_unit_test(several_ranks_need_leave_for_threads)};
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failed;
}
