#include "parallel/room.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/scramble.h"
#include "parallel/team.h"

/* Hosts whose names fall into one slot count as one, which errs on the safe side. */
enum { HOST_SLOTS = 1024 };

/* As a container sees it. */
static double limit_of_control_group(void) {
  FILE *file = fopen("/sys/fs/cgroup/memory.max", "r");
  char line[32] = "";
  const double limit = file && fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
  if (file) {
    fclose(file);
  }
  return limit > 0 ? limit : INFINITY;
}

static double limit_of_process(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
             ? (double)limit.rlim_cur
             : INFINITY;
}

static int slot_of_host(void) {
  char name[256] = "";
  gethostname(name, sizeof name - 1);
  uint64_t hash = 0;
  for (const char *letter = name; *letter; letter++) {
    hash = cn_scramble(hash + (unsigned char)*letter);
  }
  return (int)(hash % HOST_SLOTS);
}

double cn_room_of_all(Part *part) {
  const int slot = slot_of_host();
  double ranks[HOST_SLOTS] = {0};
  ranks[slot] = part->thread == 0;
  cn_reduce(part, REDUCE_SUM, ranks, HOST_SLOTS);
  const double host = fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                           limit_of_control_group());
  const double own =
      fmin(host / ranks[slot], fmin(limit_of_process(RLIMIT_AS), limit_of_process(RLIMIT_DATA)));
  return -cn_reduce_one(part, REDUCE_MAX, -own) * part->team->ranks.count;
}
