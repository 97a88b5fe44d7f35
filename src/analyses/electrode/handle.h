/* The public handle of an electrode, which runs an evaluator and writes BPX. */
#ifndef CN_ANALYSES_ELECTRODE_HANDLE_H
#define CN_ANALYSES_ELECTRODE_HANDLE_H

#include "analyses/electrode/electrode.h"
#include "base/error.h"
#include "condnet.h"
#include "parallel/ranks.h"

/* ---- Bpx ----
 * An electrode's values under the names of BPX, the Battery Parameter eXchange format. */

typedef struct BpxValue {
  const char *name;
  double value;
} BpxValue;

/* The first three are missing from the file of a single particle model. */
enum {
  CN_BPX_POROSITY,
  CN_BPX_TRANSPORT,
  CN_BPX_CONDUCTIVITY,
  CN_BPX_AREA,
  CN_BPX_RADIUS,
  CN_BPX_THICKNESS,
  CN_BPX_VALUES
};

void cn_bpx_values(const CondnetElectrodeReport *report, BpxValue values[CN_BPX_VALUES]);

/* One flat object. The caller frees *text. */
CondnetStatus cn_bpx_flat(const BpxValue *values, char **text, CondnetError *error);

/* A BPX file in memory, and one of its electrodes. */
typedef struct BpxCell BpxCell;

/* Fails unless the electrode `name` is there, is of one material, and has no value that
 * "User-defined" overrides. Free *cell even then. */
CondnetStatus cn_bpx_read(BpxCell **cell, const char *path, const char *name, CondnetError *error);

/* The volume of active material on a square metre, as the file had it. */
double cn_bpx_loading(const BpxCell *cell);

/* The whole file, with these values in place of those that its electrode has. The caller frees
 * *text. */
CondnetStatus cn_bpx_replace(BpxCell *cell, const BpxValue *values, char **text,
                             CondnetError *error);

void cn_bpx_free(BpxCell *cell);

/* ---- Handle ----
 * The electrode behind the public handle. */

enum { CN_ELECTRODE_WARNINGS = 32, CN_ELECTRODE_WARNING_TEXT = 400 };

struct CondnetElectrode {
  ElectrodeSettings settings;
  int threads;
  Ranks ranks;

  /* Of the last run. */
  bool is_measured;
  CondnetElectrodeReport report;
  char warning[CN_ELECTRODE_WARNINGS][CN_ELECTRODE_WARNING_TEXT];
  const char *warning_text[CN_ELECTRODE_WARNINGS];
  BpxCell *cell; /* NULL without `into` */
  char *json;
};

/* Adds to the report's warnings, unless it has that text. */
void cn_electrode_warn(CondnetElectrode *electrode, const char *format, ...) CN_PRINTF(2, 3);

/* Completes a report that has its conductivities, and warns of what a cell model would get wrong.
 * `volume` is the window's. */
CondnetStatus cn_electrode_report(CondnetElectrode *electrode, const Composition *composition,
                                  double volume, CondnetError *error);

#endif
