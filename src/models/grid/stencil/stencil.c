/* The layers at one point, from the lines that sample its cell. */
#include "models/grid/stencil/internal.h"

/* Lines along each axis sample a cell. They are a Fibonacci lattice across it, so that no two have
 * the same offset along either axis; line 0 is the edge itself. */
enum { LINES = 13, LINE_STRIDE = 5 };

static bool has_wall(const Stencil *stencil) {
  bool has = false;
  for (int k = 0; k < stencil->count; k++) {
    has |= cn_solid_is_wall(stencil->solid[k]);
  }
  return has;
}

static void sample_line(Sampling *sampling, const Span *span, int spans, Vec4 origin, int axis) {
  Stencil *stencil = sampling->stencil;
  const double weight = 1.0 / LINES;
  for (int k = 0; k < spans; k++) {
    const double share = weight * cn_max(span[k].end - cn_max(span[k].begin, 0), 0);
    const double own = cn_sampled_conductivity(sampling, span[k].owner);
    if (own <= sampling->fluid) {
      sampling->in_cell[axis].share += share;
      sampling->in_cell[axis].conducted += share * own;
      continue;
    }
    Layer *layer = &stencil->layer[LAYER_SOLIDS + span[k].owner];
    layer->is_present = true;
    layer->g[axis] += isinf(own) ? 0 : share * (own - sampling->fluid);
    if (k > 0 && cn_sampled_is_good(sampling, span[k - 1].owner)) {
      cn_interface_sample(sampling, &span[k - 1], origin, axis, weight);
    }
  }
}

static void sample_axis(Sampling *sampling, int axis) {
  const Stencil *stencil = sampling->stencil;
  const Lattice *lattice = stencil->lattice;
  const int dim = lattice->dim;
  const Vec4 across[2] = {lattice->step[(axis + 1) % dim] / (double)LINES,
                          lattice->step[(axis + 2) % dim] * (dim == 3 ? 1.0 / LINES : 0)};
  for (int line = 0; line < LINES; line++) {
    const int offset[2] = {(line + LINES / 2) % LINES - LINES / 2,
                           (line * LINE_STRIDE + LINES / 2) % LINES - LINES / 2};
    const Vec4 origin =
        sampling->place + (double)offset[0] * across[0] + (double)offset[1] * across[1];
    Span span[CN_MOST_SPANS];
    const int spans = cn_solids_trace(stencil->solid, stencil->count, origin, lattice->step[axis],
                                      sampling->range[axis][0], sampling->range[axis][1], span);
    sample_line(sampling, span, spans, origin, axis);
    if (line == 0) {
      cn_stencil_link_edges(sampling, span, spans, axis);
    }
  }
}

int cn_stencil_owner(const Stencil *stencil) {
  const Lattice *lattice = stencil->lattice;
  Span span[CN_MOST_SPANS];
  const int spans =
      cn_solids_trace(stencil->solid, stencil->count, cn_lattice_place(lattice, stencil->point),
                      lattice->step[0], 0, 1e-9, span);
  return spans > 0 ? span[0].owner : -1;
}

static void sample(Stencil *stencil, bool are_alike) {
  const Lattice *lattice = stencil->lattice;
  const double fluid = stencil->fluid.conductivity;
  Sampling sampling;
  sampling.stencil = stencil;
  sampling.place = cn_lattice_place(lattice, stencil->point);
  sampling.fluid = fluid;
  sampling.interface_count = 0;
  sampling.are_alike = are_alike;
  stencil->owner = !are_alike || has_wall(stencil) ? cn_stencil_owner(stencil)
                   : stencil->is_inside            ? stencil->deepest
                                                   : -1;
  bool has_good = false;
  double best_poor = -1;
  for (int k = 0; k < stencil->count; k++) {
    const double own = stencil->solid[k]->conductivity;
    has_good |= own > fluid && !are_alike;
    best_poor = own <= fluid ? cn_max(best_poor, own) : best_poor;
  }
  for (int axis = 0; axis < lattice->dim; axis++) {
    const int at = stencil->point.at[axis];
    const bool has_ends = lattice->ends[axis] != ENDS_PERIODIC;
    sampling.range[axis][0] = has_ends && at == 0 ? -0.5 : -1;
    sampling.range[axis][1] = has_ends && at == lattice->count[axis] - 1 ? 0.5 : 1;
    const bool is_held = lattice->ends[axis] == ENDS_HELD;
    sampling.edge[axis][0] = is_held && at == 1 ? 0.5 : 1;
    sampling.edge[axis][1] = is_held && at == lattice->count[axis] - 2 ? 0.5 : 1;
    sampling.in_cell[axis] = (Blockage){0};
    sampling.poor_end[axis] = 0;
    sampling.throttled[axis] = 1;
    if (has_good || best_poor > 0) {
      sample_axis(&sampling, axis);
    }
    if (fluid > 0) {
      cn_stencil_conduct_fluid(&sampling, axis, best_poor >= 0, cn_max(best_poor, 0) / fluid);
    }
  }
  for (int k = 0; k < sampling.interface_count; k++) {
    cn_interface_join(&sampling, &sampling.interface[k]);
  }
}

/* One phase fills all that is within reach. */
static void fill(Stencil *stencil) {
  const double fluid = stencil->fluid.conductivity;
  stencil->owner = stencil->count > 0 ? stencil->deepest : -1;
  const double own = stencil->count > 0 ? stencil->solid[0]->conductivity : fluid;
  for (int axis = 0; axis < stencil->lattice->dim; axis++) {
    stencil->layer[LAYER_BASE].g[axis] = cn_min(own, fluid);
    if (own > fluid) {
      stencil->layer[LAYER_SOLIDS].g[axis] = own - fluid;
    }
  }
}

/* All the solids are poor, and conduct the same. Insulators may have walls beside them. */
static bool are_alike_and_poor(const Stencil *stencil) {
  bool alike = stencil->count == 0 || !stencil->solid[stencil->count - 1]->meniscus;
  for (int k = 0; k < stencil->count; k++) {
    const double own = stencil->solid[k]->conductivity;
    const double first = stencil->solid[0]->conductivity;
    alike &= (own == first && own <= stencil->fluid.conductivity) ||
             (first == 0 && cn_solid_is_wall(stencil->solid[k]));
  }
  return alike;
}

void cn_stencil_find(Stencil *stencil) {
  const int layers = LAYER_SOLIDS + stencil->count;
  for (int k = 0; k < layers; k++) {
    stencil->layer[k] = (Layer){.is_present = k < LAYER_SOLIDS, .node = k};
  }
  stencil->link_count = 0;
  const bool are_alike = are_alike_and_poor(stencil);
  if (stencil->count == 0 ||
      (stencil->is_deep && (stencil->count == 1 || (are_alike && !has_wall(stencil))))) {
    fill(stencil);
  } else {
    sample(stencil, are_alike);
  }
  const int owner = stencil->owner;
  const bool is_good =
      owner >= 0 && stencil->solid[owner]->conductivity > stencil->fluid.conductivity;
  if (is_good) {
    stencil->layer[LAYER_SOLIDS + owner].is_present = true;
    cn_layers_merge(stencil, LAYER_BASE, LAYER_SOLIDS + owner);
  }
  if (is_good || owner < 0) {
    cn_layers_merge(stencil, LAYER_OPEN, LAYER_BASE);
  }
  for (int k = 0; k < layers; k++) {
    stencil->layer[k].node = cn_layer_node(stencil, k);
    for (int axis = 0; axis < 3; axis++) {
      stencil->layer[k].g[axis] *= stencil->lattice->ratio[axis];
    }
  }
}
