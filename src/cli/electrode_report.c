#include <inttypes.h>
#include <math.h>

#include "analyses/electrode/handle.h"
#include "cli/cli.h"
#include "cli/commands.h"

typedef struct ReportLine {
  const char *key, *label;
  const double *value;
  int count;
  bool is_shown; /* in the text */
} ReportLine;

enum { LINES = 15 };

typedef struct ReportLines {
  ReportLine line[LINES];
} ReportLines;

#define LINE(member, label, is_shown)                                                           \
  {                                                                                             \
#member, label, (const double *)&report->member, sizeof report->member / sizeof(double[1]), \
        is_shown                                                                                \
  }

static ReportLines lines_of(const CondnetElectrodeReport *report) {
  const bool is_solid = report->is_solid_state;
  return (ReportLines){{
      LINE(porosity, "porosity", true),
      LINE(electrolyte_fraction, "electrolyte fraction", is_solid),
      LINE(active_fraction, "active fraction", true),
      LINE(connected_share,
           is_solid ? "share of it that both networks reach" : "share of it that is connected",
           true),
      LINE(free_surface, "free surface [m-1]", true),
      LINE(shared_surface, "active area with electrolyte [m-1]", true),
      LINE(sphere_radius, "radius of the active spheres [m]", true),
      LINE(transport_efficiency, "transport efficiency", true),
      LINE(tortuosity, "tortuosity factor", true),
      LINE(bruggeman, "Bruggeman exponent", true),
      LINE(conductivity, "electronic conductivity [S/m]", true),
      LINE(ionic_conductivity, "ionic conductivity [S/m]", !isnan(report->ionic_conductivity[0])),
      LINE(reacting_surface, "", false),
      LINE(particle_radius, "", false),
      LINE(thickness, "", false),
  }};
}

void cli_electrode_text(FILE *file, const CondnetElectrodeReport *report) {
  fprintf(file, "Step %" PRId64 ": %" PRId64 " particles, %" PRId64 " of them in the window\n\n",
          report->step, report->particles, report->sampled);
  const ReportLines lines = lines_of(report);
  for (const ReportLine *line = lines.line; line < lines.line + LINES; line++) {
    if (line->value == report->transport_efficiency) {
      fprintf(file, "\n  %-36s %11s %11s %11s\n", "", "x", "y", "z");
    }
    if (line->is_shown) {
      fprintf(file, "  %-36s", line->label);
      for (int k = 0; k < line->count; k++) {
        fprintf(file, " %11.5g", line->value[k]);
      }
      fputc('\n', file);
    }
  }
  fprintf(file, "\nFor a cell model, along %c:\n\n", "xyz"[report->axis]);
  BpxValue values[CN_BPX_VALUES];
  cn_bpx_values(report, values);
  for (int k = 0; k < CN_BPX_VALUES; k++) {
    fprintf(file, "  %-36s %11.5g\n", values[k].name, values[k].value);
  }
}

void cli_electrode_json(FILE *file, const CondnetElectrodeReport *report) {
  Json json = {.file = file};
  json_open(&json, NULL, '{');
  json_text(&json, "version", condnet_version());
  json_text(&json, "axis", (char[2]){"xyz"[report->axis]});
  json_boolean(&json, "is_solid_state", report->is_solid_state);
  json_integer(&json, "step", report->step);
  json_integer(&json, "particles", report->particles);
  json_integer(&json, "sampled", report->sampled);
  const ReportLines lines = lines_of(report);
  for (const ReportLine *line = lines.line; line < lines.line + LINES; line++) {
    if (line->count == 1) {
      json_number(&json, line->key, *line->value);
    } else {
      json_numbers(&json, line->key, line->value, line->count);
    }
  }
  json_open(&json, "warnings", '[');
  for (int k = 0; k < report->warning_count; k++) {
    json_text(&json, NULL, report->warning_text[k]);
  }
  json_close(&json, ']');
  json_close(&json, '}');
  fputc('\n', file);
}
