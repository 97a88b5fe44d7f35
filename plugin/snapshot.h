/* The box and this rank's atoms of a group, read through LAMMPS's C interface as a frame. */
#ifndef CN_PLUGIN_SNAPSHOT_H
#define CN_PLUGIN_SNAPSHOT_H

#include <stdbool.h>

#include "condnet.h"

/* What only LAMMPS's C++ classes can tell. Each array is NULL, or has a row for each owned atom. */
typedef struct HostValues {
  const double *scale, *radius, *temperature; /* from variables */
  double wall[2], voltage, pressure, strain[3];
  int electrode_bit[2]; /* of the two groups; 0 without them */

  const double *ellipsoids; /* three diameters and a quaternion */
  const double *lines;      /* x y of each end */
  bool has_superellipsoids;

  bool is_bonded, is_rigid, is_granular;
  const int64_t *rigid_body; /* 0: in none */

  int64_t bond_count; /* as in CondnetFrame, if the options need them */
  const int64_t *bond_ids;
  const int32_t *bond_type;

  bool has_pairs;
  int pair_count, pair_columns;
  const double *pairs; /* a local array, whose first two columns are ids */
  bool has_forces;
  int force_count, force_stride;
  const double *forces; /* a column of another local compute, with a row for each pair */
} HostValues;

enum { SNAPSHOT_BUFFERS = 22 };

typedef struct Snapshot {
  void *lammps;
  int groupbit;
  bool has_ids; /* false after `atom_modify id no` */
  int needs;    /* by condnet_options_needs */

  CondnetFrame frame; /* points into LAMMPS's arrays if the group has all of this rank's atoms */
  int owned;          /* atoms on this rank, in the group or not */
  int *atom;          /* see cn_snapshot_atom; NULL if the group has all atoms */

  struct {
    void *data;
    size_t bytes;
  } buffer[SNAPSHOT_BUFFERS]; /* handed out in turn, and kept for the next frame */
  int buffers_used;
  bool out_of_memory;
} Snapshot;

/* The step, the time and the box, with no particles. */
CondnetFrame cn_snapshot_box(void *lammps);
/* The frame holds until LAMMPS moves on. Not collective; the step and the time are set even on
 * failure. */
CondnetStatus cn_snapshot_take(Snapshot *snapshot, const HostValues *values, CondnetError *error);
size_t cn_snapshot_memory(const Snapshot *snapshot);
void cn_snapshot_free(Snapshot *snapshot);

/* ---- For the files that fill parts of the frame ---- */

/* LAMMPS's index of particle n of the frame. They ascend. */
static inline int cn_snapshot_atom(const Snapshot *snapshot, int64_t n) {
  return snapshot->atom ? snapshot->atom[n] : (int)n;
}

/* Room until the next frame. NULL if there is none, which cn_snapshot_take then reports. */
void *cn_snapshot_room(Snapshot *snapshot, size_t count, size_t size);
CondnetStatus cn_snapshot_add_shapes(Snapshot *snapshot, const HostValues *values,
                                     CondnetError *error);
CondnetStatus cn_snapshot_add_pairs(Snapshot *snapshot, const HostValues *values,
                                    CondnetError *error);

/* LAMMPS's tagint, imageint and bigint have 4 or 8 bytes, by its build. */
static inline int64_t cn_integer_at(const void *values, int bytes, int index) {
  return bytes == 8 ? ((const int64_t *)values)[index] : ((const int32_t *)values)[index];
}

#endif
