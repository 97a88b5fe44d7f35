/* The file formats. A new one is one file here and one row in formats.c. */
#ifndef CN_READERS_FORMATS_FORMATS_H
#define CN_READERS_FORMATS_FORMATS_H

#include "readers/parser/frame_parser.h"

enum { CN_MOST_FORMATS = 32 };

typedef struct Format {
  const char *name;
  /* One or both. `line` is the first that is not blank; cn_line_after gives more. */
  bool (*recognise_text)(const char *line);
  bool (*recognise_bytes)(const unsigned char *bytes, size_t size);
  /* For a file of bare numbers, whose name is all that tells it from a table. */
  bool (*recognise_name)(const char *name, const char *line);
  /* Judges a file whose commas or semicolons are read as blanks; NULL: they are never. */
  bool (*recognise_respaced)(const char *line);
  /* Reads one frame: fills parser->head, sets parser->layout, and keeps the rows. */
  CondnetStatus (*read)(FrameParser *parser);
  /* True for a line that can be no row, and follows the last; may be NULL. */
  bool (*ends_rows)(const char *line);
  bool names_attributes; /* so columns of one name are the same */
  bool states_count;     /* of its rows, so a frame that is cut off shows as one */
  bool ends_every_line;  /* so a last row without a line end is suspect */
  bool has_pieces;       /* its writer may give each rank a file */
  bool is_unmistakable;  /* so it is looked for below a title too */
  bool reads_comments;   /* so a '#' line after a frame may start the next */
  bool holds_frames;     /* in its memory or by an index, so only file_is_done ends them */
} Format;

/* In the order in which they are tried, ending with NULL. */
extern const Format *const cn_particle_formats[CN_MOST_FORMATS];

extern const Format cn_format_binary, cn_format_cfg, cn_format_data, cn_format_dump, cn_format_edem,
    cn_format_esys, cn_format_foam, cn_format_fstat, cn_format_gsd, cn_format_kratos,
    cn_format_lf_dem, cn_format_local_rows, cn_format_mercury, cn_format_mercury_restart,
    cn_format_mfix, cn_format_musen, cn_format_rockable, cn_format_table, cn_format_vtk,
    cn_format_xyz, cn_format_xyzd, cn_format_yade, cn_format_yaml;

/* Sets parser->file.format for the source that was just opened, and starts parser->input.lines if
 * it is text. */
CondnetStatus cn_format_choose(FrameParser *parser);

#endif
