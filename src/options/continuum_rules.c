#include "options/continuum_rules.h"

#include <math.h>

#include "base/error.h"
#include "options/law_table.h"

typedef struct Conflict {
  bool arises;
  const char *keyword, *reason;
} Conflict;

CondnetStatus cn_continuum_check(const CondnetOptions *options, CondnetError *error) {
  if (!options->law->fills_space) {
    return options->jump > 0
               ? cn_fail(error, CONDNET_ERROR_USAGE,
                         "jump is the temperature jump in a gas: it needs law continuum KS KF")
               : CONDNET_OK;
  }
  if (!CONDNET_HAVE_VORO) {
    return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                   "law continuum needs Voro++, which this build lacks: install it (Debian: "
                   "voro++-dev) and build again");
  }
  const double solid = options->law_values[0];
  const double fluid = options->law_values[1];
  const Conflict conflicts[] = {
      {options->given_gap > 0, "gap", "the fluid between all neighbours is counted already"},
      {options->bulk > 0, "bulk", "the particles' own resistance is counted already"},
      {options->pairs.count > 0, "pair", "give each type its conductivity with material"},
      {options->bonds.count > 0, "bond that conducts", "only the spheres and the fluid do"},
      {options->bodies, "bodies", "spheres that overlap are one solid already"},
      {options->boundary == BOUNDARY_LINEAR, "boundary linear", "use boundary cut"},
      {options->boundary == BOUNDARY_WALLS, "boundary walls",
       "use boundary plates, and put them at the walls with window x|y|z LO HI"},
      {options->boundary == BOUNDARY_ELECTRODES, "boundary electrodes", "use boundary plates"},
      {!isnan(options->section) && fluid > 0, "section where KF > 0",
       "the fluid fills the box's whole cross-section; use boundary cut for a bed that does not"},
      {options->jump > 0 && !(solid > fluid && fluid > 0), "jump unless KS > KF > 0",
       "it is for a solid in a gas"}};
  for (size_t k = 0; k < sizeof conflicts / sizeof *conflicts; k++) {
    if (conflicts[k].arises) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "law continuum takes no %s: %s",
                     conflicts[k].keyword, conflicts[k].reason);
    }
  }
  return CONDNET_OK;
}
