/* Where `append yes` cuts a stored series, so that each step stands once.
 *
 * A series is made of stretches of rising steps; a new one begins after reset_timestep. Only the
 * last is cut, at the first new step. A last stretch of one entry is cut only for the very same
 * frame, since unrelated files often share a step. */
#ifndef CN_OUTPUT_RESUME_H
#define CN_OUTPUT_RESUME_H

#include <stdbool.h>
#include <sys/types.h>

#include "condnet.h"

/* Enough of a result to tell frames apart. */
typedef struct Stamp {
  int64_t step, particles, contacts;
  double bound; /* tr Kaff; NaN if not known */
} Stamp;

/* Start with `next` and zeros, then pass every stored entry to cn_resume_see. */
typedef struct Resume {
  Stamp next; /* the first new entry */
  Stamp last;
  int64_t stretch; /* entries in the last stretch */
  int64_t late;    /* of those, the ones at or after `next` */
  off_t cut;       /* where the first of them starts */
} Resume;

Stamp cn_stamp(const CondnetResult *result);

/* Returns true if the cut, should there be one, is now at this entry. */
bool cn_resume_see(Resume *resume, const Stamp *entry, off_t start);
bool cn_resume_cuts(const Resume *resume);

#endif
