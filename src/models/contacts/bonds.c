#include "models/contacts/contacts.h"
#include "models/laws/law.h"

static void check_types(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                        int32_t largest) {
  const int32_t most = frame->bond_type_count > 0
                           ? frame->bond_type_count
                           : (int32_t)cn_reduce_one(part, REDUCE_MAX, largest);
  if (most < 1) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "bond: these particles have no bonds; a LAMMPS data file can hold them");
  }
  CondnetError error;
  if (cn_types_check(&options->bonds, "bond", "bond", 1, most, &error) != CONDNET_OK) {
    cn_raise(part, CONDNET_ERROR_DATA, "%s", error.message);
  }
}

static IdPairs list_conducting(Part *part, const CondnetOptions *options,
                               const CondnetFrame *frame) {
  int64_t first = 0;
  const LocalIndex count = cn_share_of_rank(part, frame->bond_count, "bonds", &first);
  if (count > 0 && !frame->bond_ids) {
    cn_raise(part, CONDNET_ERROR_USAGE, "the frame has bonds but not their ids");
  }
  int64_t *ids = CN_TAKE(part, LIFE_SCRATCH, 2 * (size_t)count, int64_t);
  double *g = CN_TAKE(part, LIFE_SCRATCH, count, double);
  ptrdiff_t kept = 0;
  int32_t largest = 0;
  for (int64_t k = first; k < first + count; k++) {
    const int32_t type = frame->bond_type ? frame->bond_type[k] : 1;
    largest = type > largest ? type : largest;
    ids[2 * kept] = frame->bond_ids[2 * k];
    ids[2 * kept + 1] = frame->bond_ids[2 * k + 1];
    g[kept] =
        type > 0 ? cn_conductance_in_range(part, cn_types_value(&options->bonds, type, 0)) : 0;
    kept += g[kept] > 0;
  }
  check_types(part, options, frame, largest);
  return (IdPairs){"bond", (LocalIndex)kept, ids, g, frame->loose_lists, REPEAT_PARALLEL};
}

Contacts cn_bonds_find(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                       const Box *box, Particles *particles, Neighbors *neighbors,
                       Listing *listing) {
  const IdPairs list = list_conducting(part, options, frame);
  cn_listing_update(part, listing, &list, particles, &neighbors->branches);
  Contacts bonds = {.all_conduct = true};
  bonds.branches = cn_listing_branches(part, listing, box, particles, &bonds.images);
  bonds.shift = cn_image_shifts(part, LIFE_FRAME, &bonds.images, box);
  cn_refuse_long_bonds(part, box, particles, &bonds);
  if (particles->unwrapped) {
    cn_refuse_stretched_bonds(part, box, particles, listing);
  }
  return bonds;
}
