#include "base/error.h"
#include "readers/reader.h"

CondnetStatus cn_sync_point(SyncPoints *sync, CondnetStatus status, int64_t place, const char *path,
                            CondnetError *error) {
  if (sync->failure == CONDNET_OK) {
    double least[2] = {(double)place, -(double)place};
    cn_ranks_reduce(sync->ranks, REDUCE_MIN, least, 2);
    status = cn_ranks_agree(sync->ranks, status, error);
    if (status == CONDNET_OK && least[0] != -least[1]) { /* it is still being written */
      status = cn_fail(error, CONDNET_ERROR_DATA,
                       "%.500s: the ranks do not see the same contents in it", path);
    }
    sync->failure = status;
    sync->error = *error;
  }
  *error = sync->error;
  return sync->failure;
}
