#include "readers/formats/vtk_values.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "readers/text/fields.h"

static const char SPACE[] = " \t\r\n";

typedef struct Walk {
  const char *text;
  const VtkUse *use;    /* NULL: every array, but not their counts */
  const char *section;  /* the tag that holds the arrays, after its '<' */
  double points, cells; /* of the piece */
  double lines;         /* or, in a grid, its cells of any kind */
} Walk;

/* Of the words that start before `end`. */
static CondnetStatus count_values(const Walk *walk, const char *at, const char *end, bool are_whole,
                                  int64_t *count, CondnetError *error) {
  for (*count = 0; (at += strspn(at, SPACE)) < end; ++*count) {
    const Field word = {at, strcspn(at, " \t\r\n<")};
    const char *digits = at + (*at == '-' || *at == '+');
    double value = 0;
    const char *stop =
        are_whole ? digits + strspn(digits, "0123456789") : cn_scan_double(at, &value);
    if (word.length == 0 || stop != at + word.length) {
      char quote[CN_QUOTE_TEXT];
      return cn_fail(error, CONDNET_ERROR_DATA, "line %" PRId64 ": '%s' is no %s",
                     cn_text_line_at(walk->text, at), cn_field_quote(word, quote),
                     are_whole ? "whole number, as the type of its array says"
                               : "number to VTK, which takes decimal points, E for exponents, and "
                                 "blanks between values");
    }
    at = stop;
  }
  return CONDNET_OK;
}

static bool is_element(const char *tag, const char *name) {
  return strncmp(tag, name, strlen(name)) == 0 && strchr(" \t\r\n/>", tag[strlen(name)]);
}

/* Empty if the tag lacks it. */
static Field attribute(const char *tag, const char *name) {
  for (const char *at = tag + strcspn(tag, " \t\r\n<>"); *(at += strspn(at, SPACE));) {
    const char *quote = at + strcspn(at, "\"'<>");
    if (*quote != '"' && *quote != '\'') {
      break;
    }
    const Field value = {quote + 1, strcspn(quote + 1, *quote == '"' ? "\"<" : "'<")};
    if (strncmp(at, name, strlen(name)) == 0 && strchr("= \t\r\n", at[strlen(name)])) {
      return value;
    }
    at = value.text + value.length + (value.text[value.length] == *quote);
  }
  return cn_field_of("");
}

static double number(const char *tag, const char *name, double otherwise) {
  double value = 0;
  return cn_scan_double(cn_skip_blanks(attribute(tag, name).text), &value) ? value : otherwise;
}

static void enter_piece(Walk *walk, const char *tag) {
  walk->points = number(tag, "NumberOfPoints", INFINITY);
  walk->lines = number(tag, "NumberOfLines", 0) + number(tag, "NumberOfCells", 0);
  walk->cells = walk->lines + number(tag, "NumberOfVerts", 0) + number(tag, "NumberOfStrips", 0) +
                number(tag, "NumberOfPolys", 0);
}

static bool is_column(const VtkUse *use, Field name) {
  for (int i = 0; i < use->count; i++) {
    if (strncmp(use->names[i], name.text, name.length) == 0 &&
        strchr(":", use->names[i][name.length])) {
      return true;
    }
  }
  return false;
}

/* How many tuples VTK takes of the array: NaN if the result does not hang on it, and infinite if
 * the piece does not say. */
static double tuples_taken(const Walk *walk, Field name) {
  const VtkUse *use = walk->use;
  const char *section = walk->section;
  if (is_element(section, "Points") ||
      (is_element(section, "PointData") && !use->of_lines && is_column(use, name))) {
    return walk->points;
  }
  if (is_element(section, "CellData") && is_column(use, name)) {
    return walk->cells;
  }
  if (use->of_lines && (is_element(section, "Lines") || is_element(section, "Cells"))) {
    return cn_field_is(name, "offsets") ? walk->lines : INFINITY;
  }
  return NAN;
}

static CondnetStatus check_array(const Walk *walk, const char *tag, CondnetError *error) {
  const Field name = attribute(tag, "Name");
  const char *type = attribute(tag, "type").text;
  const bool are_whole = cn_line_starts(type, "Int") || cn_line_starts(type, "UInt");
  const double tuples = walk->use ? tuples_taken(walk, name) : INFINITY;
  const char *values = tag + strcspn(tag, "<>");
  if (isnan(tuples) || *values++ != '>' || !cn_field_is(attribute(tag, "format"), "ascii") ||
      !(are_whole || cn_line_starts(type, "Float"))) {
    return CONDNET_OK;
  }
  int64_t count = 0;
  CN_TRY(count_values(walk, values, values + strcspn(values, "<"), are_whole, &count, error));
  const double taken = tuples * fmax(number(tag, "NumberOfComponents", 1), 1);
  char quote[CN_QUOTE_TEXT];
  return (double)count > taken
             ? cn_fail(error, CONDNET_ERROR_DATA,
                       "line %" PRId64 ": the array %s has %" PRId64
                       " values, but the counts in its Piece call for %.0f",
                       cn_text_line_at(walk->text, tag),
                       name.length > 0 ? cn_field_quote(name, quote) : "of points", count, taken)
             : CONDNET_OK;
}

static CondnetStatus walk_xml(Walk *walk, CondnetError *error) {
  for (const char *tag = walk->text; tag && (tag = strchr(tag, '<'));) {
    if (strncmp(++tag, "!--", 3) == 0) {
      tag = strstr(tag, "-->");
    } else if (is_element(tag, "AppendedData")) {
      break;
    } else if (is_element(tag, "Piece")) {
      enter_piece(walk, tag);
    } else if (is_element(tag, "DataArray") || is_element(tag, "Array")) {
      CN_TRY(check_array(walk, tag, error));
    } else if (*tag != '/' && !is_element(tag, "InformationKey") && !is_element(tag, "Value")) {
      walk->section = tag;
    }
  }
  return CONDNET_OK;
}

/* Rows of values start with one; line 2 is a title. */
static void walk_legacy(const Walk *walk, CondnetError *error) {
  const char *end = strchr(walk->text, '\n');
  end = end ? strchr(end + 1, '\n') : NULL;
  for (CondnetStatus status = CONDNET_OK; end && status == CONDNET_OK;) {
    const char *line = cn_skip_blanks(end + 1);
    int64_t count = 0;
    end = cn_line_starts(line, "BINARY") ? NULL : strchr(line, '\n');
    if (end && (cn_is_digit(*line) || *line == '-')) {
      status = count_values(walk, line, end, false, &count, error);
    }
  }
}

CondnetStatus cn_vtk_check_values(const char *xml, const VtkUse *use, CondnetError *error) {
  return walk_xml(&(Walk){.text = xml, .use = use, .section = ""}, error);
}

void cn_vtk_blame_value(const char *text, bool is_xml, CondnetError *error) {
  Walk walk = {.text = text, .section = ""};
  if (is_xml) {
    walk_xml(&walk, error);
  } else {
    walk_legacy(&walk, error);
  }
}
