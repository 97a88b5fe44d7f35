/* An output must never replace an input. */
#ifndef CN_OUTPUT_OVERWRITE_H
#define CN_OUTPUT_OVERWRITE_H

#include "output/files.h"

/* Fails if the `csv` or `vtk` of the options could write over `input`. */
CondnetStatus cn_output_spares(const CondnetOptions *options, const char *input,
                               CondnetError *error);

#endif
