/* From volumes, areas and conductivities to a cell model's values in SI, with their errors. */
#include <math.h>

#include "analyses/electrode/handle.h"

static void fill_transport(const ElectrodeSettings *settings, const BlockSums *sum,
                           CondnetElectrodeReport *report) {
  const double fraction = report->electrolyte_fraction;
  const double ionic = settings->ionic_conductivity > 0 ? settings->ionic_conductivity : NAN;
  for (int k = 0; k < 3; k++) {
    const double efficiency = report->transport_efficiency[k] = sum->ions[k] / sum->volume;
    report->conductivity[k] = settings->conductivity * sum->electrons[k] / sum->volume;
    report->ionic_conductivity[k] = ionic * efficiency;
    report->tortuosity[k] = efficiency > 0 ? fraction / efficiency : INFINITY;
    report->bruggeman[k] = efficiency > 0 ? log(efficiency) / log(fraction) : INFINITY;
  }
}

/* PyBaMM takes area x radius / 3 as the active fraction. */
static void fill_particle(const ElectrodeSettings *settings, const BlockSums *sum,
                          const Reacting *active, double *surface, double *radius) {
  const int counted = !cn_electrode_counts_all(settings);
  const double area = active->area[counted];
  const bool reacts = area > 1e-9 * sum->radii[0]; /* less is rounding */
  *surface = reacts ? area / sum->volume / settings->length_unit : 0;
  *radius = settings->length_unit *
            (reacts ? 3 * active->volume[counted] / area : sum->radii[1] / sum->radii[0]);
}

static double porosity_of(const CondnetElectrodeReport *report, double particles, double beads,
                          double bridges) {
  return fmax(1 - particles - bridges + report->binder_porosity * (beads + bridges), 0);
}

/* Of the sample without one block; of all for -1. */
static void fill_values(const ElectrodeSettings *settings, const ElectrodeAnswer *answer,
                        int left_out, CondnetElectrodeReport *report) {
  const BlockSums sum = cn_composition_without(&answer->composition, left_out);
  const double metres = settings->length_unit;
  const double active = sum.active.volume[0];
  report->porosity =
      porosity_of(report, sum.solid / sum.volume, sum.beads / sum.volume, answer->bridges);
  report->electrolyte_fraction =
      report->is_solid_state ? sum.electrolyte / sum.volume : report->porosity;
  report->active_fraction = active / sum.volume;
  report->connected_share = sum.active.volume[1] / active;
  report->free_surface = sum.free_surface / sum.volume / metres;
  report->shared_surface = sum.active.area[0] / sum.volume / metres;
  report->sphere_radius = sum.radii[1] / sum.radii[0] * metres;
  report->binder_fraction = answer->bridges + sum.beads / sum.volume;
  report->covered_share = sum.coated > 0 ? sum.coated / sum.wall : 0;
  fill_transport(settings, &sum, report);
  fill_particle(settings, &sum, &sum.active, &report->reacting_surface, &report->particle_radius);
  for (int m = 0; m < report->material_count; m++) {
    fill_particle(settings, &sum, &sum.material[m], &report->material_surface[m],
                  &report->material_radius[m]);
  }
  /* So thick a layer of what was measured holds as much active material as the packing does. */
  report->thickness = settings->thickness > 0
                          ? settings->thickness
                          : sum.column / active * answer->composition.width * metres;
}

/* Twice the standard error, by the jackknife. */
static void fill_errors(const ElectrodeSettings *settings, const ElectrodeAnswer *answer,
                        const CondnetElectrodeReport *report, CondnetElectrodeReport *error) {
  const int n = answer->composition.blocks;
  CondnetElectrodeReport without[CN_MOST_BLOCKS];
  for (int b = 0; b < n; b++) {
    without[b] = *report;
    fill_values(settings, answer, b, &without[b]);
  }
  *error = (CondnetElectrodeReport){.axis = report->axis, .material_count = report->material_count};
  for (const ReportMember *member = cn_report_members; member->name; member++) {
    for (int k = 0; k < member->count; k++) {
      double mean = 0;
      double squares = 0;
      for (int b = 0; b < n; b++) {
        mean += cn_member_values(member, &without[b])[k] / n;
      }
      for (int b = 0; b < n; b++) {
        squares += pow(cn_member_values(member, &without[b])[k] - mean, 2);
      }
      const double twice = 2 * sqrt(squares * (n - 1) / n);
      ((double *)cn_member_values(member, error))[k] = twice < 1e-12 * fabs(mean) ? 0 : twice;
    }
  }
}

static void widen(double *error, double value, double share) {
  *error = isfinite(value) ? hypot(*error, share * value) : *error;
}

static void add_grid_errors(const ElectrodeAnswer *answer, const CondnetElectrodeReport *report,
                            CondnetElectrodeReport *error) {
  const double of_ions = answer->grid_error[1];
  for (int k = 0; k < 3; k++) {
    widen(&error->conductivity[k], report->conductivity[k], answer->grid_error[0]);
    widen(&error->transport_efficiency[k], report->transport_efficiency[k], of_ions);
    widen(&error->tortuosity[k], report->tortuosity[k], of_ions);
    widen(&error->ionic_conductivity[k], report->ionic_conductivity[k], of_ions);
    widen(&error->bruggeman[k], 1 / log(report->electrolyte_fraction), of_ions);
  }
}

/* Bridges of binder are taken to follow the particles. */
static void fill_profile(CondnetElectrode *electrode, const ElectrodeAnswer *answer) {
  const Composition *composition = &answer->composition;
  const BlockSums sum = cn_composition_without(composition, -1);
  const double height = composition->extent / composition->slices;
  const double volume = sum.volume / composition->width * height;
  CondnetElectrodeReport *report = &electrode->report;
  for (int s = 0; s < composition->slices; s++) {
    const double *in_slice = composition->totals.slice[s];
    electrode->profile[0][s] = (s + 0.5) * height * electrode->settings.length_unit;
    electrode->profile[1][s] =
        porosity_of(report, in_slice[0] / volume, in_slice[1] / volume,
                    answer->bridges * in_slice[0] / volume * sum.volume / sum.solid);
  }
  report->profile_count = composition->slices;
  report->profile_height = electrode->profile[0];
  report->profile_porosity = electrode->profile[1];
}

void cn_electrode_fill(CondnetElectrode *electrode, const ElectrodeAnswer *answer) {
  CondnetElectrodeReport *report = &electrode->report;
  report->sampled = (int64_t)answer->composition.totals.particles;
  report->is_thin = answer->is_thin;
  fill_values(&electrode->settings, answer, -1, report);
  fill_errors(&electrode->settings, answer, report, &electrode->errors);
  add_grid_errors(answer, report, &electrode->errors);
  report->error = &electrode->errors;
  fill_profile(electrode, answer);
}
