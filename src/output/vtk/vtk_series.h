/* PREFIX_particles.pvd, PREFIX_contacts.pvd, PREFIX_tensors.pvd and their pieces. Every rank
 * writes its own pieces; rank 0 names them once all are complete. */
#ifndef CN_OUTPUT_VTK_VTK_SERIES_H
#define CN_OUTPUT_VTK_VTK_SERIES_H

#include "output/files/aside.h"
#include "output/vtk/pvd.h"
#include "output/shear.h"
#include "parallel/ranks.h"

enum { SERIES_PARTICLES, SERIES_CONTACTS, SERIES_TENSORS, SERIES_COUNT };

/* Starts as all zeros. */
typedef struct VtkSeries {
  char prefix[CN_PATH_TEXT];
  int64_t every, evaluations;
  Pvd index[SERIES_COUNT];
  bool small;
  RunHistory lineage;
  bool begun;      /* what the files held has been set aside or continued */
  ResumeDecision verdict; /* once begun */
} VtkSeries;

/* "particles", "contacts" or "tensors". */
const char *cn_vtk_series_name(int series);
void cn_vtk_index_path(const char *prefix, int series, char path[CN_OUTPUT_PATH]);

/* Not collective: agree on the status afterwards. */
CondnetStatus cn_vtk_series_open(VtkSeries *vtk, const CondnetOptions *options, const Ranks *ranks,
                                 CondnetError *error);
/* The result's stamp, with its drive. */
Stamp cn_vtk_stamp(const CondnetOptions *options, const CondnetResult *result);
/* Collective, after cn_vtk_series_begin. Leaves out a failed run, and what `vtk_every` thins. */
CondnetStatus cn_vtk_series_write(VtkSeries *vtk, const Ranks *ranks, CondnetEvaluator *evaluator,
                                  const CondnetFrame *frame, const CondnetResult *result,
                                  const Shear *shear, CondnetError *error);
void cn_vtk_series_close(VtkSeries *vtk);

/* On rank 0. */

/* The first of them; a kill can leave it an entry ahead of the others. */
const Pvd *cn_vtk_longest_index(const VtkSeries *vtk);
/* Refuses a file that has the name of a piece, and is none. */
CondnetStatus cn_vtk_check_stored(const VtkSeries *vtk, CondnetError *error);
/* Sets aside the entries and pieces that the run from `next` on replaces, and brings the earlier
 * flips into `shear` unless that is NULL. Does nothing the second time. */
CondnetStatus cn_vtk_series_begin(VtkSeries *vtk, const Stamp *next, Shear *shear, Notice *notice,
                                  CondnetError *error);

#endif
