/* What the name of a column says: its role and its unit. */
#ifndef CN_READERS_NAMES_H
#define CN_READERS_NAMES_H

#include "readers/text/fields.h"

enum {
  CN_MOST_COLUMNS = 1024,
  CN_MERIT_OF_POSITION = 5 /* below this a name such as "px" may mean something else */
};

typedef enum Role {
  ROLE_NONE,
  ROLE_X,
  ROLE_Y,
  ROLE_Z,
  ROLE_RADIUS,
  ROLE_DIAMETER,
  ROLE_TIME,
  ROLE_CONDUCTANCE, /* the roles up to here are real numbers */
  ROLE_ID,
  ROLE_TYPE,
  ROLE_STEP,
  ROLE_ID1,
  ROLE_ID2,
  ROLE_COUNT
} Role;

/* As --columns spells them; ROLE_NONE is "-". */
extern const char *const cn_role_names[ROLE_COUNT];

typedef struct Meaning {
  Role role;
  int merit;      /* of several columns for one role, the highest is used */
  int component;  /* the digit of a position such as "Points:0", whose role is ROLE_X; else -1 */
  bool is_scaled; /* a position as a fraction of the cell */
  bool is_shape;  /* only particles that are not spheres have this column */
  Field unit;     /* may be empty */
} Meaning;

Meaning cn_name_meaning(Field name, bool of_pairs);
/* Metres in a unit of length; 0 if it is none that is known. */
double cn_unit_metres(Field unit);

#endif
