/* What is doubtful in an electrode's values. The warnings hold whole numbers only, which no locale
 * changes. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "analyses/electrode/handle.h"

void cn_electrode_warn(CondnetElectrode *electrode, const char *format, ...) {
  int *count = &electrode->report.warning_count;
  if (*count == CN_ELECTRODE_WARNINGS) {
    return;
  }
  char *text = electrode->warning[*count];
  va_list values;
  va_start(values, format);
  vsnprintf(text, CN_ELECTRODE_WARNING_TEXT, format, values);
  va_end(values);
  int same = 0;
  while (strcmp(electrode->warning[same], text) != 0) {
    same++;
  }
  electrode->warning_text[*count] = text;
  *count += same == *count;
}

/* Fewer particles in a window leave most of its blocks with none. */
enum { FEWEST_PARTICLES = 16 };

static const char *why_no_electrons(const ElectrodeSettings *settings,
                                    const Composition *composition) {
  if (composition->totals.necks == 0) {
    return "nothing overlaps, and only spheres that overlap conduct";
  }
  if (composition->totals.idle_active == 0) {
    return "only spheres that overlap conduct";
  }
  return settings->options.materials.count > 0 || settings->conductor.count == 0
             ? "if the active material conducts, give it a --material above 0"
             : "if the active material conducts, name it in --conductor too";
}

static void check_networks(CondnetElectrode *electrode, const Composition *composition) {
  const CondnetElectrodeReport *report = &electrode->report;
  const char axis = "xyz"[report->axis];
  if (report->conductivity[report->axis] == 0) {
    cn_electrode_warn(electrode, "no path for electrons spans %c: %s", axis,
                      why_no_electrons(&electrode->settings, composition));
  } else if (cn_electrode_counts_all(&electrode->settings) && report->connected_share < 0.95) {
    cn_electrode_warn(electrode,
                      "%.0f%% of the active material is not connected, and the cell model counts "
                      "it all the same: with --conductor TYPES it is left out",
                      100 * (1 - report->connected_share));
  }
  if (report->binder_conductivity > 0 && report->connected_share < 0.95 &&
      report->conductivity[report->axis] > 0) {
    cn_electrode_warn(electrode,
                      "%.0f%% of the active material is not connected, even by the binder, and the "
                      "cell model leaves it out",
                      100 * (1 - report->connected_share));
  }
  if (report->transport_efficiency[report->axis] == 0) {
    cn_electrode_warn(electrode, "no path for ions spans %c: %s", axis,
                      !report->is_solid_state ? "the pores are closed"
                      : composition->totals.necks > 0
                          ? "only spheres of the electrolyte that overlap conduct"
                          : "nothing overlaps");
  }
}

static void check_sizes(CondnetElectrode *electrode) {
  const CondnetElectrodeReport *report = &electrode->report;
  if (report->sphere_radius < 1e-9 || report->sphere_radius > 1e-3) {
    cn_electrode_warn(electrode,
                      "the active particles' radius comes to %s: --length-unit is the metres in "
                      "one unit of the positions",
                      report->sphere_radius < 1e-9 ? "less than 1 nm" : "more than 1 mm");
  }
  if (report->particle_radius > 2 * report->sphere_radius) {
    cn_electrode_warn(electrode,
                      "the cell model's particles are %.0f times as large as the spheres, since "
                      "it takes its capacity from their radius and the little area that reacts: "
                      "it overstates the time for diffusion in them",
                      report->particle_radius / report->sphere_radius);
  }
  const double loading = report->reacting_surface * report->particle_radius / 3 * report->thickness;
  const double ratio = electrode->cell ? loading / cn_bpx_loading(electrode->cell) : 1;
  if (fabs(ratio - 1) > 0.05 && ratio > 0 && isfinite(ratio)) {
    cn_electrode_warn(electrode,
                      "the electrode has %.0f%% of the capacity that it had in the BPX file, whose "
                      "nominal capacity and stoichiometry limits are kept: check the balance of "
                      "the cell, or give --thickness",
                      100 * ratio);
  }
}

static void check_sample(CondnetElectrode *electrode) {
  const CondnetElectrodeReport *report = &electrode->report;
  electrode->is_scant = report->sampled < FEWEST_PARTICLES && report->sampled < report->particles;
  if (electrode->is_scant) {
    cn_electrode_warn(electrode,
                      "the window holds only %d particles, so its values say little of the "
                      "electrode, and their errors are too small",
                      (int)report->sampled);
  }
  const char *name = cn_bpx_uncertain(report);
  if (name) {
    cn_electrode_warn(electrode,
                      "the sampling error of \"%s\" is as large as its value: it hangs on a few "
                      "particles, so take a larger packing",
                      name);
  }
}

CondnetStatus cn_electrode_judge(CondnetElectrode *electrode, const Composition *composition,
                                 CondnetError *error) {
  BpxValue values[CN_BPX_VALUES];
  cn_bpx_values(&electrode->report, values);
  for (int k = 0; k < CN_BPX_VALUES; k++) {
    if (!isfinite(values[k].value)) {
      return cn_fail(error, CONDNET_ERROR_LIMIT, "\"%s\" is not finite", values[k].name);
    }
  }
  check_networks(electrode, composition);
  check_sample(electrode);
  check_sizes(electrode);
  return CONDNET_OK;
}
