/* The column of each role, by the columns' names. */
#ifndef CN_READERS_FRAME_MATCH_H
#define CN_READERS_FRAME_MATCH_H

#include "readers/frame/settings.h"

enum { CN_SCORE_OF_CHOICE = 100 };

typedef struct Match {
  int column[ROLE_COUNT], score[ROLE_COUNT];
  int rival[ROLE_COUNT]; /* a second column that suits as well; -1 if none */
  bool is_scaled[3], is_unwrapped;
  bool assumes_scalar_last; /* for a quaternion whose columns are only numbered */
  int other_shape;          /* a column of a shape that cannot be searched; -1 if none */
  int idle_length;          /* a length that has no direction beside it; -1 if none */
} Match;

/* `choice` may be NULL. */
Match cn_match_names(const Field *names, int count, const ColumnChoice *choice, bool of_pairs);
/* The same for the roles that --columns lists. */
Match cn_match_roles(const Field *roles, int count, bool of_pairs);

#endif
