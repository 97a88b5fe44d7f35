#include "snapshot.h"

#include <library.h>
#include <stdlib.h>
#include <string.h>

#include "status.h"

static int64_t global_step(void *lammps, const char *name) {
  return cn_integer_at(lammps_extract_global(lammps, name),
                       lammps_extract_setting(lammps, "bigint"), 0);
}

static double global_number(void *lammps, const char *name) {
  return *(const double *)lammps_extract_global(lammps, name);
}

static void read_clock(void *lammps, CondnetFrame *frame) {
  frame->step = global_step(lammps, "ntimestep");
  const int64_t elapsed = frame->step - global_step(lammps, "atimestep");
  frame->time = global_number(lammps, "atime") + (double)elapsed * global_number(lammps, "dt");
}

/* Not through lammps_extract_box, which initialises the regions again. */
static void read_box(void *lammps, CondnetFrame *frame) {
  const double *lo = lammps_extract_global(lammps, "boxlo");
  const double *hi = lammps_extract_global(lammps, "boxhi");
  const int *periodic = lammps_extract_global(lammps, "periodicity");
  frame->dim = lammps_extract_setting(lammps, "dimension");
  frame->has_box = 1;
  for (int k = 0; k < 3; k++) {
    frame->periodic[k] = k < frame->dim && periodic[k];
    frame->origin[k] = lo[k];
    frame->cell[k][k] = hi[k] - lo[k];
  }
  if (lammps_extract_setting(lammps, "triclinic")) {
    frame->cell[1][0] = global_number(lammps, "xy");
    frame->cell[2][0] = global_number(lammps, "xz");
    frame->cell[2][1] = global_number(lammps, "yz");
  }
}

CondnetFrame cn_snapshot_box(void *lammps) {
  CondnetFrame frame = CONDNET_FRAME_INIT;
  read_clock(lammps, &frame);
  read_box(lammps, &frame);
  return frame;
}

void *cn_snapshot_room(Snapshot *snapshot, size_t count, size_t size) {
  const int slot = snapshot->buffers_used++;
  if (count * size >= snapshot->buffer[slot].bytes) {
    const size_t bytes = (count + count / 8 + 16) * size;
    free(snapshot->buffer[slot].data);
    snapshot->buffer[slot].data = malloc(bytes);
    snapshot->buffer[slot].bytes = snapshot->buffer[slot].data ? bytes : 0;
  }
  snapshot->out_of_memory |= !snapshot->buffer[slot].data;
  return snapshot->buffer[slot].data;
}

static void select_group(Snapshot *snapshot) {
  const int owned = snapshot->owned;
  const int *mask = lammps_extract_atom(snapshot->lammps, "mask");
  int common = snapshot->groupbit;
  for (int i = 0; i < owned; i++) {
    common &= mask[i];
  }
  int *atom = snapshot->atom = common ? NULL : cn_snapshot_room(snapshot, owned, sizeof *atom);
  int count = common ? owned : 0;
  for (int i = 0; atom && i < owned; i++) {
    atom[count] = i;
    count += (mask[i] & snapshot->groupbit) != 0;
  }
  snapshot->frame.count = count;
}

/* The group's rows of a per-atom array. Never NULL on a rank without atoms, which has no arrays but
 * must name the same ones as the rest. */
static const void *of_group(Snapshot *snapshot, const void *rows, size_t bytes) {
  const int64_t count = snapshot->frame.count;
  if (count > 0 && count == snapshot->owned) {
    return rows;
  }
  char *copy = cn_snapshot_room(snapshot, count, bytes);
  for (int64_t n = 0; copy && n < count; n++) {
    memcpy(copy + n * bytes, (const char *)rows + cn_snapshot_atom(snapshot, n) * bytes, bytes);
  }
  return copy;
}

static const int64_t *tags_of_group(Snapshot *snapshot, const char *name) {
  const void *tag = lammps_extract_atom(snapshot->lammps, name);
  const int bytes = lammps_extract_setting(snapshot->lammps, "tagint");
  const int count = (int)snapshot->frame.count;
  const int *atom = snapshot->atom;
  int64_t *wide = cn_snapshot_room(snapshot, count, sizeof *wide);
  for (int n = 0; wide && n < count; n++) {
    wide[n] = cn_integer_at(tag, bytes, atom ? atom[n] : n);
  }
  return wide;
}

static void add_spheres(Snapshot *snapshot, const HostValues *values) {
  void *lammps = snapshot->lammps;
  CondnetFrame *frame = &snapshot->frame;
  double *const *x = lammps_extract_atom(lammps, "x");
  frame->id = snapshot->has_ids ? tags_of_group(snapshot, "id") : NULL;
  frame->position = of_group(snapshot, snapshot->owned > 0 ? x[0] : NULL, 3 * sizeof(double));
  frame->type = of_group(snapshot, lammps_extract_atom(lammps, "type"), sizeof(int32_t));
  if (values->radius) {
    frame->radius = of_group(snapshot, values->radius, sizeof(double));
  } else if (lammps_extract_setting(lammps, "radius_flag") == 1) {
    frame->radius = of_group(snapshot, lammps_extract_atom(lammps, "radius"), sizeof(double));
  }
  frame->scale = values->scale ? of_group(snapshot, values->scale, sizeof(double)) : NULL;
  frame->temperature =
      values->temperature ? of_group(snapshot, values->temperature, sizeof(double)) : NULL;
}

/* An imageint holds the three flags in fields of 10 or 21 bits, each offset by half its range. */
static void add_images(Snapshot *snapshot) {
  const void *packed = lammps_extract_atom(snapshot->lammps, "image");
  const int bytes = lammps_extract_setting(snapshot->lammps, "imageint");
  const int bits = bytes == 8 ? 21 : 10;
  int32_t *image = cn_snapshot_room(snapshot, snapshot->frame.count, 3 * sizeof *image);
  for (int64_t n = 0; image && n < snapshot->frame.count; n++) {
    const uint64_t flags = (uint64_t)cn_integer_at(packed, bytes, cn_snapshot_atom(snapshot, n));
    for (int k = 0; k < 3; k++) {
      image[3 * n + k] = (int32_t)(flags >> k * bits & ((1U << bits) - 1)) - (1 << (bits - 1));
    }
  }
  snapshot->frame.image = image;
}

static void add_electrodes(Snapshot *snapshot, const int bit[2]) {
  const int *mask = lammps_extract_atom(snapshot->lammps, "mask");
  uint8_t *electrode = cn_snapshot_room(snapshot, snapshot->frame.count, 1);
  for (int64_t n = 0; electrode && n < snapshot->frame.count; n++) {
    const int groups = mask[cn_snapshot_atom(snapshot, n)];
    electrode[n] = (groups & bit[0] ? 1 : 0) | (groups & bit[1] ? 2 : 0);
  }
  snapshot->frame.electrode = electrode;
}

CondnetStatus cn_snapshot_take(Snapshot *snapshot, const HostValues *values, CondnetError *error) {
  CondnetFrame *frame = &snapshot->frame;
  *frame = cn_snapshot_box(snapshot->lammps);
  frame->loose_lists = 1;
  frame->type_count = lammps_extract_setting(snapshot->lammps, "ntypes");
  frame->bond_type_count = lammps_extract_setting(snapshot->lammps, "nbondtypes");
  frame->is_bonded = values->is_bonded;
  frame->is_rigid = values->is_rigid;
  frame->is_granular = values->is_granular;
  frame->voltage = values->voltage;
  frame->pressure = values->pressure;
  frame->metres = condnet_lammps_length_unit(lammps_extract_global(snapshot->lammps, "units"));
  memcpy(frame->wall, values->wall, sizeof frame->wall);
  memcpy(frame->strain, values->strain, sizeof frame->strain);

  snapshot->owned = lammps_extract_setting(snapshot->lammps, "nlocal");
  snapshot->buffers_used = 0;
  snapshot->out_of_memory = false;
  select_group(snapshot);
  add_spheres(snapshot, values);
  if (values->rigid_body || snapshot->needs & (CONDNET_NEEDS_MOLECULES | CONDNET_NEEDS_BONDS)) {
    add_images(snapshot);
  }
  if (snapshot->needs & CONDNET_NEEDS_MOLECULES) {
    frame->molecule = tags_of_group(snapshot, "molecule");
  } else if (values->rigid_body) {
    frame->molecule = of_group(snapshot, values->rigid_body, sizeof(int64_t));
  }
  frame->bond_count = values->bond_count;
  frame->bond_ids = values->bond_ids;
  frame->bond_type = values->bond_type;
  if (values->electrode_bit[0] || values->electrode_bit[1]) {
    add_electrodes(snapshot, values->electrode_bit);
  }
  TRY(cn_snapshot_add_shapes(snapshot, values, error));
  TRY(cn_snapshot_add_pairs(snapshot, values, error));
  return snapshot->out_of_memory
             ? FAIL(error, CONDNET_ERROR_MEMORY, "out of memory for the atoms of the group")
             : CONDNET_OK;
}

size_t cn_snapshot_memory(const Snapshot *snapshot) {
  size_t bytes = 0;
  for (int slot = 0; slot < SNAPSHOT_BUFFERS; slot++) {
    bytes += snapshot->buffer[slot].bytes;
  }
  return bytes;
}

void cn_snapshot_free(Snapshot *snapshot) {
  for (int slot = 0; slot < SNAPSHOT_BUFFERS; slot++) {
    free(snapshot->buffer[slot].data);
  }
}
