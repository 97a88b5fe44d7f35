/* Keywords that take more than a row of the table. */
#ifndef CN_OPTIONS_INTERNAL_H
#define CN_OPTIONS_INTERNAL_H

#include "base/words.h"
#include "options/options.h"

/* ---- Law keyword ----
 * The keyword `law`. */

/* Reads a name and its values into the CondnetOptions at `target`. */
CondnetStatus cn_law_read(void *target, Words *words);

/* ---- Selection ----
 * Reads the word that says which particles are an electrode. */

/* The name of a group; a range of types; or conditions that must all hold, between commas:
 * type:TYPES, and x:LO:HI (or y, z), where a bound may be left out. */
CondnetStatus cn_selection_read(Words *words, const char *name, Selection *selection);

#endif
