/* All that fix condnet and compute condnet do, apart from deciding when.
 *
 * A call that returns a status is collective, and gives the same status and message on every rank.
 * After a failure every value is NaN; under `on_error warn` it is a warning, not a status. */
#ifndef CN_PLUGIN_PROBE_H
#define CN_PLUGIN_PROBE_H

#include <stdbool.h>
#include <stdio.h>

#include "snapshot.h"

typedef struct Probe Probe;

/* What LAMMPS's C interface does not tell. */
typedef struct ProbeHost {
  void *lammps;
  const void *world; /* points to the MPI_Comm; NULL in a LAMMPS without MPI */
  int groupbit;
  bool has_ids;
  bool has_shapes;    /* ellipsoids or lines */
  bool has_templates; /* atom_style template, whose bonds are not with the atoms */
  FILE *input, *log;  /* may be NULL */
} ProbeHost;

/* Reads and checks the keywords. */
CondnetStatus cn_probe_create(Probe **probe, const ProbeHost *host, int count,
                              const char *const *words, CondnetError *error);
/* Joins the ranks and opens the files, before all that follows. */
CondnetStatus cn_probe_open(Probe *probe, CondnetError *error);
void cn_probe_destroy(Probe *probe);
/* The place in the series, for a restart file and from one. NULL if there is no series. */
const char *cn_probe_bookmark(Probe *probe);
void cn_probe_resume(Probe *probe, const char *bookmark);

const CondnetOptions *cn_probe_options(const Probe *probe);
/* Whether one of the keywords of condnet_options_value has this value. */
bool cn_probe_says(const Probe *probe, const char *keyword, const char *value);

/* Evaluates the present state. */
CondnetStatus cn_probe_evaluate(Probe *probe, const HostValues *values, CondnetError *error);
/* Adds the last evaluation to the files, unless its step is the last one there. */
CondnetStatus cn_probe_record(Probe *probe, CondnetError *error);
/* Since the last evaluation. The same on every rank. */
bool cn_probe_box_has_moved(const Probe *probe);
/* Counts flips of the box between records, for the strain. Not collective. */
void cn_probe_follow_box(Probe *probe);
/* Of the last evaluation: a row for each owned atom, and this rank's contacts, which
 * are NULL after a failure. Either pointer may be NULL. */
CondnetStatus cn_probe_describe(Probe *probe, bool accurate, double *rows,
                                const CondnetContacts **contacts, CondnetError *error);
/* Why the last K is 0, unless that has been told; otherwise NULL. Collective. */
const char *cn_probe_why_zero(Probe *probe);

double cn_probe_scalar(const Probe *probe);
const double *cn_probe_vector(const Probe *probe);
/* As condnet_evaluator_message and condnet_evaluator_end_series. */
const char *cn_probe_next_message(Probe *probe, CondnetMessage *kind);
void cn_probe_end_series(Probe *probe, bool is_last);
size_t cn_probe_memory(const Probe *probe);

#endif
