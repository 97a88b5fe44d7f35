#include <inttypes.h>
#include <math.h>

#include "analyses/electrode/handle.h"
#include "base/number.h"
#include "cli/commands.h"

const FileKind cli_electrode_table = {"a table of condnet electrode", "step,time,sampled,porosity,",
                                      .starts_once = true};

static bool has_columns(const ReportMember *member) { return member->shown != SHOWN_MATERIALS; }

void cli_electrode_header(FILE *file) {
  fputs("step,time,sampled", file);
  for (const ReportMember *member = cn_report_members; member->name; member++) {
    for (int k = 0; k < member->count && has_columns(member); k++) {
      const char axis[3] = {member->count > 1 ? '_' : '\0', "xyz"[k]};
      fprintf(file, ",%s%s,%s%s_error", member->name, axis, member->name, axis);
    }
  }
  fputc('\n', file);
}

void cli_electrode_row(FILE *file, const CondnetFrame *frame,
                       const CondnetElectrodeReport *report) {
  char text[CN_NUMBER_TEXT];
  fprintf(file, "%" PRId64 ",%s,%" PRId64, frame->step, cn_format_double(frame->time, text),
          report ? report->sampled : 0);
  for (const ReportMember *member = cn_report_members; member->name; member++) {
    for (int k = 0; k < 2 * member->count && has_columns(member); k++) {
      const double value =
          report ? cn_member_values(member, k % 2 ? report->error : report)[k / 2] : NAN;
      fprintf(file, ",%s", cn_format_double(value, text));
    }
  }
  fputc('\n', file);
}
