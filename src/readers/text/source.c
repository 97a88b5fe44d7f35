#include "readers/text/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "readers/text/codecs.h"

enum {
  TELLING_BYTES = 64, /* enough to tell the compression and the encoding */
  FREE_MEBIBYTES = 64,
  MOST_EXPANSION = 100
};

static CondnetStatus fail_system(CondnetError *error, const char *action) {
  char reason[128] = "";
  strerror_r(errno, reason, sizeof reason);
  return cn_fail(error, CONDNET_ERROR_IO, "cannot %s it: %s", action, reason);
}

static CondnetStatus read_descriptor(Source *source, void *bytes, size_t size, size_t *count,
                                     CondnetError *error) {
  ssize_t got = 0;
  do {
    got = read(source->descriptor, bytes, size);
  } while (got < 0 && errno == EINTR);
  if (got < 0) {
    return fail_system(error, "read");
  }
  source->offset += got;
  *count = (size_t)got;
  return CONDNET_OK;
}

CondnetStatus cn_source_next_block(Source *source, size_t *count, CondnetError *error) {
  *count = source->block_unread;
  source->block_unread = 0;
  return *count > 0 ? CONDNET_OK
                    : read_descriptor(source, source->block, sizeof source->block, count, error);
}

static CondnetStatus read_content(Source *source, void *bytes, size_t size, size_t *count,
                                  CondnetError *error) {
  if (!source->codec) {
    return read_descriptor(source, bytes, size, count, error);
  }
  CN_TRY(source->codec->read(source, bytes, size, count, error));
  source->frame_bytes += (int64_t)*count;
  const int64_t packed = source->offset - source->frame_offset;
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
  self->is_standard_input = strcmp(path, "-") == 0;
  self->descriptor = self->is_standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  struct stat facts;
  if (self->descriptor < 0 || fstat(self->descriptor, &facts) != 0) {
    return fail_system(error, "open");
  }
  self->size = S_ISREG(facts.st_mode) ? facts.st_size : -1;
  CN_TRY(read_opening(self, error));
  self->codec = cn_codec_for(self->opening, self->opening_size);
  if (!self->codec) {
    return CONDNET_OK;
  }
  memcpy(self->block, self->opening, self->opening_size);
  self->block_unread = self->opening_size;
  CN_TRY(self->codec->open(self, error));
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
  source->frame_offset = source->offset;
  source->frame_bytes = 0;
}

void cn_source_close(Source *source) {
  if (!source) {
    return;
  }
  if (source->codec_state) {
    source->codec->close(source->codec_state);
  }
  if (source->descriptor >= 0 && !source->is_standard_input) {
    close(source->descriptor);
  }
  free(source);
}
