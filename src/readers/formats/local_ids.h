/* Which columns of a dump local are the two ids: its names, such as c_pairs[1], do not say. */
#ifndef CN_READERS_FORMATS_LOCAL_IDS_H
#define CN_READERS_FORMATS_LOCAL_IDS_H

#include "readers/parser/frame_parser.h"

/* Keeps the names of the columns, which the rest of `line` has. */
void cn_local_set_names(FrameParser *parser, const char *line);
/* From those names, and from the `rows` rows that start at the current line. */
CondnetStatus cn_local_set_layout(FrameParser *parser, int64_t rows);

#endif
