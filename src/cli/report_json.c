#include "cli/json.h"
#include "cli/report.h"

static void put_flags(Json *json, const char *key, const int flags[3]) {
  json_open(json, key, '[');
  for (int k = 0; k < 3; k++) {
    json_boolean(json, NULL, flags[k]);
  }
  json_close(json, ']');
}

static void put_axes(Json *json, const char *key, const double axes[3][3]) {
  json_open(json, key, '[');
  for (int i = 0; i < 3; i++) {
    json_numbers(json, NULL, axes[i], 3);
  }
  json_close(json, ']');
}

static void put_tensors(Json *json, const CondnetResult *result) {
  json_numbers(json, "K", result->K, 6);
  json_numbers(json, "A", result->A, 6);
  json_numbers(json, "Klat", result->Klat, 6);
  json_numbers(json, "Kaff", result->Kaff, 6);
  json_number(json, "scalar", result->scalar);
  json_number(json, "error", result->error);
  json_number(json, "plate_conductance", result->plate_conductance);
  json_number(json, "voltage", result->voltage);
  json_numbers(json, "K_values", result->K_values, 3);
  put_axes(json, "K_axes", result->K_axes);
  json_numbers(json, "A_values", result->A_values, 3);
  put_axes(json, "A_axes", result->A_axes);
  json_number(json, "angle", result->angle);
}

static void put_network(Json *json, const CondnetResult *result) {
  json_integer(json, "particles", result->particles);
  json_integer(json, "contacts", result->contacts);
  json_integer(json, "bonds", result->bonds);
  json_integer(json, "wall_contacts", result->wall_contacts);
  json_integer(json, "sampled", result->sampled);
  json_number(json, "z", result->z);
  json_number(json, "volume", result->volume);
  put_flags(json, "spans", result->spans);
  json_number(json, "solid_fraction", result->solid_fraction);
  json_integer(json, "clusters", result->clusters);
  json_integer(json, "backbone", result->backbone);
  json_number(json, "backbone_share", result->backbone_share);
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
  json_integer(&json, "step", result->step);
  json_number(&json, "time", result->time);
  json_integer(&json, "dim", result->dim);
  put_network(&json, result);
  put_tensors(&json, result);
  json_text(&json, "boundary", result->boundary);
  put_flags(&json, "periodic", result->periodic);
  json_numbers(&json, "window_lo", result->window_lo, 3);
  json_numbers(&json, "window_hi", result->window_hi, 3);
  json_text(&json, "solver", result->solver);
  json_integer(&json, "iterations", result->iterations);
  json_integer(&json, "messages", result->messages);
  json_integer(&json, "message_bytes", result->message_bytes);
  json_open(&json, "warnings", '[');
  for (int i = 0; i < result->warning_count; i++) {
    json_text(&json, NULL, result->warning_text[i]);
  }
  json_close(&json, ']');
  json_text(&json, "why_zero", result->why_zero);
  json_text(&json, "sample", result->sample);
  json_close(&json, '}');
  fputc('\n', file);
}
