#include "output/resume.h"

#include <math.h>

Stamp cn_stamp(const CondnetResult *result) {
  Stamp stamp = {result->step, result->particles, result->contacts, 0};
  for (int k = 0; k < 3; k++) {
    stamp.bound += isnan(result->Kaff[k]) ? 0 : result->Kaff[k];
  }
  return stamp;
}

bool cn_resume_see(Resume *resume, const Stamp *entry, off_t start) {
  if (entry->step <= resume->last.step) {
    resume->stretch = resume->late = 0;
  }
  resume->last = *entry;
  resume->stretch++;
  if (entry->step < resume->next.step || resume->late++ > 0) {
    return false;
  }
  resume->cut = start;
  return true;
}

static bool same_frame(const Stamp *a, const Stamp *b) {
  const bool other_bound = fabs(a->bound - b->bound) > 1e-9 * fabs(a->bound);
  return a->step == b->step && a->particles == b->particles && a->contacts == b->contacts &&
         !other_bound;
}

bool cn_resume_cuts(const Resume *resume) {
  return resume->late > 0 && (resume->stretch > 1 || same_frame(&resume->last, &resume->next));
}
