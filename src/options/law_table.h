/* What the `law` keyword knows of a contact law. The table itself is with the laws. */
#ifndef CN_OPTIONS_LAW_TABLE_H
#define CN_OPTIONS_LAW_TABLE_H

#include <stdbool.h>

enum { CN_LAW_VALUES = 3, CN_MAX_LAWS = 32 };

struct ContactGeometry;
struct ContactPaths;

/* The conductances of a contact's neck and gap, and the radius of the neck's spot. */
typedef struct NeckAndGap {
  double neck, gap, spot;
} NeckAndGap;

typedef struct Law {
  const char *name;
  const char *value_names[CN_LAW_VALUES]; /* NULL where it has fewer; each value is positive */
  unsigned may_be_zero;                   /* bit k: value k need not be */
  bool has_conductivity;                  /* the first value is the particles' conductivity */
  bool has_fluid;                         /* and the second that of a fluid between them */
  bool ignores_geometry;
  bool needs_gap; /* it is made for pairs that are apart */
  /* Optional: the length over which g falls by e across a gap. The law then finds its own gap. */
  double (*decay_length)(const double *values);
  /* Optional: why these values cannot be used, or NULL. */
  const char *(*objection)(const double *values);
  /* Heeds the spot's radius, the scales, which are > 0, and the jump. The caller adds the rest. */
  NeckAndGap (*conduct)(const double *values, const struct ContactGeometry *geometry,
                        const struct ContactPaths *paths);
  /* Optional, for speed: the same bits for many contacts of scale 1, without terms. */
  void (*conductances)(const double *values, const double *overlap, const double *reduced_radius,
                       int count, double *g);
} Law;

/* Ends with NULL. The first is the default, with the value 1. */
extern const Law *const cn_laws[CN_MAX_LAWS];

#endif
