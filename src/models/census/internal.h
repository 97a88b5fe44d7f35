/* The measures of a scene of spheres that the network's limits are set on. Those that take a part
 * are collective. */
#ifndef CN_MODELS_CENSUS_INTERNAL_H
#define CN_MODELS_CENSUS_INTERNAL_H

#include "models/census/census.h"

/* Only an owned one does. */
static inline bool cn_lies_in_window(const Scene *scene, LocalIndex i) {
  return i < scene->particles->count &&
         (!scene->window->has_faces || cn_beyond_window(scene, scene->particles->sphere[i]) <= 0);
}

/* Whether it reaches into the window, and is no dust. */
static inline bool cn_is_counted(const Scene *scene, const Census *census, LocalIndex i) {
  const Vec4 sphere = scene->particles->sphere[i];
  return 2 * sphere[3] >= census->dust && cn_beyond_window(scene, sphere) < sphere[3];
}

/* ---- Of the contacts ---- */

/* What lies in two spheres at once. */
double cn_overlap_volume(Part *part, const Scene *scene);

/* Where wide necks lie near one axis, the current across it zigzags between necks that are close
 * together, and the network overrates that resistance. It reads low by about half of this:
 * the necks' rms radius over the spheres', times 1 - the ratio of the least to the greatest
 * principal value of the fabric. Each contact weighs as its smaller sphere. */
double cn_lopsidedness(Part *part, const Scene *scene);

/* Steinhardt's Q4 of the contacts' directions: its square is the mean over their pairs of
 * Legendre's P4 = (35 c^4 - 30 c^2 + 3) / 8. It is 0 with too few contacts for a crystal. Each
 * contact weighs as its smaller sphere, so that dust does not count. */
double cn_cubic_order(Part *part, const Scene *scene);

/* ---- Of the space between the spheres ---- */

/* The share of the window that is further than `reach` from every sphere. */
double cn_hollow_share(Part *part, const Scene *scene, const Census *census, double reach);

/* The share of the spheres that have another, or an image, within a quarter of their radius. */
double cn_crowded_share(Part *part, const Scene *scene, const Census *census);

/* The shares of the window within a diameter of its faces. */
typedef struct BesideFaces {
  double walls;  /* no sphere in the window has its centre beyond them */
  double plates; /* those that pass between particles */
} BesideFaces;

BesideFaces cn_share_beside_faces(Part *part, const Scene *scene, const Census *census);

#endif
