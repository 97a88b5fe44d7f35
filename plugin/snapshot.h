/* The box and this rank's atoms of a group, read through LAMMPS's C interface as a frame. */
#ifndef CN_PLUGIN_SNAPSHOT_H
#define CN_PLUGIN_SNAPSHOT_H

#include <stdbool.h>

#include "condnet.h"

typedef struct Snapshot {
  void *lammps;
  int groupbit;
  bool has_ids; /* false after `atom_modify id no` */

  CondnetFrame frame; /* points into LAMMPS's arrays if the group has all of this rank's atoms */
  int owned;          /* atoms on this rank, in the group or not */
  int *atom;          /* LAMMPS's index of each particle of the frame, ascending */
  int64_t *id;
  int capacity; /* of atom and id */
  double *copies;
  int copy_capacity;
} Snapshot;

/* The step, the time and the box, with no particles. */
CondnetFrame cn_snapshot_box(void *lammps);
/* `scale` is NULL or has a value for each owned atom. The frame holds until LAMMPS moves on.
 * Not collective; the step and the time are set even on failure. */
CondnetStatus cn_snapshot_take(Snapshot *snapshot, const double *scale, CondnetError *error);
size_t cn_snapshot_memory(const Snapshot *snapshot);
void cn_snapshot_free(Snapshot *snapshot);

#endif
