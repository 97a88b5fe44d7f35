/* The system clears each new page at its first use. Threads that would wait for their rank's first
 * thread get that done early, for it and for themselves. */
#ifndef CN_PARALLEL_PREFAULT_H
#define CN_PARALLEL_PREFAULT_H

#include "parallel/part.h"

/* Says that this part will soon take so many bytes more than it now holds beyond scratch. A
 * collective call must come between this and cn_prefault. */
void cn_prefault_plan(Part *part, size_t bytes);

/* Maps planned pages until the first thread has got here too. */
void cn_prefault(Part *part);

#endif
