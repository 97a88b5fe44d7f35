/* The box of a frame. */
#ifndef CN_READERS_PARSER_BOX_H
#define CN_READERS_PARSER_BOX_H

#include "readers/parser/frame_parser.h"

/* From lo and hi on each axis and the tilts xy, xz and yz, as LAMMPS defines them. */
void cn_box_set(FileBox *box, double bounds[3][2], const double tilt[3]);
/* The same from the bounds of a dump, which enclose the whole tilted cell. */
void cn_box_set_enclosed(FileBox *box, double bounds[3][2], const double tilt[3]);
/* From the lower and the upper corner. `periodic` is NULL where the file does not say. */
void cn_box_set_corners(FileBox *box, const double lower[3], const double upper[3],
                        const int periodic[3]);
/* Takes the periodic axes from the three flags, such as "pp pp ff" or "p p f", among `words`.
 * False if only some are there, and another word starts like one. */
bool cn_box_read_flags(FileBox *box, const char *words);

/* A position as fractions of the edges, from the origin. */
void cn_box_fractions(const FileBox *box, const double position[3], double fractions[3]);
/* Turns the positions that are fractions of the cell into lengths. */
CondnetStatus cn_box_unscale(FrameParser *parser);
/* Collective. Where the box has no edge along an open axis, or has no origin and misses the
 * particles, it is laid around them. `radius` is the largest. */
void cn_box_fit_open_axes(const Ranks *ranks, const FrameParser *parser, FrameHead *head, int dim,
                          double radius);
/* Puts --box and --periodic over what the file says, and checks the result. */
CondnetStatus cn_box_settle(const FrameParser *parser, FileBox *box, int dim, CondnetError *error);

#endif
