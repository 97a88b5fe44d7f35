#include "solver/system/system.h"

/* Each current is formed from a difference, so a strong branch's rounding leaves one end as it
 * enters the other. Sums this part's share of x . (b + r) = x* . L x* - e . L e. */
CN_KERNEL void subtract_product(const Problem *problem, Vec4 *residual, Vec4 *energy) {
  const System matrix = *problem->matrix;
  const Branches branches = *matrix.branches;
  const Vec4 *rhs = problem->rhs;
  const Vec4 *x = problem->x;
  const LocalIndex owned = matrix.graph.count;
  for (LocalIndex i = 0; i < owned + matrix.graph.ghost_count; i++) {
    residual[i] = i < owned ? rhs[i] - matrix.ground[i] * x[i] : (Vec4){0};
  }
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_branches_fetch(&branches, x, k);
    const Pair pair = branches.pair[k];
    if (matrix.state[pair.first] && matrix.state[pair.second]) {
      const Vec4 current = branches.g[k] * (x[pair.second] - x[pair.first]);
      residual[pair.first] += current;
      residual[pair.second] -= current;
    }
  }
  Vec4 sum = {0};
  for (LocalIndex i = 0; i < owned; i++) {
    sum += x[i] * (rhs[i] + residual[i]);
  }
  *energy = sum;
}

static Vec4 measure_guess(Part *part, const Problem *problem, Vec4 *residual) {
  const System *matrix = problem->matrix;
  cn_halo_update(part, &matrix->halo, problem->x, matrix->graph.count, sizeof(Vec4));
  Vec4 energy;
  subtract_product(problem, residual, &energy);
  return cn_sum_lanes(part, energy);
}

/* A negative energy means that 0 is nearer than x. Starting from there keeps the digits of a small
 * solution, and is the only way to reach one that is 0. */
static Vec4 measure(Part *part, const Problem *problem, Vec4 *residual) {
  const Vec4 energy = measure_guess(part, problem, residual);
  unsigned kept = 0;
  for (int k = 0; k < 3; k++) {
    kept |= (unsigned)!(energy[k] < 0) << k;
  }
  if (kept == 7) {
    return energy;
  }
  for (LocalIndex i = 0; i < problem->matrix->graph.count; i++) {
    problem->x[i] *= cn_lane_mask(kept);
  }
  return measure_guess(part, problem, residual);
}

Problem cn_problem_from_rhs(const char *name, System *matrix, const Vec4 *rhs, Vec4 *x) {
  return (Problem){.name = name, .matrix = matrix, .rhs = rhs, .x = x, .measure = measure};
}
