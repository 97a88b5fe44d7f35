/* A part's own affairs: failures, warnings and memory. */
#include "parallel/part.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void cn_raise(Part *part, CondnetStatus status, const char *format, ...) {
  va_list values;
  va_start(values, format);
  vsnprintf(part->error.message, sizeof part->error.message, format, values);
  va_end(values);
  part->status = status;
  longjmp(part->escape, 1);
}

void cn_warn(Part *part, CondnetWarning kind, const char *format, ...) {
  for (int i = 0; i < part->warning_count; i++) {
    if (part->warning[i].cause == format) {
      return;
    }
  }
  if (part->warning_count < CN_MOST_WARNINGS) {
    Warning *warning = &part->warning[part->warning_count++];
    warning->kind = kind;
    warning->cause = format;
    va_list values;
    va_start(values, format);
    vsnprintf(warning->text, CN_WARNING_TEXT, format, values);
    va_end(values);
  }
}

void *cn_take(Part *part, Lifetime lifetime, size_t count, size_t size) {
  void *block =
      count < SIZE_MAX / 4 / size ? cn_arena_take(&part->arena, lifetime, count * size) : NULL;
  if (!block) {
    cn_raise(part, CONDNET_ERROR_MEMORY, "out of memory: %zu kB more were needed, with %zu kB held",
             count / 1000 * size + size, part->arena.bytes / 1000);
  }
  return block;
}

void *cn_take_zeroed(Part *part, Lifetime lifetime, size_t count, size_t size) {
  return memset(cn_take(part, lifetime, count, size), 0, count * size);
}

void *cn_resize(Part *part, void *block, size_t used, size_t count, size_t size) {
  void *resized = memcpy(cn_take(part, cn_arena_lifetime(block), count, size), block, used * size);
  cn_give(part, block);
  return resized;
}

void cn_give(Part *part, void *block) {
  (void)part;
  if (block) {
    cn_arena_set_lifetime(block, LIFE_IDLE);
  }
}

LocalIndex cn_local_count(Part *part, int64_t count, const char *what) {
  if (count > INT32_MAX - 1024) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "%lld %s on one rank, and the limit is 2^31: use more ranks", (long long)count, what);
  }
  return (LocalIndex)count;
}
