/* The work goes in batches, each stored before the next starts. A batch grows until it takes about
 * a second: then little time is lost in waiting for its last packing, and little work in a kill. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/error.h"
#include "cli/cli.h"
#include "cli/study/study.h"

enum { LARGEST_BATCH = 1 << 15 };
static const double SHORTEST_BATCH_SECONDS = 0.7;

static double seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Fills rows[from] to rows[to - 1], which are of the packings from `first + from` on. Reports the
 * earliest failure. */
static CondnetStatus measure_share(const StudyPlan *plan, int64_t first, int from, int to,
                                   int threads, StudyRow *rows, CondnetError *error) {
  CondnetStatus status = CONDNET_OK;
  int failed = to;
  (void)threads;
#if CONDNET_HAVE_OPENMP
#pragma omp parallel for schedule(dynamic) num_threads(threads)
#endif
  for (int r = from; r < to; r++) {
    CondnetError cause;
    const CondnetStatus outcome = study_measure(plan, first + r, &rows[r], &cause);
#if CONDNET_HAVE_OPENMP
#pragma omp critical(study_failure)
#endif
    if (outcome != CONDNET_OK && r < failed) {
      failed = r;
      status = outcome;
      *error = cause;
    }
  }
  return status;
}

static CondnetStatus run_batch(const StudyPlan *plan, Folder *folder, const Ranks *ranks,
                               int threads, int64_t first, int count, StudyRow *rows,
                               CondnetError *error) {
  const int from = (int)((int64_t)count * ranks->rank / ranks->count);
  const int to = (int)((int64_t)count * (ranks->rank + 1) / ranks->count);
  memset(rows, 0, (size_t)count * sizeof *rows);
  CN_TRY(cn_ranks_agree(ranks, measure_share(plan, first, from, to, threads, rows, error), error));
  cn_ranks_reduce(ranks, REDUCE_SUM, (double *)rows, count * ROW_VALUES);
  return cn_ranks_agree(
      ranks, ranks->rank == 0 ? folder_append(folder, rows, count, error) : CONDNET_OK, error);
}

CondnetStatus campaign_run(const StudyPlan *plan, Folder *folder, const Ranks *ranks, int threads,
                           CondnetError *error) {
  const int64_t total = plan_total(plan);
  int64_t done = folder->done;
  cn_ranks_broadcast(ranks, 0, &done, sizeof done);
  StudyRow *rows = malloc(LARGEST_BATCH * sizeof *rows);
  CondnetStatus status = cn_ranks_agree(
      ranks, rows ? CONDNET_OK : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory"), error);
  Progress progress = cli_progress_start("packings", (double)done / (double)total);
  int64_t batch = (int64_t)threads * ranks->count;
  while (rows && status == CONDNET_OK && done < total) {
    batch = batch < LARGEST_BATCH ? batch : LARGEST_BATCH;
    cn_ranks_broadcast(ranks, 0, &batch, sizeof batch);
    const int count = (int)(batch < total - done ? batch : total - done);
    const double started = seconds();
    status = run_batch(plan, folder, ranks, threads, done, count, rows, error);
    batch *= seconds() - started < SHORTEST_BATCH_SECONDS ? 2 : 1;
    done += count;
    cli_progress_update(&progress, done, (double)done / (double)total);
  }
  cli_progress_clear();
  free(rows);
  return status;
}
