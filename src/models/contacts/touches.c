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

double cn_touches_conductance(const Terms *terms, const Particles *particles,
                              const Contacts *contacts, LocalIndex k, double paired) {
  const LocalIndex ends[2] = {contacts->branches.pair[k].first, contacts->branches.pair[k].second};
  Touch touch = contacts->touch[k];
  double scale[2];
  for (int end = 0; end < 2; end++) {
    scale[end] = particles->scale ? particles->scale[ends[end]] : 1;
    touch.arm[end] = arm_of(terms->options, &particles->shape[ends[end]], touch.arm[end]);
  }
  return cn_touch_conductance(terms, &touch, scale, paired);
}

double cn_touches_wall_conductance(const CondnetOptions *options, const Particles *particles,
                                   LocalIndex i, const Touch *touch) {
  const double scale = particles->scale ? particles->scale[i] : 1;
  Touch own = *touch;
  own.arm[0] = arm_of(options, &particles->shape[i], own.arm[0]);
  const Terms terms = cn_terms_select(options);
  return cn_touch_conductance(&terms, &own, (double[2]){scale, scale}, -1);
}
