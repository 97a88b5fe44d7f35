#include <math.h>

#include "readers/reader.h"

static void multiply(const double a[4], const double b[4], double product[4]) {
  const double result[4] = {a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
                            a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
                            a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
                            a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0]};
  for (int k = 0; k < 4; k++) {
    product[k] = result[k];
  }
}

static void rotate(const double turn[4], const double vector[3], double turned[3]) {
  double product[4];
  multiply(turn, (double[4]){0, vector[0], vector[1], vector[2]}, product);
  multiply(product, (double[4]){turn[0], -turn[1], -turn[2], -turn[3]}, product);
  for (int k = 0; k < 3; k++) {
    turned[k] = product[1 + k];
  }
}

/* From LAMMPS's own frame, in which the first edge is along x and the second in the xy plane. */
static void turn_of(const FileBox *box, double turn[4]) {
  const double *a = box->cell[0];
  const double yaw = atan2(a[1], a[0]) / 2;
  const double pitch = atan2(-a[2], hypot(a[0], a[1])) / 2;
  multiply((double[4]){cos(yaw), 0, 0, sin(yaw)}, (double[4]){cos(pitch), 0, sin(pitch), 0}, turn);
  double b[3];
  rotate((double[4]){turn[0], -turn[1], -turn[2], -turn[3]}, box->cell[1], b);
  const double roll = atan2(b[2], b[1]) / 2;
  multiply(turn, (double[4]){cos(roll), sin(roll), 0, 0}, turn);
}

CondnetStatus cn_shapes_note_frame(FrameParser *parser) {
  const RowLayout *layout = &parser->layout;
  const ColumnChoice *choice = &parser->settings->columns;
  double turn[4] = {1, 0, 0, 0};
  if (parser->head.box.states_vectors) {
    turn_of(&parser->head.box, turn);
  }
  if (fabs(turn[1]) + fabs(turn[2]) + fabs(turn[3]) < 1e-12) {
    return CONDNET_OK;
  }
  parser->head.unturned = layout->computed;
  if ((layout->extras & ~layout->computed & EXTRA_QUATERNION) && !choice->list[0] &&
      !choice->name[ROLE_QUAT_W][0] && !choice->name[ROLE_ANGLE][0]) {
    return cn_parser_fail(
        parser,
        "the box is turned, and the quaternions may be turned with it or not. If "
        "they are, give --columns quatw=NAME. LAMMPS's are not: keep the names of "
        "their compute, such as c_q[1]");
  }
  return CONDNET_OK;
}

void cn_shapes_turn(FrameParser *parser) {
  ParticleStore *store = &parser->rows->particles;
  const unsigned unturned = parser->head.unturned & store->extras;
  double turn[4];
  turn_of(&parser->head.box, turn);
  for (int64_t i = 0; (unturned & EXTRA_QUATERNION) && i < store->count; i++) {
    multiply(turn, &store->quaternion[4 * i], &store->quaternion[4 * i]);
  }
  for (int64_t i = 0; (unturned & EXTRA_AXIS) && i < store->count; i++) {
    rotate(turn, &store->axis[3 * i], &store->axis[3 * i]);
  }
}

CondnetStatus cn_shapes_check_halves(const Ranks *ranks, const ParticleStore *store,
                                     CondnetError *error) {
  double seen[2] = {0}; /* an ellipsoid; one whose radius is not its largest measure */
  for (int64_t i = 0; i < store->count && seen[1] == 0; i++) {
    const double *semi = &store->semi_axes[3 * i];
    const double longest = 2 * fmax(fmax(semi[0], semi[1]), semi[2]);
    seen[0] += longest > 0;
    seen[1] += longest > 0 && fabs(longest - store->radius[i]) > 1e-4 * longest;
  }
  cn_ranks_reduce(ranks, REDUCE_MAX, seen, 2);
  return seen[0] == 0 || seen[1] > 0
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_DATA,
                       "each ellipsoid's largest measure equals its radius, so the three may be "
                       "semi-axes. If so, give --columns semix=NAME,semiy=NAME,semiz=NAME; for "
                       "diameters, --columns shapex=NAME");
}
