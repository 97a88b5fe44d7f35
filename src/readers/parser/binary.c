#include "readers/parser/parser.h"

static CondnetStatus run_out(FrameParser *parser, const char *what) {
  parser->input.has_run_out = true;
  return cn_parser_fail(parser, "the file is cut short: it ends before %s", what);
}

CondnetStatus cn_binary_read(FrameParser *parser, const char *what, void *bytes, size_t size) {
  bool has_more = false; /* reading ahead spares a system call for each small item */
  size_t count = 0;
  CN_TRY(size > 0 ? cn_parser_place(
                        parser, cn_source_has_more(parser->input.source, &has_more, parser->error),
                        parser->error)
                  : CONDNET_OK);
  CN_TRY(cn_parser_place(
      parser, cn_source_read_all(parser->input.source, bytes, size, &count, parser->error),
      parser->error));
  return count == size ? CONDNET_OK : run_out(parser, what);
}

CondnetStatus cn_binary_read_integer(FrameParser *parser, const char *what, int size,
                                     int64_t *value) {
  unsigned char bytes[8] = {0};
  CN_TRY(cn_binary_read(parser, what, bytes, (size_t)size));
  *value = cn_binary_signed(bytes, size);
  return CONDNET_OK;
}

CondnetStatus cn_binary_read_doubles(FrameParser *parser, const char *what, double *values,
                                     int count) {
  CN_TRY(cn_binary_read(parser, what, values, (size_t)count * sizeof *values));
  for (int i = 0; i < count; i++) {
    values[i] = cn_binary_real((const unsigned char *)&values[i], sizeof *values);
  }
  return CONDNET_OK;
}

CondnetStatus cn_binary_skip(FrameParser *parser, const char *what, int64_t size) {
  Source *source = parser->input.source;
  if (cn_source_is_plain(source) && size > CN_SOURCE_OPENING) {
    const int64_t offset = cn_source_offset(source);
    return size > source->stream.size - offset
               ? run_out(parser, what)
               : cn_parser_place(parser, cn_source_seek(source, offset + size, parser->error),
                                 parser->error);
  }
  for (unsigned char bytes[CN_SOURCE_OPENING]; size > 0; size -= CN_SOURCE_OPENING) {
    CN_TRY(cn_binary_read(parser, what, bytes,
                          size < CN_SOURCE_OPENING ? (size_t)size : sizeof bytes));
  }
  return CONDNET_OK;
}
