/* One file, from frame to frame. */
#ifndef CN_READERS_FILE_H
#define CN_READERS_FILE_H

#include "readers/parser/frame_parser.h"

/* Opens parser->input.path and tells its format, unless that has been done. */
CondnetStatus cn_file_open(FrameParser *parser);
/* Opens it, and adds the rows of its next frame to the stores. A last frame
 * that is cut off is a warning, and is not found. */
CondnetStatus cn_file_next(FrameParser *parser, bool *found);
/* True if the open file is known to hold no further frame. Does not wait for a pipe. */
bool cn_file_is_exhausted(FrameParser *parser);
/* No further frame is found in it. */
void cn_file_close(FrameParser *parser);

#endif
