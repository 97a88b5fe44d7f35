/* Files that lie beside the open one and complete it. */
#ifndef CN_READERS_PARSER_SIDECAR_H
#define CN_READERS_PARSER_SIDECAR_H

#include "readers/parser/frame_parser.h"

/* The path of `name` from the open file's folder. False unless that is a regular file. */
bool cn_sidecar_find(const FrameParser *parser, Field name, char path[CN_PATH_TEXT]);

/* Calls `read` with the file at `path` in the place of the open one: as lines, or else as bytes. */
CondnetStatus cn_sidecar_read(FrameParser *parser, const char *path, bool as_lines,
                              CondnetStatus (*read)(FrameParser *parser, void *context),
                              void *context);

#endif
