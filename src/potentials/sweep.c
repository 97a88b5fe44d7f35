#include "potentials/sweep.h"

CN_KERNEL void pass_on(const Arc *arc, LocalIndex count, Vec4 *charge) {
  for (LocalIndex k = 0; k < count; k++) {
    cn_stream(&arc[k]);
    __builtin_prefetch(&charge[arc[cn_ahead(k, count)].to]);
    charge[arc[k].to] += arc[k].share * charge[arc[k].from];
  }
}

void cn_sweep_forward(const Sweep *sweep, Vec4 *charge) {
  pass_on(sweep->arc, sweep->arc_count, charge);
}

CN_KERNEL void sum_energy(const Sweep *sweep, const Vec4 *charge, Vec4 *energy) {
  Vec4 sum = {0};
  for (LocalIndex i = 0; i < sweep->count; i++) {
    sum += sweep->resistance[i] * charge[i] * charge[i];
  }
  *energy = sum;
}

Vec4 cn_sweep_energy(const Sweep *sweep, const Vec4 *charge) {
  Vec4 energy;
  sum_energy(sweep, charge, &energy);
  return energy;
}

double cn_sweep_largest_resistance(const Sweep *sweep) {
  double largest = 0;
  for (LocalIndex i = 0; i < sweep->count; i++) {
    largest = cn_max(largest, sweep->resistance[i]);
  }
  return largest;
}

CN_KERNEL void substitute(Sweep sweep, Vec4 *x, const LocalIndex *kept, LocalIndex kept_count,
                          const Vec4 *known) {
  for (LocalIndex i = 0; i < sweep.count; i++) {
    cn_stream(&x[i]);
    x[i] *= sweep.resistance[i];
  }
  for (LocalIndex k = 0; k < kept_count; k++) {
    x[kept[k]] = known[k];
  }
  for (LocalIndex k = sweep.arc_count - 1; k >= 0; k--) {
    cn_fetch(&sweep.arc[k], -2048);
    __builtin_prefetch(&x[sweep.arc[k < 48 ? k : k - 48].to]);
    x[sweep.arc[k].from] += sweep.arc[k].share * x[sweep.arc[k].to];
  }
}

void cn_sweep_backward(const Sweep *sweep, Vec4 *charge, const LocalIndex *kept,
                       LocalIndex kept_count, const Vec4 *known) {
  substitute(*sweep, charge, kept, kept_count, known);
}
