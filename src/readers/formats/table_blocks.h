/* Notices frames that follow each other in a table with nothing to say so. */
#ifndef CN_READERS_FORMATS_TABLE_BLOCKS_H
#define CN_READERS_FORMATS_TABLE_BLOCKS_H

#include "readers/parser/rows.h"

enum { CN_ECHO_ROWS = 4 };

typedef struct RowBlock {
  int64_t line, rows;
  double least[3], most[3], size_sum;
} RowBlock;

typedef struct Blocks {
  ParsedRow first[CN_ECHO_ROWS]; /* of the frame */
  int echoed;              /* how many of them the last rows repeat */
  int64_t echo_line, last_line;
  int64_t repeat_line; /* where the particles first seem to come again; 0 if they do not */
  RowBlock before, current;
} Blocks;

/* Takes the row in the current line. True if it has the id of the frame's first row and follows a
 * gap, and so starts the next frame. */
bool cn_blocks_add(const FrameParser *parser, Blocks *blocks, const ParsedRow *row);
/* After the frame's last row. Fails if it may be several frames. */
CondnetStatus cn_blocks_finish(const FrameParser *parser, Blocks *blocks);

#endif
