/* File names and the words of a file are any bytes, but messages, XML and JSON hold only Unicode.
 */
#ifndef CN_BASE_UTF8_H
#define CN_BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

/* Takes the first character of `size` bytes, and returns its length; 0 if it is not UTF-8. */
size_t cn_utf8_decode(const char *text, size_t size, uint32_t *code_point);

/* The bytes in the character that `text` starts with; 0 if it is not well-formed UTF-8. */
int cn_utf8_length(const char *text);

#endif
