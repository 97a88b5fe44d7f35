#include "evaluator/evaluator.h"

/* The drop along the stretch of a branch that is in the window, for each field. Under one that
 * drives no current in its cluster that is 0, not what rounding leaves. */
static Vec4 drop_along(const Conductivity *solved, Pair pair, Image image, Stretch stretch) {
  const Region *region = &solved->region;
  const Vec4 *sphere = region->nodes->sphere;
  const LocalIndex ends[2] = {pair.first, pair.second};
  const Vec4 *p = solved->potentials.p;
  const Vec4 along = cn_along_fields(
      region, (sphere[ends[1]] - sphere[ends[0]]) + solved->circuit->branch_set.shift[image]);
  const Vec4 applied = cn_applied(region, sphere[ends[0]]);
  bool inside[2];
  unsigned fields = 7;
  for (int k = 0; k < 2; k++) {
    inside[k] = region->role[ends[k]] != ROLE_OUTSIDE;
    if (inside[k] && !solved->topology.backbone[ends[k]]) {
      return (Vec4){0};
    }
    if (inside[k] && ends[k] < region->nodes->count) {
      fields = solved->potentials.fields[ends[k]];
    }
  }
  const Vec4 begin = inside[0] ? p[ends[0]] : applied + stretch.begin * along;
  const Vec4 shift = solved->network.shift[image];
  return cn_lane_mask(fields) *
         (inside[1] ? (p[ends[1]] - begin) + shift : applied + stretch.end * along - begin);
}

BranchFlows cn_flows_in_branch(const Conductivity *solved, LocalIndex k, bool reversed) {
  const Contacts *branch_set = &solved->circuit->branch_set;
  Pair pair = branch_set->branches.pair[k];
  Image image = branch_set->branches.image[k];
  if (reversed) {
    pair = (Pair){pair.second, pair.first};
    image = cn_image_opposite(&branch_set->images, image);
  }
  const Stretch stretch = cn_region_cut(&solved->region, pair.first, pair.second);
  if (!(stretch.end > stretch.begin)) {
    return (BranchFlows){.drop = {0}};
  }
  const Vec4 drop = drop_along(solved, pair, image, stretch);
  return (BranchFlows){
      branch_set->branches.g[k] * stretch.weight / (stretch.end - stretch.begin) * drop, drop};
}

BranchFlows cn_flows_in_link(const Conductivity *solved, Pair pair, double g) {
  const Image home = cn_image_home(&solved->circuit->branch_set.images);
  const Vec4 drop = drop_along(solved, pair, home, (Stretch){.end = 1});
  return (BranchFlows){g * drop, drop};
}

BranchFlows cn_flows_to_wall(const Conductivity *solved, const WallContact *contact) {
  const LocalIndex v = contact->node;
  if (!solved->topology.backbone[v]) {
    return (BranchFlows){.drop = {0}};
  }
  const Vec4 applied = cn_applied_at_wall(&solved->region, contact);
  const Vec4 drop = (applied - solved->potentials.p[v]) * cn_lane_mask(7);
  return (BranchFlows){contact->g * drop, drop};
}
