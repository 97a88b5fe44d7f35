/* Numbers as text, against the C library in the "C" locale. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* cmocka.h needs the headers above. */
#include <cmocka.h>

#include "base/number.h"

static uint64_t next_bits(uint64_t *state) {
  *state ^= *state << 13;
  *state ^= *state >> 7;
  *state ^= *state << 17;
  return *state;
}

static void assert_reads_as_strtod(const char *text) {
  double value = 0;
  const double expected = strtod(text, NULL);
  if (!cn_parse_double(text, &value) || value != expected || signbit(value) != signbit(expected)) {
    fail_msg("%s read as %a, not %a", text, value, expected);
  }
  char row[1200];
  const int length = snprintf(row, sizeof row, "%s\xff 1234567890", text);
  if (cn_scan_double_within(row, row + length, &value) != row + strlen(text) || value != expected) {
    fail_msg("%s read in a row as %a, not %a", text, value, expected);
  }
}

static void random_decimals_round_as_strtod(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int i = 0; i < 200000; i++) {
    char text[64];
    const uint64_t digits = next_bits(&seed) >> (next_bits(&seed) % 64);
    const int power = (int)(next_bits(&seed) % 70) - 35;
    (void)snprintf(text, sizeof text, "%llue%d", (unsigned long long)digits, power);
    assert_reads_as_strtod(text);
    (void)snprintf(text, sizeof text, "%.17g", ldexp((double)digits, power - 40));
    assert_reads_as_strtod(text);
  }
}

static void ties_go_to_even(void **state) {
  (void)state;
  uint64_t seed = 2;
  for (int i = 0; i < 20000; i++) {
    const unsigned long long whole = (next_bits(&seed) >> 12) | (1ULL << 52);
    const char *const halves[] = {"5", "499", "501", "50000000000000000000000001"};
    for (int k = 0; k < 4; k++) {
      char text[64];
      (void)snprintf(text, sizeof text, "%llu.%s", whole, halves[k]);
      assert_reads_as_strtod(text);
    }
  }
  for (int i = 0; i < 50000; i++) { /* 19 digits of a tie, which lie just beside it */
    const long double tie = (long double)(next_bits(&seed) >> 10 | 1ULL << 53 | 1);
    char text[64];
    (void)snprintf(text, sizeof text, "%.18Le", ldexpl(tie, (int)(next_bits(&seed) % 90) - 80));
    assert_reads_as_strtod(text);
  }
  char far_digit[1100];
  (void)snprintf(far_digit, sizeof far_digit, "4503599627370496.5%01000d", 1);
  assert_reads_as_strtod(far_digit);
}

static void edges_are_read(void **state) {
  (void)state;
  const char *texts[] = {
      "-0", "+.5", "5.", "1e400", "4.9e-324", "1e-400", "0e99999999999999999999"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
    assert_reads_as_strtod(texts[i]);
  }
  assert_reads_as_strtod("-Infinity");
  assert_reads_as_strtod("0.000000000000000000000012345678901234567");
  assert_reads_as_strtod("18446744073709551616");
}

static void other_text_is_refused(void **state) {
  (void)state;
  const char *texts[] = {"", ".", "-", "e5", "1e", "1e+", "1,5", " 1", "1 ", "0x10", "1.2.3", "in"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
    double value = 0;
    int64_t integer = 0;
    assert_false(cn_parse_double(texts[i], &value));
    assert_false(cn_parse_integer(texts[i], &integer));
  }
}

static void integers_use_all_64_bits(void **state) {
  (void)state;
  int64_t value = 0;
  assert_true(cn_parse_integer("9223372036854775807", &value) && value == INT64_MAX);
  assert_true(cn_parse_integer("-9223372036854775808", &value) && value == INT64_MIN);
  assert_false(cn_parse_integer("9223372036854775808", &value));
  assert_false(cn_parse_integer("18446744073709551617", &value));
}

static void formatted_numbers_read_back(void **state) {
  (void)state;
  char text[CN_NUMBER_TEXT];
  assert_string_equal(cn_format_double(0.1, text), "0.1");
  assert_string_equal(cn_format_double(-NAN, text), "nan");
  assert_string_equal(cn_format_double(-INFINITY, text), "-inf");
  uint64_t seed = 3;
  for (int i = 0; i < 20000; i++) {
    const uint64_t bits = next_bits(&seed);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    assert_true(isnan(value) || strtod(cn_format_double(value, text), NULL) == value);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(random_decimals_round_as_strtod),
                                     cmocka_unit_test(ties_go_to_even),
                                     cmocka_unit_test(edges_are_read),
                                     cmocka_unit_test(other_text_is_refused),
                                     cmocka_unit_test(integers_use_all_64_bits),
                                     cmocka_unit_test(formatted_numbers_read_back)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
