/* The atoms of a frame that are no spheres. LAMMPS has an array for each shape, which exists only
 * in its atom style and is negative for a sphere or a point. */
#include <inttypes.h>
#include <library.h>
#include <math.h>

#include "snapshot.h"
#include "status.h"

static void add_ellipsoids(Snapshot *snapshot, const double *rows) {
  CondnetFrame *frame = &snapshot->frame;
  const int *ellipsoid = lammps_extract_atom(snapshot->lammps, "ellipsoid");
  double *semi_axes = cn_snapshot_room(snapshot, frame->count, 3 * sizeof(double));
  double *quaternion = cn_snapshot_room(snapshot, frame->count, 4 * sizeof(double));
  for (int64_t n = 0; n < frame->count && !snapshot->out_of_memory; n++) {
    static const double none[7] = {0, 0, 0, 1, 0, 0, 0};
    const int64_t i = cn_snapshot_atom(snapshot, n);
    const double *row = ellipsoid[i] >= 0 ? rows + 7 * i : none;
    for (int k = 0; k < 3; k++) {
      semi_axes[3 * n + k] = row[k] / 2;
    }
    for (int k = 0; k < 4; k++) {
      quaternion[4 * n + k] = row[3 + k];
    }
  }
  frame->semi_axes = semi_axes;
  frame->quaternion = quaternion;
}

/* A line has no thickness: LAMMPS's radius of it is half its length. */
static void add_lines(Snapshot *snapshot, const double *rows, bool radius_is_given) {
  CondnetFrame *frame = &snapshot->frame;
  const int *line = lammps_extract_atom(snapshot->lammps, "line");
  double *length = cn_snapshot_room(snapshot, frame->count, sizeof(double));
  double *axis = cn_snapshot_room(snapshot, frame->count, 3 * sizeof(double));
  double *radius = cn_snapshot_room(snapshot, frame->count, sizeof(double));
  for (int64_t n = 0; n < frame->count && !snapshot->out_of_memory; n++) {
    const int64_t i = cn_snapshot_atom(snapshot, n);
    const double *ends = rows + 4 * i;
    axis[3 * n] = line[i] >= 0 ? ends[2] - ends[0] : 0;
    axis[3 * n + 1] = line[i] >= 0 ? ends[3] - ends[1] : 0;
    axis[3 * n + 2] = 0;
    length[n] = hypot(axis[3 * n], axis[3 * n + 1]);
    radius[n] = line[i] < 0 || radius_is_given ? frame->radius[n] : 0;
  }
  frame->length = length;
  frame->axis = axis;
  frame->radius = radius;
}

static CondnetStatus refuse(const Snapshot *snapshot, const char *array, const char *shape,
                            CondnetError *error) {
  const int *index = lammps_extract_atom(snapshot->lammps, array);
  for (int64_t n = 0; index && n < snapshot->frame.count; n++) {
    if (index[cn_snapshot_atom(snapshot, n)] >= 0) {
      return FAIL(error, CONDNET_ERROR_UNSUPPORTED,
                  "atom %" PRId64
                  " is a %s, whose contacts condnet cannot find itself: list them with `compute "
                  "property/local patom1 patom2`, and add `contacts c_ID`",
                  snapshot->frame.id ? snapshot->frame.id[n] : 0, shape);
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_snapshot_add_shapes(Snapshot *snapshot, const HostValues *values,
                                     CondnetError *error) {
  if (values->ellipsoids) {
    add_ellipsoids(snapshot, values->ellipsoids);
  }
  if (values->lines) {
    add_lines(snapshot, values->lines, values->radius != NULL);
  }
  if (values->has_pairs) {
    return CONDNET_OK;
  }
  TRY(refuse(snapshot, "tri", "triangle", error));
  TRY(refuse(snapshot, "body", "body particle", error));
  return values->has_superellipsoids ? refuse(snapshot, "ellipsoid", "superellipsoid", error)
                                     : CONDNET_OK;
}
