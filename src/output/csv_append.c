/* Continuing a stored CSV. */
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "output/csv.h"
#include "output/resume.h"

/* Every release writes at least the columns from `step` to `spans_z`. */
enum { FEWEST_COLUMNS = 34 };

typedef struct Stored {
  Resume resume;
  Row last, before_cut, at_cut; /* a row that does not exist has no box */
  off_t end;                    /* of the last whole row */
} Stored;

static const Row NO_ROW = {.box = {{NAN, NAN, NAN}, {NAN, NAN, NAN}}};

static CondnetStatus read_header(Csv *csv, CondnetError *error) {
  char line[CN_CSV_LINE];
  const ssize_t length = pread(csv->descriptor, line, sizeof line, 0);
  if (length < 0) {
    return cn_fail_file(error, "read", csv->path);
  }
  char *end = memchr(line, '\n', (size_t)length);
  bool ours = end != NULL;
  csv->columns = 0;
  if (ours) {
    *end = '\0';
    csv->header = end + 1 - line;
  }
  for (char *rest = line; ours && rest; csv->columns++) {
    const char *name = strsep(&rest, ",");
    ours = csv->columns >= cn_column_count() || strcmp(name, cn_column_name(csv->columns)) == 0;
  }
  if (!ours || csv->columns < FEWEST_COLUMNS || csv->columns > CN_CSV_MAX_COLUMNS) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "%s:1: cannot append: this is not the header of a condnet series", csv->path);
  }
  return CONDNET_OK;
}

static bool parse_row(char *line, int columns, Row *row) {
  *row = NO_ROW;
  for (int column = 0; column < columns; column++) {
    if (!line || !cn_column_parse(row, column, strsep(&line, ","))) {
      return false;
    }
  }
  return !line;
}

static void see_row(Stored *stored, const Row *row, off_t length) {
  const Stamp stamp = cn_stamp(&row->result);
  if (cn_resume_see(&stored->resume, &stamp, stored->end)) {
    stored->before_cut = stored->last;
    stored->at_cut = *row;
  }
  stored->last = *row;
  stored->end += length;
}

static CondnetStatus read_rows(const Csv *csv, Stamp next, Stored *stored, CondnetError *error) {
  *stored = (Stored){.resume.next = next, .last = NO_ROW, .end = csv->header};
  FILE *file = cn_file_lines(csv->descriptor, csv->header);
  if (!file) {
    return cn_fail_file(error, "read", csv->path);
  }
  CondnetStatus status = CONDNET_OK;
  char *line = NULL;
  size_t capacity = 0;
  for (int64_t number = 2; status == CONDNET_OK; number++) {
    const ssize_t length = getline(&line, &capacity, file);
    if (length <= 0 || line[length - 1] != '\n') {
      status = feof(file) ? CONDNET_OK : cn_fail_file(error, "read", csv->path);
      break;
    }
    line[length - 1] = '\0';
    Row row;
    if (parse_row(line, csv->columns, &row)) {
      see_row(stored, &row, length);
    } else {
      status = cn_fail(error, CONDNET_ERROR_DATA,
                       "%s:%" PRId64 ": cannot append: this is not a row of %d numbers", csv->path,
                       number, csv->columns);
    }
  }
  free(line);
  fclose(file);
  return status;
}

CondnetStatus cn_csv_check_stored(Csv *csv, CondnetError *error) {
  CN_TRY(read_header(csv, error));
  Stored stored;
  return read_rows(csv, (Stamp){.step = INT64_MAX}, &stored, error);
}

/* Adds the rows that are about to go to PATH.replaced. */
static CondnetStatus set_aside(const Csv *csv, const Stored *stored, CondnetError *error) {
  char path[CN_OUTPUT_PATH];
  snprintf(path, sizeof path, "%s.replaced", csv->path);
  const int copy = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (copy < 0) {
    return cn_fail_file(error, "write", path);
  }
  const off_t header = lseek(copy, 0, SEEK_END) == 0 ? csv->header : 0;
  const bool copied = cn_file_copy(csv->descriptor, 0, header, copy) &&
                      cn_file_copy(csv->descriptor, stored->resume.cut, stored->end, copy) &&
                      cn_file_confirm(copy);
  const CondnetStatus status = copied ? CONDNET_OK : cn_fail_file(error, "write", path);
  close(copy);
  return status;
}

CondnetStatus cn_csv_continue(Csv *csv, const CondnetResult *next, Shear *shear,
                              CondnetError *error) {
  Stored stored;
  CN_TRY(read_rows(csv, cn_stamp(next), &stored, error));
  const Resume *resume = &stored.resume;
  const bool cuts = cn_resume_cuts(resume);
  /* A run that goes back to the very start is more often a mistake than a restart. */
  const bool starts_over = cuts && resume->late == resume->stretch;
  if (starts_over && resume->stretch > 1) {
    CN_TRY(set_aside(csv, &stored, error));
  }
  csv->end = cuts ? resume->cut : stored.end;
  if (ftruncate(csv->descriptor, csv->end) != 0) {
    return cn_fail_file(error, "shorten", csv->path);
  }
  const bool same_step = cuts && stored.at_cut.result.step == next->step;
  const Row *known = same_step ? &stored.at_cut : cuts ? &stored.before_cut : &stored.last;
  if (isfinite(known->box.length[0]) && (same_step || known->result.step < next->step)) {
    cn_shear_resume(shear, &known->box, known->strain, same_step);
  }
  return CONDNET_OK;
}
