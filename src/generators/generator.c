/* The public face of the generators. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "generators/internal.h"

struct CondnetGenerator {
  Recipe recipe;
  Arena arena;
  Packing packing;
  CondnetFrame frame;
};

static Generate *const algorithms[] = {
    [ALGORITHM_DENSE] = cn_generate_dense,
    [ALGORITHM_AGGREGATE] = cn_generate_aggregate,
    [ALGORITHM_RANDOM] = cn_generate_random,
};

static const CondnetGeneration empty_report = {.box_dimension = NAN,
                                               .smallest_box = NAN,
                                               .largest_box = NAN,
                                               .porosity = NAN,
                                               .coordination = NAN,
                                               .order = NAN,
                                               .d10 = NAN,
                                               .d50 = NAN,
                                               .d90 = NAN,
                                               .length_unit = NAN};

CondnetStatus condnet_generator_create(CondnetGenerator **generator, const char *algorithm,
                                       CondnetError *error) {
  if (!generator || !algorithm) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "condnet_generator_create needs a place for the generator and an algorithm");
  }
  *generator = NULL;
  Recipe recipe;
  CN_TRY(cn_recipe_start(&recipe, algorithm, error));
  *generator = malloc(sizeof **generator);
  if (!*generator) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for a generator");
  }
  **generator = (CondnetGenerator){.recipe = recipe, .packing.report = empty_report};
  return CONDNET_OK;
}

CondnetStatus condnet_generator_parse(CondnetGenerator *generator, int count,
                                      const char *const *words, int *used, CondnetError *error) {
  if (used) {
    *used = 0;
  }
  if (!generator) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "condnet_generator_parse needs a generator");
  }
  return cn_recipe_parse(&generator->recipe, count, words, used, error);
}

void condnet_generator_set_progress(CondnetGenerator *generator, CondnetProgress *progress,
                                    void *data) {
  if (generator) {
    generator->packing.observer = (Observer){progress, data};
  }
}

Recipe *cn_generator_recipe(CondnetGenerator *generator) { return &generator->recipe; }

static CondnetFrame frame_of(const Packing *packing) {
  CondnetFrame frame = CONDNET_FRAME_INIT;
  frame.dim = packing->dim;
  frame.has_box = 1;
  for (int axis = 0; axis < 3; axis++) {
    frame.periodic[axis] = packing->box.periodic && axis < packing->dim;
    frame.origin[axis] = packing->box.origin.at[axis];
    memcpy(frame.cell[axis], packing->box.edges.row[axis].at, sizeof frame.cell[axis]);
  }
  frame.count = packing->count;
  frame.position = (const double *)packing->position;
  frame.radius = packing->radius;
  frame.type = packing->type;
  frame.semi_axes = (const double *)packing->semi_axes;
  frame.length = packing->length;
  frame.quaternion = packing->quaternion;
  return frame;
}

CondnetStatus condnet_generator_run(CondnetGenerator *generator, const CondnetFrame **frame,
                                    CondnetError *error) {
  if (!generator || !frame) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "condnet_generator_run needs a generator and a place for the frame");
  }
  *frame = NULL;
  const Recipe *recipe = &generator->recipe;
  CN_TRY(cn_recipe_check(recipe, error));
  Arena *arena = &generator->arena;
  Packing *packing = &generator->packing;
  const size_t count = (size_t)recipe->count;
  cn_arena_release(arena, LIFE_FRAME);
  *packing = (Packing){.dim = recipe->dim,
                       .count = recipe->count,
                       .position = cn_arena_take(arena, LIFE_FRAME, count * sizeof(Vector)),
                       .radius = cn_arena_take(arena, LIFE_FRAME, count * sizeof(double)),
                       .report = empty_report,
                       .observer = packing->observer};
  const CondnetStatus status = packing->position && packing->radius
                                   ? algorithms[recipe->algorithm](recipe, arena, packing, error)
                                   : CONDNET_ERROR_MEMORY;
  cn_arena_release(arena, LIFE_SCRATCH);
  cn_arena_trim(arena);
  if (status == CONDNET_ERROR_MEMORY) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for a packing of %d particles",
                   recipe->count);
  }
  CN_TRY(status);
  generator->frame = frame_of(packing);
  *frame = &generator->frame;
  return CONDNET_OK;
}

const CondnetGeneration *condnet_generator_report(const CondnetGenerator *generator) {
  return generator ? &generator->packing.report : &empty_report;
}

void condnet_generator_destroy(CondnetGenerator *generator) {
  if (generator) {
    cn_arena_destroy(&generator->arena);
    free(generator);
  }
}
