/* `law continuum KS GAS`: the gas's conductivity and temperature jump, at each contact's own
 * temperature. */
#include "models/terms/term.h"
#include "options/gases.h"

static bool is_on(const CondnetOptions *options) { return options->gas && options->fluid > 0; }

static void apply(const CondnetOptions *options, const Contact *contact, ContactPaths *paths) {
  const Gas *gas = options->gas;
  const double temperature = contact->temperature;
  const double conductivity =
      options->temperature_varies ? cn_gas_conductivity(gas, temperature) : options->fluid;
  const double accommodation =
      options->accommodation > 0 ? options->accommodation : cn_gas_accommodation(gas, temperature);
  paths->gap.scale *= conductivity / options->fluid;
  paths->gap.jump += cn_gas_jump_factor(gas, temperature, accommodation) * conductivity /
                     (options->pressure * options->metres);
}

static const char *objection(const CondnetOptions *options) {
  if (options->gas) {
    return options->jump > 0 ? "a named gas has its own temperature jump: leave out `jump`, and "
                               "give `pressure P` or `accommodation A`"
                             : NULL;
  }
  return !isnan(options->given_pressure.value) || options->accommodation > 0
             ? "pressure and accommodation are those of a named gas: they need law continuum KS "
               "GAS, such as `law continuum 42 air`"
             : NULL;
}

const Term cn_term_gas = {is_on, apply, objection};
