/* Failures as a status and a message. */
#ifndef CN_BASE_ERROR_H
#define CN_BASE_ERROR_H

#include "condnet.h"

#define CN_PRINTF(text, first) __attribute__((format(printf, text, first)))

/* Writes the message (if `error` is not NULL) and returns `status`. */
CondnetStatus cn_fail(CondnetError *error, CondnetStatus status, const char *format, ...)
    CN_PRINTF(3, 4);

/* Returns from the caller unless the call succeeds. */
#define CN_TRY(call)                            \
  do {                                          \
    const CondnetStatus cn_try_status = (call); \
    if (cn_try_status != CONDNET_OK) {          \
      return cn_try_status;                     \
    }                                           \
  } while (0)

#endif
