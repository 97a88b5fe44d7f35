/* VTK allocates what a file claims before reading it, and some builds of it abort if that fails. */
#ifndef CN_READERS_FORMATS_VTK_COUNTS_H
#define CN_READERS_FORMATS_VTK_COUNTS_H

#include <stdbool.h>

#include "condnet.h"

/* Refuses a count that a file of this size cannot hold. A '\0' must follow the bytes. */
CondnetStatus cn_vtk_check_counts(const char *bytes, size_t size, bool is_xml, CondnetError *error);

#endif
