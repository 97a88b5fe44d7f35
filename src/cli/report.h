/* The result of one frame, for people and as JSON. */
#ifndef CN_CLI_REPORT_H
#define CN_CLI_REPORT_H

#include <stdio.h>

#include "condnet.h"

/* How the input was understood, such as {"format", "lammps-dump"}. */
typedef struct ReportNote {
  const char *name; /* one lower-case word; also its key under "input" in JSON */
  const char *text;
} ReportNote;

/* The notes, then the result. Its warnings are left to the caller, for standard error. */
void cli_report_text(FILE *file, const CondnetResult *result, const ReportNote *notes,
                     int note_count);

/* One object on one line, with the warnings. What is not finite is null. */
void cli_report_json(FILE *file, const CondnetResult *result, const ReportNote *notes,
                     int note_count);

#endif
