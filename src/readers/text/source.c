#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "readers/text/text.h"

enum {
  TELLING_BYTES = 64, /* enough to tell the compression and the encoding */
  FREE_MEBIBYTES = 64,
  MOST_EXPANSION = 100
};

static CondnetStatus read_content(Source *source, void *bytes, size_t size, size_t *count,
                                  CondnetError *error) {
  if (!source->decoder.codec) {
    return cn_stream_read(&source->stream, bytes, size, count, error);
  }
  CN_TRY(source->decoder.codec->read(&source->decoder, bytes, size, count, error));
  source->frame_bytes += (int64_t)*count;
  const int64_t packed = source->stream.offset - source->frame_offset;
  if (source->frame_bytes > ((int64_t)FREE_MEBIBYTES << 20) + MOST_EXPANSION * packed) {
    return cn_fail(error, CONDNET_ERROR_LIMIT,
                   "a frame is past the limit on decompressed size (%d MiB plus %d times its "
                   "compressed size); if that is meant, decompress it into standard input",
                   FREE_MEBIBYTES, MOST_EXPANSION);
  }
  return CONDNET_OK;
}

/* Takes no more from a pipe than is there, once there is enough to tell what it holds. */
static CondnetStatus read_opening(Source *source, CondnetError *error) {
  size_t count = 1;
  for (source->opening_size = 0; source->opening_size < TELLING_BYTES && count > 0;
       source->opening_size += count) {
    CN_TRY(read_content(source, source->opening + source->opening_size,
                        CN_SOURCE_OPENING - source->opening_size, &count, error));
  }
  source->opening[source->opening_size] = '\0';
  return CONDNET_OK;
}

CondnetStatus cn_source_open(Source **source, const char *path, CondnetError *error) {
  Source *self = *source = calloc(1, sizeof *self);
  if (!self) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  }
  CN_TRY(cn_stream_open(&self->stream, path, error));
  CN_TRY(read_opening(self, error));
  self->decoder = (Decoder){cn_codec_for(self->opening, self->opening_size), &self->stream, NULL};
  if (!self->decoder.codec) {
    return CONDNET_OK;
  }
  memcpy(self->stream.block, self->opening, self->opening_size);
  self->stream.block_unread = self->opening_size;
  CN_TRY(self->decoder.codec->open(&self->decoder, error));
  return read_opening(self, error);
}

CondnetStatus cn_source_read(Source *source, void *bytes, size_t size, size_t *count,
                             CondnetError *error) {
  const size_t unread = source->opening_size - source->opening_used;
  *count = unread < size ? unread : size;
  if (unread == 0) {
    return read_content(source, bytes, size, count, error);
  }
  memcpy(bytes, source->opening + source->opening_used, *count);
  source->opening_used += *count;
  return CONDNET_OK;
}

CondnetStatus cn_source_read_all(Source *source, void *bytes, size_t size, size_t *count,
                                 CondnetError *error) {
  size_t got = 1;
  for (*count = 0; *count < size && got > 0; *count += got) {
    CN_TRY(cn_source_read(source, (char *)bytes + *count, size - *count, &got, error));
  }
  return CONDNET_OK;
}

void cn_source_begin_frame(Source *source) {
  source->frame_offset = source->stream.offset;
  source->frame_bytes = 0;
}

void cn_source_close(Source *source) {
  if (!source) {
    return;
  }
  if (source->decoder.state) {
    source->decoder.codec->close(source->decoder.state);
  }
  cn_stream_close(&source->stream);
  free(source);
}

CondnetStatus cn_source_has_more(Source *source, bool *has_more, CondnetError *error) {
  *has_more = false;
  if (source->opening_used == source->opening_size) {
    source->opening_used = source->opening_size = 0;
    CN_TRY(read_content(source, source->opening, CN_SOURCE_OPENING, &source->opening_size, error));
  }
  *has_more = source->opening_size > 0;
  return CONDNET_OK;
}

bool cn_source_is_plain(const Source *source) {
  return source->stream.size >= 0 && !source->stream.is_standard_input && !source->decoder.codec;
}

int64_t cn_source_offset(const Source *source) {
  return source->stream.offset - (int64_t)(source->opening_size - source->opening_used);
}

CondnetStatus cn_source_seek(Source *source, int64_t offset, CondnetError *error) {
  source->opening_used = source->opening_size;
  return cn_stream_seek(&source->stream, offset, error);
}
