#include "base/utf8.h"

#include <string.h>


int cn_utf8_length(const char *text) {
  uint32_t code_point = 0;
  return *text & 0x80 ? (int)cn_utf8_decode(text, strnlen(text, 4), &code_point) : 1;
}
