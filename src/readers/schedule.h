/* Which list of --contacts belongs to which frame of particles. */
#ifndef CN_READERS_SCHEDULE_H
#define CN_READERS_SCHEDULE_H

#include "readers/trajectory.h"

typedef struct Schedule {
  bool is_waiting; /* the list that was read last belongs to a later frame */
  bool is_by_order;
  int64_t matched, left_out; /* frames */
  int last_file;
  FrameHead last;         /* of the list that was matched last */
  CondnetError first_gap; /* about the first frame that had no list */
} Schedule;

/* Reads on in `contacts` to the list of the frame that `particles` has just read. If it has none
 * and is to be left out, *found is false. */
CondnetStatus cn_schedule_seek(Schedule *schedule, Trajectory *contacts,
                               const Trajectory *particles, bool *found);
/* After the last frame. Fails if no frame had a list, or if lists are left over in doubt. */
CondnetStatus cn_schedule_finish(Schedule *schedule, Trajectory *contacts, bool has_read_all);

#endif
