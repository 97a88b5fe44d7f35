/* The contacts that --contacts lists. */
#ifndef CN_READERS_PAIRS_H
#define CN_READERS_PAIRS_H

#include "readers/parser/frame_parser.h"

/* As CondnetFrame wants them. */
typedef struct PairList {
  int64_t count;
  int64_t *ids;
  double *conductance;
} PairList;

/* Each pair of the store once. */
CondnetStatus cn_pairs_list(FrameParser *contacts, PairList *list);
void cn_pairs_list_free(PairList *list);

#endif
