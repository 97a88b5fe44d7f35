/* The keywords of CondnetOptions, by the headings of the help. */
#ifndef CN_OPTIONS_KEYWORDS_H
#define CN_OPTIONS_KEYWORDS_H

#include "base/keywords.h"

extern const Keyword cn_model_keywords[], cn_solving_keywords[], cn_output_keywords[];
extern const Keyword cn_lammps_keywords[]; /* which no command takes */

#endif
