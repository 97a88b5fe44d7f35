#include "base/vec4.h"
#include "geometry/diagram/internal.h"

/* With the cube's six, n planes give at most 2 n + 8 vertices and 3 n + 12 edges. */
static void widen(Cutter *cutter) {
  Part *part = cutter->part;
  Cell *cell = &cutter->cell;
  const int room = cutter->room = 2 * cutter->room + 64;
  cutter->plane = cutter->plane
                      ? cn_resize(part, cutter->plane, cutter->plane_count, room, sizeof(Face))
                      : CN_TAKE(part, LIFE_SCRATCH, room, Face);
  cutter->renumbered = CN_TAKE(part, LIFE_SCRATCH, 2 * room + 8, int);
  cell->face = CN_TAKE(part, LIFE_SCRATCH, room, Face);
  cell->corner = CN_TAKE(part, LIFE_SCRATCH, 2 * room + 8, Corner);
  cell->edge = CN_TAKE(part, LIFE_SCRATCH, 3 * room + 12 + 1, Edge);
}

/* Of the four vertices from v on. */
CN_INLINE Vec4 along(const Vertices *all, int v, Vec4 direction) {
  return direction[0] * cn_four_from(all->x + v) + direction[1] * cn_four_from(all->y + v) +
         direction[2] * cn_four_from(all->z + v);
}

CN_INLINE double extent(const Vertices *all, Vec4 direction) {
  Vec4 most = along(all, 0, direction);
  for (int v = 4; v < all->count; v += 4) {
    most = cn_most(most, along(all, v, direction));
  }
  return cn_largest(most);
}

/* Where the vertices are from a plane. */
typedef struct PlaneSides {
  double closest;
  bool any_inside;
  int outside; /* one of those beyond it; negative for none */
} PlaneSides;

CN_INLINE PlaneSides find_sides(const Vertices *all, Vec4 normal, double height) {
  Vec4 closest = cn_all(INFINITY);
  Vec4 outside = cn_all(-1);
  Vec4 index = {0, 1, 2, 3};
  Mask4 inside = {0};
  for (int v = 0; v < all->count; v += 4, index += 4) {
    const Vec4 above = along(all, v, normal) - height;
    closest = cn_least(closest, cn_magnitudes(above));
    outside = cn_where(above > 0, index, outside);
    inside |= above < 0;
  }
  const int last = (int)cn_largest(outside);
  return (PlaneSides){-cn_largest(-closest), inside[0] | inside[1] | inside[2] | inside[3],
                      last < all->count ? last : 0};
}

/* False if nothing is left. A plane through a vertex is moved out a little. */
CN_KERNEL bool cut_by_plane(Cutter *cutter, const Face *plane) {
  const Vertices *vertices = cutter->vertices;
  double height = plane->height;
  PlaneSides sides = find_sides(vertices, plane->normal, height);
  while (sides.closest < vertices->clearance) {
    height += 2 * vertices->clearance;
    sides = find_sides(vertices, plane->normal, height);
  }
  if (sides.outside < 0 || !sides.any_inside) {
    return sides.outside < 0;
  }
  const double normal[3] = {plane->normal[0], plane->normal[1], plane->normal[2]};
  if (!cn_polyhedron_cut(cutter->polyhedron, normal, height, cutter->plane_count, sides.outside)) {
    cn_raise(cutter->part, CONDNET_ERROR_MEMORY,
             "law continuum: the cell of particle %lld is too large for the memory",
             (long long)cutter->own->id);
  }
  if (cutter->plane_count == cutter->room) {
    widen(cutter);
  }
  cutter->plane[cutter->plane_count++] = *plane;
  return true;
}

CN_KERNEL bool cut_by_point(Cutter *cutter, LocalIndex point) {
  const Site *own = cutter->own;
  const LocalIndex site = cutter->tree.site[point];
  const Vec4 x = (cutter->tree.point[point] - own->sphere) * cn_lane_mask(7);
  const double lighter = own->weight - cutter->tree.point[point][3];
  const double squared = cn_dot3(x, x);
  if (squared < 1e-200) {
    return lighter != 0 ? lighter > 0 : own->id <= cutter->sites->site[site].id;
  }
  const Vec4 skewed =
      x[0] * (Vec4){0.3, 1, 0.61} + x[1] * (Vec4){1, 0, 0.37} + x[2] * (Vec4){0.61, 0.37, -0.23};
  const Vec4 image = x + cutter->skew * skewed * cn_lane_mask(cutter->cell.dim == 3 ? 7 : 3);
  const double offset = (cn_dot3(x, image) + lighter) / 2;
  const double inverse = 1 / sqrt(cn_dot3(image, image));
  if (extent(cutter->vertices, image) <= offset) {
    return true;
  }
  const Face plane = {image * inverse, offset * inverse, sqrt(squared), .site = site};
  return cut_by_plane(cutter, &plane);
}

static bool cut_by_walls(Cutter *cutter) {
  const Box *box = cutter->domain->box;
  const Vec4 place = cn_box_axes(box, cutter->own->sphere);
  for (int wall = 0; wall < 2 * box->dim; wall++) {
    const int k = wall / 2;
    const double sign = (wall % 2 ? 1 : -1) / box->stretch[k];
    const double height = sign * (cutter->domain->wall[k][wall % 2] - place[k]);
    const Face plane = {sign * box->gradient[k] * cn_lane_mask(7), height, height, .site = ~wall};
    if (!box->periodic[k] && !cut_by_plane(cutter, &plane)) {
      return false;
    }
  }
  return true;
}

/* About as wide as a cell of a loose packing, and a little more for a point. */
static void trim(Cutter *cutter) {
  const double height = 1.5 * cutter->own->sphere[3] + 1e-6 * cutter->domain->spacing;
  for (int side = 0; side < 2 * cutter->cell.dim; side++) {
    const Vec4 normal = (side % 2 ? 1.0 : -1.0) * cn_lane_mask(1U << side / 2);
    cut_by_plane(cutter, &(Face){normal, height, height, .site = ~CN_TRIM});
  }
}

CN_KERNEL double furthest_squared(const Cutter *cutter) {
  const Vertices *all = cutter->vertices;
  const double in_3d = cutter->cell.dim == 3;
  Vec4 most = {0};
  for (int v = 0; v < all->count; v += 4) {
    const Vec4 x = cn_four_from(all->x + v);
    const Vec4 y = cn_four_from(all->y + v);
    const Vec4 z = in_3d * cn_four_from(all->z + v);
    most = cn_most(most, x * x + y * y + z * z);
  }
  return cn_largest(most);
}

/* Whether a point of the node could have less power at a vertex beyond `settled` than the cell's
 * own sphere. */
CN_KERNEL bool may_cut(const Cutter *cutter, const TreeNode *node, double settled) {
  const double heavier = node->hi[3] - cutter->own->weight;
  for (int v = 0; v < cutter->vertices->count; v++) {
    const Vec4 x = cn_cutter_vertex(cutter, v);
    const double squared = cn_dot3(x, x);
    if (squared > settled && cn_node_distance_squared(node, cutter->own->sphere + x) <=
                                 (1 + 8 * cutter->skew) * squared + heavier) {
      return true;
    }
  }
  return false;
}

/* Cuts by every site that is not among the nearest, nearer branches of the tree first. */
static bool cut_by_the_rest(Cutter *cutter, const Nearest *nearest, double settled) {
  const SiteTree *tree = &cutter->tree;
  const Site own = *cutter->own;
  double furthest = sqrt(furthest_squared(cutter)) * 1.0001;
  LocalIndex stack[CN_TREE_DEPTH] = {0};
  for (int depth = 1; depth > 0;) {
    const TreeNode *node = &tree->node[stack[--depth]];
    const double apart = cn_node_distance_squared(node, own.sphere);
    if (apart > 0 && !may_cut(cutter, node, settled)) {
      continue;
    }
    if (node->child) {
      const bool second = cn_node_distance_squared(&tree->node[node->child + 1], own.sphere) <
                          cn_node_distance_squared(&tree->node[node->child], own.sphere);
      stack[depth++] = node->child + !second;
      stack[depth++] = node->child + second;
      continue;
    }
    const int before = cutter->plane_count;
    for (LocalIndex p = node->first; p < node->end; p++) {
      const Vec4 x = tree->point[p] - own.sphere;
      const double lighter = own.weight - tree->point[p][3];
      bool done = !cn_plane_is_lower(cn_dot3(x, x), lighter, furthest);
      const bool near = !done && cn_plane_is_lower(cn_dot3(x, x), lighter, nearest->reach);
      done |= near && nearest->complete;
      for (int k = 0; k < nearest->count && near && !done; k++) {
        done = nearest->point[k] == p;
      }
      if (!done && !cut_by_point(cutter, p)) {
        return false;
      }
    }
    furthest = cutter->plane_count > before ? sqrt(furthest_squared(cutter)) * 1.0001 : furthest;
  }
  return true;
}

/* Cutting by the lowest planes first wastes the fewest cuts. How far to look for them is learnt
 * from the cells before. False if nothing is left. */
static bool cut_from_cube(Cutter *cutter, double reach) {
  cutter->vertices = cn_polyhedron_reset(cutter->polyhedron, reach);
  if (!cutter->vertices) {
    cn_raise(cutter->part, CONDNET_ERROR_MEMORY, "out of memory for a cell of law continuum");
  }
  cutter->plane_count = 0;
  if (cutter->domain->is_trimmed) {
    trim(cutter);
  }
  Nearest nearest;
  nearest.reach = sqrt(cutter->own->weight + cutter->usual_power);
  Vec4 own = cutter->own->sphere;
  own[3] = cutter->own->weight;
  cn_nearest_find(&cutter->tree, &own, &nearest);
  for (int k = 0; k < nearest.count; k++) {
    if (!cut_by_point(cutter, nearest.point[k])) {
      return false;
    }
  }
  if (!cut_by_walls(cutter)) {
    return false;
  }
  const double settled = nearest.complete ? 0.9999 * nearest.reach * nearest.reach : -1;
  const bool whole = furthest_squared(cutter) <= settled;
  const double faster = nearest.count < 5 ? 1.5 : 1.1;
  cutter->usual_power *= !nearest.complete ? 0.7 : whole ? 0.992 : faster;
  cutter->usual_power = cn_min(cn_max(cutter->usual_power, 1e-200), reach * reach);
  return whole || cut_by_the_rest(cutter, &nearest, settled);
}

static bool is_settled(const Cutter *cutter) {
  const Site *own = cutter->own;
  const double spacing = cutter->domain->spacing;
  Vec4 ball = own->sphere;
  ball[3] = 2.01 * sqrt(furthest_squared(cutter)) + 0.01 * spacing;
  const bool deep_inside = cn_sites_cover(cutter->sites, cutter->domain, ball, false);
  for (int v = 0; v < cutter->vertices->count && !deep_inside; v++) {
    const Vec4 x = cn_cutter_vertex(cutter, v);
    ball = own->sphere + x;
    ball[3] = sqrt(cn_max(cn_dot3(x, x) - own->weight, 0)) * 1.00001 + 0.002 * spacing;
    if (!cn_sites_cover(cutter->sites, cutter->domain, ball, true)) {
      return false;
    }
  }
  return true;
}

/* A cube that fits the neighbourhood keeps a stray particle from costing the others digits. */
const Cell *cn_cutter_cut(Cutter *cutter, LocalIndex particle) {
  Cell *cell = &cutter->cell;
  cutter->own = &cutter->sites->site[particle];
  cell->dim = cutter->domain->box->dim;
  cell->particle = particle;
  cell->radius = cutter->own->sphere[3];
  if (cutter->room == 0) {
    widen(cutter);
    cutter->usual_power = 0.5 * cutter->domain->spacing * cutter->domain->spacing;
  }
  const double whole = 1.5 * cutter->domain->diameter;
  const double nearby = 16 * (cutter->tree.spread[particle] + sqrt(cutter->own->weight));
  bool is_last = !(nearby > 0 && nearby < whole);
  for (;; is_last = true) {
    cell->face_count = cell->corner_count = cell->edge_count = 0;
    const bool is_empty = !cut_from_cube(cutter, is_last ? whole : nearby);
    if (!is_empty && !is_settled(cutter)) {
      return NULL;
    }
    if (is_empty ? is_last : cn_cutter_read(cutter)) {
      return cell;
    }
    if (is_last) {
      return NULL;
    }
  }
}
