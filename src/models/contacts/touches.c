#include "models/contacts/contacts.h"
#include "models/laws/law.h"

/* Always from the smaller id, so that both ends get the same bits. */
static bool touch_of(const Particles *particles, Pair pair, Vec4 branch, int dim, double farthest,
                     Touch *touch) {
  const Shape *first = &particles->shape[pair.first];
  const Shape *second = &particles->shape[pair.second];
  if (particles->id[pair.first] <= particles->id[pair.second]) {
    return cn_shapes_touch(first, second, branch + 0, dim, farthest, touch);
  }
  const bool near = cn_shapes_touch(second, first, 0 - branch, dim, farthest, touch);
  *touch = cn_touch_reversed(touch);
  return near;
}

void cn_touches_find(Part *part, double gap, int dim, const Particles *particles,
                     const Neighbors *neighbors, Contacts *contacts) {
  const Branches *near = &neighbors->branches;
  Branches kept = {.pair = CN_TAKE(part, LIFE_FRAME, near->count, Pair)};
  kept.image = CN_TAKE(part, LIFE_FRAME, near->count, Image);
  Touch *touches = CN_TAKE(part, LIFE_FRAME, near->count, Touch);
  for (LocalIndex k = 0; k < near->count; k++) {
    const Pair pair = near->pair[k];
    const double farthest = neighbors->listed
                                ? INFINITY
                                : cn_touching_gap(gap, particles->sphere[pair.first][3],
                                                  particles->sphere[pair.second][3]);
    Touch *touch = &touches[kept.count];
    if (touch_of(particles, pair, cn_branch(near, particles->sphere, contacts->shift, k), dim,
                 farthest, touch)) {
      /* A fibre that touches its own image must do so from its earlier node. */
      const bool turn = pair.first == pair.second && touch->along[0] > touch->along[1];
      *touch = turn ? cn_touch_reversed(touch) : *touch;
      kept.image[kept.count] =
          turn ? cn_image_opposite(&contacts->images, near->image[k]) : near->image[k];
      kept.pair[kept.count++] = pair;
    }
  }
  cn_arena_shrink(touches, kept.count * sizeof *touches);
  contacts->branches = kept;
  contacts->touch = touches;
}

/* The current of a divided fibre starts from its axis. */
static double arm_of(const CondnetOptions *options, const Shape *shape, double from_centre) {
  return cn_has_axial(options) && shape->kind == SHAPE_FIBRE ? shape->radius : from_centre;
}

Contact cn_touches_contact(const CondnetOptions *options, const Particles *particles, Pair pair,
                           const Touch *touch) {
  Contact contact =
      cn_contact_between(options, particles, pair.first, pair.second, cn_geometry_of_touch(touch));
  contact.arm[0] = arm_of(options, &particles->shape[pair.first], touch->arm[0]);
  contact.arm[1] = arm_of(options, &particles->shape[pair.second], touch->arm[1]);
  return contact;
}
