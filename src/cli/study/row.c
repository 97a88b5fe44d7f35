#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "cli/study/study.h"

const char *const study_rules[RULES] = {"linear", "cut"};

void row_header(char text[ROW_TEXT]) {
  static const char *const prefixes[RULES] = {"", "cut_"};
  static const char *const tensors[] = {"K", "A", "Klat", "Kaff"};
  static const char *const components[] = {"xx", "yy", "zz", "xy", "xz", "yz"};
  text += sprintf(text, "algorithm,seed,parameter,particles,contacts,diameter,box_dimension");
  for (int r = 0; r < RULES; r++) {
    const char *prefix = prefixes[r];
    text += sprintf(text, ",%ssampled,%sz,%svolume", prefix, prefix, prefix);
    for (int c = 0; c < 4 * 6; c++) {
      text += sprintf(text, ",%s%s%s", prefix, tensors[c / 6], components[c % 6]);
    }
  }
  sprintf(text, "\n");
}

static int format_job(const Job *job, char text[ROW_TEXT]) {
  return sprintf(text, "%s,%" PRId64 ",%g", study_series[job->algorithm].name, job->seed,
                 job->parameter);
}

void row_format(const Job *job, const StudyRow *row, char text[ROW_TEXT]) {
  double values[ROW_VALUES];
  memcpy(values, row, sizeof values);
  text += format_job(job, text);
  for (int v = 0; v < ROW_VALUES; v++) {
    /* Adding 0 drops the sign of a zero, as a sum over ranks does. */
    text += isnan(values[v]) ? sprintf(text, ",nan") : sprintf(text, ",%.17g", values[v] + 0.0);
  }
  sprintf(text, "\n");
}

bool row_parse(const Job *job, const char *text, StudyRow *row) {
  char start[ROW_TEXT];
  const int length = format_job(job, start);
  if (strncmp(text, start, (size_t)length) != 0) {
    return false;
  }
  double values[ROW_VALUES];
  text += length;
  for (int v = 0; text && v < ROW_VALUES; v++) {
    text = *text == ',' ? cn_scan_double(text + 1, &values[v]) : NULL;
  }
  if (!text || strcmp(text, "\n") != 0) {
    return false;
  }
  memcpy(row, values, sizeof values);
  return true;
}
