#include "readers/formats/vtk_counts.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "readers/text/fields.h"

enum { MOST_COMPRESSION = 1000, MOST_WORDS = 4 };

static CondnetStatus refuse(int64_t line, const char *text, CondnetError *error) {
  char quote[CN_QUOTE_TEXT];
  return cn_fail(error, CONDNET_ERROR_DATA,
                 "line %" PRId64 ": '%s' states a count that the file does not hold", line,
                 cn_field_quote((Field){text, strcspn(text, ">\r\n")}, quote));
}

/* The values that "POINTS 9 float", "CELLS 9 18" or "radius 1 9 float" announces; else 0. */
static double announced(const char *line) {
  Field words[MOST_WORDS];
  const char first = cn_lower(*line);
  const int count =
      first >= 'a' && first <= 'z' ? cn_fields_split(line, ' ', words, MOST_WORDS) : 0;
  if (count > MOST_WORDS || count < 2 || cn_field_is(words[0], "DATA")) { /* DATA has a range */
    return 0;
  }
  double largest = 0;
  double product = 1;
  for (int i = 1; i < count; i++) {
    double number = 0;
    if ((cn_is_digit(words[i].text[0]) || words[i].text[0] == '-') &&
        cn_scan_double(words[i].text, &number)) {
      largest = number < 0 ? INFINITY : fmax(largest, number);
      product *= number;
    }
  }
  return count == MOST_WORDS ? fmax(largest, product) : largest;
}

static CondnetStatus check_legacy(const char *bytes, size_t size, CondnetError *error) {
  const char *const end = bytes + size;
  int64_t number = 1;
  for (const char *line = bytes, *next = NULL; (next = memchr(line, '\n', end - line));
       line = next + 1, number++) {
    const char *at = line;
    while (*at >= ' ' && *at <= '~') {
      at++;
    }
    const bool is_text = at == next || (*at == '\r' && at + 1 == next);
    if (number > 2 && is_text && announced(line) > (double)size) { /* line 2 is a title */
      return refuse(number, line, error);
    }
  }
  return CONDNET_OK;
}

/* Binary data is appended after the elements, so a '\0' comes only after them. */
static CondnetStatus check_xml(const char *bytes, size_t size, CondnetError *error) {
  const double most = (double)size * (strstr(bytes, "compressor=") ? MOST_COMPRESSION : 1);
  for (const char *at = bytes; (at = strstr(at, " NumberOf")); at++) {
    const char *value = at + strcspn(at, "\"'>");
    double count = 0;
    if (*value && cn_scan_double(cn_skip_blanks(value + 1), &count) &&
        !(count >= 0 && count <= most)) {
      return refuse(cn_text_line_at(bytes, at), at + 1, error);
    }
    at = *value ? value : value - 1;
  }
  return CONDNET_OK;
}

CondnetStatus cn_vtk_check_counts(const char *bytes, size_t size, bool is_xml,
                                  CondnetError *error) {
  return is_xml ? check_xml(bytes, size, error) : check_legacy(bytes, size, error);
}
