/* What only a whole frame tells about its particles' shapes. */
#ifndef CN_READERS_SETTLE_SHAPES_H
#define CN_READERS_SETTLE_SHAPES_H

#include "readers/parser/frame_parser.h"
#include "readers/frame/store.h"

/* For a dump, once its box and layout are read. LAMMPS turns the positions into a general triclinic
 * box, but nothing that a compute gives. */
CondnetStatus cn_shapes_note_frame(FrameParser *parser);
/* Turns what that has noted. */
void cn_shapes_turn(FrameParser *parser);

/* Collective. Fails if the ellipsoids' diameters look like semi-axes, by the radii beside them. */
CondnetStatus cn_shapes_check_halves(const Ranks *ranks, const ParticleStore *store,
                                     CondnetError *error);

#endif
