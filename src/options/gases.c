#include "options/gases.h"

#include <math.h>

static const double GAS_CONSTANT = 8.314462618;
static const double TEMPERATURES[CN_GAS_POINTS] = {CN_GAS_COLDEST, 300,  400,           600, 800,
                                                   1000,           1250, CN_GAS_HOTTEST};

/* The reference correlations of the dilute gases, as CoolProp 8 evaluates them. */
const Gas cn_gases[CN_GASES] = {
    {"air",
     0.028965,
     1e6,
     {0.01845, 0.02635, 0.03343, 0.04600, 0.05724, 0.06767, 0.07998, 0.09178},
     {3.49, 3.50, 3.53, 3.66, 3.83, 3.97, 4.12, 4.22}},
    {"nitrogen",
     0.028013,
     1e6,
     {0.01828, 0.02593, 0.03263, 0.04509, 0.05739, 0.06939, 0.08363, 0.09697},
     {3.50, 3.50, 3.52, 3.62, 3.78, 3.93, 4.08, 4.19}},
    {"helium",
     0.0040026,
     1e7,
     {0.1179, 0.1559, 0.1903, 0.2523, 0.3085, 0.3605, 0.4215, 0.4789},
     {2.5, 2.5, 2.5, 2.5, 2.5, 2.5, 2.5, 2.5}},
    {"argon",
     0.039948,
     1e6,
     {0.01249, 0.01780, 0.02249, 0.03056, 0.03745, 0.04357, 0.05048, 0.05682},
     {2.5, 2.5, 2.5, 2.5, 2.5, 2.5, 2.5, 2.5}},
    {"hydrogen",
     0.0020159,
     5e6,
     {0.1328, 0.1866, 0.2310, 0.3089, 0.3838, 0.4603, 0.5601, 0.6639},
     {3.28, 3.47, 3.51, 3.53, 3.57, 3.63, 3.75, 3.89}},
    {"co2",
     0.044010,
     1e6,
     {0.009581, 0.01672, 0.02467, 0.04093, 0.05641, 0.07075, 0.08715, 0.1021},
     {3.89, 4.48, 4.97, 5.69, 6.19, 6.53, 6.83, 7.02}}};

/* As a power of the temperature between two points. */
static double interpolate(const double values[CN_GAS_POINTS], double temperature) {
  int k = 0;
  while (k < CN_GAS_POINTS - 2 && temperature > TEMPERATURES[k + 1]) {
    k++;
  }
  const double way =
      log(temperature / TEMPERATURES[k]) / log(TEMPERATURES[k + 1] / TEMPERATURES[k]);
  return values[k] * pow(values[k + 1] / values[k], way);
}

double cn_gas_conductivity(const Gas *gas, double temperature) {
  return interpolate(gas->conductivity, temperature);
}

/* Song and Yovanovich: an adsorbed layer covers the surface while it is cold. The bare solid is
 * taken to have the molar mass of iron. */
double cn_gas_accommodation(const Gas *gas, double temperature) {
  const double covered = exp(-0.57 * (temperature - 273) / 273);
  const double mass = 1000 * gas->molar_mass * (gas->heat_capacity[0] > 2.5 ? 1.4 : 1);
  const double ratio = gas->molar_mass / 0.056;
  return covered * mass / (6.8 + mass) + (1 - covered) * 2.4 * ratio / ((1 + ratio) * (1 + ratio));
}

/* Kennard: jump = (2 - a) / a sqrt(2 pi R T / M) k / (P (2 cp - R / M)). */
double cn_gas_jump_factor(const Gas *gas, double temperature, double accommodation) {
  const double specific = GAS_CONSTANT / gas->molar_mass;
  return (2 - accommodation) / accommodation * sqrt(2 * M_PI * temperature / specific) /
         (2 * interpolate(gas->heat_capacity, temperature) - 1);
}
