/* How much memory there is. */
#ifndef CN_PARALLEL_ROOM_H
#define CN_PARALLEL_ROOM_H

#include "parallel/part.h"

/* Collective. The bytes that all ranks together can hold, if each holds as much. Ranks on one host
 * share its memory, or that of their control group, and each keeps to its own limits. */
double cn_room_of_all(Part *part);

#endif
