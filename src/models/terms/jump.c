/* `jump LENGTH`: Smoluchowski's temperature jump between a gas and each surface. */
#include "models/terms/term.h"

static bool is_on(const CondnetOptions *options) { return options->jump > 0; }

static void apply(const CondnetOptions *options, const Contact *contact, ContactPaths *paths) {
  (void)contact;
  paths->gap.jump += options->jump;
}

const Term cn_term_jump = {.is_on = is_on, .apply = apply};
