/* The container of a GSD file: named arrays, frame by frame, behind an index. */
#ifndef CN_READERS_FORMATS_GSD_FILE_H
#define CN_READERS_FORMATS_GSD_FILE_H

#include "readers/parser/frame_parser.h"

enum { CN_GSD_MOST_NAMES = 24 };

typedef struct GsdChunk {
  int64_t rows, width, offset; /* the offset is 0 if there is no such chunk */
  int type;
} GsdChunk;

typedef struct GsdFile {
  const char *const *names;  /* of the chunks that are wanted, ending with NULL */
  int id[CN_GSD_MOST_NAMES]; /* -1 if the file has no such name */
  int64_t index_offset, index_entries, next_entry;
  GsdChunk chunk[CN_GSD_MOST_NAMES], first[CN_GSD_MOST_NAMES]; /* of this frame, and of frame 0 */
} GsdFile;

bool cn_gsd_recognise(const unsigned char *bytes, size_t size);
CondnetStatus cn_gsd_open(FrameParser *parser, GsdFile *file, const char *const *names);
/* Finds the chunks of the next frame, and sets parser->file.is_done if it is the last. */
CondnetStatus cn_gsd_next(FrameParser *parser, GsdFile *file);
/* Reads `count` values of a chunk from value `first` on; zeros if there is no such chunk. */
CondnetStatus cn_gsd_values(FrameParser *parser, const GsdChunk *chunk, int64_t first,
                            int64_t count, double *values);
/* Reads a row of a chunk of texts, as far as it fits. */
CondnetStatus cn_gsd_text(FrameParser *parser, const GsdChunk *chunk, int64_t row, char *text,
                          size_t size);

#endif
