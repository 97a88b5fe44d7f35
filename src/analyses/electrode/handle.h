/* The electrode behind the public handle. */
#ifndef CN_ANALYSES_ELECTRODE_HANDLE_H
#define CN_ANALYSES_ELECTRODE_HANDLE_H

#include "base/error.h"
#include "analyses/electrode/bpx.h"
#include "analyses/electrode/composition.h"
#include "analyses/electrode/settings.h"
#include "parallel/ranks.h"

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
