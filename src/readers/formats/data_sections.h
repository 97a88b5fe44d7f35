/* The sections of a LAMMPS data file other than Atoms. */
#ifndef CN_READERS_FORMATS_DATA_SECTIONS_H
#define CN_READERS_FORMATS_DATA_SECTIONS_H

#include "readers/formats/data_style.h"

bool cn_data_starts_section(const char *line, const char *name);

/* Reads the section that the current line starts, if it is one that matters, and moves past it.
 * Any other line is skipped. The header's counts of bonds and ellipsoids go down to 0. */
CondnetStatus cn_data_read_section(FrameParser *parser, DataHeader *header, TypeNames *bond_labels);

#endif
