#include <inttypes.h>
#include <math.h>

#include "analyses/electrode/handle.h"
#include "cli/cli.h"
#include "cli/commands.h"

static const char BARE[] =
    "There is no binder, so these are the values of bare particles. A real electrode is more\n"
    "tortuous, and its carbon conducts: give --weights and --densities, or --binder-fraction.\n";

static void print_line(FILE *file, const char *label, const double *value, const double *error,
                       int count) {
  fprintf(file, "  %-34s", label);
  for (int k = 0; k < count; k++) {
    fprintf(file, " %10.5g", value[k]);
    if (isfinite(error[k])) {
      fprintf(file, " +- %-*.2g", k + 1 < count ? 7 : 0, error[k]);
    } else {
      fprintf(file, "%*s", k + 1 < count ? 11 : 0, "");
    }
  }
  fputc('\n', file);
}

static void print_member(FILE *file, const CondnetElectrodeReport *report,
                         const ReportMember *member, int first, int count) {
  print_line(file, member->label, cn_member_values(member, report) + first,
             cn_member_values(member, report->error) + first, count);
}

static void print_members(FILE *file, const CondnetElectrodeReport *report) {
  for (const ReportMember *member = cn_report_members; member->name; member++) {
    const double *value = cn_member_values(member, report);
    if (value == report->transport_efficiency) {
      fprintf(file, "\n  %-34s %10s %21s %21s\n", "", "x", "y", "z");
    }
    if (member->shown == SHOWN_ALWAYS ||
        (member->shown == SHOWN_SOLID_STATE && report->is_solid_state && !isnan(*value)) ||
        (member->shown == SHOWN_BINDER && report->binder_fraction > 0)) {
      print_member(file, report, member, 0, member->count);
    }
  }
}

static void print_cell(FILE *file, const CondnetElectrodeReport *report) {
  fprintf(file, "\nFor a cell model, along %c:\n\n", "xyz"[report->axis]);
  BpxValue values[CN_BPX_VALUES];
  BpxValue errors[CN_BPX_VALUES];
  cn_bpx_values(report, values);
  cn_bpx_values(report->error, errors);
  for (int k = 0; k < CN_BPX_VALUES; k++) {
    print_line(file, values[k].name, &values[k].value, &errors[k].value, 1);
  }
  for (int m = 0; m < report->material_count && report->material_count > 1; m++) {
    fprintf(file, "\nFor material %d of a blend, with type %d:\n\n", m + 1,
            (int)report->material_type[m]);
    for (const ReportMember *member = cn_report_members; member->name; member++) {
      if (member->shown == SHOWN_MATERIALS) {
        print_member(file, report, member, m, 1);
      }
    }
  }
}

static void print_profile(FILE *file, const CondnetElectrodeReport *report) {
  enum { BAR = 40 };
  fprintf(file, "\nThrough the thickness:\n\n  %10s %9s\n", "height [m]", "porosity");
  for (int s = report->profile_count - 1; s >= 0; s--) {
    fprintf(file, "  %10.3g %9.3f  ", report->profile_height[s], report->profile_porosity[s]);
    for (int k = 0; k < (int)lround(BAR * report->profile_porosity[s]); k++) {
      fputc('#', file);
    }
    fputc('\n', file);
  }
}

void cli_electrode_text(FILE *file, const CondnetElectrodeReport *report) {
  fprintf(file, "Step %" PRId64 ": %" PRId64 " particles, %" PRId64 " of them in the window\n%s",
          report->step, report->particles, report->sampled,
          report->is_thin ? "It is a thin coating, measured from collector to surface.\n" : "");
  if (report->binder_fraction > 0) {
    fprintf(file, "The binder has the porosity %.3g, the efficiency %.4g and %.4g S/m.\n",
            report->binder_porosity, report->binder_efficiency, report->binder_conductivity);
  } else {
    fputs(BARE, file);
  }
  fputs("After +- stands the sampling error, as two standard errors, with that of a grid.\n\n",
        file);
  print_members(file, report);
  print_cell(file, report);
  if (report->has_surfaces) {
    print_profile(file, report);
  }
}

static void write_members(Json *json, const CondnetElectrodeReport *report) {
  for (const ReportMember *member = cn_report_members; member->name; member++) {
    const double *value = cn_member_values(member, report);
    if (member->count == 1) {
      json_number(json, member->name, *value);
    } else {
      json_numbers(json, member->name, value,
                   member->shown == SHOWN_MATERIALS ? report->material_count : member->count);
    }
  }
}

void cli_electrode_json(FILE *file, const CondnetElectrodeReport *report) {
  Json json = {.file = file};
  json_open(&json, NULL, '{');
  json_text(&json, "version", condnet_version());
  json_text(&json, "axis", (char[2]){"xyz"[report->axis]});
  json_boolean(&json, "is_solid_state", report->is_solid_state);
  json_boolean(&json, "has_surfaces", report->has_surfaces);
  json_boolean(&json, "is_thin", report->is_thin);
  json_integer(&json, "step", report->step);
  json_integer(&json, "particles", report->particles);
  json_integer(&json, "sampled", report->sampled);
  write_members(&json, report);
  json_open(&json, "material_type", '[');
  for (int m = 0; m < report->material_count; m++) {
    json_integer(&json, NULL, report->material_type[m]);
  }
  json_close(&json, ']');
  json_number(&json, "binder_porosity", report->binder_porosity);
  json_number(&json, "binder_efficiency", report->binder_efficiency);
  json_number(&json, "binder_conductivity", report->binder_conductivity);
  json_numbers(&json, "profile_height", report->profile_height, report->profile_count);
  json_numbers(&json, "profile_porosity", report->profile_porosity, report->profile_count);
  json_open(&json, "error", '{');
  write_members(&json, report->error);
  json_close(&json, '}');
  json_open(&json, "warnings", '[');
  for (int k = 0; k < report->warning_count; k++) {
    json_text(&json, NULL, report->warning_text[k]);
  }
  json_close(&json, ']');
  json_close(&json, '}');
  fputc('\n', file);
}
