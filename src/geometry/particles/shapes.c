#include "geometry/particles/internal.h"

Shape *cn_shapes_read(Part *part, const CondnetOptions *options, const CondnetFrame *frame,
                      const Share *share) {
  Shape *shape = CN_TAKE(part, LIFE_SCRATCH, share->count, Shape);
  for (LocalIndex i = 0; i < share->count; i++) {
    const char *fault = cn_shape_read(options, frame, share->first + i, &shape[i]);
    if (fault) {
      cn_raise(part, CONDNET_ERROR_DATA, "particle %lld %s", (long long)share->id[i], fault);
    }
  }
  return shape;
}

bool cn_shapes_are_needed(Part *part, const Share *share) {
  bool any = false;
  for (LocalIndex i = 0; i < share->count && !any; i++) {
    any = share->shape[i].kind != SHAPE_SPHERE;
  }
  return cn_reduce_one(part, REDUCE_MAX, any) > 0;
}
