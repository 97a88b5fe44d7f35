/* Decompression. A stream that is cut short or fails its checksum is an error. */
#ifndef CN_READERS_TEXT_CODECS_H
#define CN_READERS_TEXT_CODECS_H

#include "readers/text/source.h"

typedef struct Codec {
  const char *name;
  const char *magic;
  size_t magic_size;
  CondnetStatus (*open)(Source *source, CondnetError *error); /* sets source->codec_state */
  CondnetStatus (*read)(Source *source, void *bytes, size_t size, size_t *count,
                        CondnetError *error);
  void (*close)(void *state);
} Codec;

/* NULL if the bytes do not start a compressed stream. */
const Codec *cn_codec_for(const unsigned char *bytes, size_t size);

#endif
