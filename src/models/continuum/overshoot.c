#include "models/continuum/continuum.h"

/* Whether a - share b is positive definite, by Sylvester's criterion. */
static bool exceeds(const Dyads *a, const Dyads *b, double share, int dim) {
  const Vec4 d = a->diagonal - share * b->diagonal;
  const Vec4 m = a->mixed - share * b->mixed;
  const double minor = d[0] * d[1] - m[0] * m[0];
  const double determinant =
      minor * d[2] + 2 * m[0] * m[1] * m[2] - d[0] * m[1] * m[1] - d[1] * m[2] * m[2];
  return d[0] > 0 && minor > 0 && (dim == 2 || determinant > 0);
}

static double allowed_share(const CellCollector *collector, const Cell *cell, double most) {
  enum { HALVINGS = 24 };
  Dyads under = {{0}, {0}};
  Dyads over = {{0}, {0}};
  for (int f = 0; f < cell->face_count; f++) {
    const Face *face = &cell->face[f];
    const double excess = collector->tube[f].conductivity / most - 1;
    const double volume = collector->patch[f].area * cn_tube_height(face) /
                          collector->diagram->measures[cell->particle].volume;
    cn_dyads_add(excess > 0 ? &over : &under, fabs(excess) * volume * face->normal, face->normal);
  }
  if (exceeds(&under, &over, 1, cell->dim)) {
    return 1;
  }
  double share = 0;
  double step = 1;
  for (int k = 0; k < HALVINGS; k++) {
    step /= 2;
    share += exceeds(&under, &over, share + step, cell->dim) ? step : 0;
  }
  return share;
}

/* Then the window may hold the tubes that gain, and not those that lose. */
static bool is_cut_by_window(const CellCollector *collector, const Cell *cell) {
  const Vec4 centre = collector->sites->site[cell->particle].sphere;
  for (int c = 0; c < cell->corner_count; c++) {
    if (cn_domain_share(collector->domain, centre, centre + cell->corner[c].at) < 1 - 1e-6) {
      return true;
    }
  }
  return false;
}

void cn_overshoot_limit(CellCollector *collector, const Cell *cell, double most) {
  Tube *tube = collector->tube;
  bool overshoots = false;
  for (int f = 0; f < cell->face_count; f++) {
    overshoots |= tube[f].conductivity > most;
  }
  if (!overshoots) {
    return;
  }
  const double share = is_cut_by_window(collector, cell) ? 0 : allowed_share(collector, cell, most);
  for (int f = 0; f < cell->face_count; f++) {
    if (tube[f].conductivity > most) {
      tube[f].conductivity = most + share * (tube[f].conductivity - most);
    }
  }
}
