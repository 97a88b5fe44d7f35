#include "parallel/team.h"

#include <stdlib.h>
#include <string.h>

#if CONDNET_HAVE_OPENMP
#include <omp.h>
#include <pthread.h>

/* A child of fork has none of GNU OpenMP's idle threads, and would wait for them for ever. So they
 * end before each fork, and both processes start new ones when they need them. */
static void end_idle_threads(void) { omp_pause_resource_all(omp_pause_soft); }

static void *do_nothing(void *nothing) { return nothing; }

static void watch_forks(void) { pthread_atfork(end_idle_threads, NULL, NULL); }
#endif

int cn_team_threads_granted(int wanted) {
  int granted = 1;
#if CONDNET_HAVE_OPENMP
  if (wanted > 1 && !omp_get_dynamic() && cn_ranks_allow_threads()) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    /* A kernel that keeps few cores awake queues a new thread behind its creator, unless another
     * waits there already. OpenMP's threads would then spin in turns on one core, for 4 to 20 ms.
     */
    pthread_t placeholder;
    const bool holds_place = pthread_create(&placeholder, NULL, do_nothing, NULL) == 0;
#pragma omp parallel num_threads(wanted < CN_MAX_THREADS ? wanted : CN_MAX_THREADS)
    if (omp_get_thread_num() == 0) {
      granted = omp_get_num_threads();
    }
    if (holds_place) {
      pthread_join(placeholder, NULL);
    }
  }
#else
  (void)wanted;
#endif
  return granted;
}

int cn_team_threads_agreed(const Ranks *ranks, double useful, int most) {
  const int wanted = useful < most ? (int)useful : most;
  double threads = cn_team_threads_granted(wanted > 1 ? wanted : 1);
  cn_ranks_reduce(ranks, REDUCE_MIN, &threads, 1);
  return (int)threads;
}

CondnetStatus cn_team_form(Team *team, int threads, CondnetError *error) {
  cn_team_disband(team);
  Part *parts = calloc((size_t)threads, sizeof *parts);
  const CondnetStatus status = cn_ranks_agree(
      &team->ranks, parts ? CONDNET_OK : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory"),
      error);
  if (status != CONDNET_OK || !parts) {
    free(parts);
    return status;
  }
  for (int thread = 0; thread < threads; thread++) {
    parts[thread].index = team->ranks.rank * threads + thread;
    parts[thread].count = team->ranks.count * threads;
    parts[thread].thread = thread;
    parts[thread].team = team;
  }
  team->parts = parts;
  team->threads = threads;
  return CONDNET_OK;
}

void cn_team_disband(Team *team) {
  for (int thread = 0; thread < team->threads; thread++) {
    cn_arena_destroy(&team->parts[thread].arena);
  }
  free(team->parts);
  team->parts = NULL;
  team->threads = 0;
}

void cn_team_barrier(const Team *team) {
  /* With one thread the barrier would bind to a parallel region of the caller. */
  if (team->threads > 1) {
#if CONDNET_HAVE_OPENMP
#pragma omp barrier
#endif
  }
}

bool cn_team_meet(Part *part, void *offer) {
  Team *team = part->team;
  team->offer[part->thread] = offer;
  cn_team_barrier(team);
  if (part->thread != 0) {
    return false;
  }
  CondnetStatus status = CONDNET_OK;
  for (int thread = 0; thread < team->threads && status == CONDNET_OK; thread++) {
    status = team->parts[thread].status;
    if (status != CONDNET_OK) {
      team->error = team->parts[thread].error;
    }
  }
  team->status = cn_ranks_agree(&team->ranks, status, &team->error);
  if (team->ranks.count > 1) {
    team->messages++;
    team->bytes += (int64_t)sizeof(double);
  }
  return team->status == CONDNET_OK;
}

void cn_team_proceed(Part *part) {
  cn_team_barrier(part->team);
  if (part->team->status != CONDNET_OK) {
    longjmp(part->escape, 1);
  }
}

void cn_progress(Part *part, const char *task, double share, int64_t count) {
  if (part->thread == 0 && part->team->progress) {
    part->team->progress(part->team->progress_context, task, share, count);
  }
}

void cn_sync(Part *part) {
  cn_team_meet(part, NULL);
  cn_team_proceed(part);
}

static void run_part(Part *part, Work work, void *context) {
  if (setjmp(part->escape) == 0) {
    work(part, context);
    cn_sync(part);
  } else if (part->status != CONDNET_OK) {
    /* This part raised. It meets the others in whichever collective call they reach next. */
    cn_team_meet(part, NULL);
    cn_team_barrier(part->team);
  }
}

CondnetStatus cn_team_run(Team *team, Work work, void *context, CondnetError *error) {
  team->status = CONDNET_OK;
  team->messages = team->bytes = 0;
  for (int thread = 0; thread < team->threads; thread++) {
    team->parts[thread].status = CONDNET_OK;
  }
  if (team->threads == 1) {
    run_part(team->parts, work, context);
  } else {
#if CONDNET_HAVE_OPENMP
#pragma omp parallel num_threads(team->threads)
    if (omp_get_num_threads() == team->threads) {
      run_part(&team->parts[omp_get_thread_num()], work, context);
    } else if (omp_get_thread_num() == 0) {
      cn_fail(&team->error, CONDNET_ERROR_USAGE, "OpenMP no longer grants %d threads",
              team->threads);
      team->status = cn_ranks_agree(&team->ranks, CONDNET_ERROR_USAGE, &team->error);
    }
#endif
  }
  if (team->status != CONDNET_OK && error) {
    *error = team->error;
  }
  return team->status;
}

static void combine(Reduction how, double *values, const double *others, int count) {
  for (int k = 0; k < count; k++) {
    if (how == REDUCE_SUM) {
      values[k] += others[k];
    } else if (how == REDUCE_MIN ? others[k] < values[k] : others[k] > values[k]) {
      values[k] = others[k];
    }
  }
}

void cn_reduce(Part *part, Reduction how, double *values, int count) {
  Team *team = part->team;
  if (cn_team_meet(part, values)) {
    for (int thread = 1; thread < team->threads; thread++) {
      combine(how, values, team->offer[thread], count);
    }
    cn_ranks_reduce(&team->ranks, how, values, count);
    for (int thread = 1; thread < team->threads; thread++) {
      memcpy(team->offer[thread], values, (size_t)count * sizeof *values);
    }
    if (team->ranks.count > 1) {
      team->messages++;
      team->bytes += count * (int64_t)sizeof *values;
    }
  }
  cn_team_proceed(part);
}

double cn_reduce_one(Part *part, Reduction how, double value) {
  cn_reduce(part, how, &value, 1);
  return value;
}

GlobalIndex cn_count_before(Part *part, GlobalIndex count) {
  double *counts = CN_ZEROED(part, LIFE_SCRATCH, part->count, double);
  counts[part->index] = (double)count;
  cn_reduce(part, REDUCE_SUM, counts, part->count);
  GlobalIndex before = 0;
  for (int other = 0; other < part->index; other++) {
    before += (GlobalIndex)counts[other];
  }
  cn_give(part, counts);
  return before;
}
