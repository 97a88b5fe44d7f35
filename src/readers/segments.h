/* Contacts that a file draws as lines from centre to centre. */
#ifndef CN_READERS_SEGMENTS_H
#define CN_READERS_SEGMENTS_H

#include "readers/parser/frame_parser.h"
#include "readers/frame/store.h"

/* Collective. Turns contacts->rows->segments into pairs of the particles at their ends, in any
 * periodic image. `box` is the frame's settled box. */
CondnetStatus cn_segments_resolve(FrameParser *contacts, const ParticleStore *particles,
                                  const FileBox *box, int dim);

#endif
