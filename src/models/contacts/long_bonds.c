#include "base/vec4.h"
#include "geometry/particles/particles.h"
#include "models/contacts/contacts.h"

/* Flags alone prove nothing: they cannot be right all round a network that wraps the box, and are
 * often left at 0. But a bond that they misplace is of ordinary length between nearest images, and
 * nearly a whole box long by the flags. A stretched one is neither. */
static const double extraordinary = 1.5;
static const double surely_stretched = 2.0 / 3 - 1e-9;
static const double perhaps_stretched = 0.75 - 1e-9;

typedef struct LongBond {
  int64_t id[2];
  double length, edges; /* by the flags */
  double nearest;       /* 0 if the flags name the nearest image */
} LongBond;

/* Each component is measured in the box's edge along it, so a thin box allows flat bonds. */
static Vec4 per_edge(const Box *box, bool with_opened) {
  Vec4 inverse = {0};
  for (int k = 0; k < 3; k++) {
    const bool wraps = box->periodic[k] || (with_opened && box->opened[k]);
    inverse[k] = wraps ? 1 / sqrt(cn_dot3(box->cell[k], box->cell[k])) : 0;
  }
  return inverse;
}

static LongBond named(const Particles *particles, Pair pair) {
  const int64_t a = particles->id[pair.first];
  const int64_t b = particles->id[pair.second];
  return (LongBond){.id = {a < b ? a : b, a < b ? b : a}};
}

void cn_refuse_long_bonds(Part *part, const Box *box, const Particles *particles,
                          const Contacts *bonds) {
  const Vec4 inverse = per_edge(box, false);
  for (LocalIndex k = 0; k < bonds->branches.count; k++) {
    const Vec4 branch = cn_branch(&bonds->branches, particles->sphere, bonds->shift, k);
    if (cn_dot3(branch * inverse, branch * inverse) > 0.25 - 1e-12) {
      const LongBond bond = named(particles, bonds->branches.pair[k]);
      cn_raise(part, CONDNET_ERROR_DATA,
               "the bond %lld %lld is %g long, which is half the periodic box or longer, so the "
               "image that it joins is in doubt: use a larger box",
               (long long)bond.id[0], (long long)bond.id[1], cn_norm(branch));
    }
  }
}

static LongBond follow_flags(const Box *box, const Particles *particles, Vec4 inverse, Pair pair) {
  const Vec4 branch = particles->unwrapped[pair.second] - particles->unwrapped[pair.first];
  Vec4 periods = {0};
  for (int k = 0; k < 3; k++) {
    periods[k] = inverse[k] > 0 ? round(cn_dot3(box->to_cell[k], branch)) : 0;
  }
  LongBond bond = named(particles, pair);
  bond.length = cn_norm(branch);
  bond.edges = cn_norm(branch * inverse);
  if (bond.edges > 0.5 && cn_dot3(periods, periods) > 0) {
    bond.nearest = cn_max(cn_norm(branch - cn_box_shift(box, periods)), 1e-300);
  }
  return bond;
}

void cn_refuse_stretched_bonds(Part *part, const Box *box, const Particles *particles,
                               const Listing *listing) {
  const Vec4 inverse = per_edge(box, true);
  double ordinary = 0;
  LongBond worst = {.nearest = 0};
  for (const ListedPair *own = listing->pair; own < listing->pair + listing->count; own++) {
    const Pair pair = {own->near, cn_listing_far(listing, particles, own->far)};
    const LongBond bond = follow_flags(box, particles, inverse, pair);
    const double touching = particles->sphere[pair.first][3] + particles->sphere[pair.second][3];
    if (bond.nearest == 0) {
      ordinary = cn_max(ordinary, bond.length);
    } else if (bond.edges < perhaps_stretched &&
               bond.nearest > cn_max(worst.nearest, extraordinary * touching)) {
      worst = bond;
    }
  }
  double most[2] = {ordinary, worst.nearest};
  cn_reduce(part, REDUCE_MAX, most, 2);
  if (most[1] <= extraordinary * most[0] * (1 + 1e-9)) {
    return;
  }
  if (worst.nearest == most[1] && worst.edges < surely_stretched) {
    cn_raise(part, CONDNET_ERROR_DATA,
             "the bond %lld %lld is %g long by its image flags, which is over half the periodic "
             "box, and %g to the nearest image: use a larger box or, if that image is meant, "
             "correct the flags",
             (long long)worst.id[0], (long long)worst.id[1], worst.length, worst.nearest);
  }
  cn_warn(part, CONDNET_WARNING_LONG_BOND,
          "a bond is longer than half the periodic box by its image flags, and is taken to the "
          "nearest image, %g away: use a larger box or, if that image is meant, correct the flags",
          most[1]);
}
