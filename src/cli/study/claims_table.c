#include <inttypes.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/study/study.h"

enum { COLUMNS = 2 + ALGORITHMS, CELL_TEXT = 96 };

typedef struct TableLine {
  char cell[COLUMNS][CELL_TEXT];
} TableLine;

static const int widths[COLUMNS] = {35, 34, 21, 21};

static void print_line(FILE *file, const TableLine *line) {
  for (int c = 0; c < COLUMNS; c++) {
    fprintf(file, "| %-*s ", widths[c], line->cell[c]);
  }
  fputs("|\n", file);
}

static void print_heading(FILE *file, const Sample samples[ALGORITHMS], Rule rule) {
  fprintf(file, "## %dD, boundary %s%s\n\n", samples->dim, study_rules[rule],
          rule == RULE_LINEAR ? " (the paper's rule)" : "");
  TableLine names = {{"Claim", "Measure: holds if"}};
  TableLine dashes = {{""}};
  for (int a = 0; a < ALGORITHMS; a++) {
    snprintf(names.cell[2 + a], CELL_TEXT, "%s (%" PRId64 ")", study_series[a].name,
             samples[a].count);
  }
  for (int c = 0; c < COLUMNS; c++) {
    memset(dashes.cell[c], '-', (size_t)widths[c]);
  }
  print_line(file, &names);
  print_line(file, &dashes);
}

void claims_print_table(FILE *file, const Sample samples[ALGORITHMS], Rule rule) {
  print_heading(file, samples, rule);
  for (const Claim *claim = study_claims; claim->key; claim++) {
    TableLine line = {{""}};
    snprintf(line.cell[0], CELL_TEXT, "%s", claim->statement);
    snprintf(line.cell[1], CELL_TEXT, "%s: %s", claim->measure, claim->test);
    bool any = false;
    for (int a = 0; a < ALGORITHMS; a++) {
      const Finding found = claim->find(&samples[a], claim);
      if (found.made) {
        snprintf(line.cell[2 + a], CELL_TEXT, "%s %s", found.holds ? "yes:" : "NO: ", found.text);
      }
      any = any || found.made;
    }
    if (any) {
      print_line(file, &line);
    }
  }
  fputc('\n', file);
}

void claims_print_json(FILE *file, const Sample samples[ALGORITHMS], Rule rule) {
  Json json = {.file = file};
  json_open(&json, NULL, '{');
  json_integer(&json, "dim", samples->dim);
  json_text(&json, "boundary", study_rules[rule]);
  for (int a = 0; a < ALGORITHMS; a++) {
    json_open(&json, study_series[a].name, '{');
    json_integer(&json, "packings", samples[a].count);
    for (const Claim *claim = study_claims; claim->key; claim++) {
      const Finding found = claim->find(&samples[a], claim);
      if (found.made) {
        json_open(&json, claim->key, '{');
        json_text(&json, "claim", claim->statement);
        json_number(&json, "value", found.value);
        json_boolean(&json, "holds", found.holds);
        json_close(&json, '}');
      }
    }
    json_close(&json, '}');
  }
  json_close(&json, '}');
  fputc('\n', file);
}
