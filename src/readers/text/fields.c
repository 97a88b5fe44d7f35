#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"
#include "readers/text/text.h"

enum { LONGEST_NUMBER = 128 };

static bool ends_field(char letter, char separator) {
  return cn_is_line_end(letter) || letter == separator || (separator == ' ' && letter == '\t');
}

static const char *skip_padding(const char *at, char separator) {
  while (cn_is_blank(*at) && (*at != separator || separator == ' ')) {
    at++;
  }
  return at;
}

/* The closing quote, or NULL. Two quotes in a row are one quote of the text. */
static const char *closing_quote(const char *opening) {
  for (const char *at = opening + 1; !cn_is_line_end(*at); at++) {
    if (*at == *opening && *++at != *opening) {
      return at - 1;
    }
  }
  return NULL;
}

static Field trimmed(const char *start, const char *end) {
  while (start < end && cn_is_blank(*start)) {
    start++;
  }
  while (end > start && cn_is_blank(end[-1])) {
    end--;
  }
  return (Field){start, (size_t)(end - start)};
}

/* "%" and "!" also stand in names and values, so they need words after them and no further field.
 */
static bool is_comment(const char *at, char separator) {
  if ((*at == '%' || *at == '!') && at[1] == ' ') {
    const char *end = at + 1 + strcspn(at + 1, (char[]){'\n', separator, '\0'});
    const char first = cn_lower(at[2]);
    return first >= 'a' && first <= 'z' && (separator == ' ' || cn_is_line_end(*end));
  }
  return *at == '#' || (at[0] == '/' && at[1] == '/');
}

/* In a field that may hold blanks. "Particle #" and "Glass #2" are names. */
static bool starts_comment(const char *at, char separator) {
  if (at[0] != ' ' || !is_comment(at + 1, separator)) {
    return false;
  }
  const char *text = skip_padding(at + 1 + strspn(at + 1, "#/"), separator);
  return cn_is_digit(at[-1]) || !(ends_field(*text, separator) || cn_is_digit(*text));
}

bool cn_field_next(const char **cursor, char separator, Field *field) {
  if (!*cursor) {
    return false;
  }
  const char *start = skip_padding(*cursor, separator);
  if (separator == ' ' &&
      (cn_is_line_end(*start) || (is_comment(start, separator) && start > *cursor))) {
    return false;
  }
  const char *quote = *start == '"' ? closing_quote(start) : NULL;
  const char *end = quote ? quote + 1 : start;
  while (!ends_field(*end, separator) && !starts_comment(end, separator)) {
    end++;
  }
  *field = trimmed(start, end);
  if (quote && field->text + field->length == quote + 1) {
    *field = trimmed(start + 1, quote);
  }
  *cursor = separator == ' ' ? end : *end == separator ? end + 1 : NULL;
  return true;
}

int cn_fields_split(const char *line, char separator, Field *fields, int most) {
  int count = 0;
  for (Field field; cn_field_next(&line, separator, &field); count++) {
    if (count < most) {
      fields[count] = field;
    }
  }
  return count;
}

int cn_fields_numbers(const char **cursor, double *values, int most) {
  int count = 0;
  const char *at = *cursor;
  Field field;
  while (count < most && cn_field_next(&at, ' ', &field) &&
         cn_field_number(field, &values[count], NULL)) {
    *cursor = at;
    count++;
  }
  return count;
}

Field cn_field_of(const char *text) { return (Field){text, strlen(text)}; }

Field cn_field_of_line(const char *line) { return trimmed(line, line + strcspn(line, "\n")); }

bool cn_field_is(Field field, const char *word) {
  size_t i = 0;
  while (i < field.length && word[i] != '\0' && cn_lower(field.text[i]) == cn_lower(word[i])) {
    i++;
  }
  return i == field.length && word[i] == '\0';
}

/* The field in the spelling of C. False if it is too long, or has a comma beside no digit. */
static bool respell(Field field, char text[LONGEST_NUMBER]) {
  size_t length = 0;
  bool has_mark = false;
  for (size_t i = 0; i < field.length; i++) {
    char letter = field.text[i];
    const size_t left = field.length - i;
    const bool after_digit = i > 0 && cn_is_digit(field.text[i - 1]);
    if (length + 3 > LONGEST_NUMBER ||
        (letter == ',' && !(after_digit && left > 1 && cn_is_digit(field.text[i + 1])))) {
      return false;
    }
    if (left >= 3 && memcmp(field.text + i, "\xe2\x88\x92", 3) == 0) {
      letter = '-';
      i += 2;
    } else if (letter == ',' || letter == '.') {
      letter = '.';
      has_mark = true;
    } else if (cn_lower(letter) == 'd') {
      letter = 'e';
    } else if ((letter == '-' || letter == '+') && has_mark && after_digit && left == 4) {
      text[length++] = 'e'; /* Fortran drops the letter before an exponent of three digits */
    }
    text[length++] = letter;
  }
  text[length] = '\0';
  return true;
}

bool cn_field_number(Field field, double *value, int *marks) {
  char text[LONGEST_NUMBER];
  const bool is_plain =
      field.length > 0 && cn_scan_double(field.text, value) == field.text + field.length;
  if (!is_plain && !(respell(field, text) && cn_parse_double(text, value))) {
    return false;
  }
  if (marks) {
    *marks |= memchr(field.text, '.', field.length) ? MARK_POINT : 0;
    *marks |= !is_plain && memchr(field.text, ',', field.length) ? MARK_COMMA : 0;
  }
  return true;
}

bool cn_field_integer(Field field, int64_t *value) {
  if (field.length > 0 && cn_scan_integer(field.text, value) == field.text + field.length) {
    return true;
  }
  double number = 0;
  if (!cn_field_number(field, &number, NULL) || number != floor(number) || fabs(number) >= 0x1p53) {
    return false;
  }
  *value = (int64_t)number;
  return true;
}

/* The bytes of the letter of UTF-8 at `at`, if it is safe to print and outside ASCII; else 0. */
static size_t printable_width(const char *at, size_t left) {
  uint32_t letter = 0;
  const size_t width = *at & 0x80 ? cn_utf8_decode(at, left, &letter) : 0;
  const bool steers_text = (letter >= 0x200b && letter <= 0x200f) ||
                           (letter >= 0x2028 && letter <= 0x202e) ||
                           (letter >= 0x2060 && letter <= 0x206f) || letter == 0x61c;
  return letter >= 0xa0 && (letter < 0xd800 || (letter > 0xff00 && letter < 0xfff0)) && !steers_text
             ? width
             : 0;
}

const char *cn_field_quote(Field field, char text[CN_QUOTE_TEXT]) {
  size_t length = 0;
  size_t cut = 0; /* where "..." still fits */
  for (size_t i = 0; i < field.length;) {
    const char letter = field.text[i];
    const size_t width = printable_width(field.text + i, field.length - i);
    const char plain = (char)(letter >= ' ' && letter <= '~' ? letter : letter == '\t' ? ' ' : '?');
    const Field shown = width > 0          ? (Field){field.text + i, width}
                        : letter == '\xb5' ? cn_field_of("µ") /* in Latin-1 */
                                           : (Field){&plain, 1};
    if (length + shown.length >= CN_QUOTE_TEXT) {
      memcpy(text + cut, "...", 4);
      return text;
    }
    memcpy(text + length, shown.text, shown.length);
    length += shown.length;
    cut = length + 4 <= CN_QUOTE_TEXT ? length : cut;
    i += width > 0 ? width : 1;
  }
  text[length] = '\0';
  return text;
}

void cn_text_blank_out(char *text, const char *letters) {
  while ((text = strpbrk(text, letters))) {
    *text = ' ';
  }
}

const char *cn_line_starts(const char *line, const char *words) {
  for (line = cn_skip_blanks(line); *words != '\0'; words++) {
    if (*words == ' ') {
      line = cn_skip_blanks(line);
    } else if (cn_lower(*line++) != cn_lower(*words)) {
      return NULL;
    }
  }
  return line;
}

const char *cn_line_starts_word(const char *line, const char *words) {
  const char *rest = cn_line_starts(line, words);
  const char next = cn_lower((char)(rest ? *rest : ' '));
  return cn_is_digit(next) || next == '_' || (next >= 'a' && next <= 'z') ? NULL : rest;
}

const char *cn_line_find(const char *line, const char *word) {
  bool within_word = false;
  for (; !cn_is_line_end(*line); line++) {
    const char letter = cn_lower(*line);
    const char *rest =
        !within_word && letter == cn_lower(*word) ? cn_line_starts(line, word) : NULL;
    if (rest) {
      return rest;
    }
    within_word = (letter >= 'a' && letter <= 'z') || letter == '_';
  }
  return NULL;
}
