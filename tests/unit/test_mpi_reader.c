/* Each rank keeps its share of a frame and no more, under the ids that one rank gives. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "check.h"
#include "condnet.h"

enum { ROWS = 1001, MANY_ROWS = 30000, PATH_TEXT = 32 };

/* Runs on other numbers of ranks share the folder. With a digit in the name, the reader would look
 * into their files for further pieces of the frame. */
static void name_file(const char *stem, int ranks, char path[PATH_TEXT]) {
  snprintf(path, PATH_TEXT, "%s_for_ranks_%c", stem, 'a' + ranks);
}

static void write_rows(const char *path, const char *header) {
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(header, file);
  for (int row = 1; row <= ROWS; row++) {
    fprintf(file, "%d.5 %d %d 0.5\n", row, row % 3, row == ROWS);
  }
  fclose(file);
}

static void assert_shared_out(const char *header) {
  MPI_Comm comm = MPI_COMM_WORLD;
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  char path[PATH_TEXT];
  name_file("rows", ranks, path);
  if (rank == 0) {
    write_rows(path, header);
  }
  MPI_Barrier(comm);
  CondnetReader *reader = NULL;
  const CondnetFrame *frame = NULL;
  assert_int_equal(condnet_reader_create(&reader, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_set_comm(reader, &comm, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_open(reader, 1, (const char *[]){path}, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_next(reader, &frame, NULL), CONDNET_OK);
  int seen[ROWS + 1] = {0};
  for (int64_t i = 0; i < frame->count; i++) {
    seen[frame->id[i]] += frame->position[3 * i] == (double)frame->id[i] + 0.5;
  }
  MPI_Allreduce(MPI_IN_PLACE, seen, ROWS + 1, MPI_INT, MPI_SUM, comm);
  if (rank == 0) {
    unlink(path);
  }
  for (int id = 1; id <= ROWS; id++) {
    assert_int_equal(seen[id], 1);
  }
  assert_int_in_range(frame->count, ROWS / ranks, ROWS / ranks + 1);
  assert_int_equal(frame->dim, 3); /* by the last row, which only one rank has */
  condnet_reader_destroy(reader);
}

static void dumps_and_tables_are_shared_out(void **state) {
  (void)state;
  assert_shared_out("ITEM: NUMBER OF ATOMS\n1001\nITEM: ATOMS x y z radius\n");
  assert_shared_out("x y z radius\n");
}

/* Two frames, whose rows grow longer. `odd_row` replaces one late in the second. */
static long write_large_dump(const char *path, const char *odd_row) {
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  for (int step = 0; step < 2; step++) {
    fprintf(file, "ITEM: TIMESTEP\n%d\nITEM: NUMBER OF ATOMS\n%d\nITEM: ATOMS x y z note\n", step,
            MANY_ROWS);
    for (int row = 1; row <= MANY_ROWS; row++) {
      if (odd_row && step == 1 && row == MANY_ROWS - 100) {
        fputs(odd_row, file);
        continue;
      }
      fprintf(file, "%d.5 %d %d %0*d\n", row, step, row % 3, 40 + row / 1000, 0);
    }
  }
  const long size = ftell(file);
  fclose(file);
  return size;
}

ssize_t __real_read(int file, void *bytes, size_t size);
ssize_t __wrap_read(int file, void *bytes, size_t size);
ssize_t __real_pread(int file, void *bytes, size_t size, off_t offset);
ssize_t __wrap_pread(int file, void *bytes, size_t size, off_t offset);

/* By the library alone. The system's count has what MPI and the sanitizers read too. */
static long bytes_read;

static ssize_t counted(ssize_t got) {
  bytes_read += got > 0 ? got : 0;
  return got;
}

ssize_t __wrap_read(int file, void *bytes, size_t size) {
  return counted(__real_read(file, bytes, size));
}

ssize_t __wrap_pread(int file, void *bytes, size_t size, off_t offset) {
  return counted(__real_pread(file, bytes, size, offset));
}

/* Checks that each row comes to one rank. Gives the share of the file that this rank has read. */
static CondnetStatus read_large_dump(const char *odd_row, double *share, CondnetError *error) {
  MPI_Comm comm = MPI_COMM_WORLD;
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  char path[PATH_TEXT];
  name_file("large", ranks, path);
  long size = rank == 0 ? write_large_dump(path, odd_row) : 0;
  MPI_Bcast(&size, 1, MPI_LONG, 0, comm);
  bytes_read = 0;
  CondnetReader *reader = NULL;
  assert_int_equal(condnet_reader_create(&reader, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_set_comm(reader, &comm, NULL), CONDNET_OK);
  assert_int_equal(condnet_reader_parse(reader, 2, (const char *[]){"dim", "3"}, NULL, NULL),
                   CONDNET_OK);
  CondnetStatus status = condnet_reader_open(reader, 1, (const char *[]){path}, error);
  for (int step = 0; step < 2 && status == CONDNET_OK; step++) {
    const CondnetFrame *frame = NULL;
    status = condnet_reader_next(reader, &frame, error);
    int *seen = calloc(MANY_ROWS + 1, sizeof *seen);
    for (int64_t i = 0; frame && i < frame->count; i++) {
      seen[frame->id[i]] += frame->position[3 * i] == (double)frame->id[i] + 0.5 &&
                            frame->position[3 * i + 1] == step;
    }
    MPI_Allreduce(MPI_IN_PLACE, seen, MANY_ROWS + 1, MPI_INT, MPI_SUM, comm);
    for (int id = 1; status == CONDNET_OK && id <= MANY_ROWS; id++) {
      assert_int_equal(seen[id], 1);
    }
    free(seen);
  }
  *share = (double)bytes_read / (double)size;
  condnet_reader_destroy(reader);
  if (rank == 0) {
    unlink(path);
  }
  return status;
}

static void a_rank_reads_only_its_share_of_a_large_dump(void **state) {
  (void)state;
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  double share = 0;
  CondnetError error;
  assert_int_equal(read_large_dump("\n29900.5 1 2 0\n", &share, &error), CONDNET_OK);
  assert_int_equal(read_large_dump("1 x 1 1\n", &share, &error), CONDNET_ERROR_DATA);
  assert_contains(error.message, "line 59910: y (column 2) is 'x'");
  assert_int_equal(read_large_dump(NULL, &share, &error), CONDNET_OK);
  assert_true(share > 0.5 / ranks && share < 1.0 / ranks + 0.1);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {cmocka_unit_test(dumps_and_tables_are_shared_out),
                                     cmocka_unit_test(a_rank_reads_only_its_share_of_a_large_dump)};
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
