/* A part is one worker of an evaluation: a thread of a rank, with its own share of the particles.
 * Every stage is written once, for parts; a serial run has one.
 *
 * A part's arena owns all its memory, so a stage has no clean-up path: cn_raise jumps back to
 * cn_team_run, which returns the status. The other parts learn of it in their next collective
 * call and jump too. */
#ifndef CN_PARALLEL_PART_H
#define CN_PARALLEL_PART_H

#include <setjmp.h>

#include "base/arena.h"
#include "base/error.h"
#include "parallel/ranks.h"

typedef int32_t LocalIndex;  /* within one part */
typedef int64_t GlobalIndex; /* over all parts */

enum { CN_MOST_WARNINGS = 24, CN_WARNING_TEXT = 400 };

typedef struct Warning {
  CondnetWarning kind;
  const char *cause; /* its format, whose address tells it from other causes of its kind */
  char text[CN_WARNING_TEXT];
} Warning;

typedef struct Part {
  int index, count; /* over all ranks */
  int thread;
  struct Team *team;
  Arena arena;
  CondnetStatus status;
  CondnetError error;
  int warning_count;
  Warning warning[CN_MOST_WARNINGS];
  jmp_buf escape;
} Part;

_Noreturn void cn_raise(Part *part, CondnetStatus status, const char *format, ...) CN_PRINTF(3, 4);

/* Every part gives the same warning, from reduced values. The first of a format is kept. */
void cn_warn(Part *part, CondnetWarning kind, const char *format, ...) CN_PRINTF(3, 4);

/* Tells the host, as CondnetTaskProgress does. Only a rank's first thread is heard. */
void cn_progress(Part *part, const char *task, double share, int64_t count);

/* Memory until its lifetime is released. These raise instead of returning NULL. */
void *cn_take(Part *part, Lifetime lifetime, size_t count, size_t size);
void *cn_take_zeroed(Part *part, Lifetime lifetime, size_t count, size_t size);
/* A block of `count` items that starts with the first `used` of `block`, which is given back. */
void *cn_resize(Part *part, void *block, size_t used, size_t count, size_t size);
/* Gives a block back early; accepts NULL. */
void cn_give(Part *part, void *block);

#define CN_TAKE(part, lifetime, count, Type) \
  ((Type *)cn_take(part, lifetime, (size_t)(count), sizeof(Type)))
#define CN_ZEROED(part, lifetime, count, Type) \
  ((Type *)cn_take_zeroed(part, lifetime, (size_t)(count), sizeof(Type)))

/* Raises if `count` things, named by `what`, are too many for a LocalIndex. */
LocalIndex cn_local_count(Part *part, int64_t count, const char *what);

/* Collective: every part gets the same values. Sums of whole numbers below 2^53 are exact. */
void cn_reduce(Part *part, Reduction how, double *values, int count);
double cn_reduce_one(Part *part, Reduction how, double value);
/* Collective: the sum of `count` over the parts before this one. */
GlobalIndex cn_count_before(Part *part, GlobalIndex count);
/* Collective: returns once every part is here and none has failed. */
void cn_sync(Part *part);

#endif
