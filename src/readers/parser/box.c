#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "readers/frame/frame.h"
#include "readers/parser/parser.h"

void cn_box_set(FileBox *box, double bounds[3][2], const double tilt[3]) {
  memset(box->cell, 0, sizeof box->cell);
  for (int k = 0; k < 3; k++) {
    box->origin[k] = bounds[k][0];
    box->cell[k][k] = bounds[k][1] - bounds[k][0];
  }
  box->cell[1][0] = tilt[0];
  box->cell[2][0] = tilt[1];
  box->cell[2][1] = tilt[2];
  box->is_known = true;
}

void cn_box_set_enclosed(FileBox *box, double bounds[3][2], const double tilt[3]) {
  bounds[0][0] -= fmin(tilt[0], 0) + fmin(tilt[1], 0);
  bounds[0][1] -= fmax(tilt[0], 0) + fmax(tilt[1], 0);
  bounds[1][0] -= fmin(tilt[2], 0);
  bounds[1][1] -= fmax(tilt[2], 0);
  cn_box_set(box, bounds, tilt);
}

void cn_box_set_corners(FileBox *box, const double lower[3], const double upper[3],
                        const int periodic[3]) {
  double bounds[3][2];
  for (int k = 0; k < 3; k++) {
    bounds[k][0] = lower[k];
    bounds[k][1] = upper[k];
    box->periodic[k] = periodic && periodic[k];
  }
  box->states_periodic = periodic != NULL;
  cn_box_set(box, bounds, (const double[3]){0});
}

static double determinant(const double a[3], const double b[3], const double c[3]) {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
         a[2] * (b[0] * c[1] - b[1] * c[0]);
}

void cn_box_fractions(const FileBox *box, const double position[3], double fractions[3]) {
  const double(*c)[3] = box->cell;
  const double *origin = box->origin;
  const double d[3] = {position[0] - origin[0], position[1] - origin[1], position[2] - origin[2]};
  for (int k = 0; k < 3; k++) {
    fractions[k] = determinant(d, c[(k + 1) % 3], c[(k + 2) % 3]) / determinant(c[0], c[1], c[2]);
  }
}

bool cn_box_read_flags(FileBox *box, const char *words) {
  int axis = 0;
  bool has_damaged_flag = false;
  for (Field word; axis < 3 && cn_field_next(&words, ' ', &word);) {
    if (word.length > 0 && word.length <= 2 && strspn(word.text, "pfsmPFSM") == word.length) {
      box->periodic[axis++] = cn_lower(word.text[0]) == 'p';
    } else {
      has_damaged_flag |= strspn(word.text, "pfsmPFSM") > 0;
    }
  }
  box->states_periodic = axis == 3;
  return axis == 0 || axis == 3 || !has_damaged_flag;
}

static void apply_box_keyword(const ReaderSettings *settings, FileBox *box) {
  if (settings->box_axes > 0) {
    double bounds[3][2];
    memcpy(bounds, settings->box, sizeof bounds);
    cn_box_set(box, bounds, settings->tilt);
    box->line = 0;
    box->lacks_origin = false;
  }
}

CondnetStatus cn_box_unscale(FrameParser *parser) {
  const bool *is_scaled = parser->head.is_scaled;
  if (!is_scaled[0] && !is_scaled[1] && !is_scaled[2]) {
    return CONDNET_OK;
  }
  FileBox box = parser->head.box;
  if (!box.is_known) {
    apply_box_keyword(parser->settings, &box);
  }
  if (!box.is_known) {
    return cn_parser_fail(parser,
                          "xs, ys and zs are fractions of a box that is missing: give --box");
  }
  for (int k = 0; k < 3; k++) {
    for (int edge = 0; edge < 3 && is_scaled[k]; edge++) {
      if (box.cell[edge][k] != 0 && !is_scaled[edge] && parser->head.has[ROLE_X + edge]) {
        return cn_parser_fail(parser,
                              "in a tilted box the positions must be all scaled or all not");
      }
    }
  }
  for (int64_t i = 0; i < parser->rows->particles.count; i++) {
    double *position = &parser->rows->particles.position[3 * i];
    const double s[3] = {position[0], position[1], position[2]};
    for (int k = 0; k < 3; k++) {
      if (is_scaled[k]) {
        position[k] =
            box.cell[0][k] * s[0] + box.cell[1][k] * s[1] + box.cell[2][k] * s[2] + box.origin[k];
      }
    }
  }
  return CONDNET_OK;
}

/* The unit vector along x, y or z, made square to the other edges, that keeps most of its length.
 */
static void supply_edge(FileBox *box, int edge) {
  double basis[3][3];
  double best = 0;
  int count = 0;
  double found[3] = {0};
  for (int i = 0; i < 6; i++) {
    double v[3];
    for (int k = 0; k < 3; k++) {
      v[k] = i < 3 ? box->cell[i][k] : k == (edge + i) % 3;
    }
    for (int j = 0; j < count; j++) {
      const double along = v[0] * basis[j][0] + v[1] * basis[j][1] + v[2] * basis[j][2];
      for (int k = 0; k < 3; k++) {
        v[k] -= along * basis[j][k];
      }
    }
    const double length = cn_vector_length(v);
    if (length > (i < 3 ? 0 : best)) {
      double *unit = i < 3 ? basis[count++] : found;
      best = i < 3 ? 0 : length;
      for (int k = 0; k < 3; k++) {
        unit[k] = v[k] / length;
      }
    }
  }
  memcpy(box->cell[edge], found, sizeof found);
}

void cn_box_fit_open_axes(const Ranks *ranks, const FrameParser *parser, FrameHead *head, int dim,
                          double radius) {
  FileBox *box = &head->box;
  const int *periodic = parser->settings->has_periodic ? parser->settings->periodic : box->periodic;
  bool is_missing[3];
  bool is_loose[3];
  for (int k = 0; k < 3; k++) {
    is_missing[k] = cn_vector_length(box->cell[k]) == 0 && (!periodic[k] || k >= dim);
    is_loose[k] = k < dim && !periodic[k] && (is_missing[k] || box->lacks_origin);
  }
  if (!is_loose[0] && !is_loose[1] && !is_loose[2]) {
    return;
  }
  for (int k = 0; k < 3; k++) {
    if (is_missing[k]) {
      supply_edge(box, k);
    }
  }
  double most[2][3] = {{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
  for (int64_t i = 0; i < parser->rows->particles.count; i++) {
    double fractions[3];
    cn_box_fractions(box, &parser->rows->particles.position[3 * i], fractions);
    for (int k = 0; k < 3; k++) {
      most[0][k] = fmax(most[0][k], -fractions[k]);
      most[1][k] = fmax(most[1][k], fractions[k]);
    }
  }
  cn_ranks_reduce(ranks, REDUCE_MAX, most[0], 6);
  for (int edge = 0; edge < 3; edge++) {
    const double low = -most[0][edge];
    const double high = most[1][edge];
    if (is_loose[edge] && (is_missing[edge] || low < -1e-6 || high > 1 + 1e-6)) {
      const double needed = high - low + (is_missing[edge] ? 2 * radius : 0);
      const double stretch = is_missing[edge] && needed > 0 ? needed : fmax(needed, 1);
      for (int k = 0; k < 3; k++) {
        box->origin[k] += (low + high - stretch) / 2 * box->cell[edge][k];
        box->cell[edge][k] *= stretch;
      }
      cn_head_state(head, "the box is laid around the particles along %c", 'x' + edge);
    }
  }
}

/* A 2D cell lies in the plane, and keeps a thickness for those who draw it. */
static void flatten(FileBox *box) {
  box->periodic[2] = 0;
  box->cell[0][2] = box->cell[1][2] = box->cell[2][0] = box->cell[2][1] = 0;
  if (!(box->cell[2][2] > 0 && isfinite(box->cell[2][2]) && isfinite(box->origin[2]))) {
    box->origin[2] = -0.5;
    box->cell[2][2] = 1;
  }
}

static bool has_volume(const FileBox *box) {
  const double(*c)[3] = box->cell;
  const bool is_upright = c[0][1] == 0 && c[0][2] == 0 && c[1][2] == 0;
  const double volume = determinant(c[0], c[1], c[2]);
  return isfinite(volume + box->origin[0] + box->origin[1] + box->origin[2]) && volume != 0 &&
         (!is_upright || box->states_vectors || (c[0][0] > 0 && c[1][1] > 0 && c[2][2] > 0));
}

CondnetStatus cn_box_settle(const FrameParser *parser, FileBox *box, int dim, CondnetError *error) {
  const ReaderSettings *settings = parser->settings;
  if (settings->box_axes == 2 && dim == 3) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "the particles are 3D, so --box needs ZLO and a larger ZHI");
  }
  apply_box_keyword(settings, box);
  if (settings->has_periodic) {
    memcpy(box->periodic, settings->periodic, sizeof box->periodic);
  } else if (!box->states_periodic) {
    memset(box->periodic, 0, sizeof box->periodic);
    if (box->is_known) {
      cn_parser_warn(parser,
                     "the file does not say which axes are periodic, so none is. --periodic "
                     "xyz|xy|...|none says it");
    }
  }
  if (!box->is_known) {
    return box->periodic[0] || box->periodic[1] || box->periodic[2]
               ? cn_fail(error, CONDNET_ERROR_DATA,
                         "periodic axes need a box, and the file has none: give --box XLO XHI YLO "
                         "YHI ZLO ZHI")
               : CONDNET_OK;
  }
  if (dim == 2) {
    flatten(box);
  }
  if (!has_volume(box)) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the box at line %" PRId64
                   " has no volume: each upper bound must be finite and above the lower. --box "
                   "replaces it",
                   box->line);
  }
  return CONDNET_OK;
}
