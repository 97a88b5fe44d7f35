/* The links that give each edge from a point the series conductance of the phases along it. */
#include "models/grid/stencil/internal.h"

/* What an edge meets, from the point outwards. Lengths are shares of it: it ends at a face. */
typedef struct EdgePath {
  double length; /* in steps */
  int first_good;
  double to_good, good; /* the distance to the first good solid, and the length in all of them */
  double to_open, poor; /* the distance to the end of the poor solids, and the length in them */
  double resistance;    /* over the fluid's */
  double jumps;
  int far_owner;
} EdgePath;

static EdgePath follow_edge(const Sampling *sampling, const Span *span, int spans, int axis,
                            int sign) {
  EdgePath edge = {sampling->edge[axis][sign > 0], .first_good = -1, .to_good = INFINITY,
                   .resistance = 1, .far_owner = -1};
  const double scale = sign / edge.length;
  double reached = 0;
  for (int n = 0; n < spans; n++) {
    const int k = sign > 0 ? n : spans - 1 - n;
    const int owner = span[k].owner;
    const double begin = cn_max(scale * (sign > 0 ? span[k].begin : span[k].end), 0);
    const double end = cn_min(scale * (sign > 0 ? span[k].end : span[k].begin), 1);
    if (end <= begin || cn_sampled_is_wall(sampling, owner)) {
      continue;
    }
    if (!cn_sampled_is_good(sampling, owner)) {
      edge.poor += end - begin;
      edge.to_open = begin == edge.to_open ? end : edge.to_open;
    } else {
      edge.good += end - begin;
      edge.first_good = edge.first_good < 0 ? owner : edge.first_good;
      edge.to_good = cn_min(edge.to_good, begin);
    }
    edge.resistance +=
        (end - begin) * (sampling->fluid / cn_sampled_conductivity(sampling, owner) - 1);
    const bool abuts = n < spans - 1 && (sign > 0 ? span[k + 1].begin == span[k].end
                                                  : span[k - 1].end == span[k].begin);
    edge.jumps += begin > reached
                      ? cn_sampled_jump(sampling, owner, sampling->place, axis, begin / scale)
                      : 0;
    edge.jumps += end < 1 && !abuts
                      ? cn_sampled_jump(sampling, owner, sampling->place, axis, end / scale)
                      : 0;
    edge.far_owner = end == 1 ? owner : -1;
    reached = end;
  }
  edge.jumps /= edge.length;
  return edge;
}

/* The factor by which the temperature jumps lower an edge's conductance. */
static double throttle(const EdgePath *edge) {
  return edge->jumps > 0 && edge->resistance < 1e100
             ? edge->resistance / (edge->resistance + edge->jumps)
             : 1;
}

/* A poorer phase holds the point, and a better one begins at the distance t and fills the length l
 * of an edge. The link l / t, in series with that layer's edge and beside the poorer one's, gives
 * the edge its exact conductance. `across` is the length of the fluid between two good solids; it
 * counts as at least one step, since the lines that sample the cell add the rest. */
static void link_for_edge(Sampling *sampling, EdgePath *edge, int axis, double across) {
  Stencil *stencil = sampling->stencil;
  const double own = cn_sampled_conductivity(sampling, stencil->owner);
  const double ratio = stencil->lattice->ratio[axis] / edge->length;
  if (stencil->owner >= 0 && own > 0) {
    cn_layers_link(stencil, LAYER_BASE, LAYER_OPEN,
                   own * ratio * throttle(edge) *
                       cn_min((1 - edge->poor - edge->good) / edge->to_open, CN_STRONGEST_LINK));
  }
  if (edge->first_good < 0 || sampling->fluid == 0) {
    return;
  }
  const double t = across > 0 ? edge->to_good / across : 0.5;
  const double bare = cn_min((1 - t) / t * edge->good / (1 - edge->to_good), CN_STRONGEST_LINK);
  const double beyond =
      (cn_sampled_conductivity(sampling, edge->first_good) / sampling->fluid - 1) * edge->good;
  edge->resistance += t - edge->to_good;
  const double factor = throttle(edge);
  const double g = ratio * factor * bare / (1 + (1 - factor) * bare / beyond);
  cn_layers_link(stencil, LAYER_BASE, LAYER_SOLIDS + edge->first_good, own * g);
  cn_layers_link(stencil, LAYER_OPEN, LAYER_SOLIDS + edge->first_good, (sampling->fluid - own) * g);
}

void cn_stencil_link_edges(Sampling *sampling, const Span *span, int spans, int axis) {
  EdgePath edges[2] = {follow_edge(sampling, span, spans, axis, -1),
                       follow_edge(sampling, span, spans, axis, 1)};
  const double own = cn_sampled_conductivity(sampling, sampling->stencil->owner);
  const double across =
      cn_min(edges[0].to_good * edges[0].length + edges[1].to_good * edges[1].length, 1);
  for (int side = 0; side < 2; side++) {
    if (own > sampling->fluid) {
      edges[side].resistance =
          cn_sampled_is_good(sampling, edges[side].far_owner) ? 1 : edges[side].resistance;
    } else if (fabs(sampling->range[axis][side]) == 1) {
      link_for_edge(sampling, &edges[side], axis, across);
    }
  }
  sampling->throttled[axis] = throttle(&edges[1]);
  sampling->poor_end[axis] = cn_min(own, cn_sampled_conductivity(sampling, edges[1].far_owner));
}
