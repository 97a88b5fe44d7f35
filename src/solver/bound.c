#include "solver/solver.h"

/* Nodes to a subdomain. Smaller ones give a tighter bound, but the first part must solve their
 * graph: so with many parts they grow, and that stays a small share of its work. */
enum { LEAST_SUBDOMAIN = 400, SUBDOMAIN_A_PART = 64 };

static LocalIndex subdomain_size(const Part *part) {
  return (LocalIndex)cn_max(LEAST_SUBDOMAIN, cn_min((double)SUBDOMAIN_A_PART * part->count, 1e9));
}

static Orientation orient_by_levels(Part *part, System *system, SetupCache *cache, bool is_lean) {
  Orientation orientation;
  if (system->incidence &&
      cn_levels_orient(part, system, &cache->levels, false, is_lean, &orientation)) {
    cache->repairs++;
    return orientation;
  }
  cn_system_fill_rows(part, system);
  cn_levels_search(part, system, subdomain_size(part), &cache->levels);
  cn_system_drop_rows(part, system);
  cn_levels_orient(part, system, &cache->levels, true, is_lean, &orientation);
  return orientation;
}

static Bound bound_along(Part *part, const System *system, Orientation orientation) {
  Bound bound = {orientation, .is_divided = part->count > 1 || orientation.subdomain_count > 1};
  if (bound.is_divided) {
    bound.crossflow = cn_crossflow_prepare(part, system, &orientation);
  }
  return bound;
}

Bound cn_bound_by_strength(Part *part, const System *system) {
  return bound_along(part, system, cn_orient(part, system));
}

Bound cn_bound_by_levels(Part *part, System *system, SetupCache *cache, bool is_lean) {
  return bound_along(part, system, orient_by_levels(part, system, cache, is_lean));
}

Vec4 cn_bound_energy(Part *part, const Bound *bound, Vec4 *residual) {
  const Vec4 energy =
      bound->is_divided ? cn_crossflow_apply(part, &bound->crossflow, &bound->orientation, residual)
                        : (Vec4){0};
  if (bound->orientation.outflow) {
    cn_levels_drain(&bound->orientation, residual);
  } else {
    cn_sweep_forward(&bound->orientation.flow, residual);
  }
  return energy + cn_sweep_energy(&bound->orientation.flow, residual);
}
