#include "geometry/particles/internal.h"

static bool obeys_rule(const Selection *selection, int32_t type, Vec4 centre) {
  bool within = cn_range_has(selection->types, type);
  for (int k = 0; k < 3; k++) {
    within &= selection->lo[k] <= centre[k] && centre[k] <= selection->hi[k];
  }
  return within;
}

/* Returns how many it has marked. */
static LocalIndex mark_electrode(Part *part, const Selection *selection, uint8_t bit,
                                 const CondnetFrame *frame, const Box *box, const Share *share,
                                 uint8_t *electrode) {
  const uint8_t *groups = selection->names_group ? frame->electrode : NULL;
  if (share->count > 0 && !groups && !selection->has_rule) {
    cn_raise(part, CONDNET_ERROR_USAGE,
             "boundary electrodes: '%s' names a group, and the frame has none", selection->text);
  }
  LocalIndex marked = 0;
  for (LocalIndex i = 0; i < share->count; i++) {
    const bool is_in = groups
                           ? groups[share->first + i] & bit
                           : obeys_rule(selection, frame->type ? frame->type[share->first + i] : 1,
                                        cn_box_wrap(box, share->sphere[i]));
    electrode[i] |= is_in ? bit : 0;
    marked += is_in;
  }
  return marked;
}

uint8_t *cn_electrodes_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                            const Box *box, const Share *share) {
  const Selection *selection = options->electrode;
  uint8_t *electrode = CN_ZEROED(part, LIFE_SCRATCH, share->count, uint8_t);
  double counts[2];
  for (int side = 0; side < 2; side++) {
    counts[side] =
        mark_electrode(part, &selection[side], (uint8_t)(side + 1), frame, box, share, electrode);
  }
  for (LocalIndex i = 0; i < share->count; i++) {
    if (electrode[i] == 3) {
      cn_raise(part, CONDNET_ERROR_DATA,
               "the electrodes '%s' and '%s' overlap: particle %lld is in both", selection[0].text,
               selection[1].text, (long long)share->id[i]);
    }
  }
  cn_reduce(part, REDUCE_SUM, counts, 2);
  if (counts[0] == 0 || counts[1] == 0) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "the electrode '%s' is empty: none of the measured particles is in it",
             selection[counts[0] > 0].text);
  }
  return electrode;
}
