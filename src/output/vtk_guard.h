/* What VTK's C interface lacks: it prints its errors, and lets C++ exceptions through. */
#ifndef CN_OUTPUT_VTK_GUARD_H
#define CN_OUTPUT_VTK_GUARD_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Runs `work` with VTK silent, one thread at a time. False if VTK threw, as it does when memory
 * runs out. */
bool cn_vtk_guarded(void (*work)(void *context), void *context);

#ifdef __cplusplus
}
#endif

#endif
