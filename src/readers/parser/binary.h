/* The numbers of binary files, which are little-endian. */
#ifndef CN_READERS_PARSER_BINARY_H
#define CN_READERS_PARSER_BINARY_H

#include <string.h>

#include "readers/parser/frame_parser.h"

/* Of 1, 2, 4 or 8 bytes. */
static inline uint64_t cn_binary_unsigned(const unsigned char *bytes, int size) {
  uint64_t bits = 0;
  for (int k = size - 1; k >= 0; k--) {
    bits = bits << 8 | bytes[k];
  }
  return bits;
}

static inline int64_t cn_binary_signed(const unsigned char *bytes, int size) {
  const uint64_t sign = UINT64_C(1) << (8 * size - 1);
  return (int64_t)((cn_binary_unsigned(bytes, size) ^ sign) - sign);
}

/* Of 4 or 8 bytes. */
static inline double cn_binary_real(const unsigned char *bytes, int size) {
  const uint64_t bits = cn_binary_unsigned(bytes, size);
  const uint32_t half = (uint32_t)bits;
  double value = 0;
  float single = 0;
  memcpy(&value, &bits, sizeof value);
  memcpy(&single, &half, sizeof single);
  return size == 8 ? value : single;
}

/* These take the next bytes of the open file, and fail if it ends before `what`. */
CondnetStatus cn_binary_read(FrameParser *parser, const char *what, void *bytes, size_t size);
CondnetStatus cn_binary_read_integer(FrameParser *parser, const char *what, int size,
                                     int64_t *value);
CondnetStatus cn_binary_read_doubles(FrameParser *parser, const char *what, double *values,
                                     int count);
CondnetStatus cn_binary_skip(FrameParser *parser, const char *what, int64_t size);

#endif
