/* Which column is which: from the file's names, unless --columns says otherwise. */
#ifndef CN_READERS_LAYOUT_H
#define CN_READERS_LAYOUT_H

#include "readers/scan.h"

/* The columns that the user gave for this kind of file, and the option that gives them. */
const ColumnChoice *cn_layout_choice(const Scan *scan);
const char *cn_layout_option(const Scan *scan);

/* How many roles the names have; 0 unless they hold x and y, or both ids of a pair. */
int cn_layout_recognises(const Scan *scan, const Field *names, int count);

/* Sets scan->layout for rows of `count` fields. `names` is NULL where the file has none; `units`
 * is NULL, or a second row with a unit for each name. */
CondnetStatus cn_layout_set(Scan *scan, const Field *names, const Field *units, int count,
                            char separator);
/* The same for blank-separated rows, from a line of blank-separated names. */
CondnetStatus cn_layout_set_line(Scan *scan, const char *names);
/* The same for rows of `count` fields, of which `names` may cover only the first. */
CondnetStatus cn_layout_set_start(Scan *scan, const char *names, int count, char separator);
/* As cn_layout_set_line, for values that stand in no order in the file for a list to follow. */
CondnetStatus cn_layout_set_own(Scan *scan, const char *names);
/* For a frame that has neither rows nor names. */
void cn_layout_set_empty(Scan *scan);

/* Gives all rows this size, unless a column has it. */
void cn_layout_set_diameter(Scan *scan, double diameter);
void cn_layout_drop_molecules(Scan *scan);
/* Reads the image flags in the last three columns, though no column gives molecules. */
void cn_layout_add_images(Scan *scan);
/* As in FrameHead. */
void cn_layout_factors(const Layout *layout, double factor[QUANTITY_COUNT]);

/* Fails, unless --contacts says which of these particles touch. */
CondnetStatus cn_layout_refuse_shape(const Scan *scan, Field evidence);

#endif
