/* The rows of a plain table. A new step or time, in a column or in a line of its own, or the header
 * again, starts a new frame. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

enum { MOST_TITLE_LINES = 20, LEAST_COUNT = 4 };

/* What tells "x y z radius" from "id x y z" and its like. */
typedef struct RowStats {
  double least[3], most[3];
  bool has_fractional_x;
  double radius_sum, volume_sum;
} RowStats;

/* A first row that starts with a whole number may be a head that counts the rows below it. */
typedef struct CountRow {
  int64_t line, count; /* the count is 0 if it cannot be */
  bool may_be_id;      /* the first fields of the other rows are whole too, and none equals it */
  int64_t most;        /* of those */
  bool comes_again;    /* after that many rows */
} CountRow;

typedef struct TableFrame {
  CountRow lead;
  bool (*starts_frame)(const char *line);
  bool is_assumed, lacks_names;
  RowStats stats;
  bool has_instant[INSTANT_KINDS]; /* in a line above the first row */
  double instant[INSTANT_KINDS];
  Blocks blocks;
} TableFrame;

static bool recognise(const char *line) { return line != NULL; }

static bool is_time_line(const char *line) {
  double time = 0;
  return cn_table_time_line(line, &time);
}

static bool is_summary(const FrameParser *parser, const char *line) {
  static const char *const WORDS[] = {"total", "totals", "sum", "mean", "average"};
  Field first = {"", 0};
  cn_field_next(&line, parser->layout.separator, &first);
  first.length -= first.length > 0 && first.text[first.length - 1] == ':';
  for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++) {
    if (cn_field_is(first, WORDS[i])) {
      cn_parser_warn(parser, "line %" PRId64 " is a row of totals, and is left out",
                     parser->input.lines.number);
      return true;
    }
  }
  return false;
}

static bool is_empty(const char *line) { return line[strspn(line, " \t,;|\"")] == '\n'; }

static CondnetStatus refuse_assumption(const FrameParser *parser, const char *reason) {
  return cn_parser_fail(
      parser,
      "the 4 columns have no names, and are not x y z radius: %s. Say which is "
      "which with --columns, such as id,x,y,z (with --radius R) or x,y,z,diameter",
      reason);
}

static CondnetStatus survey_row(const FrameParser *parser, const ParsedRow *row, RowStats *stats) {
  const double radius = row->real[ROLE_RADIUS];
  for (int k = 0; k < 3; k++) {
    const double value = row->real[ROLE_X + k];
    stats->least[k] = parser->head.rows > 0 ? fmin(stats->least[k], value) : value;
    stats->most[k] = parser->head.rows > 0 ? fmax(stats->most[k], value) : value;
  }
  stats->has_fractional_x |= row->real[ROLE_X] != floor(row->real[ROLE_X]);
  stats->radius_sum += radius;
  stats->volume_sum += 4 * M_PI / 3 * radius * radius * radius;
  return radius < 0 ? refuse_assumption(parser, "the last, the radius, is negative") : CONDNET_OK;
}

static CondnetStatus check_assumption(FrameParser *parser, const RowStats *stats) {
  const double rows = (double)parser->head.rows;
  double span[3];
  double room = 1;
  for (int k = 0; k < 3; k++) {
    span[k] = stats->most[k] - stats->least[k];
    room *= span[k] + 2 * stats->radius_sum / rows;
  }
  if (!stats->has_fractional_x && stats->least[0] >= 0 && span[0] + 1 >= rows && rows > 2 &&
      span[1] + span[2] > 0) {
    return refuse_assumption(parser, "the first looks like ids");
  }
  if (stats->volume_sum > 4 * room) {
    return refuse_assumption(parser, "spheres of that size would fill their space many times");
  }
  return CONDNET_OK;
}

static void watch_lead(const FrameParser *parser, const char *line, CountRow *lead) {
  const int64_t index = parser->head.rows;
  if (index > 0 &&
      (lead->count == 0 || index - 1 > lead->count || (!lead->may_be_id && index <= lead->count))) {
    return;
  }
  Field first = {"", 0};
  int64_t value = 0;
  cn_field_next(&line, parser->layout.separator, &first);
  const bool is_whole = cn_scan_integer(first.text, &value) == first.text + first.length;
  if (index == 0) {
    const bool may_count = is_whole && value >= LEAST_COUNT && parser->layout.role[0] != ROLE_ID;
    *lead = (CountRow){parser->input.lines.number, may_count ? value : 0, true, 0, false};
  } else if (index <= lead->count) {
    lead->may_be_id = is_whole && value != lead->count;
    lead->most = value > lead->most ? value : lead->most;
  } else {
    lead->comes_again = is_whole && value == lead->count;
  }
}

static CondnetStatus check_lead(const FrameParser *parser, const CountRow *lead) {
  const int64_t rows = parser->head.rows;
  const bool counts = lead->count > 0 && lead->count < rows && rows % (lead->count + 1) == 0 &&
                      (rows == lead->count + 1 || lead->comes_again);
  if (!counts || (lead->may_be_id && lead->most >= lead->count - 1)) {
    return CONDNET_OK;
  }
  return cn_fail(
      parser->error, CONDNET_ERROR_DATA,
      "%.500s: line %" PRId64 " starts with %" PRId64
      ", the number of the rows below it, so it may be a head and no particle. If it is a "
      "head, start it with #; if not, put a line of names above it",
      cn_parser_path(parser), lead->line, lead->count);
}

/* True if the row's step or time is not the frame's, which its first row sets. */
static bool starts_instant(FrameParser *parser, const ParsedRow *row) {
  FrameHead *head = &parser->head;
  const bool has_step = parser->layout.column[ROLE_STEP] >= 0;
  const bool has_time = parser->layout.column[ROLE_TIME] >= 0;
  if (head->rows == 0) {
    head->has_step |= has_step;
    head->step = has_step ? row->whole[ROLE_STEP] : head->step;
    head->time = has_time ? row->real[ROLE_TIME] : head->time;
    return false;
  }
  if (has_step) {
    return row->whole[ROLE_STEP] != head->step;
  }
  return has_time && row->real[ROLE_TIME] != head->time && !isnan(head->time);
}

static CondnetStatus read_rows(FrameParser *parser, TableFrame *pass) {
  parser->file.keeps_layout = false;
  ParsedRow row = {0};
  for (const char *line = NULL; (line = cn_lines_peek_filled(&parser->input.lines));
       cn_lines_skip(&parser->input.lines)) {
    const char start = *cn_skip_blanks(line);
    if (!cn_is_digit(start) && start != '-') {
      if (pass->starts_frame(line) ||
          (cn_table_is_comment(line) && cn_table_repeats_header(parser, line))) {
        break;
      }
      InstantKind kind = INSTANT_OTHER;
      double value = 0;
      const bool is_instant = cn_table_instant(line, &kind, &value);
      if (is_instant && parser->head.rows > 0 && pass->has_instant[kind] &&
          pass->instant[kind] != value) {
        parser->file.keeps_layout = true;
        break;
      }
      if ((is_instant && pass->has_instant[kind]) || is_empty(line) || cn_table_is_comment(line) ||
          is_summary(parser, line)) {
        continue;
      }
    }
    const CondnetStatus status = cn_row_parse(parser, line, &row);
    if (status != CONDNET_OK) {
      return parser->head.rows > 0 && cn_table_repeats_header(parser, line) ? CONDNET_OK : status;
    }
    if (starts_instant(parser, &row) ||
        (!parser->request.of_pairs && cn_blocks_add(parser, &pass->blocks, &row))) {
      parser->file.keeps_layout = true;
      break;
    }
    CN_TRY(pass->is_assumed ? survey_row(parser, &row, &pass->stats) : CONDNET_OK);
    if (pass->lacks_names) {
      watch_lead(parser, line, &pass->lead);
    }
    CN_TRY(cn_row_keep(parser, &row));
  }
  CN_TRY(check_lead(parser, &pass->lead));
  return cn_blocks_finish(parser, &pass->blocks);
}

CondnetStatus cn_table_read_rows(FrameParser *parser, bool (*starts_frame)(const char *line)) {
  return read_rows(parser, &(TableFrame){.starts_frame = starts_frame});
}

/* A "TIME:" line with a row right after it starts a frame under the header of the frame before. */
static void read_bare_time(FrameParser *parser) {
  const char *line = cn_lines_ahead(&parser->input.lines);
  const char *next = cn_line_after(line);
  while (next && is_empty(next)) {
    next = cn_line_after(next);
  }
  if (cn_table_time_line(line, &parser->head.time) &&
      (!next || is_time_line(next) || cn_table_best_counts(next).numbers > 0)) {
    parser->file.keeps_layout = true;
    cn_lines_skip(&parser->input.lines);
  }
}

/* The file's first header, if it stands above all bare rows; else `line`. The titles above it may
 * hold numbers too. */
static const char *end_of_titles(const FrameParser *parser, const char *line) {
  const char *header = parser->file.frames == 0 ? line : NULL;
  for (int i = 0; header && i < MOST_TITLE_LINES; i++, header = cn_line_after(header)) {
    const FieldCounts counts = cn_table_best_counts(header);
    if (counts.numbers > 1 && counts.words == 0) {
      break;
    }
    if (cn_table_names_columns(parser, header)) {
      return header;
    }
  }
  return line;
}

/* Looks through the lines above the frame's first row. */
static void read_instants(FrameParser *parser, TableFrame *pass) {
  const char *line = cn_lines_peek(&parser->input.lines);
  line =
      cn_is_digit(*line) && parser->file.keeps_layout ? NULL : cn_lines_ahead(&parser->input.lines);
  const char *titles_end = end_of_titles(parser, line);
  for (; line && !is_time_line(line); line = cn_line_after(line)) {
    InstantKind kind = INSTANT_OTHER;
    double value = 0;
    if (cn_table_instant(line, &kind, &value)) {
      pass->has_instant[kind] = true;
      pass->instant[kind] = value;
    } else if (!cn_table_is_comment(line) && cn_table_best_counts(line).numbers > 1 &&
               line >= titles_end) {
      break;
    } else if (parser->file.keeps_layout && cn_table_repeats_header(parser, line)) {
      parser->file.keeps_layout = false;
    }
  }
  parser->head.has_step = pass->has_instant[INSTANT_STEP];
  parser->head.step = (int64_t)pass->instant[INSTANT_STEP];
  parser->head.time =
      pass->has_instant[INSTANT_TIME] ? pass->instant[INSTANT_TIME] : parser->head.time;
}

static CondnetStatus read_frame(FrameParser *parser) {
  int64_t stated_rows = 0;
  const bool states_rows =
      cn_field_integer(cn_field_of_line(cn_lines_peek(&parser->input.lines)), &stated_rows);
  TableFrame pass = {.starts_frame = is_time_line};
  read_instants(parser, &pass);
  if (!parser->file.keeps_layout && parser->file.frames > 0) {
    read_bare_time(parser);
  }
  Naming naming = NAMED;
  if (!parser->file.keeps_layout) {
    CN_TRY(cn_table_read_header(parser, &naming));
  }
  pass.is_assumed = naming == ASSUMED && !parser->request.of_pairs;
  pass.lacks_names = naming != NAMED && !parser->request.of_pairs;
  CN_TRY(read_rows(parser, &pass));
  CN_TRY(pass.is_assumed ? check_assumption(parser, &pass.stats) : CONDNET_OK);
  if (states_rows && stated_rows != parser->head.rows) {
    return cn_fail(parser->error, CONDNET_ERROR_DATA,
                   "%.500s: line %" PRId64 " looks like a count of %" PRId64
                   " rows, but there are %" PRId64 ". If it is no count, start it with #",
                   cn_parser_path(parser), parser->head.line, stated_rows, parser->head.rows);
  }
  if (naming == ASSUMED && parser->request.of_pairs) {
    cn_parser_warn(parser,
                   "the columns have no names, and are read as id1,id2,conductance. "
                   "--contact-columns says otherwise");
  } else if (naming == ASSUMED) {
    cn_parser_warn(
        parser,
        "the columns have no names, and are read as x,y,z,radius. --columns says otherwise");
  }
  return CONDNET_OK;
}

const Format cn_format_table = {
    .name = "table", .recognise_text = recognise, .read = read_frame, .reads_comments = true};
