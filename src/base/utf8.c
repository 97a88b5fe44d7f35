#include "base/utf8.h"

#include <iconv.h>
#include <string.h>

enum { LAST_CODE_POINT = 0x10ffff };

size_t cn_utf8_decode(const char *text, size_t size, uint32_t *code_point) {
  iconv_t converter = iconv_open("WCHAR_T", "UTF-8");
  if ((intptr_t)converter == -1) {
    return 0;
  }
  wchar_t letter = 0;
  char *in = (char *)text;
  char *out = (char *)&letter;
  size_t room = sizeof letter;
  iconv(converter, &in, &size, &out, &room);
  iconv_close(converter);
  *code_point = (uint32_t)letter;
  return room == 0 && *code_point <= LAST_CODE_POINT ? (size_t)(in - text) : 0;
}

int cn_utf8_length(const char *text) {
  uint32_t code_point = 0;
  return *text & 0x80 ? (int)cn_utf8_decode(text, strnlen(text, 4), &code_point) : 1;
}
