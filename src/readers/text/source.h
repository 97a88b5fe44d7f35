/* The bytes of a file or of standard input, decompressed if they are compressed.
 * Messages give the cause; the caller adds the place. */
#ifndef CN_READERS_TEXT_SOURCE_H
#define CN_READERS_TEXT_SOURCE_H

#include <stdbool.h>

#include "condnet.h"

enum { CN_SOURCE_BLOCK = 1 << 16, CN_SOURCE_OPENING = 4096 };

typedef struct Source {
  int descriptor;
  bool is_standard_input;
  int64_t size;   /* -1 unless it is a regular file */
  int64_t offset; /* bytes taken from the descriptor */
  unsigned char block[CN_SOURCE_BLOCK];
  size_t block_unread; /* the first block is read to tell the compression, and handed out later */

  const struct Codec *codec; /* NULL: not compressed */
  void *codec_state;
  int64_t frame_offset, frame_bytes; /* `offset` at the frame's start, and bytes unpacked since */

  unsigned char opening[CN_SOURCE_OPENING + 1]; /* the first bytes, after decompression */
  size_t opening_size, opening_used;
} Source;

/* "-" is standard input. Close *source after a failure too. */
CondnetStatus cn_source_open(Source **source, const char *path, CondnetError *error);
/* Gives from 1 to `size` bytes, or 0 at the end. */
CondnetStatus cn_source_read(Source *source, void *bytes, size_t size, size_t *count,
                             CondnetError *error);
/* As cn_source_read, but gives fewer than `size` bytes only at the end. */
CondnetStatus cn_source_read_all(Source *source, void *bytes, size_t size, size_t *count,
                                 CondnetError *error);
/* Starts anew the count of decompressed bytes, which is limited for each frame. */
void cn_source_begin_frame(Source *source);
void cn_source_close(Source *source);

/* For codecs: puts the next compressed bytes in source->block. */
CondnetStatus cn_source_next_block(Source *source, size_t *count, CondnetError *error);

#endif
