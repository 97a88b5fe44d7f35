#include "output/resume.h"

#include <math.h>

static const ResumeDecision ANEW = {.cut = INT64_MIN, .joint = CN_NOWHERE};

Stamp cn_stamp(const CondnetResult *result) {
  Stamp stamp = {result->step,
                 result->particles,
                 result->contacts,
                 0,
                 result->scalar,
                 NAN,
                 result->sample && result->sample[0]};
  for (int k = 0; k < 3; k++) {
    stamp.bound += isnan(result->Kaff[k]) ? 0 : result->Kaff[k];
  }
  return stamp;
}

/* False if either is not known. */
static bool differ(double a, double b, double tolerance) {
  return fabs(a - b) > tolerance * fabs(a);
}

bool cn_same_frame(const Stamp *a, const Stamp *b) {
  return a->step == b->step && a->particles == b->particles && a->contacts == b->contacts &&
         !differ(a->bound, b->bound, 1e-9);
}

static bool same_result(const Stamp *a, const Stamp *b) {
  return cn_same_frame(a, b) && !differ(a->scalar, b->scalar, 1e-5) &&
         !differ(a->drive, b->drive, 1e-9);
}

bool cn_lineage_needs_all(const RunHistory *lineage) {
  return !lineage->is_own || lineage->has_bookmark || lineage->append == SWITCH_YES;
}

static void follow(Joint *joint, int64_t place) {
  joint->after = joint->after == CN_NOWHERE ? place : joint->after;
}

void cn_resume_see(Resume *resume, const Stamp *entry, int64_t place) {
  const bool has_past = resume->last.is_found && entry->step > resume->last.stamp.step;
  const int64_t before = has_past ? resume->last.place : CN_NOWHERE;
  resume->last = (Joint){true, has_past, *entry, before, place, CN_NOWHERE};
  follow(&resume->late, place);
  follow(&resume->marked, place);
  resume->late.is_found &= has_past;
  if (!resume->late.is_found && entry->step >= resume->next.step) {
    resume->late = resume->last;
  }
  if (resume->lineage.has_bookmark && cn_same_frame(entry, &resume->lineage.bookmark)) {
    resume->marked = resume->last;
  }
}

/* Leaves each step of the joint's stretch once. */
static ResumeDecision cut_at(const Joint *joint, const Stamp *next) {
  const bool repeats =
      same_result(&joint->stamp, next) && (joint->has_past || joint->after == CN_NOWHERE);
  const bool stays = repeats || joint->stamp.step < next->step;
  return (ResumeDecision){true, repeats, stays ? joint->after : joint->place,
                          joint->stamp.step <= next->step ? joint->place : joint->before};
}

/* A lone entry at the same step is another pass of a sweep, or an unrelated file. */
static ResumeDecision add_to(const Joint *last, const Stamp *next) {
  const bool leads_on =
      last->stamp.step < next->step || (last->stamp.step == next->step && last->has_past);
  return (ResumeDecision){true, last->has_past && same_result(&last->stamp, next), CN_NOWHERE,
                          leads_on ? last->place : CN_NOWHERE};
}

/* A rerun also meets its stored frame, but at the start of a stretch. Frames without a contact all
 * look alike. */
static bool meets_stored_frame(const Resume *resume) {
  return resume->late.is_found && resume->late.has_past && resume->next.contacts > 0 &&
         cn_same_frame(&resume->late.stamp, &resume->next);
}

ResumeDecision cn_resume_verdict(const Resume *resume) {
  const RunHistory *lineage = &resume->lineage;
  const Joint *last = &resume->last, *marked = &resume->marked;
  const Stamp *next = &resume->next;
  if (lineage->append == SWITCH_NO || !last->is_found) {
    return ANEW;
  }
  if (lineage->append == SWITCH_AUTO) {
    if (marked->is_found && marked->stamp.step <= next->step) {
      return cut_at(marked, next);
    }
    if (lineage->is_own) {
      return add_to(last, next);
    }
    if (lineage->csv_match == CSV_MATCH_NO ||
        (lineage->csv_match == CSV_MATCH_UNKNOWN && !meets_stored_frame(resume))) {
      return ANEW;
    }
  }
  const bool cuts = resume->late.is_found && (last->has_past || cn_same_frame(&last->stamp, next));
  return cuts ? cut_at(&resume->late, next) : add_to(last, next);
}
