/* What the files of the stencil share. grid.h describes its layers. */
#ifndef CN_MODELS_GRID_STENCIL_INTERNAL_H
#define CN_MODELS_GRID_STENCIL_INTERNAL_H

#include "models/grid/internal.h"

/* How two good solids face each other near the point. The weights fade linearly from it. */
typedef struct Interface {
  int solid[2];
  double touching[3], distance[3]; /* along each axis: the weight in contact, and times |t| */
  double apart;                    /* the weight with fluid between them */
  double gap;                      /* what that conducts beyond an edge's worth of fluid */
} Interface;

/* The share of an edge's cell or face that poor solids fill, and the same times their k. */
typedef struct Blockage {
  double share, conducted;
} Blockage;

/* What the lines round one point have found so far. A solid is its place in the stencil, or -1 for
 * the fluid. */
typedef struct Sampling {
  Stencil *stencil;
  Vec4 place;
  double fluid;
  bool are_alike;     /* see are_alike_and_poor */
  double range[3][2]; /* of t: one step each way, or as far as an insulated face */
  double edge[3][2];  /* the length of each edge: half a step if it ends on a held face */
  Blockage in_cell[3];
  double poor_end[3];  /* the least k at the ends of each edge */
  double throttled[3]; /* by the temperature jumps on each edge */
  int interface_count;
  Interface interface[CN_MOST_NEAR];
} Sampling;

static inline double cn_sampled_conductivity(const Sampling *sampling, int solid) {
  return solid < 0 ? sampling->fluid : sampling->stencil->solid[solid]->conductivity;
}

static inline bool cn_sampled_is_good(const Sampling *sampling, int solid) {
  return cn_sampled_conductivity(sampling, solid) > sampling->fluid;
}

static inline bool cn_sampled_is_wall(const Sampling *sampling, int solid) {
  return solid >= 0 && cn_solid_is_wall(sampling->stencil->solid[solid]);
}

/* The temperature jump where a line meets a solid, as a length of that line in steps. */
static inline double cn_sampled_jump(const Sampling *sampling, int solid, Vec4 origin, int axis,
                                     double t) {
  const Stencil *stencil = sampling->stencil;
  if (stencil->fluid.jump == 0 || cn_sampled_is_wall(sampling, solid)) {
    return 0;
  }
  const Vec4 step = stencil->lattice->step[axis];
  const double rise = cn_dot3(cn_solid_normal(stencil->solid[solid], origin + t * step), step);
  return stencil->fluid.jump / cn_max(fabs(rise), 1e-3 * stencil->lattice->spacing);
}

static inline int cn_layer_node(const Stencil *stencil, int layer) {
  while (stencil->layer[layer].node != layer) {
    layer = stencil->layer[layer].node;
  }
  return layer;
}

/* A wall keeps its node, which is held. */
static inline void cn_layers_merge(Stencil *stencil, int layer, int into) {
  const int node[2] = {cn_layer_node(stencil, layer), cn_layer_node(stencil, into)};
  const bool is_held =
      node[0] >= LAYER_SOLIDS && cn_solid_is_wall(stencil->solid[node[0] - LAYER_SOLIDS]);
  stencil->layer[node[is_held]].node = node[!is_held];
}

static inline void cn_layers_link(Stencil *stencil, int first, int second, double g) {
  for (int k = 0; k < stencil->link_count; k++) {
    if (stencil->link[k].layer[0] == first && stencil->link[k].layer[1] == second) {
      stencil->link[k].g += g;
      return;
    }
  }
  if (g > 0) {
    stencil->link[stencil->link_count++] = (LayerLink){{first, second}, .g = g};
  }
}

/* ---- Edges ---- */

/* Adds the links for the point's two edges along an axis, from the spans on their line. Sets what
 * the sampling has of the edge that leads on. */
void cn_stencil_link_edges(Sampling *sampling, const Span *span, int spans, int axis);

/* ---- Fluid ---- */

/* Sets the conductances of the base and the open layer along an axis. `of_cell` is the best poor
 * solid's conductivity over the fluid's. */
void cn_stencil_conduct_fluid(Sampling *sampling, int axis, bool has_poor, double of_cell);

/* ---- Interfaces ---- */

/* Two spans of good solids follow each other on a line that stands for `weight` of the cell. */
void cn_interface_sample(Sampling *sampling, const Span span[2], Vec4 origin, int axis,
                         double weight);

/* Once all lines are sampled: merges the two solids' nodes, or links them. */
void cn_interface_join(Sampling *sampling, const Interface *interface);

#endif
