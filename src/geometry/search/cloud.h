/* The spheres among which a part searches, each with its reach as radius. */
#ifndef CN_GEOMETRY_SEARCH_CLOUD_H
#define CN_GEOMETRY_SEARCH_CLOUD_H

#include "geometry/search/images.h"
#include "geometry/shapes/shape.h"

/* A particle of another part, or in a periodic image. */
typedef struct Copy {
  Vec4 sphere; /* shifted to its image */
  int owner;
  LocalIndex index;
  Image image;
} Copy;

/* The owned particles, and then the copies. */
typedef struct Cloud {
  int dim;
  LocalIndex owned, count;
  const Vec4 *sphere;
  Vec4 factor, addend; /* turn an owned particle's radius into its reach */
  Copy *copy;          /* by rising owner and index; scratch */
  const Shape *shape;  /* in each owned sphere; NULL on all parts if there are only spheres */
  Shape *copy_shape;   /* scratch */
} Cloud;

CN_INLINE Vec4 cn_cloud_sphere(const Cloud *cloud, LocalIndex i) {
  cn_fetch(cloud->sphere, (ptrdiff_t)i * (ptrdiff_t)sizeof(Vec4) + 2048);
  return i < cloud->owned ? cloud->sphere[i] * cloud->factor + cloud->addend
                          : cloud->copy[i - cloud->owned].sphere;
}

CN_INLINE const Shape *cn_cloud_shape(const Cloud *cloud, LocalIndex i) {
  return i < cloud->owned ? &cloud->shape[i] : &cloud->copy_shape[i - cloud->owned];
}

#endif
