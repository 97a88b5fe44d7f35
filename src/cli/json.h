/* Writes JSON on one line. A key is NULL inside an array and for the outermost value. */
#ifndef CN_CLI_JSON_H
#define CN_CLI_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct Json {
  FILE *file;
  bool needs_comma;
} Json;

/* `bracket` is '{' or '[', and then '}' or ']'. */
void json_open(Json *json, const char *key, char bracket);
void json_close(Json *json, char bracket);

/* NULL is null. A byte that is not UTF-8 becomes U+FFFD. */
void json_text(Json *json, const char *key, const char *text);
/* What is not finite is null. */
void json_number(Json *json, const char *key, double value);
void json_numbers(Json *json, const char *key, const double *values, int count);
void json_integer(Json *json, const char *key, int64_t value);
void json_boolean(Json *json, const char *key, bool value);

#endif
