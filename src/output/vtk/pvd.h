/* A .pvd file, ParaView's index of a series, which is valid XML at every instant.
 *
 * Blank space stands between the last entry and the closing tags. An entry overwrites some of it
 * within one page, which a kill cannot tear. When the space is used up, a copy with a quarter more
 * is renamed into place, so an entry costs constant time on average and no memory. */
#ifndef CN_OUTPUT_VTK_PVD_H
#define CN_OUTPUT_VTK_PVD_H

#include "output/files/files.h"
#include "output/resume.h"

typedef struct PvdEntry {
  int64_t timestep; /* ParaView's time */
  Stamp stamp;
  double strain[3]; /* NaN if an earlier release wrote it */
} PvdEntry;

/* Starts as all zeros. */
typedef struct Pvd {
  bool open;
  int descriptor;
  char path[CN_OUTPUT_PATH];
  off_t end, limit; /* the blank space */
  int64_t count;    /* of entries */
  PvdEntry last;
} Pvd;

/* Refuses a file that is not an index of ours. What it holds stays. */
CondnetStatus cn_pvd_open(Pvd *pvd, const char *path, CondnetError *error);
/* Passes every entry to cn_resume_see, with its timestep for a place. */
CondnetStatus cn_pvd_show(const Pvd *pvd, Resume *resume, CondnetError *error);
/* The last entry at or before this timestep. */
CondnetStatus cn_pvd_entry_at(const Pvd *pvd, int64_t timestep, PvdEntry *entry,
                              CondnetError *error);
/* Writes the entries from the timestep `cut` on as an index of their own. */
CondnetStatus cn_pvd_copy_from(const Pvd *pvd, int64_t cut, const char *path, CondnetError *error);
/* Drops those entries. */
CondnetStatus cn_pvd_cut(Pvd *pvd, int64_t cut, CondnetError *error);
/* The step, moved on as far as needed for time to rise: ParaView merges entries of equal time. */
int64_t cn_pvd_timestep(const Pvd *pvd, int64_t step);
/* `name` is a complete file beside the index. */
CondnetStatus cn_pvd_add(Pvd *pvd, const PvdEntry *entry, const char *name, CondnetError *error);
void cn_pvd_close(Pvd *pvd);

#endif
