/* `modulus SIMULATED REAL`: Hertz's spot of the real material under the simulated force F,
 * a^3 = 3 F R* / (4 E*). Where F is Hertz's too, a = (SIMULATED / REAL)^(1/3) sqrt(delta R*). */
#include "models/terms/term.h"
#include "options/options.h"

static bool is_on(const CondnetOptions *options) { return options->real_modulus > 0; }

static void apply(const CondnetOptions *options, const Contact *contact, ContactPaths *paths) {
  const ContactGeometry *geometry = &contact->geometry;
  double spot = 0;
  if (contact->force >= 0) {
    spot = cbrt(0.75 * contact->force * geometry->reduced_radius / cn_contact_modulus(options));
  } else if (geometry->overlap > 0) {
    spot = cbrt(options->simulated_modulus / options->real_modulus) *
           sqrt(geometry->overlap * geometry->reduced_radius);
  }
  paths->neck.radius = cn_min(spot, cn_min(geometry->radius[0], geometry->radius[1]));
}

static const char *objection(const CondnetOptions *options) {
  if (!is_on(options)) {
    return !isnan(options->poisson)    ? "poisson needs modulus SIMULATED REAL"
           : options->force_compute[0] ? "force needs modulus SIMULATED REAL"
                                       : NULL;
  }
  if (options->force_compute[0] && !options->contacts_compute[0]) {
    return "force needs `contacts c_ID`, for the pairs that the forces belong to";
  }
  if (options->medium == MEDIUM_CONTINUUM) {
    return NULL;
  }
  if (options->law->has_modulus) {
    return "law jkr has a modulus of its own, and an adhesive spot is not Hertz's: leave out "
           "`modulus`, or use law hertz K";
  }
  return options->law->ignores_spot && options->films.count == 0
             ? "modulus sets the size of the spots, on which this law does not depend: use a law "
               "that does, such as hertz K or continuum KS KF"
             : NULL;
}

const Term cn_term_modulus = {is_on, apply, objection};
