/* Which field of a row is which. */
#ifndef CN_READERS_FRAME_ROW_LAYOUT_H
#define CN_READERS_FRAME_ROW_LAYOUT_H

#include "readers/frame/frame_head.h"
#include "readers/frame/settings.h"

typedef struct RowLayout {
  int count;      /* fields in a row */
  int least;      /* a row may end after this many */
  char separator; /* as for cn_field_next */
  uint8_t role[CN_MOST_COLUMNS];
  int column[ROLE_COUNT];    /* -1: none */
  double factor[ROLE_COUNT]; /* to the unit of x, or to radians */
  int twin[ROLE_COUNT];      /* a later column of the same name, which must agree; 0: none */
  bool has_twins;
  bool lacks_turn;      /* so an ellipsoid that is no sphere is refused */
  bool may_have_halves; /* as in FrameHead */
  unsigned computed;    /* the extras whose columns come from a compute of LAMMPS */
  unsigned extras;
  bool is_scaled[3];
  double common_radius; /* of rows that have none; 0: not stated */
  int32_t common_type;  /* likewise */
  char text[CN_STATEMENT_TEXT];
  char units[CN_STATEMENT_TEXT / 2]; /* a statement, or empty */
} RowLayout;

#endif
