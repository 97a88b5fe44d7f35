/* The contacts of particles with the two flat walls. */
#include "circuit/boundary/boundary.h"
#include "models/contacts/contacts.h"
#include "models/laws/law.h"
#include "models/model.h"
#include "parallel/scratch_array.h"

/* Whether particle i touches a wall that is `distance` from its centre, and if so how. A
 * sphere of a body may have its centre behind the wall, and is then pressed in to its centre. */
static bool touches(const CondnetOptions *options, int dim, const Particles *particles,
                    LocalIndex i, Vec4 normal, double distance, Contact *contact) {
  const double radius = particles->sphere[i][3];
  if (distance > radius * CN_TOUCH_FACTOR + options->gap || distance < -radius) {
    return false;
  }
  if (particles->shape) {
    const Touch touch = cn_shape_touch_wall(&particles->shape[i], normal, cn_max(distance, 0), dim);
    *contact = cn_touches_contact(options, particles, (Pair){i, i}, &touch);
    contact->arm[1] = 0;
    return touch.overlap >= -cn_touching_gap(options->gap, radius, 0) &&
           (distance >= 0 || touch.overlap >= -distance);
  }
  *contact = cn_contact_between(options, particles, i, i,
                                cn_geometry_at_wall(radius, radius - cn_max(distance, 0)));
  return true;
}

static void add_contact(Part *part, Walls *walls, LocalIndex *room, WallContact contact) {
  walls->contact =
      cn_grow(part, walls->contact, walls->count, room, sizeof contact, "wall contacts");
  walls->contact[walls->count++] = contact;
}

Walls cn_walls_touch(Part *part, const Scene *scene, const Circuit *circuit) {
  const Region *region = scene->window;
  if (region->rule != BOUNDARY_WALLS) {
    return (Walls){0};
  }
  const Particles *particles = circuit->particles;
  LocalIndex room = particles->count / 8 + 16;
  Walls walls = {.contact = CN_TAKE(part, LIFE_FRAME, room, WallContact)};
  const Terms terms = cn_terms_select(scene->options);
  double behind = 0;
  for (LocalIndex i = 0; i < particles->count; i++) {
    const LocalIndex node = cn_circuit_node(circuit, i);
    if (cn_is_behind_wall(scene->box, region, circuit->nodes.sphere[node])) {
      behind++;
      continue;
    }
    for (int side = 0; side < 2; side++) {
      const double to_wall = cn_region_to_terminal(region, particles->sphere[i], side);
      Contact contact;
      const Vec4 normal = side ? region->plate_normal : -region->plate_normal;
      const double distance = side ? to_wall : -to_wall;
      if (touches(scene->options, scene->box->dim, particles, i, normal, distance, &contact)) {
        const Conductance own = cn_contact_conductance(&terms, &contact);
        add_contact(part, &walls, &room,
                    (WallContact){i, node, side, cn_conductance_in_range(part, own.g),
                                  .in_fluid = own.in_fluid});
      }
    }
  }
  behind = cn_reduce_one(part, REDUCE_SUM, behind);
  if (behind > 0) {
    cn_warn(part, CONDNET_WARNING_BEYOND_WALLS,
            "%.0f particles have their centres behind a wall, and are left out: are LO and HI of "
            "`boundary walls` where the walls are? `boundary plates` cuts through a packing",
            behind);
  }
  return walls;
}
