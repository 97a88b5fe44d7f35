/* `pair`: a factor for two types, in place of the mean of their materials. */
#include "models/terms/term.h"

static bool is_on(const CondnetOptions *options) { return options->pairs.count > 0; }

static void apply(const CondnetOptions *options, const Contact *contact, ContactPaths *paths) {
  (void)options;
  if (contact->pair_scale >= 0) {
    paths->neck.scale = contact->pair_scale;
  }
}

const Term cn_term_pair = {.is_on = is_on, .apply = apply};
