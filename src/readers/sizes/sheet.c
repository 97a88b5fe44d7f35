#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "readers/formats/formats.h"
#include "readers/frame/frame.h"
#include "readers/sizes/internal.h"

enum { MOST_LINES = 4096, MOST_BYTES = 1 << 20, MOST_HEADER_LINES = 3, FEWEST_ALONG_A_ROW = 6 };

typedef struct Page {
  int count;
  char *line[MOST_LINES]; /* each ends with '\n' */
  char text[MOST_BYTES + 1];
  int marks;
  SizeCell cells[CN_SIZE_COLUMNS];
} Page;

/* The lines from `first` to `last` hold rows of numbers, and no line of words alone. */
typedef struct SheetBlock {
  char separator;
  int first, last, rows, columns;
  int words;
} SheetBlock;

static bool is_letter(char letter) {
  return (letter & 0x80) || (cn_lower(letter) >= 'a' && cn_lower(letter) <= 'z');
}

double cn_heading_metres(const char *heading) {
  for (const char *at = heading; *at;) {
    Field word = {at, 0};
    while (is_letter(at[word.length])) {
      word.length++;
    }
    const bool is_preposition =
        cn_field_is(word, "in") && !(at > heading && strchr("([", at[-1]) && !cn_is_blank(at[2]));
    if (cn_unit_metres(word) > 0 && !is_preposition) {
      return cn_unit_metres(word);
    }
    at += word.length > 0 ? word.length : 1;
  }
  return 0;
}

static bool take(Field *field, const char *start) {
  const size_t length = strlen(start);
  if (field->length < length || memcmp(field->text, start, length) != 0) {
    return false;
  }
  *field = (Field){field->text + length, field->length - length};
  while (field->length > 0 && cn_is_blank(*field->text)) {
    *field = (Field){field->text + 1, field->length - 1};
  }
  return true;
}

/* The longest number that the field starts with. */
static bool take_number(Field *field, double *value, int *marks) {
  size_t length = 0;
  while (length < field->length && length < 40 &&
         strchr("0123456789.,+-eEdD", field->text[length])) {
    length++;
  }
  for (; length > 0; length--) {
    const Field number = {field->text, length};
    const bool is_range = memchr(number.text + 1, '-', length - 1) &&
                          !memchr(number.text, 'e', length) && !memchr(number.text, 'E', length) &&
                          !memchr(number.text, 'D', length);
    if (!is_range && cn_field_number(number, value, marks)) {
      *field = (Field){field->text + length, field->length - length};
      return take(field, "") && fabs(*value) < 1e30;
    }
  }
  return false;
}

static bool is_summary(Field field) {
  static const char *const STARTS[] = {"tot",  "sum", "gesamt", "loss", "mean", "median", "mode",
                                       "span", "dv",  "dx",     "d(",   "d[",   "d1",     "d5",
                                       "d9",   "x1",  "x5",     "x9",   NULL};
  for (const char *const *start = STARTS; *start; start++) {
    if (field.length >= strlen(*start) &&
        cn_field_is((Field){field.text, strlen(*start)}, *start)) {
      return true;
    }
  }
  return false;
}

static SizeCell read_cell(Field field, int *marks) {
  static const char *const PANS[] = {"pan", "bottom", "receiver", "base", "boden", "fond", NULL};
  SizeCell cell = {.kind = CELL_NUMBER};
  for (const char *const *pan = PANS; *pan; pan++) {
    if (cn_field_is(field, *pan)) {
      return cell;
    }
  }
  if (field.length == 0 || cn_field_is(field, "-") || cn_field_is(field, "--")) {
    return (SizeCell){.kind = CELL_EMPTY};
  }
  if (is_summary(field)) {
    return (SizeCell){.kind = CELL_SUMMARY};
  }
  int seen = 0;
  cell.is_below = take(&field, "<");
  take(&field, ">");
  bool is_number = take_number(&field, &cell.value, &seen);
  if (is_number && (take(&field, "-") || take(&field, "\xe2\x80\x93") || take(&field, "to"))) {
    double other = 0;
    is_number = take_number(&field, &other, &seen);
    cell.upper = fmax(cell.value, other);
    cell.value = fmin(cell.value, other);
  }
  cell.metres = cn_unit_metres(field);
  if (!is_number || !(field.length == 0 || cell.metres > 0 || cn_field_is(field, "%"))) {
    return (SizeCell){.kind = CELL_WORD};
  }
  *marks |= seen;
  return cell;
}

/* Into page->cells. A unit in a cell of its own belongs to the number before it. */
static FieldCounts read_row(Page *page, int index, char separator) {
  FieldCounts counts = {.separator = separator};
  const char *line = cn_table_is_comment(page->line[index]) ? NULL : page->line[index];
  for (Field field; counts.fields < CN_SIZE_COLUMNS && cn_field_next(&line, separator, &field);) {
    SizeCell *cell = &page->cells[counts.fields++];
    *cell = read_cell(field, &page->marks);
    cell->line = index + 1;
    if (counts.fields > 1 && cell[-1].kind == CELL_NUMBER &&
        (cn_unit_metres(field) > 0 || cn_field_is(field, "%"))) {
      cell[-1].metres = cn_unit_metres(field);
      cell->kind = CELL_EMPTY;
      counts.fields -= separator == ' ';
    }
    counts.numbers += cell->kind == CELL_NUMBER;
    counts.words += cell->kind == CELL_WORD || cell->kind == CELL_SUMMARY;
    counts.filled = cell->kind == CELL_EMPTY ? counts.filled : counts.fields;
  }
  return counts;
}

/* The longest block and the next longest. */
static void find_blocks(Page *page, char separator, SheetBlock best[2]) {
  SheetBlock block = {.separator = separator};
  best[0] = best[1] = block;
  for (int index = 0; index <= page->count; index++) {
    const FieldCounts counts =
        index < page->count ? read_row(page, index, separator) : (FieldCounts){.words = 1};
    if (counts.numbers >= 2) {
      block.first = block.rows++ == 0 ? index : block.first;
      block.last = index;
      block.words += counts.words;
      block.columns = counts.filled > block.columns ? counts.filled : block.columns;
    } else if (counts.numbers == 0 && counts.words > 0) {
      if (block.rows > best[0].rows) {
        best[1] = best[0];
        best[0] = block;
      } else if (block.rows > best[1].rows) {
        best[1] = block;
      }
      block = (SheetBlock){.separator = separator};
    }
  }
}

static CondnetStatus choose_block(Page *page, const char *name, SheetBlock *block,
                                  CondnetError *error) {
  SheetBlock best[2] = {{0}, {0}};
  for (const char *separator = ";\t|, "; *separator; separator++) {
    SheetBlock found[2];
    find_blocks(page, *separator, found);
    /* Decimal commas split a row into numbers too, but leave words between them. */
    if (2 * found[0].rows - fmin(found[0].words, found[0].rows) >
        2 * best[0].rows - fmin(best[0].words, best[0].rows) +
            (best[0].rows > 0 ? 0.2 * best[0].rows : 0)) {
      memcpy(best, found, sizeof best);
    }
  }
  *block = best[0];
  if (block->rows < 2) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "%s: this is no table of sizes, which has two or more rows with a size and an "
                   "amount",
                   name);
  }
  if (best[1].rows >= 3 && 4 * best[1].rows > block->rows) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "%s: there is a table at line %d and another at line %d; give --sizes a file "
                   "with only one, and no line of words among its rows",
                   name, best[0].first + 1, best[1].first + 1);
  }
  return CONDNET_OK;
}

static void add_heading(char heading[CN_HEADING_TEXT], Field field) {
  char below[CN_HEADING_TEXT];
  memcpy(below, heading, sizeof below);
  const int length = field.length < CN_HEADING_TEXT / 2 ? (int)field.length : CN_HEADING_TEXT / 2;
  snprintf(heading, CN_HEADING_TEXT, "%.*s %.78s", length, field.text, below);
  for (char *at = heading; (at = strchr(at, '\x01'));) {
    *at = '%';
  }
}

/* Between blanks, "(um)" belongs to the name before it. If the names still do not match the
 * columns, each column gets the whole line. */
static int split_names(const char *line, const SheetBlock *block, Field *fields) {
  const int found = cn_fields_split(line, block->separator, fields, CN_SIZE_COLUMNS);
  int count = 0;
  for (int k = 0; k < found && k < CN_SIZE_COLUMNS; k++) {
    if (block->separator == ' ' && count > 0 && found > block->columns &&
        strchr("([\x01", *fields[k].text)) {
      fields[count - 1].length =
          (size_t)(fields[k].text - fields[count - 1].text) + fields[k].length;
    } else {
      fields[count++] = fields[k];
    }
  }
  if (block->separator == ' ' && count != block->columns) {
    for (count = 0; count < block->columns; count++) {
      fields[count] = cn_field_of_line(line);
    }
  }
  return count;
}

/* Upwards from the first row, through any rows of units, to the names. */
static void read_headings(Page *page, const SheetBlock *block, SizeSheet *sheet) {
  Field fields[CN_SIZE_COLUMNS];
  for (int index = block->first - 1, taken = 0; index >= 0 && taken < MOST_HEADER_LINES; index--) {
    char *line = page->line[index] + strspn(page->line[index], "#");
    for (char *at = line; *at != '\n'; at++) { /* "% passing" is no comment here */
      *at = (char)(*at == '%' ? '\x01' : *at);
    }
    const int count = split_names(line, block, fields);
    int filled = 0;
    for (int k = 0; k < count; k++) {
      filled += fields[k].length > 0;
    }
    if (line[strspn(line, " \t,;|\"-=")] == '\n' || filled == 0) {
      taken += taken > 0 ? MOST_HEADER_LINES : 0;
      continue;
    }
    if (filled < 2 && taken > 0) {
      return;
    }
    bool has_names = false;
    for (int k = 0; k < count && k < block->columns; k++) {
      add_heading(sheet->heading[k], fields[k]);
      has_names |= cn_line_find(sheet->heading[k], "size") ||
                   cn_line_find(sheet->heading[k], "diam") ||
                   cn_line_find(sheet->heading[k], "sieve");
    }
    taken += has_names ? MOST_HEADER_LINES : 1;
  }
}

/* A row at either end may have one number only: the last edge of a histogram, or a faulty row,
 * which must not be lost in silence. */
static void take_end_rows(Page *page, SheetBlock *block) {
  block->last += block->last + 1 < page->count &&
                 read_row(page, block->last + 1, block->separator).numbers == 1;
  if (block->first > 0) {
    const FieldCounts row = read_row(page, block->first - 1, block->separator);
    const FieldCounts above =
        block->first > 1 ? read_row(page, block->first - 2, block->separator) : row;
    const bool follows_header = above.numbers == 0 && above.words >= 2 && row.words < 2;
    block->first -= row.numbers == 1 && (row.words == 0 || follows_header);
  }
}

/* The most numbers in the first row that run one way, if they are more than the rows; else 0. */
static int run_along_row(const SizeSheet *sheet, int *start) {
  int longest = 0;
  for (int column = 0, run = 0; column < sheet->columns; column++) {
    const SizeCell *cell = cn_size_cell(sheet, 0, column);
    const bool goes_on =
        run > 0 && cell->value != cell[-1].value &&
        (run < 2 || (cell->value > cell[-1].value) == (cell[-1].value > cell[-2].value));
    run = cell->kind != CELL_NUMBER ? 0 : goes_on ? run + 1 : 1;
    if (run > longest) {
      longest = run;
      *start = column + 1 - run;
    }
  }
  return longest >= FEWEST_ALONG_A_ROW && longest > sheet->rows ? longest : 0;
}

/* Each row's label is its first cell. */
static bool transpose(SizeSheet *sheet, const Page *page, char separator, int start, int count) {
  SizeCell *turned = malloc((size_t)count * sheet->rows * sizeof *turned);
  if (!turned) {
    return false;
  }
  memset(sheet->heading, 0, sizeof sheet->heading);
  for (int row = 0; row < sheet->rows; row++) {
    Field label = {"", 0};
    cn_fields_split(page->line[cn_size_cell(sheet, row, start)->line - 1], separator, &label,
                    start > 0);
    add_heading(sheet->heading[row], label);
    for (int k = 0; k < count; k++) {
      turned[(size_t)k * sheet->rows + row] = *cn_size_cell(sheet, row, start + k);
    }
  }
  free(sheet->cell);
  sheet->cell = turned;
  sheet->columns = sheet->rows;
  sheet->rows = count;
  return true;
}

static CondnetStatus fill_sheet(Page *page, SizeSheet *sheet, CondnetError *error) {
  SheetBlock block;
  CN_TRY(choose_block(page, sheet->name, &block, error));
  take_end_rows(page, &block);
  sheet->columns = block.columns;
  sheet->cell = calloc((size_t)(block.last - block.first + 1) * block.columns, sizeof *sheet->cell);
  if (!sheet->cell) {
    return CONDNET_ERROR_MEMORY;
  }
  page->marks = 0;
  for (int index = block.first; index <= block.last; index++) {
    const FieldCounts counts = read_row(page, index, block.separator);
    if (page->marks == (MARK_POINT | MARK_COMMA)) {
      return cn_fail(error, CONDNET_ERROR_DATA,
                     "%s:%d: the table has both decimal points and commas in its numbers; save it "
                     "without thousands separators",
                     sheet->name, index + 1);
    }
    for (int k = 0; k < block.columns && counts.numbers > 0; k++) {
      *cn_size_cell(sheet, sheet->rows, k) =
          k < counts.fields ? page->cells[k] : (SizeCell){.line = index + 1};
    }
    sheet->rows += counts.numbers > 0;
  }
  if (sheet->rows > CN_SIZE_ROWS) {
    return cn_fail(error, CONDNET_ERROR_LIMIT, "%s: a table of sizes has at most %d rows",
                   sheet->name, CN_SIZE_ROWS);
  }
  int start = 0;
  const int along = run_along_row(sheet, &start);
  if (along > 0) {
    return transpose(sheet, page, block.separator, start, along) ? CONDNET_OK
                                                                 : CONDNET_ERROR_MEMORY;
  }
  read_headings(page, &block, sheet);
  return CONDNET_OK;
}

static CondnetStatus copy_lines(Lines *lines, Page *page, const char *name, CondnetError *error) {
  size_t used = 0;
  for (const char *line = NULL; (line = cn_lines_peek(lines)); cn_lines_skip(lines)) {
    const size_t length = strcspn(line, "\n");
    if (page->count == MOST_LINES || length >= MOST_BYTES - used) {
      return cn_fail(
          error, CONDNET_ERROR_LIMIT,
          "%s: this is too long for a table of sizes, which has at most %d lines and 1 MB", name,
          MOST_LINES);
    }
    page->line[page->count++] = memcpy(page->text + used, line, length);
    used += length;
    page->text[used++] = '\n';
  }
  return lines->status == CONDNET_OK ? CONDNET_OK
                                     : cn_fail(error, lines->status, "%s:%" PRId64 ": %s", name,
                                               lines->number, lines->error.message);
}

CondnetStatus cn_size_sheet_read(SizeSheet *sheet, const char *path, CondnetError *error) {
  sheet->name = cn_input_name(path);
  Page *page = calloc(1, sizeof *page);
  if (!page) {
    return CONDNET_ERROR_MEMORY;
  }
  Source *source = NULL;
  Lines lines = {0};
  CondnetError cause;
  CondnetStatus status = cn_source_open(&source, path, &cause);
  if (status != CONDNET_OK) {
    cn_fail(error, status, "%s: %s", sheet->name, cause.message);
  } else if (!cn_lines_start(&lines, source)) {
    status =
        cn_fail(error, CONDNET_ERROR_DATA, "%s: this is not text; save it as CSV", sheet->name);
  } else {
    status = copy_lines(&lines, page, sheet->name, error);
  }
  status = status == CONDNET_OK ? fill_sheet(page, sheet, error) : status;
  cn_lines_free(&lines);
  cn_source_close(source);
  free(page);
  return status;
}
