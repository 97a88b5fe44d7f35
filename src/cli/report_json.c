#include "cli/cli.h"
#include "cli/commands.h"
#include "evaluator/columns.h"

static void put_value(Json *json, const char *key, const CondnetColumn *column, const void *values,
                      int k) {
  if (column->type == CONDNET_TYPE_TEXT) {
    json_text(json, key, ((const char *const *)values)[k]);
  } else if (column->type == CONDNET_TYPE_REAL) {
    json_number(json, key, ((const double *)values)[k]);
  } else if (column->is_flag) {
    json_boolean(json, key, cn_column_integer(column, values, k));
  } else {
    json_integer(json, key, cn_column_integer(column, values, k));
  }
}

static void put_column(Json *json, const CondnetColumn *column, const CondnetResult *result) {
  const void *values = cn_column_values(column, CONDNET_TABLE_RESULT, result);
  if (column->layout == CONDNET_LAYOUT_SCALAR) {
    put_value(json, column->name, column, values, 0);
    return;
  }
  json_open(json, column->name, '[');
  if (column->layout == CONDNET_LAYOUT_AXES) {
    for (int k = 0; k < 3; k++) {
      json_numbers(json, NULL, ((const double(*)[3])values)[k], 3);
    }
  } else {
    for (int k = 0; k < (int)column->layout; k++) {
      put_value(json, NULL, column, values, k);
    }
  }
  json_close(json, ']');
}

void cli_report_json(FILE *file, const CondnetResult *result, const ReportNote *notes,
                     int note_count) {
  Json json = {.file = file};
  json_open(&json, NULL, '{');
  json_text(&json, "version", condnet_version());
  json_open(&json, "input", '{');
  for (int i = 0; i < note_count; i++) {
    json_text(&json, notes[i].name, notes[i].text);
  }
  json_close(&json, '}');
  const CondnetColumn *column = NULL;
  for (int i = 0; (column = condnet_column(CONDNET_TABLE_RESULT, i)); i++) {
    put_column(&json, column, result);
  }
  json_open(&json, "warnings", '[');
  for (int i = 0; i < result->warning_count; i++) {
    json_text(&json, NULL, result->warning_text[i]);
  }
  json_close(&json, ']');
  json_close(&json, '}');
  fputc('\n', file);
}
