/* Where two good solids meet near a point: in a gap, a neck or a film. */
#include "models/grid/stencil/internal.h"

/* NULL if there are too many, as only solids that the grid does not resolve can be. */
static Interface *interface_of(Sampling *sampling, int a, int b) {
  const int pair[2] = {a < b ? a : b, a < b ? b : a};
  for (int k = 0; k < sampling->interface_count; k++) {
    Interface *interface = &sampling->interface[k];
    if (interface->solid[0] == pair[0] && interface->solid[1] == pair[1]) {
      return interface;
    }
  }
  if (sampling->interface_count == CN_MOST_NEAR) {
    return NULL;
  }
  Interface *interface = &sampling->interface[sampling->interface_count++];
  *interface = (Interface){.solid = {pair[0], pair[1]}};
  return interface;
}

void cn_interface_sample(Sampling *sampling, const Span span[2], Vec4 origin, int axis,
                         double weight) {
  const double from = span[0].end;
  const double to = span[1].begin;
  const double nearness = weight * (1 - cn_max(to, 0) - cn_max(-from, 0));
  Interface *interface = nearness > 0 ? interface_of(sampling, span[0].owner, span[1].owner) : NULL;
  if (interface && to == from) {
    interface->touching[axis] += nearness;
    interface->distance[axis] += nearness * fabs(to);
  } else if (interface) {
    const double jumps = cn_sampled_jump(sampling, span[0].owner, origin, axis, from) +
                         cn_sampled_jump(sampling, span[1].owner, origin, axis, to);
    /* An edge to a wall is half as long, and so conducts twice as much already. */
    const double edge =
        cn_sampled_is_wall(sampling, span[0].owner) || cn_sampled_is_wall(sampling, span[1].owner)
            ? 0.5
            : 1;
    const double excess =
        cn_max(1 / (cn_max(to - from, CN_THINNEST_GAP) + jumps) - 1 / (edge + jumps), 0);
    interface->apart += nearness;
    interface->gap += sampling->fluid * sampling->stencil->lattice->ratio[axis] * excess *
                      nearness / (1 - (to - from));
  }
}

/* The poorer of two good solids that touch holds the point. This link gives each edge across their
 * border its series conductance. */
static double link_of_unlike(const Sampling *sampling, const Interface *interface, double poorer,
                             double better) {
  const double fluid = isinf(better) ? 0 : sampling->fluid; /* its edge to a wall is whole */
  poorer -= sampling->fluid - fluid;
  double g = 0;
  for (int axis = 0; axis < 3; axis++) {
    if (interface->touching[axis] > 0) {
      const double t = cn_max(interface->distance[axis] / interface->touching[axis], 1e-6);
      const double rest = 1 / (t / poorer + (1 - t) / better) - t * poorer - (1 - t) * fluid;
      const double resistance = (1 - t) / rest - 1 / (better - fluid);
      g += sampling->stencil->lattice->ratio[axis] * interface->touching[axis] /
           cn_max(resistance, 1 / (CN_STRONGEST_LINK * poorer));
    }
  }
  return g;
}

/* JOINT_SPOT wherever they share no node. */
static SolidJoint joint_here(const Stencil *stencil, const Interface *interface) {
  if (interface->touching[0] + interface->touching[1] + interface->touching[2] <=
      interface->apart) {
    return JOINT_SPOT;
  }
  const SolidJoint joint = stencil->joint_of(stencil->context, stencil->solid[interface->solid[0]],
                                             stencil->solid[interface->solid[1]]);
  return joint == JOINT_RIM && interface->apart > 0 ? JOINT_SPOT : joint;
}

/* Across a film, the link that would join the two solids is in series with the film on the point's
 * share of their neck. Returns 0 if there is none, or if a spot has it. */
static double link_through_film(const Sampling *sampling, const Interface *interface,
                                const double k[2], bool is_in_poorer) {
  const Stencil *stencil = sampling->stencil;
  const Lattice *lattice = stencil->lattice;
  const Solid *a = stencil->solid[interface->solid[0]];
  const Solid *b = stencil->solid[interface->solid[1]];
  Vec4 projected = {0};
  for (int axis = 0; axis < lattice->dim; axis++) {
    projected[axis] =
        interface->touching[axis] * lattice->ratio[axis] * cn_norm(lattice->step[axis]);
  }
  const double area = cn_norm(projected);
  const double film = area > 0 ? stencil->film_of(stencil->context, a, b) : 0;
  if (film == 0 || stencil->joint_of(stencil->context, a, b) != JOINT_NODES) {
    return 0;
  }
  const double edge = k[0] * area / lattice->spacing;
  const double bare = joint_here(stencil, interface) == JOINT_SPOT ? edge
                      : is_in_poorer ? link_of_unlike(sampling, interface, k[0], k[1])
                                     : CN_STRONGEST_LINK * edge;
  return cn_reduced(bare, area / film);
}

void cn_interface_join(Sampling *sampling, const Interface *interface) {
  Stencil *stencil = sampling->stencil;
  const bool rises = cn_sampled_conductivity(sampling, interface->solid[0]) <
                     cn_sampled_conductivity(sampling, interface->solid[1]);
  const int poorer = interface->solid[!rises];
  const int better = interface->solid[rises];
  const double k[2] = {cn_sampled_conductivity(sampling, poorer),
                       cn_sampled_conductivity(sampling, better)};
  if (isinf(k[0])) {
    return;
  }
  double g = interface->gap * (isinf(k[1]) ? cn_share_at_wall(k[0], sampling->fluid) : 1);
  const double in_gap = g;
  const SolidJoint joint = joint_here(stencil, interface);
  const bool is_in_poorer =
      k[0] < k[1] && (stencil->owner == poorer || (isinf(k[1]) && stencil->owner != better));
  const double filmed =
      stencil->film_of ? link_through_film(sampling, interface, k, is_in_poorer) : 0;
  g += filmed;
  if (joint != JOINT_SPOT && filmed == 0) {
    if (is_in_poorer) {
      g += joint == JOINT_NODES ? link_of_unlike(sampling, interface, k[0], k[1]) : 0;
    } else {
      cn_layers_merge(stencil, LAYER_SOLIDS + poorer, LAYER_SOLIDS + better);
    }
  }
  cn_layers_link(stencil, LAYER_SOLIDS + poorer, LAYER_SOLIDS + better, g);
  if (g > in_gap) { /* the pair has had no link before */
    stencil->link[stencil->link_count - 1].in_neck = g - in_gap;
  }
}
