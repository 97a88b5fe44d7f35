/* A .pvd file, ParaView's index of a series, which is valid XML at every instant.
 *
 * Blank space stands between the last entry and the closing tags. An entry overwrites some of it
 * within one page, which a kill cannot tear. When the space is used up, a copy with a quarter more
 * is renamed into place, so an entry costs constant time on average and no memory. */
#ifndef CN_OUTPUT_PVD_H
#define CN_OUTPUT_PVD_H

#include "output/files.h"
#include "output/resume.h"

typedef struct PvdEntry {
  int64_t timestep; /* ParaView's time */
  Stamp stamp;
} PvdEntry;

/* Starts as all zeros. */
typedef struct Pvd {
  bool open, append;
  bool begun; /* what the file held has been replaced or continued */
  int descriptor;
  char path[CN_OUTPUT_PATH];
  off_t end, limit; /* the blank space */
  bool has_entry;
  PvdEntry last;
} Pvd;

/* Checks the path. What the file holds stays until cn_pvd_begin. */
CondnetStatus cn_pvd_open(Pvd *pvd, const char *path, bool append, CondnetError *error);
/* Drops the entries that the series from `first` on replaces. Does nothing the second time. */
CondnetStatus cn_pvd_begin(Pvd *pvd, const Stamp *first, CondnetError *error);
/* The step, moved on as far as needed for time to rise: ParaView merges entries of equal time. */
int64_t cn_pvd_timestep(const Pvd *pvd, int64_t step);
/* `name` is a complete file beside the index. */
CondnetStatus cn_pvd_add(Pvd *pvd, const PvdEntry *entry, const char *name, CondnetError *error);
void cn_pvd_close(Pvd *pvd);

#endif
