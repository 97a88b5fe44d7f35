/* All that fix condnet and compute condnet do, apart from deciding when.
 *
 * A call that returns a status is collective, and gives the same status and message on every rank.
 * After a failure every value is NaN; under `on_error warn` it is a warning, not a status. */
#ifndef CN_PLUGIN_ADAPTER_H
#define CN_PLUGIN_ADAPTER_H

#include <stdbool.h>
#include <stdio.h>

#include "snapshot.h"

typedef struct Adapter Adapter;

/* What LAMMPS's C interface does not tell. */
typedef struct AdapterHost {
  void *lammps;
  const void *world; /* points to the MPI_Comm; NULL in a LAMMPS without MPI */
  int groupbit;
  bool has_ids;
  bool has_shapes;    /* ellipsoids or lines */
  bool has_templates; /* atom_style template, whose bonds are not with the atoms */
  FILE *input, *log;  /* may be NULL */
} AdapterHost;

/* Refuses keywords that do not suit this LAMMPS. Not collective. */
CondnetStatus cn_adapter_check_host(const CondnetOptions *options, const AdapterHost *host,
                                    CondnetError *error);

/* Reads and checks the keywords. */
CondnetStatus cn_adapter_create(Adapter **adapter, const AdapterHost *host, int count,
                                const char *const *words, CondnetError *error);
/* Joins the ranks and opens the files, before all that follows. */
CondnetStatus cn_adapter_open(Adapter *adapter, CondnetError *error);
void cn_adapter_destroy(Adapter *adapter);
/* The place in the series, for a restart file and from one. NULL if there is no series. */
const char *cn_adapter_bookmark(Adapter *adapter);
void cn_adapter_resume(Adapter *adapter, const char *bookmark);

const CondnetOptions *cn_adapter_options(const Adapter *adapter);
/* Whether one of the keywords of condnet_options_value has this value. */
bool cn_adapter_says(const Adapter *adapter, const char *keyword, const char *value);

/* Evaluates the present state. */
CondnetStatus cn_adapter_evaluate(Adapter *adapter, const HostValues *values, CondnetError *error);
/* Adds the last evaluation to the files, unless its step is the last one there. */
CondnetStatus cn_adapter_record(Adapter *adapter, CondnetError *error);
/* Since the last evaluation. The same on every rank. */
bool cn_adapter_box_has_moved(const Adapter *adapter);
/* Counts flips of the box between records, for the strain. Not collective. */
void cn_adapter_follow_box(Adapter *adapter);
/* Of the last evaluation: a row for each owned atom, and this rank's contacts, which
 * are NULL after a failure. Either pointer may be NULL. */
CondnetStatus cn_adapter_describe(Adapter *adapter, bool accurate, double *rows,
                                  const CondnetContacts **contacts, CondnetError *error);
/* Why the last K is 0, unless that has been told; otherwise NULL. Collective. */
const char *cn_adapter_why_zero(Adapter *adapter);

double cn_adapter_scalar(const Adapter *adapter);
const double *cn_adapter_vector(const Adapter *adapter);
/* As condnet_evaluator_message and condnet_evaluator_end_series. */
const char *cn_adapter_next_message(Adapter *adapter, CondnetMessage *kind);
void cn_adapter_end_series(Adapter *adapter, bool is_last);
size_t cn_adapter_memory(const Adapter *adapter);

#endif
