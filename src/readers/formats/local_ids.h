/* Which columns of a dump local are the two ids: its names, such as c_pairs[1], do not say. */
#ifndef CN_READERS_FORMATS_LOCAL_IDS_H
#define CN_READERS_FORMATS_LOCAL_IDS_H

#include "readers/scan.h"

/* `names` is in the current line, which `rows` rows follow. Sets the layout and moves past it. */
CondnetStatus cn_local_set_layout(Scan *scan, const char *names, int64_t rows);

#endif
