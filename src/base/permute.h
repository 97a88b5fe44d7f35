/* Moving items of any size by an index. */
#ifndef CN_BASE_PERMUTE_H
#define CN_BASE_PERMUTE_H

#include <stddef.h>
#include <stdint.h>

/* to[k] = from[index[k]] */
void cn_gather_items(void *to, const void *from, const int32_t *index, int32_t count, size_t size);
/* to[index[k]] = from[k] */
void cn_scatter_items(void *to, const void *from, const int32_t *index, int32_t count, size_t size);

#endif
