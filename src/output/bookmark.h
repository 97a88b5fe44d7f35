/* A run's place in its series, as the text that a host stores in a checkpoint. Checkpoints outlive
 * releases, so the text may gain words only at its end. */
#ifndef CN_OUTPUT_BOOKMARK_H
#define CN_OUTPUT_BOOKMARK_H

#include "output/resume.h"

enum { CN_BOOKMARK_TEXT = 512 };

typedef struct Bookmark {
  double strain[3];
  Stamp last[CONDNET_SERIES_VTK + 1]; /* of a series without an entry: -1 particles */
} Bookmark;

void cn_bookmark_format(const Bookmark *bookmark, char text[CN_BOOKMARK_TEXT]);
bool cn_bookmark_parse(const char *text, Bookmark *bookmark);

#endif
