/* A generated packing as a file, in the format that its extension names. */
#ifndef CN_CLI_GENERATE_FILES_H
#define CN_CLI_GENERATE_FILES_H

#include "condnet.h"

/* For use before long work. "-" is a dump on standard output. */
CondnetStatus cli_check_packing_path(const char *path, CondnetError *error);
CondnetStatus cli_write_packing(const CondnetFrame *frame, const char *path, CondnetError *error);

#endif
