/* From volumes, areas and conductivities to a cell model's values, in SI. The warnings hold whole
 * numbers only, which no locale changes. */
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

/* Without a named network, the additive that connects loose particles is taken to be left out of
 * the packing. */
static bool counts_all(const ElectrodeSettings *settings) {
  return settings->conductor.count + settings->electrolyte.count == 0;
}

static const char *why_no_electrons(const ElectrodeSettings *settings,
                                    const Composition *composition) {
  if (composition->necks == 0) {
    return "nothing overlaps, and only spheres that overlap conduct";
  }
  if (composition->idle_active == 0) {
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
  } else if (counts_all(&electrode->settings) && report->connected_share < 0.95) {
    cn_electrode_warn(electrode,
                      "%.0f%% of the active material is not connected, and the cell model counts "
                      "it all the same: with --conductor TYPES it is left out",
                      100 * (1 - report->connected_share));
  }
  if (report->transport_efficiency[report->axis] == 0) {
    cn_electrode_warn(electrode, "no path for ions spans %c: %s", axis,
                      !report->is_solid_state ? "the pores are closed"
                      : composition->necks > 0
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

static void fill_transport(const ElectrodeSettings *settings, CondnetElectrodeReport *report) {
  const double fraction = report->electrolyte_fraction;
  const double ionic = settings->ionic_conductivity > 0 ? settings->ionic_conductivity : NAN;
  for (int k = 0; k < 3; k++) {
    const double efficiency = report->transport_efficiency[k];
    report->conductivity[k] *= settings->conductivity;
    report->ionic_conductivity[k] = ionic * efficiency;
    report->tortuosity[k] = efficiency > 0 ? fraction / efficiency : INFINITY;
    report->bruggeman[k] = efficiency > 0 ? log(efficiency) / log(fraction) : INFINITY;
  }
}

CondnetStatus cn_electrode_report(CondnetElectrode *electrode, const Composition *composition,
                                  double volume, CondnetError *error) {
  const ElectrodeSettings *settings = &electrode->settings;
  CondnetElectrodeReport *report = &electrode->report;
  const double metres = settings->length_unit;
  const double cells = composition->cells;
  report->sampled = (int64_t)composition->particles;
  report->porosity = fmax(1 - composition->solid / cells, 0);
  report->electrolyte_fraction =
      report->is_solid_state ? composition->electrolyte / cells : report->porosity;
  report->active_fraction = composition->active / cells;
  report->connected_share = composition->connected / composition->active;
  report->free_surface = composition->free_surface / cells / metres;
  report->shared_surface = composition->shared_surface / cells / metres;
  report->sphere_radius = composition->radii[1] / composition->radii[0] * metres;
  fill_transport(settings, report);

  /* PyBaMM takes area x radius / 3 as the active fraction. */
  const double area =
      counts_all(settings) ? composition->shared_surface : composition->live_surface;
  const double active = counts_all(settings) ? composition->active : composition->connected;
  const bool reacts = area > 1e-9 * composition->radii[0]; /* less is rounding */
  report->reacting_surface = reacts ? area / cells / metres : 0;
  report->particle_radius = reacts ? 3 * active / area * metres : report->sphere_radius;

  /* So thick a layer of the bulk holds as much active material as the packing does. */
  const double held = composition->column / (volume * report->active_fraction);
  report->thickness =
      settings->thickness > 0 ? settings->thickness : held * composition->width * metres;

  BpxValue values[CN_BPX_VALUES];
  cn_bpx_values(report, values);
  for (int k = 0; k < CN_BPX_VALUES; k++) {
    if (!isfinite(values[k].value)) {
      return cn_fail(error, CONDNET_ERROR_LIMIT, "\"%s\" is not finite", values[k].name);
    }
  }
  check_networks(electrode, composition);
  check_sizes(electrode);
  return CONDNET_OK;
}
