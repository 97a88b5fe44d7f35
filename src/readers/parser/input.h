/* The bytes or the lines of one file. */
#ifndef CN_READERS_PARSER_INPUT_H
#define CN_READERS_PARSER_INPUT_H

#include "readers/text/lines.h"

typedef struct Input {
  const char *path; /* it stays once the file is closed, for messages */
  Source *source;
  Lines lines;      /* started only if it is text */
  bool has_run_out; /* a binary file ended within a frame */
} Input;

static inline void cn_input_close(Input *input) {
  cn_lines_free(&input->lines);
  cn_source_close(input->source);
  input->source = NULL;
}

/* The name of a file in messages. */
const char *cn_input_name(const char *path);

#endif
