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
                                uint8_t *roles, unsigned *any, CondnetError *error) {
  for (int64_t i = 0; i < frame->count; i++) {
    const int32_t type = type_of(frame, i);
    const unsigned named = cn_electrode_roles(settings, type);
    if (named & CN_ELECTROLYTE && named != CN_ELECTROLYTE) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "type %d is in both --electrolyte and --%s",
                     (int)type, named & CN_ACTIVE ? "active" : "conductor");
    }
    const bool conducts = cn_types_value(&settings->options.materials, type, 1) > 0 &&
                          (!frame->scale || frame->scale[i] != 0);
    roles[i] = (uint8_t)(conducts ? named : named & CN_ACTIVE);
    *any |= named;
  }
  return CONDNET_OK;
}

CondnetStatus cn_roles_assign(const ElectrodeSettings *settings, const CondnetFrame *frame,
                              const Ranks *ranks, uint8_t *roles, CondnetError *error) {
  CN_TRY(check_present(&settings->active, "active", frame, ranks, error));
  CN_TRY(check_present(&settings->conductor, "conductor", frame, ranks, error));
  CN_TRY(check_present(&settings->electrolyte, "electrolyte", frame, ranks, error));
  unsigned any = 0;
  CN_TRY(cn_ranks_agree(ranks, fill_roles(settings, frame, roles, &any, error), error));
  return holds_anywhere(ranks, any & CN_ACTIVE)
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_USAGE,
                       "no type is left to be the active material: name it with "
                       "--active TYPES, which may be in --conductor too");
}
