#include "written_series.h"

#include <mutex>
#include <set>

namespace {

std::mutex lock;
std::set<uint64_t> marks;  // outlives `clear`, which destroys all of LAMMPS's objects

}  // namespace

bool cn_written_has(uint64_t mark) {
  const std::lock_guard<std::mutex> guard(lock);
  return marks.count(mark) > 0;
}

void cn_written_replace(uint64_t earlier, uint64_t mark) {
  const std::lock_guard<std::mutex> guard(lock);
  marks.erase(earlier);
  try {
    marks.insert(mark);
  } catch (const std::bad_alloc &) {  // NOLINT(bugprone-empty-catch): the series is then set aside
  }
}
