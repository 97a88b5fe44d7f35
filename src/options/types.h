/* Values by type, or by pair of types, given for LAMMPS's ranges: N, *, *N, N* and M*N. */
#ifndef CN_OPTIONS_TYPES_H
#define CN_OPTIONS_TYPES_H

#include "base/words.h"

enum { CN_MAX_TYPE_RULES = 256 };

/* An open end is INT32_MIN or INT32_MAX. */
typedef struct TypeRange {
  int32_t first, last;
} TypeRange;

#define CN_ALL_TYPES ((TypeRange){INT32_MIN, INT32_MAX})

typedef struct TypeRule {
  TypeRange types[2]; /* the second only for a pair */
  double value;
} TypeRule;

/* Where rules overlap, the last one holds. */
typedef struct TypeTable {
  int count;
  TypeRule rule[CN_MAX_TYPE_RULES];
} TypeTable;

static inline bool cn_range_has(TypeRange range, int32_t type) {
  return range.first <= type && type <= range.last;
}

static inline double cn_types_value(const TypeTable *table, int32_t type, double otherwise) {
  for (int k = table->count - 1; k >= 0; k--) {
    if (cn_range_has(table->rule[k].types[0], type)) {
      return table->rule[k].value;
    }
  }
  return otherwise;
}

/* Of the two types in either order. */
double cn_types_pair_value(const TypeTable *table, int32_t a, int32_t b, double otherwise);

/* Of all rules; 0 if there is none. */
double cn_types_largest(const TypeTable *table);

/* False unless all of `text` is a range that holds a type. */
bool cn_range_parse(const char *text, TypeRange *range);

/* Takes one or two ranges and then a value, and adds their rule. */
CondnetStatus cn_types_read(Words *words, TypeTable *table, int ranges, const char *value_name,
                            NumberRange allowed);

/* The two halves of that, for a value that is no number. */
CondnetStatus cn_range_read(Words *words, const char *name, TypeRange *range);
CondnetStatus cn_types_add(const Words *words, TypeTable *table, TypeRule rule);

/* Fails if a rule of `keyword` names a type, of atom or bond, that is not from `least` to `most`.
 */
CondnetStatus cn_types_check(const TypeTable *table, const char *keyword, const char *of,
                             int32_t least, int32_t most, CondnetError *error);

#endif
