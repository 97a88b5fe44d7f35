/* The file formats. */
#ifndef CN_READERS_FORMATS_FORMATS_H
#define CN_READERS_FORMATS_FORMATS_H

#include "readers/parser/parser.h"

/* ---- Formats ----
 * The file formats. A new one is one file here and one row in formats.c. */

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

/* ---- Table ----
 * Plain tables. */

/* Columns without names are ASSUMED if there are more than two, and --columns does not list them.
 */
typedef enum Naming { NAMED, UNNAMED, ASSUMED } Naming;

/* Finds the header and the separator, sets the layout, and moves to the first row. */
CondnetStatus cn_table_read_header(FrameParser *parser, Naming *naming);
bool cn_table_names_columns(const FrameParser *parser, const char *line);
/* The same, but a comment must also have a name for each field of a row. */
bool cn_table_repeats_header(const FrameParser *parser, const char *line);

/* Reads rows up to the file's end, a new step or time, or a line that `starts_frame`. */
CondnetStatus cn_table_read_rows(FrameParser *parser, bool (*starts_frame)(const char *line));

bool cn_table_is_comment(const char *line);
/* True for "TIME:,0.5", which EDEM puts above each frame. */
bool cn_table_time_line(const char *line, double *time);

typedef enum InstantKind { INSTANT_STEP, INSTANT_TIME, INSTANT_OTHER, INSTANT_KINDS } InstantKind;

/* True for any other line that dates the rows below it (table_instants.c). */
bool cn_table_instant(const char *line, InstantKind *kind, double *value);

/* What a line holds if it is split at one separator. */
typedef struct FieldCounts {
  char separator;
  int fields;
  int filled; /* the fields up to the last that is not empty */
  int numbers, words;
} FieldCounts;

FieldCounts cn_table_count_fields(const char *line, char separator);
/* For the separator that gives the most numbers. */
FieldCounts cn_table_best_counts(const char *line);
static inline bool cn_table_is_row(FieldCounts counts) {
  return counts.numbers >= 2 && counts.numbers >= counts.words;
}

#endif
