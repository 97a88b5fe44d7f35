/* The parsers as fuzz targets. Each aborts on a broken promise; the sanitizers see the rest. */
#ifndef CN_TESTS_FUZZ_TARGETS_H
#define CN_TESTS_FUZZ_TARGETS_H

#include "condnet.h"

typedef struct FuzzTarget {
  const char *name; /* also its folder in inputs/ */
  /* Returns what the parser made of the bytes. May write files in the working directory. */
  CondnetStatus (*run)(const char *name, const uint8_t *bytes, size_t size);
} FuzzTarget;

/* Ends with a NULL name. */
extern const FuzzTarget fuzz_targets[];

#endif
