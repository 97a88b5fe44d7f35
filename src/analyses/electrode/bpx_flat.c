#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analyses/electrode/handle.h"
#include "base/error.h"
#include "base/number.h"

void cn_bpx_values(const CondnetElectrodeReport *report, BpxValue values[CN_BPX_VALUES]) {
  const BpxValue all[CN_BPX_VALUES] = {
      [CN_BPX_POROSITY] = {"Porosity", report->electrolyte_fraction},
      [CN_BPX_TRANSPORT] = {"Transport efficiency", report->transport_efficiency[report->axis]},
      [CN_BPX_CONDUCTIVITY] = {"Conductivity [S.m-1]", report->conductivity[report->axis]},
      [CN_BPX_AREA] = {"Surface area per unit volume [m-1]", report->reacting_surface},
      [CN_BPX_RADIUS] = {"Particle radius [m]", report->particle_radius},
      [CN_BPX_THICKNESS] = {"Thickness [m]", report->thickness}};
  memcpy(values, all, sizeof all);
}

const char *cn_bpx_uncertain(const CondnetElectrodeReport *report) {
  BpxValue values[CN_BPX_VALUES];
  BpxValue errors[CN_BPX_VALUES];
  cn_bpx_values(report, values);
  cn_bpx_values(report->error, errors);
  for (int k = 0; k < CN_BPX_VALUES; k++) {
    if (cn_is_uncertain(values[k].value, errors[k].value)) {
      return values[k].name;
    }
  }
  return NULL;
}

CondnetStatus cn_bpx_flat(const BpxValue *values, char **text, CondnetError *error) {
  enum { LINE = 64 + CN_NUMBER_TEXT };
  char *end = *text = malloc((size_t)CN_BPX_VALUES * LINE);
  if (!end) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  }
  for (int k = 0; k < CN_BPX_VALUES; k++) {
    char number[CN_NUMBER_TEXT];
    end +=
        snprintf(end, LINE, "%s\n  \"%s\": %s%s", k == 0 ? "{" : ",", values[k].name,
                 cn_format_double(values[k].value, number), k + 1 < CN_BPX_VALUES ? "" : "\n}\n");
  }
  return CONDNET_OK;
}
