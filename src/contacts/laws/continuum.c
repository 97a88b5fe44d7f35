/* The contacts of `law continuum` give only z and A. Its conductances are made in continuum/. */
#include <stddef.h>

#include "contacts/laws/geometry.h"

static NeckAndGap conduct(const double *values, const ContactGeometry *geometry,
                          const ContactPaths *paths) {
  (void)values;
  (void)geometry;
  (void)paths;
  return (NeckAndGap){0};
}

static const char *objection(const double *values) {
  return values[0] > 0 || values[1] > 0 ? NULL : "KS and KF are both 0, so nothing conducts";
}

const Law cn_law_continuum = {.name = "continuum",
                              .value_names = {"KS", "KF"},
                              .may_be_zero = 3,
                              .ignores_geometry = true,
                              .fills_space = true,
                              .objection = objection,
                              .conduct = conduct};
