/* The fields of a line, which ends with '\n' or '\0'. The separator ' ' is any run of blanks. */
#ifndef CN_READERS_TEXT_FIELDS_H
#define CN_READERS_TEXT_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { CN_QUOTE_TEXT = 64 };

/* Without its quotes and the blanks around it. */
typedef struct Field {
  const char *text;
  size_t length;
} Field;

/* The decimal marks seen so far. */
enum { MARK_POINT = 1, MARK_COMMA = 2 };

static inline bool cn_is_blank(char letter) { return letter == ' ' || letter == '\t'; }
static inline bool cn_is_line_end(char letter) { return letter == '\n' || letter == '\0'; }
static inline bool cn_is_digit(char letter) { return letter >= '0' && letter <= '9'; }
static inline char cn_lower(char letter) {
  return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}
static inline const char *cn_skip_blanks(const char *text) {
  while (cn_is_blank(*text)) {
    text++;
  }
  return text;
}

/* Takes the field at *cursor; false if there is none left. A comment after a field starts with
 * a blank and "#", "//", "! " or "% ". */
bool cn_field_next(const char **cursor, char separator, Field *field);
/* Stores up to `most` fields, and returns how many the line has. */
int cn_fields_split(const char *line, char separator, Field *fields, int most);
/* Stores up to `most` numbers from the blank-separated start of *cursor, and moves past them. */
int cn_fields_numbers(const char **cursor, double *values, int most);

Field cn_field_of(const char *text);
Field cn_field_of_line(const char *line);
/* In any letter case. */
bool cn_field_is(Field field, const char *word);
/* Also with a decimal comma, a Fortran exponent or a typographic minus. `marks` may be NULL. */
bool cn_field_number(Field field, double *value, int *marks);
/* Also "12.0" and "1.2e1". */
bool cn_field_integer(Field field, int64_t *value);
/* For messages: shortened, and with '?' for each byte that is no printable UTF-8. */
const char *cn_field_quote(Field field, char text[CN_QUOTE_TEXT]);

/* Turns each of these letters into a blank. */
void cn_text_blank_out(char *text, const char *letters);

/* What follows `words` if the line starts with them (any case, any blanks), or else NULL. */
const char *cn_line_starts(const char *line, const char *words);
/* The same, unless a letter, a digit or '_' follows. */
const char *cn_line_starts_word(const char *line, const char *words);
/* What follows `word` where the line has it (any case) after no letter, or else NULL. */
const char *cn_line_find(const char *line, const char *word);

#endif
