/* The files of OpenFOAM: a dictionary, and then a list, in text or binary. */
#ifndef CN_READERS_FORMATS_FOAM_FILE_H
#define CN_READERS_FORMATS_FOAM_FILE_H

#include "readers/parser/frame_parser.h"

enum { CN_FOAM_WORD = 128 };

typedef struct Foam {
  FrameParser *parser;
  const char *at;          /* in the current line of a text file; NULL before it is fetched */
  int ahead;               /* a byte that was put back; else negative */
  CondnetStatus status;    /* a failure looks like the end */
  char word[CN_FOAM_WORD]; /* the last that was read; empty at the end */
  bool is_binary;
  int label_bytes, scalar_bytes;
  char class[CN_FOAM_WORD], location[CN_FOAM_WORD];
  int64_t count;   /* of the list; -1 if it is not stated */
  bool is_uniform; /* "N{VALUE}" */
} Foam;

/* Reads the dictionary and the start of the list, from lines if they are started, else from bytes.
 */
CondnetStatus cn_foam_open(Foam *foam, FrameParser *parser);
/* Reads a word, a number, a quoted text or one of "(){};". */
const char *cn_foam_next(Foam *foam);
/* Fails with "expected WHAT, found 'the last word'". */
CondnetStatus cn_foam_expected(const Foam *foam, const char *what);
/* Reads `count` binary scalars. */
CondnetStatus cn_foam_scalars(Foam *foam, double *values, int count);

#endif
