/* The keywords on what a file leaves unsaid. */
#ifndef CN_READERS_FRAME_SETTINGS_H
#define CN_READERS_FRAME_SETTINGS_H

#include "base/keywords.h"
#include "options/options.h"
#include "readers/frame/names.h"

/* Either a list in the file's order, or roles for some of the file's own names. */
typedef struct ColumnChoice {
  char list[CN_PATH_TEXT];              /* "id,x,y,-,radius"; empty: not given */
  char name[ROLE_COUNT][CN_QUOTE_TEXT]; /* empty: by the usual names; "-": no column */
} ColumnChoice;

/* Which files are pieces of the same frames. */
typedef enum PieceRule {
  PIECES_AUTO,
  PIECES_NONE,
  PIECES_PARTICLES,
  PIECES_CONTACTS,
  PIECES_BOTH
} PieceRule;

typedef struct ReaderSettings {
  const struct Format *format; /* NULL: by content */
  int dim;                     /* 0: by content */
  ColumnChoice columns, contact_columns;
  int box_axes; /* 0, 2 or 3 */
  double box[3][2];
  bool has_tilt;
  double tilt[3]; /* xy xz yz */
  bool has_periodic;
  int periodic[3];
  double radius_factor; /* 0: not given */
  double rounding;      /* negative: from the digits */
  int64_t first_frame, last_frame, frame_stride;
  char contacts[CN_PATH_TEXT]; /* empty: none */
  PieceRule pieces;
  bool has_radius;      /* the keyword gives one, which goes before a format's default size */
  bool skips_bonds;     /* no keyword uses them */
  bool wants_molecules; /* a keyword does, so a column without a name may be them */
} ReaderSettings;

ReaderSettings cn_settings_default(void);
/* Whether --frames selects the frame of this index. */
bool cn_settings_want_frame(const ReaderSettings *settings, int64_t index);
/* As condnet_options_parse. */
CondnetStatus cn_settings_parse(ReaderSettings *settings, int count, const char *const *words,
                                int *used, CondnetError *error);
/* What no single keyword can tell. */
CondnetStatus cn_settings_check(const ReaderSettings *settings, CondnetError *error);

/* On the particles' files, and on a file of contacts. */
extern const Keyword cn_reader_keywords[], cn_contact_file_keywords[];

#endif
