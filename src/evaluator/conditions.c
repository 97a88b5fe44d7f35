/* The length unit, the temperatures and the pressure of a frame. */
#include <math.h>

#include "base/error.h"
#include "evaluator/pipeline.h"
#include "options/gases.h"

static const double ATMOSPHERE = 101325;

static const char *user_of(const CondnetOptions *options) {
  return options->gas ? options->gas->name : "radiation";
}

static CondnetStatus resolve_length_unit(CondnetOptions *options, const CondnetFrame *frame,
                                         const Ranks *ranks, CondnetError *error) {
  options->metres = options->length_unit > 0 ? options->length_unit : frame->metres;
  options->metres = options->metres >= 1e-100 && options->metres <= 1e100 ? options->metres : 0;
  cn_ranks_reduce(ranks, REDUCE_MAX, &options->metres, 1);
  return options->metres > 0
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_USAGE,
                       "%s needs the size of the particles in metres, and their unit is not "
                       "known: give `length_unit METRES`, such as 1 for SI or 1e-3 for millimetres",
                       user_of(options));
}

static bool is_allowed(const CondnetOptions *options, double temperature) {
  return options->gas ? temperature >= CN_GAS_COLDEST && temperature <= CN_GAS_HOTTEST
                      : temperature > 0 && temperature <= 1e9;
}

static CondnetStatus refuse_temperature(const CondnetOptions *options, CondnetStatus status,
                                        const char *whose, double temperature,
                                        CondnetError *error) {
  return options->gas
             ? cn_fail(error, status,
                       "%s is %g K, and the table of %s is for %d to %d K. Temperatures are in "
                       "kelvin; beyond the table, give KF as a number, and `jump`",
                       whose, temperature, options->gas->name, CN_GAS_COLDEST, CN_GAS_HOTTEST)
             : cn_fail(error, status, "%s is %g K: it must be above 0 and at most 1e9", whose,
                       temperature);
}

/* Widens `most`, which holds the highest temperature and the negative of the lowest. */
static CondnetStatus bound_temperatures(const CondnetOptions *options, const CondnetFrame *frame,
                                        double most[2], CondnetError *error) {
  if (frame->count > 0 && !frame->temperature) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "%s needs a temperature: give `temperature T`, in kelvin", user_of(options));
  }
  for (int64_t i = 0; i < frame->count; i++) {
    const double own = frame->temperature[i];
    if (!is_allowed(options, own)) {
      CondnetError whose;
      cn_fail(&whose, CONDNET_OK, "the temperature of particle %lld",
              (long long)(frame->id ? frame->id[i] : i + 1));
      return refuse_temperature(options, CONDNET_ERROR_DATA, whose.message, own, error);
    }
    most[0] = fmax(most[0], own);
    most[1] = fmax(most[1], -own);
  }
  return CONDNET_OK;
}

static CondnetStatus resolve_temperature(CondnetOptions *options, const CondnetFrame *frame,
                                         const Ranks *ranks, CondnetError *error) {
  const double given = options->given_temperature.value;
  if (given > 0) {
    options->temperature = given;
    options->temperature_varies = false;
    return is_allowed(options, given)
               ? CONDNET_OK
               : refuse_temperature(options, CONDNET_ERROR_USAGE, "the temperature", given, error);
  }
  double most[2] = {-INFINITY, -INFINITY};
  CN_TRY(cn_ranks_agree(ranks, bound_temperatures(options, frame, most, error), error));
  cn_ranks_reduce(ranks, REDUCE_MAX, most, 2);
  options->temperature = most[0] > 0 ? most[0] : CN_GAS_COLDEST; /* no particle has one */
  options->temperature_varies = most[0] > -most[1];
  return CONDNET_OK;
}

/* `fluid` is the most that the gas conducts anywhere, so that it still bounds K. */
static CondnetStatus resolve_gas(CondnetOptions *options, const CondnetFrame *frame,
                                 CondnetError *error) {
  const Gas *gas = options->gas;
  const Varying *given = &options->given_pressure;
  options->pressure = isnan(given->value) ? ATMOSPHERE : cn_varying_value(given, frame->pressure);
  if (!(options->pressure >= 0 && options->pressure <= gas->most_pressure)) {
    return cn_fail(error, given->variable[0] ? CONDNET_ERROR_DATA : CONDNET_ERROR_USAGE,
                   "the pressure is %g Pa, and the table of %s is for 0 to %g Pa. For a denser "
                   "gas, give KF as a number",
                   options->pressure, gas->name, gas->most_pressure);
  }
  options->fluid = options->pressure >= 1e-100 ? cn_gas_conductivity(gas, options->temperature) : 0;
  return CONDNET_OK;
}

CondnetStatus cn_conditions_resolve(CondnetOptions *options, const CondnetFrame *frame,
                                    const Ranks *ranks, CondnetError *error) {
  if (!cn_needs_temperature(options)) {
    return CONDNET_OK;
  }
  CN_TRY(resolve_temperature(options, frame, ranks, error));
  CN_TRY(resolve_length_unit(options, frame, ranks, error));
  return options->gas ? cn_ranks_agree(ranks, resolve_gas(options, frame, error), error)
                      : CONDNET_OK;
}
