/* The parts of one rank. Only its first thread calls MPI. */
#ifndef CN_PARALLEL_TEAM_H
#define CN_PARALLEL_TEAM_H

#include "parallel/part.h"

/* Keeps the message tags, one for each pair of threads, below MPI's least bound of 32767. */
enum { CN_MAX_THREADS = 128 };

/* With fewer, a thread costs more than it saves. */
enum { CN_PARTICLES_A_THREAD = 8000 };

typedef struct Team {
  Ranks ranks;
  int threads; /* the same on every rank */
  Part *parts;
  void *offer[CN_MAX_THREADS]; /* what each thread brings to a collective call */
  Pages fresh[CN_MAX_THREADS]; /* these two are for prefault.c */
  _Atomic bool is_first_behind;
  CondnetStatus status; /* agreed by all parts */
  CondnetError error;
  int64_t messages, bytes; /* sent by this rank in this run; a collective call counts as one */
  CondnetTaskProgress *progress; /* may be NULL */
  void *progress_context;
} Team;

typedef void (*Work)(Part *part, void *context);

/* The threads that OpenMP and MPI grant here, of those wanted. */
int cn_team_threads_granted(int wanted);
/* Collective over the ranks. Those that all are granted, of the `useful` and at most `most`. */
int cn_team_threads_agreed(const Ranks *ranks, double useful, int most);
/* Collective over the ranks. Replaces the parts, and frees all that the old ones held. */
CondnetStatus cn_team_form(Team *team, int threads, CondnetError *error);
void cn_team_disband(Team *team);

/* Collective over the ranks: calls `work` on every part. */
CondnetStatus cn_team_run(Team *team, Work work, void *context, CondnetError *error);

/* A collective call is: cn_team_meet; the first thread acts on all offers, if it is told to;
 * cn_team_proceed, which jumps if any part has failed. */
bool cn_team_meet(Part *part, void *offer);
void cn_team_proceed(Part *part);
void cn_team_barrier(const Team *team);

#endif
