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
__attribute__((noinline)) static double convert_any(const char *digits, const char *end,
                                                    int64_t power) {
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
// clang-format off
#define POWERS_OF_FIVE(F) \
  F(1) F(5) F(25) F(125) F(625) F(3125) F(15625) F(78125) F(390625) F(1953125) F(9765625) \
  F(48828125) F(244140625) F(1220703125) F(6103515625) F(30517578125) F(152587890625) \
  F(762939453125) F(3814697265625) F(19073486328125) F(95367431640625) F(476837158203125) \
  F(2384185791015625) F(11920928955078125) F(59604644775390625) F(298023223876953125) \
  F(1490116119384765625) F(7450580596923828125)
#define ROW(n) {n, __builtin_clzll(n), (((__uint128_t)1 << (127 - __builtin_clzll(n))) - 1) / (n)},
// clang-format on

static const struct {
  uint64_t value;
  int shift;           /* that sets the top bit of the value */
  uint64_t reciprocal; /* 2^127 / (value << shift), rounded down */
} five_to[WORD_POWER + 1] = {POWERS_OF_FIVE(ROW)};

static double power_of_two(int exponent) {
  const uint64_t bits = (uint64_t)(exponent + 1023) << 52;
  double value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* digits / 5^k, rounded once. */
static inline double divide(uint64_t digits, int k) {
  const int shift = __builtin_clzll(digits);
  const uint64_t top = digits << shift;
  /* An integer of 62 or 63 bits, which is less than 2 below the true quotient. */
  uint64_t quotient = (uint64_t)((__uint128_t)top * five_to[k].reciprocal >> 65);
  const uint64_t half_ulp = UINT64_C(256) << (quotient >> 62);
  if (((half_ulp - quotient) & (2 * half_ulp - 1)) < 2) {
    /* A tie may lie between the two. The last bit of the exact quotient stands for the remainder.
     */
    const uint64_t bottom = five_to[k].value << five_to[k].shift;
    quotient = (uint64_t)(((__uint128_t)top << 62) / bottom);
    quotient |= (__uint128_t)quotient * bottom != (__uint128_t)top << 62;
  }
  return (double)(int64_t)quotient * power_of_two(five_to[k].shift - shift - 62);
}

/* digits * 10^power = digits * 5^power * 2^power; false if that takes more than 128 bits. */
static inline bool convert_short(uint64_t digits, int64_t power, double *value) {
  if (digits == 0) {
    *value = 0;
    return true;
  }
  if (power < -WORD_POWER || power > WORD_POWER) {
    return false;
  }
  *value =
      power_of_two((int)power) * (power > 0 ? (double)((__uint128_t)digits * five_to[power].value)
                                            : divide(digits, (int)-power));
  return true;
}
#else
#define convert_short(digits, power, value) false
#endif

/* Appends the digits that start the 8 bytes at `text` to *sum, all at once; returns how many. */
static inline int take_digits(const char *text, uint64_t *sum) {
  static const uint64_t TEN_TO[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
  const uint64_t each_byte = UINT64_C(0x0101010101010101);
  uint64_t bytes = 0;
  memcpy(&bytes, text, sizeof bytes);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  bytes = __builtin_bswap64(bytes);
#endif
  bytes ^= '0' * each_byte;
  const uint64_t above_nine = (bytes | (bytes + 6 * each_byte)) & 0xf0 * each_byte;
  const int count = above_nine ? __builtin_ctzll(above_nine) / 8 : 8;
  bytes = bytes << (32 - 4 * count) << (32 - 4 * count); /* zeros come in as leading digits */
  bytes = (bytes * 10 + (bytes >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
  bytes = (bytes * 100 + (bytes >> 16)) & UINT64_C(0x0000ffff0000ffff);
  bytes = (bytes * 10000 + (bytes >> 32)) & UINT64_C(0xffffffff);
  *sum = *sum * TEN_TO[count] + bytes;
  return count;
}

/* Appends a run of digits to *digits, modulo 2^64. */
static inline const char *scan_digits(const char *at, uint64_t *digits) {
  for (; is_digit(*at); at++) {
    *digits = *digits * 10 + (uint64_t)(*at - '0');
  }
  return at;
}

/* The same for a long run. The bytes before `limit` may be read. */
static inline const char *scan_many_digits(const char *at, const char *limit, uint64_t *digits) {
  for (; limit - at >= 8; at += 8) {
    const int count = take_digits(at, digits);
    if (count < 8) {
      return at + count;
    }
  }
  return scan_digits(at, digits);
}

static inline bool fits_word(const char *start, const char *end, bool has_point) {
  if (end - start - has_point <= WORD_DIGITS) {
    return true;
  }
  for (; start < end && (*start == '0' || *start == '.'); start++) {
    has_point = has_point && *start != '.';
  }
  return end - start - has_point <= WORD_DIGITS;
}

static const char *scan_magnitude(const char *start, const char *limit, double *value) {
  uint64_t digits = 0;
  int64_t power = 0;
  const char *at = scan_digits(start, &digits);
  const bool has_point = *at == '.';
  if (has_point) {
    const char *fraction = at + 1;
    at = scan_many_digits(fraction, limit, &digits);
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

const char *cn_scan_double_within(const char *text, const char *limit, double *value) {
  double magnitude = 0;
  const char *end = scan_magnitude(text + (*text == '-' || *text == '+'), limit, &magnitude);
  if (end != NULL) {
    *value = *text == '-' ? -magnitude : magnitude;
  }
  return end;
}

const char *cn_scan_double(const char *text, double *value) {
  return cn_scan_double_within(text, text, value);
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
