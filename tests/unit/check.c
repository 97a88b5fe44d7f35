#include "check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void check_near(double actual, double expected, double tolerance, const char *name,
                const char *file, int line) {
  if (!(fabs(actual - expected) <= tolerance)) {
    print_error("%s is %.17g, not within %g of %.17g\n", name, actual, tolerance, expected);
    _fail(file, line);
  }
}

void check_tensor(const double actual[6], const double expected[6], double tolerance,
                  const char *name, const char *file, int line) {
  double largest = 0;
  for (int k = 0; k < 6; k++) {
    largest = fmax(largest, fabs(expected[k]));
  }
  for (int k = 0; k < 6; k++) {
    check_near(actual[k], expected[k], tolerance * largest, name, file, line);
  }
}

void check_contains(const char *text, const char *part, const char *file, int line) {
  if (!strstr(text, part)) {
    print_error("\"%s\" does not contain \"%s\"\n", text, part);
    _fail(file, line);
  }
}

static void *present(void *block) {
  if (!block) {
    abort();
  }
  return block;
}

void *must_allocate(int64_t count, size_t size) { return present(calloc((size_t)count + 1, size)); }

void *must_resize(void *block, int64_t count, size_t size) {
  return present(realloc(block, ((size_t)count + 1) * size));
}
