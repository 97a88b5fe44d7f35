#include <inttypes.h>
#include <math.h>

#include "readers/formats/internal.h"

enum { LEAST_ROWS = 4 };

static void note_repeat(Blocks *blocks, int64_t line) {
  blocks->repeat_line = blocks->repeat_line ? blocks->repeat_line : line;
}

static double radius_of(const FrameParser *parser, const ParsedRow *row) {
  const double *factor = parser->layout.factor;
  return row->real[ROLE_RADIUS] * factor[ROLE_RADIUS] +
         row->real[ROLE_DIAMETER] * factor[ROLE_DIAMETER] / 2 +
         cbrt(row->real[ROLE_VOLUME] * factor[ROLE_VOLUME] * 3 / (4 * M_PI));
}

static bool lies_on(const FrameParser *parser, const ParsedRow *earlier, const ParsedRow *row) {
  double square = 0;
  for (int role = ROLE_X; role <= ROLE_Z; role++) {
    square += (row->real[role] - earlier->real[role]) * (row->real[role] - earlier->real[role]);
  }
  const double reach = radius_of(parser, row) / 2;
  return square <= reach * reach;
}

/* Where nothing parts the frames, the sign is that the first rows come again, one by one. */
static void seek_echo(const FrameParser *parser, Blocks *blocks, const ParsedRow *row) {
  const int64_t index = parser->head.rows;
  if (index < CN_ECHO_ROWS) {
    blocks->first[index] = *row;
    return;
  }
  const ParsedRow *earlier = &blocks->first[blocks->echoed];
  const bool echoes =
      parser->layout.column[ROLE_ID] < 0 && radius_of(parser, row) == radius_of(parser, earlier) &&
      lies_on(parser, earlier, row) && (blocks->echoed == 0 || !lies_on(parser, earlier - 1, row));
  blocks->echo_line = blocks->echoed == 0 ? parser->input.lines.number : blocks->echo_line;
  blocks->echoed = echoes ? blocks->echoed + 1 : 0;
  if (blocks->echoed == CN_ECHO_ROWS) {
    note_repeat(blocks, blocks->echo_line);
    blocks->echoed = 0;
  }
}

/* As many particles, of the same sizes, in the same space. */
static bool are_alike(const RowBlock *a, const RowBlock *b) {
  bool are = a->rows == b->rows && a->rows >= LEAST_ROWS && a->size_sum == b->size_sum;
  for (int k = 0; k < 3 && are; k++) {
    const double shared = fmin(a->most[k], b->most[k]) - fmax(a->least[k], b->least[k]);
    are = shared >= 0.5 * fmin(a->most[k] - a->least[k], b->most[k] - b->least[k]);
  }
  return are;
}

static void end_block(const FrameParser *parser, Blocks *blocks) {
  if (parser->layout.column[ROLE_ID] < 0 && are_alike(&blocks->before, &blocks->current)) {
    note_repeat(blocks, blocks->current.line);
  }
  blocks->before = blocks->current;
  blocks->current.rows = 0;
}

bool cn_blocks_add(const FrameParser *parser, Blocks *blocks, const ParsedRow *row) {
  const int64_t line = parser->input.lines.number;
  RowBlock *block = &blocks->current;
  seek_echo(parser, blocks, row);
  if (parser->head.rows > 0 && line > blocks->last_line + 1) {
    const bool has_ids = parser->layout.column[ROLE_ID] >= 0;
    if (has_ids && block->rows > 1 && row->whole[ROLE_ID] == blocks->first[0].whole[ROLE_ID]) {
      return true;
    }
    if (!has_ids && block->rows > 1 && lies_on(parser, blocks->first, row)) {
      note_repeat(blocks, line);
    }
    end_block(parser, blocks);
  }
  blocks->last_line = line;
  if (block->rows == 0) {
    *block = (RowBlock){.line = line,
                        .least = {INFINITY, INFINITY, INFINITY},
                        .most = {-INFINITY, -INFINITY, -INFINITY}};
  }
  for (int k = 0; k < 3; k++) {
    const double value = row->real[ROLE_X + k];
    block->least[k] = value < block->least[k] ? value : block->least[k];
    block->most[k] = value > block->most[k] ? value : block->most[k];
  }
  block->size_sum += radius_of(parser, row);
  block->rows++;
  return false;
}

CondnetStatus cn_blocks_finish(const FrameParser *parser, Blocks *blocks) {
  end_block(parser, blocks);
  const PieceRule rule = parser->settings->pieces;
  if (blocks->repeat_line == 0 || rule == PIECES_PARTICLES || rule == PIECES_BOTH) {
    return CONDNET_OK;
  }
  return cn_fail(parser->error, CONDNET_ERROR_DATA,
                 "%.500s: the rows from line %" PRId64
                 " on look like the same particles again. If they are another frame, put '# frame "
                 "N' or the header above each, or name a column with --columns time=NAME. --pieces "
                 "particles reads them as one frame",
                 cn_parser_path(parser), blocks->repeat_line);
}
