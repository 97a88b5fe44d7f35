/* The periodic images that a contact can lead to, numbered. */
#ifndef CN_GEOMETRY_SEARCH_IMAGES_H
#define CN_GEOMETRY_SEARCH_IMAGES_H

#include "geometry/particles/box.h"

typedef uint16_t Image;

/* Up to reach[k] periods either way. */
typedef struct Images {
  int reach[3];
  int count;
} Images;

/* Raises if there would be more than 65535. */
Images cn_images_within(Part *part, const double reach[3]);

static inline Image cn_image_home(const Images *images) { return (Image)(images->count / 2); }

static inline Image cn_image_opposite(const Images *images, Image image) {
  return (Image)(images->count - 1 - image);
}

static inline Image cn_image_of(const Images *images, const int periods[3]) {
  const int row = 2 * images->reach[0] + 1;
  const int layer = row * (2 * images->reach[1] + 1);
  return (Image)(images->count / 2 + periods[0] + periods[1] * row + periods[2] * layer);
}

Vec4 cn_image_periods(const Images *images, int image);

/* The displacement to each image. */
Vec4 *cn_image_shifts(Part *part, Lifetime lifetime, const Images *images, const Box *box);

#endif
