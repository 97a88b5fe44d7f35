#include <math.h>

#include "analyses/electrode/electrode.h"
#include "base/error.h"

static int32_t type_of(const CondnetFrame *frame, int64_t i) {
  return frame->type ? frame->type[i] : 1;
}

static bool holds_anywhere(const Ranks *ranks, bool holds) {
  double any = holds;
  cn_ranks_reduce(ranks, REDUCE_MAX, &any, 1);
  return any > 0;
}

static CondnetStatus check_present(const TypeTable *role, const char *keyword,
                                   const CondnetFrame *frame, const Ranks *ranks,
                                   CondnetError *error) {
  for (int k = 0; k < role->count; k++) {
    const TypeRange range = role->rule[k].types[0];
    int64_t i = 0;
    while (i < frame->count && !cn_range_has(range, type_of(frame, i))) {
      i++;
    }
    if (!holds_anywhere(ranks, i < frame->count)) {
      return cn_fail(error, CONDNET_ERROR_DATA,
                     "--%s: no particle has type %d%s: check the number, and for a file that its "
                     "types are read (--columns type=NAME)",
                     keyword, (int)(range.first == INT32_MIN ? range.last : range.first),
                     range.first == range.last ? "" : " or another of its range");
    }
  }
  return CONDNET_OK;
}

/* A particle that `material` or its scale makes an insulator is in no network. */
static CondnetStatus fill_roles(const ElectrodeSettings *settings, const CondnetFrame *frame,
                                Roles *roles, unsigned *any, CondnetError *error) {
  for (int64_t i = 0; i < frame->count; i++) {
    const int32_t type = type_of(frame, i);
    const unsigned named = cn_electrode_roles(settings, type);
    if (named & CN_BINDER && named & (CN_ACTIVE | CN_ELECTROLYTE)) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "type %d is in both --binder-types and --%s",
                     (int)type, named & CN_ACTIVE ? "active" : "electrolyte");
    }
    if (named & CN_BINDER && !isnan(cn_types_value(&settings->options.materials, type, NAN))) {
      return cn_fail(error, CONDNET_ERROR_USAGE,
                     "type %d is binder, so it takes no --material: give --binder-conductivity",
                     (int)type);
    }
    if (named & CN_ELECTROLYTE && named != CN_ELECTROLYTE) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "type %d is in both --electrolyte and --%s",
                     (int)type, named & CN_ACTIVE ? "active" : "conductor");
    }
    const bool conducts = cn_types_value(&settings->options.materials, type, 1) > 0 &&
                          (!frame->scale || frame->scale[i] != 0);
    roles[i].sum = (uint8_t)(conducts || named & CN_BINDER ? named : named & CN_ACTIVE);
    *any |= named;
  }
  return CONDNET_OK;
}

/* What tells an active type's material from the others, and puts them in order. */
static double material_key(const TypeTable *active, int32_t type) {
  int entry = 0;
  while (entry < active->count && !cn_range_has(active->rule[entry].types[0], type)) {
    entry++;
  }
  return active->count > 1 ? entry : type;
}

/* Collective. With too many, there are none. */
static void number_materials(const TypeTable *active, const CondnetFrame *frame, const Ranks *ranks,
                             Roles *roles, CondnetElectrodeReport *report) {
  double key = -INFINITY;
  for (int m = 0; m <= CONDNET_MOST_MATERIALS; m++) {
    double next = INFINITY;
    for (int64_t i = 0; i < frame->count; i++) {
      const double own = roles[i].sum & CN_ACTIVE ? material_key(active, type_of(frame, i)) : key;
      next = own > key ? fmin(next, own) : next;
    }
    cn_ranks_reduce(ranks, REDUCE_MIN, &next, 1);
    key = next;
    if (isinf(key) || m == CONDNET_MOST_MATERIALS) {
      report->material_count = isinf(key) ? m : 0;
      return;
    }
    double lowest = INFINITY;
    for (int64_t i = 0; i < frame->count; i++) {
      if (roles[i].sum & CN_ACTIVE && material_key(active, type_of(frame, i)) == key) {
        roles[i].material = (uint8_t)m;
        lowest = fmin(lowest, type_of(frame, i));
      }
    }
    cn_ranks_reduce(ranks, REDUCE_MIN, &lowest, 1);
    report->material_type[m] = (int32_t)lowest;
  }
}

CondnetStatus cn_roles_assign(const ElectrodeSettings *settings, const CondnetFrame *frame,
                              const Ranks *ranks, Roles *roles, CondnetElectrodeReport *report,
                              CondnetError *error) {
  CN_TRY(check_present(&settings->active, "active", frame, ranks, error));
  CN_TRY(check_present(&settings->conductor, "conductor", frame, ranks, error));
  CN_TRY(check_present(&settings->electrolyte, "electrolyte", frame, ranks, error));
  CN_TRY(check_present(&settings->binder.types, "binder-types", frame, ranks, error));
  unsigned any = 0;
  CN_TRY(cn_ranks_agree(ranks, fill_roles(settings, frame, roles, &any, error), error));
  number_materials(&settings->active, frame, ranks, roles, report);
  return holds_anywhere(ranks, any & CN_ACTIVE)
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_USAGE,
                       "no type is left to be the active material: name it with "
                       "--active TYPES, which may be in --conductor too");
}
