#include "doubts/doubts.h"

#include "models/model.h"

/* In two halves, since a double cannot hold an id. */
int64_t cn_least_id(Part *part, int64_t id) {
  const int64_t low = id & UINT32_MAX;
  const int64_t high = (id - low) / (INT64_C(1) << 32);
  const int64_t least_high = (int64_t)cn_reduce_one(part, REDUCE_MIN, (double)high);
  const double least_low = cn_reduce_one(part, REDUCE_MIN, high == least_high ? (double)low : 1e10);
  return least_high * (INT64_C(1) << 32) + (int64_t)least_low;
}

/* The status with which a warning of this kind ends the first frame; CONDNET_OK if it does not. It
 * is one of usage where a keyword mends it, since `on_error warn` lets the others pass. */
static CondnetStatus status_at_start(CondnetWarning kind) {
  switch (kind) {
    case CONDNET_WARNING_LONG_BOND:
      return CONDNET_ERROR_DATA;
    case CONDNET_WARNING_COINCIDENT:
    case CONDNET_WARNING_OVERFILLED:
    case CONDNET_WARNING_UNUSED:
    case CONDNET_WARNING_ROUGH_LAW:
    case CONDNET_WARNING_BONDS_IGNORED:
    case CONDNET_WARNING_RIGID_OVERLAPS:
    case CONDNET_WARNING_LISTED_APART:
    case CONDNET_WARNING_UNLISTED:
      return CONDNET_ERROR_USAGE;
    default:
      return CONDNET_OK;
  }
}

/* Of the warnings so far, so not of those from doubt_intent. Names the first two causes, as one
 * mistake often shows in two ways. */
static void refuse_doubts(Part *part) {
  const Warning *grave[2] = {NULL};
  for (int i = 0, found = 0; i < part->warning_count && found < 2; i++) {
    if (status_at_start(part->warning[i].kind) != CONDNET_OK) {
      grave[found++] = &part->warning[i];
    }
  }
  if (grave[0]) {
    cn_raise(part, status_at_start(grave[0]->kind), "%s%s%s", grave[0]->text,
             grave[1] ? ". Also, " : "", grave[1] ? grave[1]->text : "");
  }
}

/* What makes K wrong. */
static void doubt_input(Part *part, const Evidence *evidence, Settled *settled) {
  cn_doubt_twins(part, evidence);
  cn_doubt_bonds(part, evidence);
  cn_doubt_rigid_bodies(part, evidence);
  cn_doubt_overruled_keywords(part, evidence);
  cn_doubt_missing_types(part, evidence);
  cn_doubt_poor_solid(part, evidence);
  cn_doubt_overfilling(part, evidence);
  cn_doubt_list(part, evidence, settled);
}

/* What leaves K right for what was asked. */
static void doubt_intent(Part *part, const Evidence *evidence) {
  cn_doubt_idle_keywords(part, evidence);
  cn_doubt_types(part, evidence);
  const Model *model = evidence->circuit->model;
  if (model->doubt) {
    model->doubt(part, evidence->scene, evidence->result);
  }
  if (!evidence->circuit->touching) { /* the current goes through the contacts */
    cn_doubt_near_misses(part, evidence);
    cn_doubt_rounded_overlaps(part, evidence);
    cn_doubt_above_solid(part, evidence);
  }
}

void cn_doubts_raise(Part *part, const Evidence *evidence, Settled *settled) {
  if (evidence->result->particles == 0) {
    cn_warn(part, CONDNET_WARNING_NO_PARTICLES,
            "there are no particles, so K is 0. Unless they are yet to come, check the group in "
            "LAMMPS, or --format and --frames for a file");
    return;
  }
  doubt_input(part, evidence, settled);
  if (evidence->is_start) {
    refuse_doubts(part);
  }
  doubt_intent(part, evidence);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
}
