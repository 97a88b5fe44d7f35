/* File names are any bytes, but XML and JSON hold only Unicode. */
#ifndef CN_OUTPUT_UTF8_H
#define CN_OUTPUT_UTF8_H

/* The bytes in the character that `text` starts with; 0 if it is not well-formed UTF-8. */
int cn_utf8_length(const char *text);

#endif
