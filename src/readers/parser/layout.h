/* Which column is which: from the file's names, unless --columns says otherwise. */
#ifndef CN_READERS_PARSER_LAYOUT_H
#define CN_READERS_PARSER_LAYOUT_H

#include "readers/parser/frame_parser.h"

/* The columns that the user gave for this kind of file, and the option that gives them. */
const ColumnChoice *cn_layout_choice(const FrameParser *parser);
const char *cn_layout_option(const FrameParser *parser);

/* How many roles the names have; 0 unless they hold x and y, or both ids of a pair. */
int cn_layout_recognises(const FrameParser *parser, const Field *names, int count);

/* Sets parser->layout for rows of `count` fields. `names` is NULL where the file has none; `units`
 * is NULL, or a second row with a unit for each name. */
CondnetStatus cn_layout_set(FrameParser *parser, const Field *names, const Field *units, int count,
                            char separator);
/* The same for blank-separated rows, from a line of blank-separated names. */
CondnetStatus cn_layout_set_line(FrameParser *parser, const char *names);
/* The same for rows of `count` fields, of which `names` may cover only the first. */
CondnetStatus cn_layout_set_start(FrameParser *parser, const char *names, int count,
                                  char separator);
/* As cn_layout_set_line, for values that stand in no order in the file for a list to follow. */
CondnetStatus cn_layout_set_own(FrameParser *parser, const char *names);
/* For a frame that has neither rows nor names. */
void cn_layout_set_empty(FrameParser *parser);

/* Gives all rows this size, unless a column has it. */
void cn_layout_set_diameter(FrameParser *parser, double diameter);
void cn_layout_drop_molecules(FrameParser *parser);
/* Reads the image flags in the last three columns, though no column gives molecules. */
void cn_layout_add_images(FrameParser *parser);
/* As in FrameHead. */
void cn_layout_factors(const RowLayout *layout, double factor[QUANTITY_COUNT]);

/* Fails, unless --contacts says which of these particles touch. */
CondnetStatus cn_layout_refuse_shape(const FrameParser *parser, Field sign);

#endif
