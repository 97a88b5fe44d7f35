#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "options/options.h"

enum { RANGE_TEXT = 64 };

double cn_types_pair_value(const TypeTable *table, int32_t a, int32_t b, double otherwise) {
  for (int k = table->count - 1; k >= 0; k--) {
    const TypeRange *types = table->rule[k].types;
    if ((cn_range_has(types[0], a) && cn_range_has(types[1], b)) ||
        (cn_range_has(types[0], b) && cn_range_has(types[1], a))) {
      return table->rule[k].value;
    }
  }
  return otherwise;
}

double cn_types_largest(const TypeTable *table) {
  double largest = 0;
  for (int k = 0; k < table->count; k++) {
    largest = table->rule[k].value > largest ? table->rule[k].value : largest;
  }
  return largest;
}

static bool parse_type(const char *text, int32_t *type) {
  int64_t number = 0;
  if (!cn_parse_integer(text, &number) || number < 0 || number > INT32_MAX) {
    return false;
  }
  *type = (int32_t)number;
  return true;
}

bool cn_range_parse(const char *text, TypeRange *range) {
  char copy[RANGE_TEXT];
  if (snprintf(copy, sizeof copy, "%s", text) >= RANGE_TEXT) {
    return false;
  }
  char *star = strchr(copy, '*');
  if (!star) {
    return parse_type(copy, &range->first) && parse_type(copy, &range->last);
  }
  *star = '\0';
  *range = CN_ALL_TYPES;
  return (star == copy || parse_type(copy, &range->first)) &&
         (star[1] == '\0' || parse_type(star + 1, &range->last)) && range->first <= range->last;
}

CondnetStatus cn_range_read(Words *words, const char *name, TypeRange *range) {
  char text[RANGE_TEXT];
  CN_TRY(cn_words_text(words, name, text, sizeof text));
  return cn_range_parse(text, range)
             ? CONDNET_OK
             : cn_words_refuse(words, name, "a whole number, or a range such as 1*3, 2*, *2 or *");
}

CondnetStatus cn_types_read(Words *words, TypeTable *table, int ranges, const char *value_name,
                            NumberRange allowed) {
  TypeRule rule = {{CN_ALL_TYPES, CN_ALL_TYPES}, 0};
  CN_TRY(cn_range_read(words, ranges == 2 ? "ITYPES" : "TYPES", &rule.types[0]));
  if (ranges == 2) {
    CN_TRY(cn_range_read(words, "JTYPES", &rule.types[1]));
  }
  CN_TRY(cn_words_number(words, value_name, allowed, &rule.value));
  return cn_types_add(words, table, rule);
}

CondnetStatus cn_types_add(const Words *words, TypeTable *table, TypeRule rule) {
  int kept = 0;
  for (int k = 0; k < table->count; k++) {
    if (memcmp(table->rule[k].types, rule.types, sizeof rule.types) != 0) {
      table->rule[kept++] = table->rule[k];
    }
  }
  if (kept == CN_MAX_TYPE_RULES) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE,
                   "%s: at most %d types or ranges can be given a value", words->keyword,
                   CN_MAX_TYPE_RULES);
  }
  table->rule[kept] = rule;
  table->count = kept + 1;
  return CONDNET_OK;
}

CondnetStatus cn_types_check(const TypeTable *table, const char *keyword, const char *of,
                             int32_t least, int32_t most, CondnetError *error) {
  for (int k = 0; k < 2 * table->count; k++) {
    const TypeRange range = table->rule[k / 2].types[k % 2];
    const bool low = range.first != INT32_MIN && (range.first < least || range.first > most);
    const bool high = range.last != INT32_MAX && (range.last < least || range.last > most);
    if (low || high) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "%s %d: the %s types are %d to %d", keyword,
                     (int)(low ? range.first : range.last), of, (int)least, (int)most);
    }
  }
  return CONDNET_OK;
}
