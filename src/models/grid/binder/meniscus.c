#include <string.h>

#include "models/grid/binder/binder.h"

Meniscus cn_meniscus_span(const Part *part, const Lattice *lattice) {
  Meniscus meniscus = {lattice, .count = {1, 1, 1}};
  const int64_t first = cn_lattice_first_of(lattice, part->index, part->count);
  const int64_t end = cn_lattice_first_of(lattice, part->index + 1, part->count);
  const int last = lattice->dim - 1;
  for (int a = 0; a < last; a++) {
    meniscus.first[a] = -1;
    meniscus.count[a] = lattice->count[a] + 2;
  }
  meniscus.first[last] = cn_lattice_point(lattice, end > first ? first : 0).at[last] - 1;
  meniscus.count[last] =
      cn_lattice_point(lattice, end > first ? end - 1 : 0).at[last] + 2 - meniscus.first[last];
  return meniscus;
}

double cn_meniscus_level(const Meniscus *meniscus, Vec4 place) {
  const Lattice *lattice = meniscus->lattice;
  Vec4 share = cn_lattice_steps(lattice, place - lattice->origin);
  int at[3] = {0};
  for (int a = 0; a < lattice->dim; a++) {
    const double from_first =
        cn_min(cn_max(share[a] - meniscus->first[a], 0), meniscus->count[a] - 1.5);
    at[a] = meniscus->first[a] + (int)from_first;
    share[a] -= at[a];
  }
  const float *corner = cn_meniscus_at(meniscus, at);
  const ptrdiff_t row = meniscus->count[0];
  double in_plane[2] = {0};
  for (int plane = 0; plane < lattice->dim - 1; plane++) {
    const float *own = corner + plane * row * meniscus->count[1];
    const double near = own[0] + share[0] * (own[1] - own[0]);
    const double far = own[row] + share[0] * (own[row + 1] - own[row]);
    in_plane[plane] = near + share[1] * (far - near);
  }
  return in_plane[0] + (lattice->dim == 3 ? share[2] * (in_plane[1] - in_plane[0]) : 0);
}

Vec4 cn_meniscus_normal(const Meniscus *meniscus, Vec4 place) {
  const Lattice *lattice = meniscus->lattice;
  const double level = cn_meniscus_level(meniscus, place);
  Vec4 fall = 1e-9 * lattice->dual[0]; /* where it is flat */
  for (int a = 0; a < lattice->dim; a++) {
    fall += (level - cn_meniscus_level(meniscus, place + lattice->step[a] / 4)) * lattice->dual[a];
  }
  return cn_unit(fall);
}

void cn_meniscus_range(const Meniscus *meniscus, Point point, double range[2]) {
  const int depth = meniscus->lattice->dim - 2;
  range[0] = INFINITY;
  range[1] = -INFINITY;
  for (int k = -depth; k <= depth; k++) {
    for (int j = -1; j <= 1; j++) {
      const float *row =
          cn_meniscus_at(meniscus, (int[3]){point.at[0], point.at[1] + j, point.at[2] + k});
      for (int i = -1; i <= 1; i++) {
        range[0] = cn_min(range[0], row[i]);
        range[1] = cn_max(range[1], row[i]);
      }
    }
  }
}

/* Where the level is positive: at most two stretches. */
static int find_positive(const Meniscus *meniscus, Vec4 origin, Vec4 direction, Span whole,
                         Span positive[2]) {
  const double t[3] = {whole.begin, cn_min(cn_max(0, whole.begin), whole.end), whole.end};
  double level[3];
  for (int k = 0; k < 3; k++) {
    level[k] = cn_meniscus_level(meniscus, origin + t[k] * direction);
  }
  int count = 0;
  for (int k = 0; k < 2; k++) {
    if (level[k] > 0 || level[k + 1] > 0) {
      const bool crosses = (level[k] > 0) != (level[k + 1] > 0);
      const double zero =
          crosses ? t[k] + (t[k + 1] - t[k]) * level[k] / (level[k] - level[k + 1]) : 0;
      if (k == 0 || level[k] <= 0) {
        positive[count++] = (Span){level[k] > 0 ? t[k] : zero, 0, whole.owner};
      }
      positive[count - 1].end = level[k + 1] > 0 ? t[k + 1] : zero;
    }
  }
  return count;
}

int cn_meniscus_trace(const Meniscus *meniscus, Vec4 origin, Vec4 direction, Span whole, int spans,
                      Span span[CN_MOST_SPANS]) {
  Span positive[2];
  const int stretches = find_positive(meniscus, origin, direction, whole, positive);
  for (int gap = spans; gap >= 0 && stretches > 0; gap--) {
    const double begin = gap > 0 ? span[gap - 1].end : whole.begin;
    const double end = gap < spans ? span[gap].begin : whole.end;
    for (int k = stretches - 1; k >= 0 && spans < CN_MOST_SPANS; k--) {
      const Span added = {cn_max(positive[k].begin, begin), cn_min(positive[k].end, end),
                          whole.owner};
      if (added.begin < added.end) {
        memmove(&span[gap + 1], &span[gap], (size_t)(spans++ - gap) * sizeof *span);
        span[gap] = added;
      }
    }
  }
  return spans;
}
