/* What a frame has beside its rows. Plain data, the same on every rank. */
#ifndef CN_READERS_FRAME_FRAME_HEAD_H
#define CN_READERS_FRAME_FRAME_HEAD_H

#include <math.h>

#include "base/error.h"
#include "readers/frame/digits.h"
#include "readers/frame/names.h"

enum { CN_STATEMENT_TEXT = 512 };

/* The arrays that only some files fill. */
enum {
  EXTRA_MOLECULE = 1,
  EXTRA_IMAGE = 2,
  EXTRA_SEMI_AXES = 4,
  EXTRA_QUATERNION = 8,
  EXTRA_LENGTH = 16,
  EXTRA_AXIS = 32
};

typedef struct FileBox {
  bool is_known, states_periodic;
  bool states_vectors; /* and not bounds, so an edge may point down an axis */
  bool lacks_origin;   /* so it is taken to be 0 */
  int periodic[3];
  double origin[3], cell[3][3];
  int64_t line; /* where the file gives it */
} FileBox;

typedef struct FrameHead {
  int64_t line; /* 0 in a binary file */
  int64_t rows; /* on all ranks */
  bool has_step;
  int64_t step;
  double time; /* NaN: not stated */
  FileBox box;
  int64_t first_id; /* of the first row, where rows have none */
  bool has[ROLE_COUNT];
  unsigned extras; /* the further arrays of the store that it fills */
  bool is_scaled[3];
  double factor[QUANTITY_COUNT]; /* from the file's numbers to lengths, radii and radians */
  double strain;                 /* NaN: not stated */
  bool types_are_names;
  bool is_bonded, is_granular;
  bool marks_clumps_by_zero; /* a row of radius 0 is the centre of a clump */
  bool has_unlisted_clumps;  /* the file does not say which particles form one */
  unsigned unturned;         /* the extras that are in LAMMPS's own frame, and not the box's */
  bool may_have_halves;      /* nothing says that its ellipsoids' measures are diameters */
  int32_t type_count, bond_type_count; /* 0: not stated */
  char columns[CN_STATEMENT_TEXT];
  char details[CN_STATEMENT_TEXT];
} FrameHead;

static inline bool cn_head_is_dated(const FrameHead *head) {
  return head->has_step || isfinite(head->time) || isfinite(head->strain);
}

/* Without overflow, as a file may hold any numbers. */
static inline double cn_vector_length(const double v[3]) { return hypot(hypot(v[0], v[1]), v[2]); }

/* Adds to the frame's statement of how it was read. */
void cn_head_state(FrameHead *head, const char *format, ...) CN_PRINTF(2, 3);

#endif
