/* libFuzzer's entry. CONDNET_FUZZ_TARGET names the target. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  const char *name = getenv("CONDNET_FUZZ_TARGET");
  for (const FuzzTarget *target = fuzz_targets; name && target->name; target++) {
    if (strcmp(name, target->name) == 0) {
      target->run(name, bytes, size);
      return 0;
    }
  }
  fputs("CONDNET_FUZZ_TARGET must name a folder of tests/fuzz/inputs\n", stderr);
  abort();
}
