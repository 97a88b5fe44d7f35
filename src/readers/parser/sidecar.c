#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "readers/parser/parser.h"

bool cn_sidecar_find(const FrameParser *parser, Field name, char path[CN_PATH_TEXT]) {
  const char *own = parser->input.path;
  const char *slash = strrchr(own, '/');
  const int length = snprintf(path, CN_PATH_TEXT, "%.*s%.*s", slash ? (int)(slash + 1 - own) : 2,
                              slash ? own : "./", (int)name.length, name.text);
  struct stat facts;
  return !parser->input.source->stream.is_standard_input && length < CN_PATH_TEXT &&
         stat(path, &facts) == 0 && S_ISREG(facts.st_mode);
}

CondnetStatus cn_sidecar_read(FrameParser *parser, const char *path, bool as_lines,
                              CondnetStatus (*read)(FrameParser *parser, void *context),
                              void *context) {
  const Input own = parser->input;
  parser->input = (Input){.path = path};
  CondnetStatus status = cn_parser_place(
      parser, cn_source_open(&parser->input.source, path, parser->error), parser->error);
  if (status == CONDNET_OK && as_lines &&
      !cn_lines_start(&parser->input.lines, parser->input.source)) {
    status = cn_parser_fail(parser, "it is not text");
  }
  status = status == CONDNET_OK ? read(parser, context) : status;
  if (parser->input.lines.status != CONDNET_OK) {
    status = cn_parser_place(parser, parser->input.lines.status, &parser->input.lines.error);
  }
  cn_input_close(&parser->input);
  parser->input = own;
  return status;
}
