#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "readers/text/text.h"

struct Transcoder {
  const char *encoding;
  iconv_t converter;
  size_t size; /* of the bytes that are read and not yet converted */
  char bytes[1 << 14];
};

/* The first four bytes state the encoding, as in XML and YAML: by a byte-order mark, or by the
 * zeros of ASCII letters. '?' is any byte. */
static const struct {
  const char *start, *encoding;
} SIGNATURES[] = {{"\xff\xfe\0\0", "UTF-32LE"}, {"\0\0\xfe\xff", "UTF-32BE"},
                  {"\xff\xfe??", "UTF-16LE"},   {"\xfe\xff??", "UTF-16BE"},
                  {"?\0\0\0", "UTF-32LE"},      {"\0\0\0?", "UTF-32BE"},
                  {"?\0?\0", "UTF-16LE"},       {"\0?\0?", "UTF-16BE"}};

static const char *stated_encoding(const Source *source) {
  for (size_t i = 0; source->opening_size >= 4 && i < sizeof SIGNATURES / sizeof *SIGNATURES; i++) {
    bool matches = true;
    for (int k = 0; k < 4; k++) {
      matches &=
          SIGNATURES[i].start[k] == '?' || SIGNATURES[i].start[k] == (char)source->opening[k];
    }
    if (matches) {
      return SIGNATURES[i].encoding;
    }
  }
  return NULL;
}

CondnetStatus cn_transcoder_open(Transcoder **transcoder, const Source *source,
                                 CondnetError *error) {
  const char *encoding = stated_encoding(source);
  Transcoder *self = *transcoder = encoding ? malloc(sizeof *self) : NULL;
  if (!self) {
    return encoding ? cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory") : CONDNET_OK;
  }
  *self = (Transcoder){.encoding = encoding, .converter = iconv_open("UTF-8", encoding)};
  return (intptr_t)self->converter != -1
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                       "this system's iconv cannot convert %s: save the file as UTF-8", encoding);
}

void cn_transcoder_close(Transcoder *transcoder) {
  if (transcoder && (intptr_t)transcoder->converter != -1) {
    iconv_close(transcoder->converter);
  }
  free(transcoder);
}

size_t cn_transcoder_peek(Transcoder *transcoder, const Source *source, char *text, size_t size) {
  char *in = (char *)source->opening;
  char *out = text;
  size_t left = source->opening_size;
  iconv(transcoder->converter, &in, &left, &out, &size);
  return (size_t)(out - text);
}

/* The text before a fault is given first, so that the fault is reported at its own line. A file
 * that is cut off within a character ends before that. */
CondnetStatus cn_transcoder_read(Transcoder *transcoder, Source *source, char *text, size_t size,
                                 size_t *count, CondnetError *error) {
  for (size_t got = 1; got > 0; transcoder->size += got) {
    char *in = transcoder->bytes;
    char *out = text;
    const bool is_invalid =
        iconv(transcoder->converter, &in, &transcoder->size, &out, &size) == (size_t)-1 &&
        errno == EILSEQ;
    memmove(transcoder->bytes, in, transcoder->size);
    *count = (size_t)(out - text);
    if (*count > 0) {
      break;
    }
    if (is_invalid) {
      return cn_fail(error, CONDNET_ERROR_DATA, "the file starts as %s text, but this line is not",
                     transcoder->encoding);
    }
    CN_TRY(cn_source_read(source, transcoder->bytes + transcoder->size,
                          sizeof transcoder->bytes - transcoder->size, &got, error));
  }
  return CONDNET_OK;
}
