/* What the name of a column says: its role and its unit. */
#ifndef CN_READERS_FRAME_NAMES_H
#define CN_READERS_FRAME_NAMES_H

#include "readers/text/fields.h"

enum {
  CN_MOST_COLUMNS = 1024,
  CN_SURE_MERIT = 5 /* below this a name such as "px" may mean something else */
};

typedef enum ColumnRole {
  ROLE_NONE,
  ROLE_X,
  ROLE_Y,
  ROLE_Z,
  ROLE_RADIUS,
  ROLE_DIAMETER,
  ROLE_SEMI_X, /* an ellipsoid's semi-axes */
  ROLE_SEMI_Y,
  ROLE_SEMI_Z,
  ROLE_SHAPE_X, /* or its diameters, as LAMMPS has them */
  ROLE_SHAPE_Y,
  ROLE_SHAPE_Z,
  ROLE_LENGTH, /* of a fibre; the roles up to here are lengths */
  ROLE_QUAT_W,
  ROLE_QUAT_I,
  ROLE_QUAT_J,
  ROLE_QUAT_K,
  ROLE_AXIS_X,
  ROLE_AXIS_Y,
  ROLE_AXIS_Z,
  ROLE_ANGLE, /* about z */
  ROLE_TIME,
  ROLE_CONDUCTANCE, /* the roles up to here are real numbers */
  ROLE_ID,
  ROLE_TYPE,
  ROLE_MOLECULE, /* 0 is none */
  ROLE_CLUMP,    /* a rigid molecule, counted from 0; negative is none */
  ROLE_IMAGE_X,
  ROLE_IMAGE_Y,
  ROLE_IMAGE_Z,
  ROLE_STEP,
  ROLE_ID1,
  ROLE_ID2,
  ROLE_COUNT
} ColumnRole;

/* As --columns spells them; ROLE_NONE is "-". */
extern const char *const cn_role_names[ROLE_COUNT];

typedef struct Meaning {
  ColumnRole role;
  int score;     /* of several columns for one role, the highest is used */
  int component; /* the digit of a name such as "Points:0", whose role is the first; else -1 */
  bool is_scalar_last; /* a numbered quaternion in the order i j k w */
  bool is_image_axis;  /* a numbered position that counts from the slowest axis: z y x */
  bool is_scaled;      /* a position as a fraction of the cell */
  bool is_unwrapped;
  bool is_other_shape; /* only particles of a shape that cannot be searched have this column */
  Field unit;          /* may be empty */
} Meaning;

Meaning cn_name_meaning(Field name, bool of_pairs);
/* True if a name without a role may be meant as ROLE_Z or ROLE_CONDUCTANCE. */
bool cn_name_suggests(Field name, ColumnRole role);
/* Metres in a unit of length; 0 if it is none that is known. */
double cn_unit_metres(Field unit);

#endif
