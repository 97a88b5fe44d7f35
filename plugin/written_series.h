/* The series that this process has written, by their marks. A fix that is defined anew, as in a
 * loop with `clear`, carries them on. */
#ifndef CN_PLUGIN_WRITTEN_SERIES_H
#define CN_PLUGIN_WRITTEN_SERIES_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

bool cn_written_has(uint64_t mark);
void cn_written_replace(uint64_t earlier, uint64_t mark);

#ifdef __cplusplus
}
#endif

#endif
