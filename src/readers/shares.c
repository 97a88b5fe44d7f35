/* The rows of a large frame, shared out by bytes. In each round the ranks take a block each, one
 * after the other in the file. A line belongs to the block that it starts in. The ranks tell each
 * other how many lines they have, so each knows the numbers of its rows and where the frame ends.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/frame/frame.h"
#include "readers/parser/parser.h"
#include "readers/reader.h"

enum { LEAST_ROWS = 10000, LEAST_BLOCK = 1 << 12, MOST_BLOCK = 1 << 22, OVERHANG = 1 << 13 };

typedef struct BlockReading {
  int64_t count;         /* lines to be read */
  int64_t lines;         /* that start before `offset` */
  int64_t start, offset; /* of the first line, and of the next round */
  double line_bytes;     /* the mean so far */
  double end;            /* the offset of the line after the last, on the rank that has seen it */
  bool is_unsound;
  char *block;         /* from the byte before this rank's stretch */
  double *line_counts; /* the lines of each rank, and then the ranks that found a fault */
} BlockReading;

static int64_t count_line_ends(const char *text, size_t size) {
  int64_t count = 0;
  for (const char *at = text; (at = memchr(at, '\n', size - (size_t)(at - text))); at++) {
    count++;
  }
  return count;
}

static bool take_line(FrameParser *parser, const char *line, const char *limit, int64_t index,
                      ParsedRow *row) {
  if (parser->request.is_skipping) {
    const char first = *cn_skip_blanks(line);
    return first > ' ' && first != 'I' && first != '`' && first != '#';
  }
  return cn_row_parse_within(parser, line, limit, row) == CONDNET_OK &&
         cn_row_store(parser, row, parser->head.rows + index) == CONDNET_OK;
}

static bool take_lines(FrameParser *parser, BlockReading *reading, int64_t offset, size_t size,
                       int64_t first) {
  const char *limit = reading->block + size;
  const char *end = memchr(reading->block, '\n', size);
  ParsedRow row = {0};
  const int64_t after = first + (int64_t)reading->line_counts[parser->request.rank];
  for (int64_t index = first; index < after && index <= reading->count; index++) {
    const char *line = end + 1;
    if (index == reading->count) {
      reading->end = (double)(offset + (line - reading->block));
    } else if (!(end = memchr(line, '\n', (size_t)(limit - line))) ||
               !take_line(parser, line, limit, index, &row)) {
      return false;
    }
  }
  return true;
}

/* False, on every rank, if there is no use in going on. */
static bool read_round(FrameParser *parser, BlockReading *reading) {
  const int ranks = parser->request.rank_count;
  const double wanted = (double)(reading->count + 1 - reading->lines) * reading->line_bytes / ranks;
  const size_t stretch = (size_t)fmin(fmax(wanted + 1, LEAST_BLOCK), MOST_BLOCK);
  const int64_t offset = reading->offset + parser->request.rank * (int64_t)stretch - 1;
  size_t size = 0;
  reading->is_unsound |= cn_stream_read_at(&parser->input.source->stream, offset, reading->block,
                                           stretch + OVERHANG, &size, NULL) != CONDNET_OK;
  reading->block[size] = '\0';
  memset(reading->line_counts, 0, (size_t)ranks * sizeof *reading->line_counts);
  reading->line_counts[parser->request.rank] =
      (double)count_line_ends(reading->block, size < stretch ? size : stretch);
  reading->line_counts[ranks] = reading->is_unsound;
  cn_ranks_reduce(parser->request.sync->ranks, REDUCE_SUM, reading->line_counts, ranks + 1);
  const int64_t lines_before = reading->lines;
  for (int rank = 0; rank < ranks; rank++) {
    if (rank == parser->request.rank && reading->line_counts[ranks] == 0) {
      reading->is_unsound = !take_lines(parser, reading, offset, size, reading->lines);
    }
    reading->lines += (int64_t)reading->line_counts[rank];
  }
  reading->offset += ranks * (int64_t)stretch;
  reading->line_bytes =
      (double)(reading->offset - reading->start) / fmax((double)reading->lines, 1);
  return reading->line_counts[ranks] == 0 && reading->lines > lines_before;
}

static void read_rounds(FrameParser *parser, BlockReading *reading) {
  const int64_t kept = parser->rows->particles.count;
  const DigitSample sample = parser->rows->digits;
  while (reading->lines <= reading->count && read_round(parser, reading)) {
  }
  double outcome[2] = {reading->end, reading->is_unsound};
  cn_ranks_reduce(parser->request.sync->ranks, REDUCE_MAX, outcome, 2);
  if (outcome[0] > 0 && outcome[1] == 0) {
    cn_lines_jump(&parser->input.lines, reading->count, (int64_t)outcome[0]);
    parser->head.rows += reading->count;
  } else { /* reading line by line will tell what is odd */
    parser->rows->particles.count = kept;
    parser->rows->digits = sample;
  }
}

CondnetStatus cn_rows_share_out(FrameParser *parser, int64_t count) {
  const Lines *lines = &parser->input.lines;
  if (parser->request.rank_count == 1 || count < LEAST_ROWS || parser->request.of_pairs ||
      parser->head.types_are_names || cn_lines_offset(lines) < 0) {
    return CONDNET_OK;
  }
  const size_t in_view = lines->end - lines->start;
  BlockReading reading = {
      .count = count,
      .start = cn_lines_offset(lines),
      .offset = cn_lines_offset(lines),
      .line_bytes =
          (double)in_view / fmax((double)count_line_ends(lines->buffer + lines->start, in_view), 1),
      .block = malloc(MOST_BLOCK + OVERHANG + 1),
      .line_counts = calloc((size_t)parser->request.rank_count + 1, sizeof(double))};
  const bool has_memory = reading.block && reading.line_counts;
  const CondnetStatus status =
      cn_sync_point(parser->request.sync, has_memory ? CONDNET_OK : cn_parser_lack_memory(parser),
                    reading.start, cn_parser_path(parser), parser->error);
  if (status == CONDNET_OK && has_memory) {
    read_rounds(parser, &reading);
  }
  free(reading.block);
  free(reading.line_counts);
  return status;
}
