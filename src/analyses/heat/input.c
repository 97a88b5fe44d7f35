/* What a step is given: whether it is sound, and whether it has changed. */
#include <string.h>

#include "analyses/heat/handle.h"
#include "base/scramble.h"

static bool is_sound(double value) { return fabs(value) <= 1e100; }

static CondnetStatus check_temperature(const CondnetOptions *options, const char *whose,
                                       long long number, double value, CondnetError *error) {
  if (!is_sound(value)) {
    return cn_fail(error, CONDNET_ERROR_DATA, "the temperature of %s %lld is %g", whose, number,
                   value);
  }
  return value > 0 || !cn_heat_is_nonlinear(options)
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_DATA,
                       "the temperature of %s %lld is %g: radiation and a named gas need kelvin, "
                       "above 0",
                       whose, number, value);
}

static CondnetStatus check_particle(const CondnetEvaluator *evaluator, const CondnetHeatStep *step,
                                    const double *temperature, int64_t i, CondnetError *error) {
  const long long id = evaluator->frame.id ? evaluator->frame.id[i] : i + 1;
  const int32_t held = step->held ? step->held[i] : 0;
  if (!(step->capacity[i] >= 1e-100 && is_sound(step->capacity[i]))) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "particle %lld has a heat capacity of %g, which must be positive", id,
                   step->capacity[i]);
  }
  if (step->source && !is_sound(step->source[i])) {
    return cn_fail(error, CONDNET_ERROR_DATA, "the source of particle %lld is %g", id,
                   step->source[i]);
  }
  if (held < 0 || held > step->hold_count) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "particle %lld is held by group %d of %d", id, held,
                   step->hold_count);
  }
  if (held && step->held_temperature) {
    CN_TRY(check_temperature(&evaluator->options, "held particle", id, step->held_temperature[i],
                             error));
    if (is_sound(temperature[i])) {
      return CONDNET_OK;
    }
  }
  return check_temperature(&evaluator->options, "particle", id, temperature[i], error);
}

static CondnetStatus check_share(const CondnetEvaluator *evaluator, const CondnetHeatStep *step,
                                 const double *temperature, CondnetError *error) {
  const CondnetOptions *options = &evaluator->options;
  const CondnetFrame *frame = &evaluator->frame;
  if (!step || step->size != sizeof *step) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "the step's size is not sizeof(CondnetHeatStep)");
  }
  if (!(step->duration >= 0 && is_sound(step->duration))) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "the duration is %g, and must be from 0 to 1e100",
                   step->duration);
  }
  if (step->hold_count < 0 || step->hold_count > CONDNET_MOST_HOLDS) {
    return cn_fail(error, CONDNET_ERROR_LIMIT, "%d groups are held, and the limit is %d",
                   step->hold_count, CONDNET_MOST_HOLDS);
  }
  if (frame->count < 0 || (frame->count > 0 && !(temperature && step->capacity))) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "each particle needs a temperature and a capacity");
  }
  if (cn_needs_temperature(options) && frame->metres > 0 && frame->metres != 1) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "radiation and a named gas conduct in watts, so heat through time needs SI "
                   "units, and one length of this frame is %g m",
                   frame->metres);
  }
  for (int side = 0; side < 2 && options->boundary == BOUNDARY_WALLS; side++) {
    if (!isnan(step->wall_temperature[side])) {
      CN_TRY(check_temperature(options, "wall", side + 1, step->wall_temperature[side], error));
    }
  }
  for (int64_t i = 0; i < frame->count; i++) {
    CN_TRY(check_particle(evaluator, step, temperature, i, error));
  }
  return CONDNET_OK;
}

CondnetStatus cn_heat_check_step(const CondnetHeat *heat, const CondnetHeatStep *step,
                                 const double *temperature, CondnetError *error) {
  return cn_ranks_agree(&heat->evaluator->team.ranks,
                        check_share(heat->evaluator, step, temperature, error), error);
}

static uint64_t mix(uint64_t hash, const void *items, int64_t count, size_t size) {
  const size_t bytes = items && count > 0 ? (size_t)count * size : 0;
  uint64_t word = 0;
  size_t at = 0;
  for (; at + sizeof word <= bytes; at += sizeof word) {
    memcpy(&word, (const char *)items + at, sizeof word);
    hash = cn_scramble(hash ^ word);
  }
  for (; at < bytes; at++) {
    hash = cn_scramble(hash ^ ((const unsigned char *)items)[at]);
  }
  return cn_scramble(hash ^ bytes);
}

#define MIX(array, count) (hash = mix(hash, array, count, sizeof *(array)))

uint64_t cn_heat_hash(const CondnetFrame *frame, const CondnetHeatStep *step) {
  const int64_t count = frame->count;
  const int flags[] = {frame->dim,
                       frame->has_box,
                       frame->has_pairs,
                       frame->loose_lists,
                       frame->is_bonded,
                       frame->is_rigid,
                       step->hold_count,
                       isnan(step->wall_temperature[0]),
                       isnan(step->wall_temperature[1])};
  const double values[] = {frame->rounding, frame->metres, frame->pressure};
  uint64_t hash = 0;
  MIX(flags, sizeof flags / sizeof *flags);
  MIX(values, sizeof values / sizeof *values);
  MIX(frame->periodic, 3);
  MIX(frame->origin, 3);
  MIX(frame->cell, 3);
  MIX(frame->wall, 2);
  MIX(frame->position, 3 * count);
  MIX(frame->radius, count);
  MIX(frame->id, count);
  MIX(frame->type, count);
  MIX(frame->scale, count);
  MIX(frame->molecule, count);
  MIX(frame->image, 3 * count);
  MIX(frame->semi_axes, 3 * count);
  MIX(frame->quaternion, 4 * count);
  MIX(frame->length, count);
  MIX(frame->axis, 3 * count);
  MIX(frame->temperature, count);
  MIX(frame->pair_ids, 2 * frame->pair_count);
  MIX(frame->pair_conductance, frame->pair_count);
  MIX(frame->pair_force, frame->pair_count);
  MIX(frame->bond_ids, 2 * frame->bond_count);
  MIX(frame->bond_type, frame->bond_count);
  MIX(step->capacity, count);
  MIX(step->held, count);
  return hash;
}
