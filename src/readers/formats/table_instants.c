/* Lines that date the rows below them, such as "# t = 0.5" or "Frame 2". */
#include <math.h>
#include <string.h>

#include "readers/formats/formats.h"

static const struct {
  const char *words;
  InstantKind kind;
} KEYWORDS[] = {
    {"timestep", INSTANT_STEP}, {"time step", INSTANT_STEP}, {"time_step", INSTANT_STEP},
    {"step", INSTANT_STEP},     {"iteration", INSTANT_STEP}, {"iter", INSTANT_STEP},
    {"cycle", INSTANT_STEP},    {"time", INSTANT_TIME},      {"t", INSTANT_TIME},
    {"frame", INSTANT_OTHER},   {"snapshot", INSTANT_OTHER}, {"configuration", INSTANT_OTHER},
    {"config", INSTANT_OTHER},  {"strain", INSTANT_OTHER}};

bool cn_table_instant(const char *line, InstantKind *kind, double *value) {
  const bool is_comment = cn_table_is_comment(line);
  const char *text = line + strspn(line, is_comment ? " \t#%!/-=*[,;" : " \t");
  for (size_t i = 0; i < sizeof KEYWORDS / sizeof *KEYWORDS && !cn_table_time_line(line, value);
       i++) {
    const char *rest = cn_line_starts_word(text, KEYWORDS[i].words);
    if (!rest) {
      continue;
    }
    rest += strspn(rest, " \t:=,;#");
    Field number = {rest, strcspn(rest, " \t;]s\n")};
    while (number.length > 0 && rest[number.length - 1] == ',') {
      number.length--;
    }
    rest += number.length;
    if (!cn_field_number(number, value, NULL) || !isfinite(*value) ||
        (!is_comment && rest[strcspn(rest, "0123456789\n")] != '\n')) {
      return false;
    }
    const bool is_step = *value == floor(*value) && fabs(*value) < 0x1p53;
    *kind = KEYWORDS[i].kind == INSTANT_STEP && !is_step ? INSTANT_OTHER : KEYWORDS[i].kind;
    return true;
  }
  return false;
}
