/* UTF-16 and UTF-32 become UTF-8, through iconv. Text of single bytes needs no conversion: in UTF-8
 * and in every code page, digits and names are ASCII. */
#ifndef CN_READERS_TEXT_TRANSCODER_H
#define CN_READERS_TEXT_TRANSCODER_H

#include "readers/text/source.h"

typedef struct Transcoder Transcoder;

/* *transcoder is NULL for text of single bytes. Close it after a failure too. */
CondnetStatus cn_transcoder_open(Transcoder **transcoder, const Source *source,
                                 CondnetError *error);
void cn_transcoder_close(Transcoder *transcoder);

/* Converts the first bytes of the source without taking them, and returns the size of the text. */
size_t cn_transcoder_peek(Transcoder *transcoder, const Source *source, char *text, size_t size);
/* As cn_source_read, with room for 4 bytes or more. */
CondnetStatus cn_transcoder_read(Transcoder *transcoder, Source *source, char *text, size_t size,
                                 size_t *count, CondnetError *error);

#endif
