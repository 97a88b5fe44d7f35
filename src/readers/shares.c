/* The rows of a large frame, shared out by bytes. In each round the ranks take a block each, one
 * after the other in the file. A line belongs to the block that it starts in. The ranks tell each
 * other how many lines they have, so each knows the numbers of its rows and where the frame ends.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/rows.h"

enum { LEAST_ROWS = 10000, LEAST_BLOCK = 1 << 12, MOST_BLOCK = 1 << 22, OVERHANG = 1 << 13 };

typedef struct Sharing {
  int64_t count;         /* lines to be read */
  int64_t lines;         /* that start before `offset` */
  int64_t start, offset; /* of the first line, and of the next round */
  double line_bytes;     /* the mean so far */
  double end;            /* the offset of the line after the last, on the rank that has seen it */
  bool is_unsound;
  char *block;   /* from the byte before this rank's stretch */
  double *tally; /* the lines of each rank, and then the ranks that found a fault */
} Sharing;

static int64_t count_line_ends(const char *text, size_t size) {
  int64_t count = 0;
  for (const char *at = text; (at = memchr(at, '\n', size - (size_t)(at - text))); at++) {
    count++;
  }
  return count;
}

static bool take_line(Scan *scan, const char *line, const char *limit, int64_t index, Row *row) {
  if (scan->is_skipping) {
    const char first = *cn_skip_blanks(line);
    return first > ' ' && first != 'I' && first != '`' && first != '#';
  }
  return cn_row_parse_within(scan, line, limit, row) == CONDNET_OK &&
         cn_row_store(scan, row, scan->head.rows + index) == CONDNET_OK;
}

static bool take_lines(Scan *scan, Sharing *sharing, int64_t offset, size_t size, int64_t first) {
  const char *limit = sharing->block + size;
  const char *end = memchr(sharing->block, '\n', size);
  Row row = {0};
  const int64_t after = first + (int64_t)sharing->tally[scan->rank];
  for (int64_t index = first; index < after && index <= sharing->count; index++) {
    const char *line = end + 1;
    if (index == sharing->count) {
      sharing->end = (double)(offset + (line - sharing->block));
    } else if (!(end = memchr(line, '\n', (size_t)(limit - line))) ||
               !take_line(scan, line, limit, index, &row)) {
      return false;
    }
  }
  return true;
}

/* False, on every rank, if there is no use in going on. */
static bool read_round(Scan *scan, Sharing *sharing) {
  const int ranks = scan->rank_count;
  const double wanted = (double)(sharing->count + 1 - sharing->lines) * sharing->line_bytes / ranks;
  const size_t stretch = (size_t)fmin(fmax(wanted + 1, LEAST_BLOCK), MOST_BLOCK);
  const int64_t offset = sharing->offset + scan->rank * (int64_t)stretch - 1;
  size_t size = 0;
  sharing->is_unsound |= cn_stream_read_at(&scan->source->stream, offset, sharing->block,
                                           stretch + OVERHANG, &size, NULL) != CONDNET_OK;
  sharing->block[size] = '\0';
  memset(sharing->tally, 0, (size_t)ranks * sizeof *sharing->tally);
  sharing->tally[scan->rank] =
      (double)count_line_ends(sharing->block, size < stretch ? size : stretch);
  sharing->tally[ranks] = sharing->is_unsound;
  cn_ranks_reduce(scan->meetings->ranks, REDUCE_SUM, sharing->tally, ranks + 1);
  const int64_t lines_before = sharing->lines;
  for (int rank = 0; rank < ranks; rank++) {
    if (rank == scan->rank && sharing->tally[ranks] == 0) {
      sharing->is_unsound = !take_lines(scan, sharing, offset, size, sharing->lines);
    }
    sharing->lines += (int64_t)sharing->tally[rank];
  }
  sharing->offset += ranks * (int64_t)stretch;
  sharing->line_bytes =
      (double)(sharing->offset - sharing->start) / fmax((double)sharing->lines, 1);
  return sharing->tally[ranks] == 0 && sharing->lines > lines_before;
}

static void read_rounds(Scan *scan, Sharing *sharing) {
  const int64_t kept = scan->particles.count;
  const DigitSample sample = scan->sample;
  while (sharing->lines <= sharing->count && read_round(scan, sharing)) {
  }
  double outcome[2] = {sharing->end, sharing->is_unsound};
  cn_ranks_reduce(scan->meetings->ranks, REDUCE_MAX, outcome, 2);
  if (outcome[0] > 0 && outcome[1] == 0) {
    cn_lines_jump(&scan->lines, sharing->count, (int64_t)outcome[0]);
    scan->head.rows += sharing->count;
  } else { /* reading line by line will tell what is odd */
    scan->particles.count = kept;
    scan->sample = sample;
  }
}

CondnetStatus cn_rows_share_out(Scan *scan, int64_t count) {
  const Lines *lines = &scan->lines;
  if (scan->rank_count == 1 || count < LEAST_ROWS || scan->of_pairs || scan->types_are_names ||
      cn_lines_offset(lines) < 0) {
    return CONDNET_OK;
  }
  const size_t in_view = lines->end - lines->start;
  Sharing sharing = {
      .count = count,
      .start = cn_lines_offset(lines),
      .offset = cn_lines_offset(lines),
      .line_bytes =
          (double)in_view / fmax((double)count_line_ends(lines->buffer + lines->start, in_view), 1),
      .block = malloc(MOST_BLOCK + OVERHANG + 1),
      .tally = calloc((size_t)scan->rank_count + 1, sizeof(double))};
  const bool has_memory = sharing.block && sharing.tally;
  const CondnetStatus status =
      cn_meet(scan->meetings, has_memory ? CONDNET_OK : cn_scan_lack_memory(scan), sharing.start,
              cn_scan_name(scan), scan->error);
  if (status == CONDNET_OK && has_memory) {
    read_rounds(scan, &sharing);
  }
  free(sharing.block);
  free(sharing.tally);
  return status;
}
