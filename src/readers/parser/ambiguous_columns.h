/* Refuses columns that would be left out, or read by a guess, though they may change K. */
#ifndef CN_READERS_PARSER_AMBIGUOUS_COLUMNS_H
#define CN_READERS_PARSER_AMBIGUOUS_COLUMNS_H

#include "readers/parser/frame_parser.h"
#include "readers/frame/match.h"

/* After parser->layout was set from `match`, which came from these names. Notes in the layout what
 * only the rows can settle. */
CondnetStatus cn_ambiguous_columns_check(FrameParser *parser, const Match *match,
                                        const Field *names);

#endif
