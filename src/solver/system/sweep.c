#include "solver/system/system.h"

enum { LINE = 4 /* arcs in a cache line */, AHEAD = 48 };

CN_KERNEL void pass_on(const Arc *arc, const Arc *end, Vec4 *charge) {
  for (; end - arc >= AHEAD + LINE; arc += LINE) {
    cn_stream(arc);
#pragma GCC unroll 4
    for (int k = 0; k < LINE; k++) {
      __builtin_prefetch(&charge[arc[AHEAD + k].to]);
      charge[arc[k].to] += arc[k].share * charge[arc[k].from];
    }
  }
  for (; arc < end; arc++) {
    charge[arc->to] += arc->share * charge[arc->from];
  }
}

void cn_sweep_forward(const Sweep *sweep, Vec4 *charge) {
  pass_on(sweep->arc, sweep->arc + sweep->arc_count, charge);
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
  const Arc *arc = sweep.arc + sweep.arc_count;
  for (; arc - sweep.arc >= AHEAD + LINE; arc -= LINE) {
    cn_fetch(arc, -2048);
#pragma GCC unroll 4
    for (int k = -1; k >= -LINE; k--) {
      __builtin_prefetch(&x[arc[k - AHEAD].to]);
      x[arc[k].from] += arc[k].share * x[arc[k].to];
    }
  }
  while (arc > sweep.arc) {
    arc--;
    x[arc->from] += arc->share * x[arc->to];
  }
}

void cn_sweep_backward(const Sweep *sweep, Vec4 *charge, const LocalIndex *kept,
                       LocalIndex kept_count, const Vec4 *known) {
  substitute(*sweep, charge, kept, kept_count, known);
}
