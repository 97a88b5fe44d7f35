/* The .data files of MercuryDPM. A frame is "N time", the lower and the upper corner of the domain,
 * and N rows. Particles have no ids; the .fstat file counts them from 0. */
#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

enum { MOST_NUMBERS = 32 };

/* By dimension. */
static const char *const COLUMNS[] = {
    [2] = "x y vx vy radius angle omega info",
    [3] = "x y z vx vy vz radius q1 q2 q3 omegax omegay omegaz info"};

/* The count of numbers in a line that has nothing else; otherwise 0. */
static int only_numbers(const char *line, double values[MOST_NUMBERS]) {
  const int count = cn_fields_numbers(&line, values, MOST_NUMBERS);
  return *cn_skip_blanks(line) == '\n' ? count : 0;
}

/* 0 if it is not the first line of a frame. */
static int header_dim(const char *line, double values[MOST_NUMBERS]) {
  const int count = only_numbers(line, values);
  const char *first = cn_skip_blanks(line);
  while (cn_is_digit(*first)) {
    first++;
  }
  return cn_is_blank(*first) && (count == 6 || count == 8) ? (count - 2) / 2 : 0;
}

static const char *next_filled(const char *line) { return cn_line_filled(cn_line_after(line)); }

/* A table has rows of one length, so a longer row after such a line settles it. Frames without
 * particles may come first; they all have the same domain. */
static bool recognise(const char *line) {
  double first[MOST_NUMBERS];
  const int dim = header_dim(line, first);
  for (; dim > 0 && line; line = next_filled(line)) {
    double values[MOST_NUMBERS];
    if (header_dim(line, values) != dim) {
      return false;
    }
    if (values[0] > 0) {
      const int count = next_filled(line) ? only_numbers(next_filled(line), values) : 0;
      return dim == 3 ? count >= 14 : count == 8;
    }
    for (int k = 2; k < 2 + dim; k++) {
      if (values[k] != first[k] || values[k + dim] != first[k + dim] ||
          values[k] > values[k + dim] || (k == 2 && values[k] == values[k + dim])) {
        return false;
      }
    }
  }
  return dim > 0;
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  FrameHead *head = &parser->head;
  const char *line = cn_lines_peek_filled(lines);
  double values[MOST_NUMBERS];
  const int dim = header_dim(line, values);
  if (dim == 0) {
    return cn_parser_expected(parser, "a line 'N time xmin ymin [zmin] xmax ymax [zmax]'");
  }
  int64_t count = 0;
  CN_TRY(cn_rows_count(parser, line, &count));
  double corners[2][3] = {{0}};
  for (int k = 0; k < 2 * dim; k++) {
    corners[k / dim][k % dim] = values[2 + k];
  }
  cn_box_set_corners(&head->box, corners[0], corners[1], NULL);
  head->box.line = lines->number;
  head->time = values[1];
  head->first_id = 0;
  head->marks_clumps_by_zero = true;
  cn_lines_skip(lines);
  return cn_rows_read_named(parser, COLUMNS[dim], count);
}

const Format cn_format_mercury = {.name = "mercury",
                                  .recognise_text = recognise,
                                  .read = read_frame,
                                  .states_count = true,
                                  .ends_every_line = true,
                                  .recognise_respaced = recognise,
                                  .is_unmistakable = true,
                                  .has_pieces = true};
