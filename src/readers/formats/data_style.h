/* The columns of the Atoms section of a LAMMPS data file. */
#ifndef CN_READERS_FORMATS_DATA_STYLE_H
#define CN_READERS_FORMATS_DATA_STYLE_H

#include "readers/parser/frame_parser.h"

/* What the file says before that section. */
typedef struct DataHeader {
  int64_t atoms, bonds, ellipsoids, lines;
  double bounds[3][2], tilt[3];
  bool has_masses, has_shapes, has_bond_types;
  bool has_molecules;      /* as it has bond types, or the user asks for bodies */
  bool is_from_write_data; /* which always gives image flags */
  bool has_guessed_sizes;  /* the sub-styles of hybrid were told from the values */
} DataHeader;

/* Sets the layout from the current line, "Atoms", and the rows in view, and moves to the first. */
CondnetStatus cn_data_set_layout(FrameParser *parser, DataHeader *header);

#endif
