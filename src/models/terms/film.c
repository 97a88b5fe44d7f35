/* `film R`: an oxide or a grain boundary, with the resistance R / area on each spot. */
#include "models/terms/term.h"

static bool is_on(const CondnetOptions *options) { return options->films.count > 0; }

static void apply(const CondnetOptions *options, const Contact *contact, ContactPaths *paths) {
  paths->neck.resistance +=
      cn_types_pair_value(&options->films, contact->type[0], contact->type[1], 0);
}

const Term cn_term_film = {.is_on = is_on, .apply = apply};
