#include "geometry/search/search.h"

Images cn_images_within(Part *part, const double reach[3]) {
  const double count = (2 * reach[0] + 1) * (2 * reach[1] + 1) * (2 * reach[2] + 1);
  if (!(count <= UINT16_MAX)) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "a particle reaches %.3g periodic images of the box, and the limit is %d: are the "
             "radii and the gap in the unit of the box?",
             count, UINT16_MAX);
  }
  return (Images){{(int)reach[0], (int)reach[1], (int)reach[2]}, (int)count};
}

Vec4 cn_image_periods(const Images *images, int image) {
  Vec4 periods = {0};
  for (int k = 0; k < 3; k++) {
    periods[k] = image % (2 * images->reach[k] + 1) - images->reach[k];
    image /= 2 * images->reach[k] + 1;
  }
  return periods;
}

Vec4 *cn_image_shifts(Part *part, Lifetime lifetime, const Images *images, const Box *box) {
  Vec4 *shift = CN_TAKE(part, lifetime, images->count, Vec4);
  for (int image = 0; image < images->count; image++) {
    shift[image] = cn_box_shift(box, cn_image_periods(images, image));
  }
  return shift;
}
