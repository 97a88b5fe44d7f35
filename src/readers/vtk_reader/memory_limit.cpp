#include "readers/vtk_reader/memory_limit.h"

#include <unistd.h>

#include <fstream>

MemoryLimit::MemoryLimit(double bytes) {
  std::ifstream usage("/proc/self/statm");
  double pages = 0;
  for (int field = 0; field < 6; field++) { /* the sixth is what the limit counts */
    usage >> pages;
  }
  getrlimit(RLIMIT_DATA, &before);
  const double most = pages * static_cast<double>(sysconf(_SC_PAGESIZE)) + bytes;
  if (usage && most < static_cast<double>(before.rlim_cur)) {
    const rlimit limit = {static_cast<rlim_t>(most), before.rlim_max};
    setrlimit(RLIMIT_DATA, &limit);
  }
}

MemoryLimit::~MemoryLimit() { setrlimit(RLIMIT_DATA, &before); }
