#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "readers/text/text.h"

#if CONDNET_HAVE_LIBARCHIVE
#include <archive.h>
#include <zlib.h>

static CondnetStatus fail_damaged(const Decoder *decoder, const char *cause, CondnetError *error) {
  return cn_fail(error, CONDNET_ERROR_DATA, "the %s stream is truncated or corrupt (%s)",
                 decoder->codec->name, cause ? cause : "no cause given");
}

/* gzip goes through zlib, since libarchive does not check its CRC. */

typedef struct Gzip {
  z_stream stream;
  bool between_members;
} Gzip;

static CondnetStatus open_gzip(Decoder *decoder, CondnetError *error) {
  Gzip *gzip = calloc(1, sizeof *gzip);
  if (!gzip || inflateInit2(&gzip->stream, MAX_WBITS + 16) != Z_OK) {
    free(gzip);
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  }
  decoder->state = gzip;
  return CONDNET_OK;
}

static CondnetStatus read_gzip(Decoder *decoder, void *bytes, size_t size, size_t *count,
                               CondnetError *error) {
  Gzip *gzip = decoder->state;
  z_stream *stream = &gzip->stream;
  const uInt room = size < CN_STREAM_BLOCK ? (uInt)size : CN_STREAM_BLOCK;
  stream->next_out = bytes;
  stream->avail_out = room;
  bool drained = false;
  while (stream->avail_out == room && !drained) {
    const int outcome = inflate(stream, Z_NO_FLUSH);
    if (outcome == Z_BUF_ERROR) { /* it needs more input */
      size_t packed = 0;
      CN_TRY(cn_stream_next_block(decoder->stream, &packed, error));
      stream->next_in = decoder->stream->block;
      stream->avail_in = (uInt)packed;
      drained = packed == 0;
    } else if (outcome == Z_OK || outcome == Z_STREAM_END) {
      gzip->between_members = outcome == Z_STREAM_END && inflateReset(stream) == Z_OK;
    } else if (outcome == Z_MEM_ERROR) {
      return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
    } else {
      return fail_damaged(decoder, stream->msg, error);
    }
  }
  *count = room - stream->avail_out;
  return drained && !gzip->between_members ? fail_damaged(decoder, "it ends early", error)
                                           : CONDNET_OK;
}

static void close_gzip(void *state) {
  inflateEnd(&((Gzip *)state)->stream);
  free(state);
}

static la_ssize_t feed_archive(struct archive *archive, void *stream, const void **bytes) {
  CondnetError error;
  size_t count = 0;
  if (cn_stream_next_block(stream, &count, &error) != CONDNET_OK) {
    archive_set_error(archive, -1, "%s", error.message);
    return -1;
  }
  *bytes = ((Stream *)stream)->block;
  return (la_ssize_t)count;
}

static CondnetStatus open_archive(Decoder *decoder, int (*support)(struct archive *),
                                  CondnetError *error) {
  struct archive *archive = decoder->state = archive_read_new();
  if (!archive) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  }
  if (support(archive) != ARCHIVE_OK) { /* it would start an outside program */
    return cn_fail(error, CONDNET_ERROR_UNSUPPORTED, "this libarchive was built without %s",
                   decoder->codec->name);
  }
  struct archive_entry *entry = NULL;
  if (archive_read_support_format_raw(archive) != ARCHIVE_OK ||
      archive_read_open(archive, decoder->stream, NULL, feed_archive, NULL) != ARCHIVE_OK ||
      archive_read_next_header(archive, &entry) != ARCHIVE_OK) {
    return fail_damaged(decoder, archive_error_string(archive), error);
  }
  return archive_filter_code(archive, 0) == ARCHIVE_FILTER_NONE
             ? fail_damaged(decoder, "its header is not whole", error)
             : CONDNET_OK;
}

static CondnetStatus open_xz(Decoder *decoder, CondnetError *error) {
  return open_archive(decoder, archive_read_support_filter_xz, error);
}

static CondnetStatus open_zstd(Decoder *decoder, CondnetError *error) {
  return open_archive(decoder, archive_read_support_filter_zstd, error);
}

static CondnetStatus open_bzip2(Decoder *decoder, CondnetError *error) {
  return open_archive(decoder, archive_read_support_filter_bzip2, error);
}

static CondnetStatus read_archive(Decoder *decoder, void *bytes, size_t size, size_t *count,
                                  CondnetError *error) {
  const la_ssize_t got =
      archive_read_data(decoder->state, bytes, size < CN_STREAM_BLOCK ? size : CN_STREAM_BLOCK);
  if (got < 0) {
    return fail_damaged(decoder, archive_error_string(decoder->state), error);
  }
  *count = (size_t)got;
  return CONDNET_OK;
}

static void close_archive(void *state) { archive_read_free(state); }

#define FUNCTIONS(open, library) open, read_##library, close_##library

#else

static CondnetStatus refuse(Decoder *decoder, CondnetError *error) {
  return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                 "%s needs libarchive and zlib, which this build lacks: decompress the file into "
                 "standard input, or install them (Debian: libarchive-dev zlib1g-dev) and build "
                 "again",
                 decoder->codec->name);
}

#define FUNCTIONS(open, library) refuse, NULL, NULL

#endif

static const Codec CODECS[] = {
    {"gzip", "\x1f\x8b\x08", 3, FUNCTIONS(open_gzip, gzip)},
    {"xz", "\3757zXZ", 5, FUNCTIONS(open_xz, archive)},
    {"zstd", "\x28\xb5\x2f\xfd", 4, FUNCTIONS(open_zstd, archive)},
    {"zstd", "\x50\x2a\x4d\x18", 4, FUNCTIONS(open_zstd, archive)}, /* as pzstd starts it */
    {"bzip2", "BZh", 3, FUNCTIONS(open_bzip2, archive)},
};

const Codec *cn_codec_for(const unsigned char *bytes, size_t size) {
  for (size_t i = 0; i < sizeof CODECS / sizeof *CODECS; i++) {
    if (size >= CODECS[i].magic_size && memcmp(bytes, CODECS[i].magic, CODECS[i].magic_size) == 0) {
      return &CODECS[i];
    }
  }
  return NULL;
}
