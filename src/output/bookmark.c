#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "output/resume.h"

static char *put_real(char *end, double value) {
  char number[CN_NUMBER_TEXT];
  return stpcpy(stpcpy(end, cn_format_double(value, number)), " ");
}

static char *put_integer(char *end, int64_t value) {
  return end + snprintf(end, CN_NUMBER_TEXT, "%" PRId64 " ", value);
}

void cn_bookmark_format(const Bookmark *bookmark, char text[CN_BOOKMARK_TEXT]) {
  for (int k = 0; k < 3; k++) {
    text = put_real(text, bookmark->strain[k]);
  }
  for (const Stamp *stamp = bookmark->last; stamp <= bookmark->last + CONDNET_SERIES_VTK; stamp++) {
    text = put_integer(text, stamp->step);
    text = put_integer(text, stamp->particles);
    text = put_integer(text, stamp->contacts);
    text = put_real(text, stamp->bound);
  }
}

/* These pass on the NULL of a failure. */

static const char *next_word(const char *end) { return end && *end == ' ' ? end + 1 : NULL; }

static const char *take_real(const char *text, double *value) {
  return text ? next_word(cn_scan_double(text, value)) : NULL;
}

static const char *take_integer(const char *text, int64_t *value) {
  return text ? next_word(cn_scan_integer(text, value)) : NULL;
}

bool cn_bookmark_parse(const char *text, Bookmark *bookmark) {
  for (int k = 0; k < 3; k++) {
    text = take_real(text, &bookmark->strain[k]);
  }
  for (Stamp *stamp = bookmark->last; stamp <= bookmark->last + CONDNET_SERIES_VTK; stamp++) {
    *stamp = (Stamp){.scalar = NAN, .drive = NAN};
    text = take_integer(text, &stamp->step);
    text = take_integer(text, &stamp->particles);
    text = take_integer(text, &stamp->contacts);
    text = take_real(text, &stamp->bound);
  }
  return text != NULL;
}
