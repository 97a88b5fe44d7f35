#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  WORD_DIGITS = 19,     /* any 19 digits fit in 64 bits */
  WORD_POWER = 27,      /* and so does 5^27 */
  DECIDING_DIGITS = 768 /* no tie between two doubles has more significant digits */
};

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

/* The end of `word` (lower case) if `text` starts with it in any case. */
static const char *after_word(const char *text, const char *word) {
  for (; *word != '\0'; text++, word++) {
    if ((*text | 0x20) != *word) {
      return NULL;
    }
  }
  return text;
}

static const char *scan_name(const char *text, double *value) {
  const char *end = after_word(text, "nan");
  if (end != NULL) {
    *value = NAN;
    return end;
  }
  end = after_word(text, "infinity");
  end = end != NULL ? end : after_word(text, "inf");
  *value = INFINITY;
  return end;
}

/* Adds an exponent such as "e-05" to *power, if there is one. */
static const char *scan_exponent(const char *text, int64_t *power) {
  if (*text != 'e' && *text != 'E') {
    return text;
  }
  const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
  if (!is_digit(*at)) {
    return text;
  }
  int64_t exponent = 0;
  for (; is_digit(*at); at++) {
    exponent = exponent < INT32_MAX ? exponent * 10 + (*at - '0') : exponent;
  }
  *power += text[1] == '-' ? -exponent : exponent;
  return at;
}

/* digits * 10^power by strtod. The text it gets has no decimal point for a locale to misread. */
static double convert_any(const char *digits, const char *end, int64_t power) {
  char text[DECIDING_DIGITS + CN_NUMBER_TEXT];
  size_t length = 0;
  bool dropped_nonzero = false;
  for (; digits < end; digits++) {
    if (*digits == '.' || (length == 0 && *digits == '0')) {
      continue;
    }
    if (length < DECIDING_DIGITS) {
      text[length++] = *digits;
    } else {
      dropped_nonzero |= *digits != '0';
      power++;
    }
  }
  (void)snprintf(text + length, CN_NUMBER_TEXT, "%de%lld", dropped_nonzero, (long long)power - 1);
  return strtod(text, NULL);
}

#ifdef __SIZEOF_INT128__
static double power_of_two(int exponent) {
  const uint64_t bits = (uint64_t)(exponent + 1023) << 52;
  double value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* digits * 10^power = digits * 5^power * 2^power in exact integers, rounded once. */
static bool convert_short(uint64_t digits, int64_t power, double *value) {
  // clang-format off
  static const uint64_t five_to[WORD_POWER + 1] = {
      1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625,
      1220703125, 6103515625, 30517578125, 152587890625, 762939453125, 3814697265625,
      19073486328125, 95367431640625, 476837158203125, 2384185791015625, 11920928955078125,
      59604644775390625, 298023223876953125, 1490116119384765625, 7450580596923828125};
  // clang-format on
  if (digits == 0) {
    *value = 0;
    return true;
  }
  if (power < -WORD_POWER || power > WORD_POWER) {
    return false;
  }
  if (power >= 0) {
    *value = (double)((__uint128_t)digits * five_to[power]) * power_of_two((int)power);
    return true;
  }
  const int top_shift = __builtin_clzll(digits);
  const int bottom_shift = __builtin_clzll(five_to[-power]);
  const __uint128_t top = (__uint128_t)(digits << top_shift) << 62;
  const uint64_t bottom = five_to[-power] << bottom_shift;
  /* The quotient has 62 or 63 bits, so its last bit can stand for the whole remainder. */
  const uint64_t quotient = (uint64_t)(top / bottom);
  const uint64_t inexact = (__uint128_t)quotient * bottom != top;
  *value = (double)(int64_t)(quotient | inexact) *
           power_of_two((int)power + bottom_shift - top_shift - 62);
  return true;
}
#else
#define convert_short(digits, power, value) false
#endif

/* Appends a run of digits to *digits, modulo 2^64. */
static const char *scan_digits(const char *at, uint64_t *digits) {
  uint64_t sum = *digits;
  for (; is_digit(*at); at++) {
    sum = sum * 10 + (uint64_t)(*at - '0');
  }
  *digits = sum;
  return at;
}

static bool fits_word(const char *start, const char *end, bool has_point) {
  if (end - start - has_point <= WORD_DIGITS) {
    return true;
  }
  for (; start < end && (*start == '0' || *start == '.'); start++) {
    has_point = has_point && *start != '.';
  }
  return end - start - has_point <= WORD_DIGITS;
}

static const char *scan_magnitude(const char *start, double *value) {
  uint64_t digits = 0;
  int64_t power = 0;
  const char *at = scan_digits(start, &digits);
  const bool has_point = *at == '.';
  if (has_point) {
    const char *fraction = at + 1;
    at = scan_digits(fraction, &digits);
    power = fraction - at;
  }
  if (at - start == has_point) {
    return scan_name(start, value);
  }
  const char *end = scan_exponent(at, &power);
  if (!fits_word(start, at, has_point) || !convert_short(digits, power, value)) {
    *value = convert_any(start, at, power);
  }
  return end;
}

const char *cn_scan_double(const char *text, double *value) {
  double magnitude = 0;
  const char *end = scan_magnitude(text + (*text == '-' || *text == '+'), &magnitude);
  if (end != NULL) {
    *value = *text == '-' ? -magnitude : magnitude;
  }
  return end;
}

const char *cn_scan_integer(const char *text, int64_t *value) {
  const bool negative = *text == '-';
  const char *start = text + (negative || *text == '+');
  uint64_t digits = 0;
  const char *end = scan_digits(start, &digits);
  if (end == start || !fits_word(start, end, false) || digits > (uint64_t)INT64_MAX + negative) {
    return NULL;
  }
  *value = negative && digits > 0 ? -(int64_t)(digits - 1) - 1 : (int64_t)digits;
  return end;
}

bool cn_parse_double(const char *text, double *value) {
  double number = 0;
  const char *end = cn_scan_double(text, &number);
  if (end == NULL || *end != '\0') {
    return false;
  }
  *value = number;
  return true;
}

bool cn_parse_integer(const char *text, int64_t *value) {
  int64_t number = 0;
  const char *end = cn_scan_integer(text, &number);
  if (end == NULL || *end != '\0') {
    return false;
  }
  *value = number;
  return true;
}

/* "%.*g", with '.' in place of the locale's decimal point, which may be several bytes. */
static void print_digits(double value, int precision, char text[CN_NUMBER_TEXT]) {
  char local[2 * CN_NUMBER_TEXT];
  (void)snprintf(local, sizeof local, "%.*g", precision, value);
  size_t length = 0;
  for (const char *at = local; *at != '\0'; at++) {
    if (is_digit(*at) || *at == '-' || *at == '+' || *at == 'e') {
      text[length++] = *at;
    } else if (length > 0 && text[length - 1] != '.') {
      text[length++] = '.';
    }
  }
  text[length] = '\0';
}

const char *cn_format_double(double value, char text[CN_NUMBER_TEXT]) {
  if (!isfinite(value)) {
    const char *infinity = value < 0 ? "-inf" : "inf";
    (void)snprintf(text, CN_NUMBER_TEXT, "%s", isnan(value) ? "nan" : infinity);
    return text;
  }
  for (int precision = 15; precision <= 17; precision++) {
    double back = 0;
    print_digits(value, precision, text);
    if (cn_parse_double(text, &back) && back == value) {
      break;
    }
  }
  return text;
}
