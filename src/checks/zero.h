/* Why K, or a component of it, is 0. */
#ifndef CN_CHECKS_ZERO_H
#define CN_CHECKS_ZERO_H

#include "checks/solved_frame.h"

enum { CN_WHY_TEXT = 320 };

/* Empty if no component is 0. It needs only the result, so it costs nothing. */
void cn_zero_say_why(const CondnetResult *result, char text[CN_WHY_TEXT]);

/* Collective. The same, and how near the frame is to conducting. Reads none of the frame's arrays.
 */
void cn_zero_say_how_near(Part *part, const SolvedFrame *solved, char text[CN_WHY_TEXT]);

#endif
