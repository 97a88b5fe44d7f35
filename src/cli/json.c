#include <inttypes.h>
#include <math.h>

#include "base/number.h"
#include "base/utf8.h"
#include "cli/cli.h"

static void put_string(FILE *file, const char *text) {
  fputc('"', file);
  while (*text) {
    const int length = cn_utf8_length(text);
    if (length == 0) {
      fputs("\\ufffd", file);
    } else if (*text == '"' || *text == '\\') {
      fprintf(file, "\\%c", *text);
    } else if ((unsigned char)*text < ' ') {
      fprintf(file, "\\u%04x", (unsigned)*text);
    } else {
      fwrite(text, 1, (size_t)length, file);
    }
    text += length ? length : 1;
  }
  fputc('"', file);
}

static void begin_value(Json *json, const char *key) {
  if (json->needs_comma) {
    fputs(", ", json->file);
  }
  if (key) {
    put_string(json->file, key);
    fputs(": ", json->file);
  }
  json->needs_comma = true;
}

void json_open(Json *json, const char *key, char bracket) {
  begin_value(json, key);
  fputc(bracket, json->file);
  json->needs_comma = false;
}

void json_close(Json *json, char bracket) {
  fputc(bracket, json->file);
  json->needs_comma = true;
}

void json_text(Json *json, const char *key, const char *text) {
  begin_value(json, key);
  if (text) {
    put_string(json->file, text);
  } else {
    fputs("null", json->file);
  }
}

void json_number(Json *json, const char *key, double value) {
  char text[CN_NUMBER_TEXT];
  begin_value(json, key);
  fputs(isfinite(value) ? cn_format_double(value + 0.0, text) : "null", json->file);
}

void json_numbers(Json *json, const char *key, const double *values, int count) {
  json_open(json, key, '[');
  for (int i = 0; i < count; i++) {
    json_number(json, NULL, values[i]);
  }
  json_close(json, ']');
}

void json_integer(Json *json, const char *key, int64_t value) {
  begin_value(json, key);
  fprintf(json->file, "%" PRId64, value);
}

void json_boolean(Json *json, const char *key, bool value) {
  begin_value(json, key);
  fputs(value ? "true" : "false", json->file);
}
