#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

CondnetStatus cn_fail(CondnetError *error, CondnetStatus status, const char *format, ...) {
  if (error) {
    va_list values;
    va_start(values, format);
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
  }
  return status;
}
