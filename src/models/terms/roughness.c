/* `roughness SIGMA SLOPE HARDNESS`, after Bahrami, Yovanovich and Culham (2006): the asperities and
 * the gas between them are in parallel, and in series with the spot. With the peak pressure P, and
 * for each area of the spot, they conduct
 *
 *     asperities   KS (m / sigma) (P / H)^0.96 / 1.184
 *     gas          KF ln(1 + a2 / (a1 + M / L)) / (L a2)
 *
 * where L = 2 sqrt(2) sigma, M is twice the temperature jump, a1 = erfc^-1(2 P / H), and
 * a2 = erfc^-1(0.03 P / H) - a1. */
#include "models/terms/term.h"
#include "options/options.h"

/* For 0 < y <= 1. ln erfc is concave, so Newton's steps on it fall to the root from above. */
static double inverse_erfc(double y) {
  double x = sqrt(-log(y));
  double step = 1;
  while (step > 1e-7) {
    const double value = erfc(x);
    step = log(y / value) * value * exp(x * x) / M_2_SQRTPI;
    x -= step;
  }
  return x;
}

/* At P = H / 2 the mean planes of the two surfaces meet. */
static double through_gas(double fluid, double height, double jump, double load) {
  const double length = 2 * M_SQRT2 * height;
  const double a1 = inverse_erfc(cn_min(2 * load, 1));
  const double a2 = inverse_erfc(0.03 * cn_min(load, 0.5)) - a1;
  return fluid * log1p(a2 / cn_max(a1 + 2 * jump / length, 1e-12)) / (length * a2);
}

static bool is_on(const CondnetOptions *options) { return options->roughness.height > 0; }

static void apply(const CondnetOptions *options, const Contact *contact, ContactPaths *paths) {
  if (!(paths->neck.radius > 0)) {
    return;
  }
  const bool is_continuum = options->medium == MEDIUM_CONTINUUM;
  const double solid = is_continuum ? options->solid : options->law_values[0];
  const double fluid = options->law->has_fluid ? options->law_values[1] : options->fluid;
  const double height = options->roughness.height;
  const double peak = 2 * cn_contact_modulus(options) * paths->neck.radius /
                      (M_PI * contact->geometry.reduced_radius);
  const double load = cn_max(peak / options->roughness.hardness, 1e-200);
  double conducts =
      solid * paths->neck.scale * options->roughness.slope / height * pow(load, 0.96) / 1.184;
  if (fluid > 0) {
    conducts += through_gas(fluid * paths->gap.scale, height, paths->gap.jump, load);
  }
  paths->neck.resistance += 1 / cn_max(conducts, 1e-200);
}

static const char *objection(const CondnetOptions *options) {
  if (options->roughness.hardness == 0) {
    return NULL;
  }
  if (options->medium == MEDIUM_CONTACTS && !options->law->has_conductivity) {
    return "roughness needs the particles' conductivity, which this law does not give: use a law "
           "that does, such as hertz K or continuum KS KF";
  }
  return options->real_modulus == 0
             ? "roughness needs modulus SIMULATED REAL, for the pressure on "
               "each spot. If the simulation is not softened, give one value twice"
             : NULL;
}

const Term cn_term_roughness = {is_on, apply, objection};
