/* The file formats. A new one is one file here and one row in formats.c. */
#ifndef CN_READERS_FORMATS_FORMATS_H
#define CN_READERS_FORMATS_FORMATS_H

#include "readers/scan.h"

enum { CN_MOST_FORMATS = 32 };

typedef struct Format {
  const char *name;
  /* One of these two. `line` is the first that is not blank; cn_line_after gives more. */
  bool (*recognise_text)(const char *line);
  bool (*recognise_bytes)(const unsigned char *bytes, size_t size);
  /* Reads one frame: fills scan->head, sets scan->layout, and keeps the rows. */
  CondnetStatus (*read)(Scan *scan);
  bool states_count;    /* of its rows, so a frame that is cut off shows as one */
  bool ends_every_line; /* so a last row without a line end is suspect */
} Format;

/* In the order in which they are tried, ending with NULL. */
extern const Format *const cn_particle_formats[CN_MOST_FORMATS];

extern const Format cn_format_cfg, cn_format_data, cn_format_dump, cn_format_edem, cn_format_fstat,
    cn_format_mercury, cn_format_table, cn_format_vtk, cn_format_xyz, cn_format_xyzd,
    cn_format_yade, cn_format_yaml;

/* Sets scan->format for the source that was just opened, and starts scan->lines if it is text. */
CondnetStatus cn_format_choose(Scan *scan);

#endif
