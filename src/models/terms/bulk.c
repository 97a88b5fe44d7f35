/* `bulk XI`: each particle is a rod of radius XI 2 R*, from its centre to the contact. */
#include "models/terms/term.h"

static bool is_on(const CondnetOptions *options) { return options->bulk > 0; }

static void apply(const CondnetOptions *options, const Contact *contact, ContactPaths *paths) {
  const double rod = options->bulk * 2 * contact->geometry.reduced_radius;
  const double lengths = contact->arm[0] / contact->scale[0] + contact->arm[1] / contact->scale[1];
  paths->solid += lengths / (M_PI * options->law_values[0] * rod * rod);
}

const Term cn_term_bulk = {.is_on = is_on, .apply = apply};
