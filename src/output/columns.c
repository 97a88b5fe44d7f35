#include "output/columns.h"

#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>

typedef enum ColumnType { COLUMN_REAL, COLUMN_INT, COLUMN_INT64 } ColumnType;

typedef struct Column {
  const char *name;
  size_t offset;
  ColumnType type;
  bool measured; /* false: known even if the run failed */
} Column;

/* clang-format off */
#define GIVEN(name, member, type) {name, offsetof(Row, member), type, false}
#define MEASURE(name, member, type) {name, offsetof(Row, result.member), type, true}
#define REAL(name, member) MEASURE(name, member, COLUMN_REAL)
/* NOLINTBEGIN(bugprone-macro-parentheses): T names a member */
#define TENSOR(T) REAL(#T "xx", T[0]), REAL(#T "yy", T[1]), REAL(#T "zz", T[2]), \
                  REAL(#T "xy", T[3]), REAL(#T "xz", T[4]), REAL(#T "yz", T[5])
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

static const Column columns[] = {
    GIVEN("step", result.step, COLUMN_INT64),
    GIVEN("time", result.time, COLUMN_REAL),
    MEASURE("particles", particles, COLUMN_INT64),
    MEASURE("contacts", contacts, COLUMN_INT64),
    MEASURE("sampled", sampled, COLUMN_INT64),
    REAL("z", z),
    REAL("volume", volume),
    TENSOR(K),
    TENSOR(A),
    TENSOR(Klat),
    TENSOR(Kaff),
    MEASURE("spans_x", spans[0], COLUMN_INT),
    MEASURE("spans_y", spans[1], COLUMN_INT),
    MEASURE("spans_z", spans[2], COLUMN_INT),
    REAL("error", error),
    GIVEN("dim", result.dim, COLUMN_INT),
    REAL("K", scalar),
    REAL("solid_fraction", solid_fraction),
    MEASURE("clusters", clusters, COLUMN_INT64),
    MEASURE("backbone", backbone, COLUMN_INT64),
    REAL("backbone_share", backbone_share),
    REAL("K1", K_values[0]),
    REAL("K2", K_values[1]),
    REAL("K3", K_values[2]),
    REAL("A1", A_values[0]),
    REAL("A2", A_values[1]),
    REAL("A3", A_values[2]),
    REAL("angle", angle),
    REAL("plate_conductance", plate_conductance),
    GIVEN("strain_xy", strain[0], COLUMN_REAL),
    GIVEN("strain_xz", strain[1], COLUMN_REAL),
    GIVEN("strain_yz", strain[2], COLUMN_REAL),
    GIVEN("box_lx", box.length[0], COLUMN_REAL),
    GIVEN("box_ly", box.length[1], COLUMN_REAL),
    GIVEN("box_lz", box.length[2], COLUMN_REAL),
    GIVEN("box_xy", box.tilt[0], COLUMN_REAL),
    GIVEN("box_xz", box.tilt[1], COLUMN_REAL),
    GIVEN("box_yz", box.tilt[2], COLUMN_REAL),
    REAL("window_xlo", window_lo[0]),
    REAL("window_xhi", window_hi[0]),
    REAL("window_ylo", window_lo[1]),
    REAL("window_yhi", window_hi[1]),
    REAL("window_zlo", window_lo[2]),
    REAL("window_zhi", window_hi[2]),
    MEASURE("iterations", iterations, COLUMN_INT),
    MEASURE("warnings", warning_count, COLUMN_INT),
};

int cn_column_count(void) { return (int)(sizeof columns / sizeof *columns); }

const char *cn_column_name(int column) { return columns[column].name; }

bool cn_result_failed(const CondnetResult *result) {
  return isnan(result->scalar) && isnan(result->z);
}

const char *cn_column_format(const Row *row, int column, char text[CN_NUMBER_TEXT]) {
  if (column >= cn_column_count() || (columns[column].measured && cn_result_failed(&row->result))) {
    return cn_format_double(NAN, text);
  }
  const void *value = (const char *)row + columns[column].offset;
  if (columns[column].type == COLUMN_REAL) {
    return cn_format_double(*(const double *)value + 0.0, text); /* -0 + 0 is 0 */
  }
  snprintf(text, CN_NUMBER_TEXT, "%" PRId64,
           columns[column].type == COLUMN_INT ? *(const int *)value : *(const int64_t *)value);
  return text;
}

bool cn_column_parse(Row *row, int column, const char *text) {
  double real = 0;
  if (!cn_parse_double(text, &real)) {
    return false;
  }
  if (column >= cn_column_count()) {
    return true;
  }
  void *value = (char *)row + columns[column].offset;
  int64_t whole = 0;
  if (columns[column].type == COLUMN_REAL) {
    *(double *)value = real;
  } else if (!cn_parse_integer(text, &whole)) {
    return columns[column].measured && isnan(real);
  } else if (columns[column].type == COLUMN_INT) {
    *(int *)value = (int)whole;
  } else {
    *(int64_t *)value = whole;
  }
  return true;
}
