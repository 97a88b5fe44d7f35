/* The exact step of a linear network. With A = L / C, the power f at the start, and the duration h,
 * the temperatures change by (1 - exp(-h A)) / A f / C. */
#include <string.h>

#include "analyses/heat/heat.h"

/* ---- A short step: the Taylor series, which needs no solve ---- */

static void sum_series(Part *part, HeatNetwork *network, const double *power, double duration) {
  double *term = CN_TAKE(part, LIFE_SCRATCH, network->total, double);
  double *flow = CN_TAKE(part, LIFE_SCRATCH, network->count, double);
  memcpy(flow, power, (size_t)network->count * sizeof *flow);
  double size = 1; /* bounds the next term, over the first */
  for (int k = 1; size > 1e-8; k++) {
    if (k > 1) {
      cn_heat_network_apply(part, network, term, flow);
    }
    const double factor = (k > 1 ? -duration : duration) / k;
    for (LocalIndex v = 0; v < network->count; v++) {
      term[v] = network->capacity[v] > 0 ? factor * flow[v] / network->capacity[v] : 0;
      network->change[v] += term[v];
      network->mean_change[v] += term[v] / (k + 1);
    }
    size *= duration * network->fastest_rate / (k + 1);
  }
  cn_give(part, term);
  cn_give(part, flow);
}

/* ---- A step of any length: a rational function with one pole ----
 * A backward Euler step of SHIFT h changes the temperatures by d. The exact change is p(W) d, where
 * W = 1 / (1 + SHIFT h A) has its eigenvalues in (0, 1], and
 *   p(w) = (1 - exp(-(1 / w - 1) / SHIFT)) / (1 - w).
 * The mean change is (1 - SHIFT w p(w)) / (1 - w) in place of p, which conserves heat. Chebyshev
 * interpolation of p is exact at both ends, and within 3.5e-5 of p between them. That is relative
 * to each mode's own change, so it does not add up over many steps. */

enum { DEGREE = 9, HARMLESS_STIFFNESS = 1000 };
static const double SHIFT = 0.17;

typedef struct Expansion {
  double end[DEGREE + 1], mean[DEGREE + 1]; /* of the polynomials T_k(2 w - 1) */
} Expansion;

static void interpolate(const double *value, double *coefficient) {
  for (int k = 0; k <= DEGREE; k++) {
    double sum = 0;
    for (int j = 0; j <= DEGREE; j++) {
      sum += value[j] * cos(M_PI * j * k / DEGREE) * (j % DEGREE ? 2 : 1);
    }
    coefficient[k] = sum / DEGREE / (k % DEGREE ? 1 : 2);
  }
}

static Expansion expand(void) {
  double end[DEGREE + 1] = {[0] = 1 / SHIFT, [DEGREE] = 1};
  double mean[DEGREE + 1] = {[0] = 1, [DEGREE] = 1};
  for (int j = 1; j < DEGREE; j++) {
    const double w = (1 + cos(M_PI * j / DEGREE)) / 2;
    end[j] = -expm1((1 - 1 / w) / SHIFT) / (1 - w);
    mean[j] = (1 - SHIFT * w * end[j]) / (1 - w);
  }
  Expansion expansion;
  interpolate(end, expansion.end);
  for (int k = 1; k <= DEGREE; k++) { /* the limit at w = 1 is 1 + SHIFT p'(1) */
    mean[0] += SHIFT * 2 * k * k * expansion.end[k];
  }
  interpolate(mean, expansion.mean);
  return expansion;
}

static void analyse(Part *part, HeatNetwork *network, Solver *solver, const Scene *scene,
                    double shift) {
  if (network->diagonal) {
    cn_system_drop_rows(part, &network->matrix);
    cn_give(part, network->matrix.graph.start);
    cn_give(part, (void *)network->matrix.state);
  } else {
    network->diagonal = CN_TAKE(part, LIFE_FRAME, network->count, double);
    network->rhs = CN_TAKE(part, LIFE_FRAME, network->count, Vec4);
    network->x = CN_TAKE(part, LIFE_FRAME, network->total, Vec4);
  }
  network->shift = shift;
  for (LocalIndex v = 0; v < network->count; v++) {
    const double capacity = network->capacity[v];
    network->diagonal[v] = capacity > 0 ? capacity / shift + network->to_reservoirs[v] : 1;
  }
  const Particles *nodes = &network->circuit->nodes;
  network->matrix =
      cn_system_make(part, (Graph){nodes->count, nodes->ghost_count, .key = nodes->key},
                     nodes->halo, &network->branches, network->diagonal);
  const Problem problem =
      cn_problem_from_rhs("the temperature", &network->matrix, network->rhs, network->x);
  solver->cache.layout++;
  cn_solver_analyze(part, solver, &problem,
                    (SolverSettings){.choice = scene->options->solver, .dim = scene->box->dim});
}

/* An error of solve k counts by the coefficients from k on, so the later ones may be rougher. */
static double tolerance(const Expansion *expansion, int k, double tol) {
  double weight = 0;
  for (int j = k; j <= DEGREE; j++) {
    weight += (j - k + 1) * fabs(expansion->end[j]);
  }
  return cn_min(cn_max(cn_min(1e-3 * tol, 1e-9) / (weight * weight), 1e-13), 1e-3);
}

static void sum_rational(Part *part, HeatNetwork *network, Solver *solver, const Scene *scene,
                         const double *power, double duration) {
  const LocalIndex count = network->count;
  const double shift = SHIFT * duration;
  if (shift != network->shift) {
    analyse(part, network, solver, scene, shift);
  }
  double scale = 0; /* keeps a bed that has nearly come to rest within single precision */
  for (LocalIndex v = 0; v < count; v++) {
    scale = cn_max(scale, fabs(power[v]) / network->diagonal[v]);
  }
  scale = cn_reduce_one(part, REDUCE_MAX, scale);
  if (scale < 1e-200) {
    return;
  }
  const Expansion expansion = expand();
  double *term = CN_ZEROED(part, LIFE_FRAME, count, double);
  double *before = CN_ZEROED(part, LIFE_FRAME, count, double);
  for (int k = 0; k <= DEGREE; k++) {
    for (LocalIndex v = 0; v < count; v++) {
      network->rhs[v] = (Vec4){k ? network->capacity[v] / shift * term[v] : power[v] / scale};
      network->x[v] = (Vec4){0};
    }
    const double tol = tolerance(&expansion, k, scene->options->tol);
    cn_solver_solve(part, solver, tol);
    /* The fast modes of the power set its energy, and hide an error in the slow ones. */
    const double stiffness = shift * network->fastest_rate / HARMLESS_STIFFNESS;
    if (k == 0 && stiffness > 1) {
      cn_solver_tighten(part, solver, tol / stiffness, tol);
    }
    for (LocalIndex v = 0; v < count; v++) {
      const double x = network->reservoir[v] ? 0 : network->x[v][0];
      const double next = k == 0 ? x : (k == 1 ? 1 : 2) * (2 * x - term[v]) - before[v];
      before[v] = term[v];
      term[v] = next;
      network->change[v] += scale * expansion.end[k] * next;
      network->mean_change[v] += scale * expansion.mean[k] * next;
    }
  }
  cn_give(part, term);
  cn_give(part, before);
}

void cn_heat_exponential(Part *part, HeatNetwork *network, Solver *solver, const Scene *scene,
                         const double *power, double duration) {
  if (duration * network->fastest_rate > 1e15) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "a step of %g is too long for double precision: the limit for this network is %.3g",
             duration, 1e15 / network->fastest_rate);
  }
  if (duration * network->fastest_rate <= 8) {
    sum_series(part, network, power, duration);
  } else {
    sum_rational(part, network, solver, scene, power, duration);
  }
}
