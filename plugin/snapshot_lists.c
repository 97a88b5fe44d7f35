/* The listed pairs of a frame. The library drops those that leave the group. */
#include <math.h>

#include "snapshot.h"
#include "status.h"

static CondnetStatus add_forces(Snapshot *snapshot, const HostValues *values, CondnetError *error) {
  if (values->force_count != values->pair_count) {
    return FAIL(error, CONDNET_ERROR_USAGE,
                "force: its compute has %d rows on a rank where that of `contacts` has %d. Give "
                "both the same group and the same `cutoff`",
                values->force_count, values->pair_count);
  }
  double *force = cn_snapshot_room(snapshot, values->pair_count, sizeof *force);
  for (int64_t k = 0; force && k < values->pair_count; k++) {
    force[k] = values->forces[k * values->force_stride];
  }
  snapshot->frame.pair_force = force;
  return CONDNET_OK;
}

CondnetStatus cn_snapshot_add_pairs(Snapshot *snapshot, const HostValues *values,
                                    CondnetError *error) {
  if (!values->has_pairs) {
    return CONDNET_OK;
  }
  int64_t *ids = cn_snapshot_room(snapshot, values->pair_count, 2 * sizeof *ids);
  for (int64_t k = 0; ids && k < 2 * (int64_t)values->pair_count; k++) {
    const double id = values->pairs[k / 2 * values->pair_columns + k % 2];
    if (!(id >= 0 && id < 0x1p63 && id == floor(id))) {
      return FAIL(error, CONDNET_ERROR_USAGE,
                  "contacts: column %d of the compute holds %g, which is no atom ID. Its first two "
                  "columns must be those of `compute property/local patom1 patom2`",
                  (int)(k % 2) + 1, id);
    }
    ids[k] = (int64_t)id;
  }
  snapshot->frame.has_pairs = 1;
  snapshot->frame.pair_count = values->pair_count;
  snapshot->frame.pair_ids = ids;
  return values->has_forces ? add_forces(snapshot, values, error) : CONDNET_OK;
}
