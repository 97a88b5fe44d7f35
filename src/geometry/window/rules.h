/* The steps of cn_window_place. All are collective, and move only the faces of free axes. */
#ifndef CN_GEOMETRY_WINDOW_RULES_H
#define CN_GEOMETRY_WINDOW_RULES_H

#include "geometry/window/statistics.h"

/* In diameters, from the surface to a face: a branch that the face cuts must have both its ends. */
#define CN_WINDOW_MARGIN 1.1

/* A block in the bulk of a sample of any shape. If it finds none it falls back on the profile.
 * Returns true if the finest grid resolves the block, so that its faces need no check. */
bool cn_window_in_bulk(Part *part, SampleStatistics *statistics, Window *window);
/* Just inside the two ends of the sample, whatever lies between them. */
void cn_window_by_profile(Part *part, const SampleStatistics *statistics, Window *window);
/* The paper's rule. */
void cn_window_by_histogram(Part *part, const SampleStatistics *statistics, Window *window);
/* Moves a face that lies among layers of particles to halfway between two. */
void cn_window_between_layers(Part *part, const SampleStatistics *statistics, Window *window);

/* These only warn. The first returns true if it does not. */
bool cn_window_check_width(Part *part, const SampleStatistics *statistics, const Window *window);
void cn_window_check_faces(Part *part, const SampleStatistics *statistics, BoundaryRule rule,
                           const Window *window);

#endif
