/* The rows of a plain table. A new step or time, in a column or in a line of its own, or the header
 * again, starts a new frame. */
#include "readers/formats/table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/formats/table_blocks.h"
#include "readers/layout.h"
#include "readers/rows.h"

enum { MOST_TITLE_LINES = 20, LEAST_COUNT = 4 };

/* What tells "x y z radius" from "id x y z" and its like. */
typedef struct Survey {
  double least[3], most[3];
  bool has_fractional_x;
  double radius_sum, volume_sum;
} Survey;

/* A first row that starts with a whole number may be a head that counts the rows below it. */
typedef struct Lead {
  int64_t line, count; /* the count is 0 if it cannot be */
  bool may_be_id;      /* the first fields of the other rows are whole too, and none equals it */
  int64_t most;        /* of those */
  bool comes_again;    /* after that many rows */
} Lead;

typedef struct Pass {
  Lead lead;
  bool (*starts_frame)(const char *line);
  bool is_assumed, lacks_names;
  Survey survey;
  bool has_instant[INSTANT_KINDS]; /* in a line above the first row */
  double instant[INSTANT_KINDS];
  Blocks blocks;
} Pass;

static bool recognise(const char *line) { return line != NULL; }

static bool is_time_line(const char *line) {
  double time = 0;
  return cn_table_time_line(line, &time);
}

static bool is_summary(const Scan *scan, const char *line) {
  static const char *const WORDS[] = {"total", "totals", "sum", "mean", "average"};
  Field first = {"", 0};
  cn_field_next(&line, scan->layout.separator, &first);
  first.length -= first.length > 0 && first.text[first.length - 1] == ':';
  for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++) {
    if (cn_field_is(first, WORDS[i])) {
      cn_scan_warn(scan, "line %" PRId64 " is a row of totals, and is left out",
                   scan->lines.number);
      return true;
    }
  }
  return false;
}

static bool is_empty(const char *line) { return line[strspn(line, " \t,;|\"")] == '\n'; }

static CondnetStatus refuse_assumption(const Scan *scan, const char *reason) {
  return cn_scan_fail(scan,
                      "the 4 columns have no names, and are not x y z radius: %s. Say which is "
                      "which with --columns, such as id,x,y,z (with --radius R) or x,y,z,diameter",
                      reason);
}

static CondnetStatus survey_row(const Scan *scan, const Row *row, Survey *survey) {
  const double radius = row->real[ROLE_RADIUS];
  for (int k = 0; k < 3; k++) {
    const double value = row->real[ROLE_X + k];
    survey->least[k] = scan->head.rows > 0 ? fmin(survey->least[k], value) : value;
    survey->most[k] = scan->head.rows > 0 ? fmax(survey->most[k], value) : value;
  }
  survey->has_fractional_x |= row->real[ROLE_X] != floor(row->real[ROLE_X]);
  survey->radius_sum += radius;
  survey->volume_sum += 4 * M_PI / 3 * radius * radius * radius;
  return radius < 0 ? refuse_assumption(scan, "the last, the radius, is negative") : CONDNET_OK;
}

static CondnetStatus check_assumption(Scan *scan, const Survey *survey) {
  const double rows = (double)scan->head.rows;
  double span[3];
  double room = 1;
  for (int k = 0; k < 3; k++) {
    span[k] = survey->most[k] - survey->least[k];
    room *= span[k] + 2 * survey->radius_sum / rows;
  }
  if (!survey->has_fractional_x && survey->least[0] >= 0 && span[0] + 1 >= rows && rows > 2 &&
      span[1] + span[2] > 0) {
    return refuse_assumption(scan, "the first looks like ids");
  }
  if (survey->volume_sum > 4 * room) {
    return refuse_assumption(scan, "spheres of that size would fill their space many times");
  }
  return CONDNET_OK;
}

static void watch_lead(const Scan *scan, const char *line, Lead *lead) {
  const int64_t index = scan->head.rows;
  if (index > 0 &&
      (lead->count == 0 || index - 1 > lead->count || (!lead->may_be_id && index <= lead->count))) {
    return;
  }
  Field first = {"", 0};
  int64_t value = 0;
  cn_field_next(&line, scan->layout.separator, &first);
  const bool is_whole = cn_scan_integer(first.text, &value) == first.text + first.length;
  if (index == 0) {
    const bool may_count = is_whole && value >= LEAST_COUNT && scan->layout.role[0] != ROLE_ID;
    *lead = (Lead){scan->lines.number, may_count ? value : 0, true, 0, false};
  } else if (index <= lead->count) {
    lead->may_be_id = is_whole && value != lead->count;
    lead->most = value > lead->most ? value : lead->most;
  } else {
    lead->comes_again = is_whole && value == lead->count;
  }
}

static CondnetStatus check_lead(const Scan *scan, const Lead *lead) {
  const int64_t rows = scan->head.rows;
  const bool counts = lead->count > 0 && lead->count < rows && rows % (lead->count + 1) == 0 &&
                      (rows == lead->count + 1 || lead->comes_again);
  if (!counts || (lead->may_be_id && lead->most >= lead->count - 1)) {
    return CONDNET_OK;
  }
  return cn_fail(
      scan->error, CONDNET_ERROR_DATA,
      "%.500s: line %" PRId64 " starts with %" PRId64
      ", the number of the rows below it, so it may be a head and no particle. If it is a "
      "head, start it with #; if not, put a line of names above it",
      cn_scan_name(scan), lead->line, lead->count);
}

/* True if the row's step or time is not the frame's, which its first row sets. */
static bool starts_instant(Scan *scan, const Row *row) {
  FrameHead *head = &scan->head;
  const bool has_step = scan->layout.column[ROLE_STEP] >= 0;
  const bool has_time = scan->layout.column[ROLE_TIME] >= 0;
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

static CondnetStatus read_rows(Scan *scan, Pass *pass) {
  scan->keeps_layout = false;
  Row row = {0};
  for (const char *line = NULL; (line = cn_lines_peek_filled(&scan->lines));
       cn_lines_skip(&scan->lines)) {
    const char start = *cn_skip_blanks(line);
    if (!cn_is_digit(start) && start != '-') {
      if (pass->starts_frame(line) ||
          (cn_table_is_comment(line) && cn_table_repeats_header(scan, line))) {
        break;
      }
      InstantKind kind = INSTANT_OTHER;
      double value = 0;
      const bool is_instant = cn_table_instant(line, &kind, &value);
      if (is_instant && scan->head.rows > 0 && pass->has_instant[kind] &&
          pass->instant[kind] != value) {
        scan->keeps_layout = true;
        break;
      }
      if ((is_instant && pass->has_instant[kind]) || is_empty(line) || cn_table_is_comment(line) ||
          is_summary(scan, line)) {
        continue;
      }
    }
    const CondnetStatus status = cn_row_parse(scan, line, &row);
    if (status != CONDNET_OK) {
      return scan->head.rows > 0 && cn_table_repeats_header(scan, line) ? CONDNET_OK : status;
    }
    if (starts_instant(scan, &row) ||
        (!scan->of_pairs && cn_blocks_add(scan, &pass->blocks, &row))) {
      scan->keeps_layout = true;
      break;
    }
    CN_TRY(pass->is_assumed ? survey_row(scan, &row, &pass->survey) : CONDNET_OK);
    if (pass->lacks_names) {
      watch_lead(scan, line, &pass->lead);
    }
    CN_TRY(cn_row_keep(scan, &row));
  }
  CN_TRY(check_lead(scan, &pass->lead));
  return cn_blocks_finish(scan, &pass->blocks);
}

CondnetStatus cn_table_read_rows(Scan *scan, bool (*starts_frame)(const char *line)) {
  return read_rows(scan, &(Pass){.starts_frame = starts_frame});
}

/* A "TIME:" line with a row right after it starts a frame under the header of the frame before. */
static void read_bare_time(Scan *scan) {
  const char *line = cn_lines_ahead(&scan->lines);
  const char *next = cn_line_after(line);
  while (next && is_empty(next)) {
    next = cn_line_after(next);
  }
  if (cn_table_time_line(line, &scan->head.time) &&
      (!next || is_time_line(next) || cn_table_best_tally(next).numbers > 0)) {
    scan->keeps_layout = true;
    cn_lines_skip(&scan->lines);
  }
}

/* The file's first header, if it stands above all bare rows; else `line`. The titles above it may
 * hold numbers too. */
static const char *end_of_titles(const Scan *scan, const char *line) {
  const char *header = scan->frames_in_file == 0 ? line : NULL;
  for (int i = 0; header && i < MOST_TITLE_LINES; i++, header = cn_line_after(header)) {
    const Tally tally = cn_table_best_tally(header);
    if (tally.numbers > 1 && tally.words == 0) {
      break;
    }
    if (cn_table_names_columns(scan, header)) {
      return header;
    }
  }
  return line;
}

/* Looks through the lines above the frame's first row. */
static void read_instants(Scan *scan, Pass *pass) {
  const char *line = cn_lines_peek(&scan->lines);
  line = cn_is_digit(*line) && scan->keeps_layout ? NULL : cn_lines_ahead(&scan->lines);
  const char *titles_end = end_of_titles(scan, line);
  for (; line && !is_time_line(line); line = cn_line_after(line)) {
    InstantKind kind = INSTANT_OTHER;
    double value = 0;
    if (cn_table_instant(line, &kind, &value)) {
      pass->has_instant[kind] = true;
      pass->instant[kind] = value;
    } else if (!cn_table_is_comment(line) && cn_table_best_tally(line).numbers > 1 &&
               line >= titles_end) {
      break;
    } else if (scan->keeps_layout && cn_table_repeats_header(scan, line)) {
      scan->keeps_layout = false;
    }
  }
  scan->head.has_step = pass->has_instant[INSTANT_STEP];
  scan->head.step = (int64_t)pass->instant[INSTANT_STEP];
  scan->head.time = pass->has_instant[INSTANT_TIME] ? pass->instant[INSTANT_TIME] : scan->head.time;
}

static CondnetStatus read_frame(Scan *scan) {
  int64_t stated_rows = 0;
  const bool states_rows =
      cn_field_integer(cn_field_of_line(cn_lines_peek(&scan->lines)), &stated_rows);
  Pass pass = {.starts_frame = is_time_line};
  read_instants(scan, &pass);
  if (!scan->keeps_layout && scan->frames_in_file > 0) {
    read_bare_time(scan);
  }
  Naming naming = NAMED;
  if (!scan->keeps_layout) {
    CN_TRY(cn_table_read_header(scan, &naming));
  }
  pass.is_assumed = naming == ASSUMED && !scan->of_pairs;
  pass.lacks_names = naming != NAMED && !scan->of_pairs;
  CN_TRY(read_rows(scan, &pass));
  CN_TRY(pass.is_assumed ? check_assumption(scan, &pass.survey) : CONDNET_OK);
  if (states_rows && stated_rows != scan->head.rows) {
    return cn_fail(scan->error, CONDNET_ERROR_DATA,
                   "%.500s: line %" PRId64 " looks like a count of %" PRId64
                   " rows, but there are %" PRId64 ". If it is no count, start it with #",
                   cn_scan_name(scan), scan->head.line, stated_rows, scan->head.rows);
  }
  if (naming == ASSUMED && scan->of_pairs) {
    cn_scan_warn(scan,
                 "the columns have no names, and are read as id1,id2,conductance. "
                 "--contact-columns says otherwise");
  } else if (naming == ASSUMED) {
    cn_scan_warn(
        scan, "the columns have no names, and are read as x,y,z,radius. --columns says otherwise");
  }
  return CONDNET_OK;
}

const Format cn_format_table = {
    .name = "table", .recognise_text = recognise, .read = read_frame, .reads_comments = true};
