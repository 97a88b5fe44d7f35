#include <math.h>

#include "analyses/electrode/electrode.h"

/* Assumed, and no result of any model. */
static const Binder ASSUMED = {.porosity = 0.5, .efficiency = 0.12, .conductivity = 100};

CondnetStatus cn_binder_check(const BinderSettings *settings, bool is_solid_state,
                              CondnetError *error) {
  const bool has_weights = settings->weights[0] > 0;
  const bool has_densities = settings->densities[0] > 0;
  const bool has_ions = !isnan(settings->efficiency) || settings->tortuosity > 0;
  const struct {
    bool arises;
    const char *message;
  } faults[] = {
      {(settings->fraction > 0) + has_weights + (settings->types.count > 0) > 1,
       "--binder-fraction, --weights and --binder-types each say how much binder there is: give "
       "one"},
      {has_weights != has_densities,
       "--weights and --densities go together, each as ACTIVE,CARBON,POLYMER"},
      {has_densities && !(settings->densities[1] > 0 && settings->densities[2] > 0),
       "--densities: all three must be above 0"},
      {settings->fraction >= 1, "--binder-fraction is a share of the volume, so it is below 1"},
      {settings->porosity >= 1, "--binder-porosity is a share of the binder, so it is below 1"},
      {settings->efficiency > 1,
       "--binder-efficiency is the binder's ionic conductivity over the electrolyte's, so it is at "
       "most 1"},
      {!cn_has_binder(settings) &&
           (has_ions || !isnan(settings->porosity) || !isnan(settings->conductivity)),
       "--binder-porosity, --binder-efficiency, --binder-conductivity and --tortuosity need a "
       "binder: give --binder-fraction, --weights or --binder-types"},
      {!isnan(settings->efficiency) && settings->tortuosity > 0,
       "--tortuosity finds the binder's efficiency, so leave out --binder-efficiency"},
      {settings->tortuosity > 0 && settings->tortuosity < 1,
       "--tortuosity is the tortuosity factor, so it is at least 1"},
      {settings->porosity == 0 && (settings->efficiency > 0 || settings->tortuosity > 0),
       "a binder without pores lets no ions through: give it a --binder-porosity"},
      {is_solid_state && has_ions,
       "--binder-efficiency and --tortuosity are for a liquid in the binder's pores, and with "
       "--electrolyte there is none"}};
  for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
    if (faults[k].arises) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "%s", faults[k].message);
    }
  }
  return CONDNET_OK;
}

static double given_or(double given, double otherwise) { return isnan(given) ? otherwise : given; }

Binder cn_binder_resolve(const BinderSettings *settings, bool is_solid_state) {
  if (!cn_has_binder(settings)) {
    return (Binder){0};
  }
  const double *weight = settings->weights;
  const double *density = settings->densities;
  const bool lacks_carbon = weight[0] > 0 && weight[1] == 0;
  Binder binder = {settings->fraction, .porosity = given_or(settings->porosity, ASSUMED.porosity)};
  binder.efficiency = given_or(settings->efficiency,
                               is_solid_state || binder.porosity == 0 ? 0 : ASSUMED.efficiency);
  binder.conductivity = given_or(settings->conductivity, lacks_carbon ? 0 : ASSUMED.conductivity);
  if (weight[0] > 0) {
    binder.per_active = (weight[1] / density[1] + weight[2] / density[2]) /
                        (weight[0] / density[0]) / (1 - binder.porosity);
  }
  return binder;
}
