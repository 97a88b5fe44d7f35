/* VTK allocates what a file claims before it reads it, so a false count could take all memory. */
#ifndef CN_READERS_VTK_READER_MEMORY_LIMIT_H
#define CN_READERS_VTK_READER_MEMORY_LIMIT_H

#include <sys/resource.h>

/* While it lives, the process can allocate only `bytes` more. They may be infinite. */
class MemoryLimit {
 public:
  explicit MemoryLimit(double bytes);
  ~MemoryLimit();
  MemoryLimit(const MemoryLimit &) = delete;
  MemoryLimit &operator=(const MemoryLimit &) = delete;

 private:
  rlimit before = {};
};

#endif
