/* Numbers as text, the same in every locale. */
#ifndef CN_BASE_NUMBER_H
#define CN_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

enum { CN_NUMBER_TEXT = 32 };

/* True if the whole of `text` is one number. "nan" and "inf" are numbers: check isfinite. */
bool cn_parse_double(const char *text, double *value);
bool cn_parse_integer(const char *text, int64_t *value);

/* Read the number that `text` starts with. They return its end, or NULL if there is none. */
const char *cn_scan_double(const char *text, double *value);
const char *cn_scan_integer(const char *text, int64_t *value);
/* As cn_scan_double, and faster, as it may read ahead in the bytes before `limit`. */
const char *cn_scan_double_within(const char *text, const char *limit, double *value);

/* A short text that reads back as exactly `value`; NaN is "nan". Returns `text`. */
const char *cn_format_double(double value, char text[CN_NUMBER_TEXT]);

#endif
