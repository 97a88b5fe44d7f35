#include "condnet.h"

const char *condnet_version(void) { return CONDNET_VERSION; }

const char *condnet_backends(void) { return CONDNET_BACKENDS; }
