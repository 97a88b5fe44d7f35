/* The keyword `law`. */
#ifndef CN_OPTIONS_LAW_KEYWORD_H
#define CN_OPTIONS_LAW_KEYWORD_H

#include "base/words.h"

/* Reads a name and its values into the CondnetOptions at `target`. */
CondnetStatus cn_law_read(void *target, Words *words);

#endif
