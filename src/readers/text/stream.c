#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "readers/text/text.h"

static CondnetStatus fail_system(CondnetError *error, const char *action) {
  char reason[128] = "";
  strerror_r(errno, reason, sizeof reason);
  return cn_fail(error, CONDNET_ERROR_IO, "cannot %s it: %s", action, reason);
}

CondnetStatus cn_stream_open(Stream *stream, const char *path, CondnetError *error) {
  stream->is_standard_input = strcmp(path, "-") == 0;
  stream->descriptor = stream->is_standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  struct stat facts;
  if (stream->descriptor < 0 || fstat(stream->descriptor, &facts) != 0) {
    return fail_system(error, "open");
  }
  stream->size = S_ISREG(facts.st_mode) ? facts.st_size : -1;
  return CONDNET_OK;
}

void cn_stream_close(Stream *stream) {
  if (stream->descriptor >= 0 && !stream->is_standard_input) {
    close(stream->descriptor);
  }
}

CondnetStatus cn_stream_read(Stream *stream, void *bytes, size_t size, size_t *count,
                             CondnetError *error) {
  ssize_t got = 0;
  do {
    got = read(stream->descriptor, bytes, size);
  } while (got < 0 && errno == EINTR);
  if (got < 0) {
    return fail_system(error, "read");
  }
  stream->offset += got;
  *count = (size_t)got;
  return CONDNET_OK;
}

CondnetStatus cn_stream_next_block(Stream *stream, size_t *count, CondnetError *error) {
  *count = stream->block_unread;
  stream->block_unread = 0;
  return *count > 0 ? CONDNET_OK
                    : cn_stream_read(stream, stream->block, sizeof stream->block, count, error);
}

CondnetStatus cn_stream_read_at(const Stream *stream, int64_t offset, void *bytes, size_t size,
                                size_t *count, CondnetError *error) {
  ssize_t got = 1;
  for (*count = 0; *count < size && got != 0; *count += got > 0 ? (size_t)got : 0) {
    got = pread(stream->descriptor, (char *)bytes + *count, size - *count, offset + (off_t)*count);
    if (got < 0 && errno != EINTR) {
      return fail_system(error, "read");
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_stream_seek(Stream *stream, int64_t offset, CondnetError *error) {
  stream->offset = offset;
  return lseek(stream->descriptor, offset, SEEK_SET) < 0 ? fail_system(error, "read") : CONDNET_OK;
}
