/* The gases that `law continuum` knows by name. All is in SI. */
#ifndef CN_OPTIONS_GASES_H
#define CN_OPTIONS_GASES_H

enum { CN_GASES = 6, CN_GAS_POINTS = 8, CN_GAS_COLDEST = 200, CN_GAS_HOTTEST = 1500 };

typedef struct Gas {
  const char *name;
  double molar_mass;
  double most_pressure; /* up to which it conducts nearly as a dilute gas does */
  double conductivity[CN_GAS_POINTS];
  double heat_capacity[CN_GAS_POINTS]; /* at constant pressure, over the gas constant */
} Gas;

extern const Gas cn_gases[CN_GASES];

/* For a temperature from CN_GAS_COLDEST to CN_GAS_HOTTEST. */
double cn_gas_conductivity(const Gas *gas, double temperature);

/* The thermal accommodation coefficient on an engineering surface. */
double cn_gas_accommodation(const Gas *gas, double temperature);

/* The temperature jump distance at one surface, times the pressure and over the conductivity. */
double cn_gas_jump_factor(const Gas *gas, double temperature, double accommodation);

#endif
