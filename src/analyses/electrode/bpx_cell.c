/* json-c keeps the order of the keys and the digits of the numbers. */
#include <stdlib.h>
#include <string.h>

#include "analyses/electrode/handle.h"
#include "base/error.h"
#include "base/number.h"
#include "output/files/files.h"

#if CONDNET_HAVE_JSON
#include <json-c/json.h>

struct BpxCell {
  json_object *root;
  json_object *electrode;
  int materials;
  json_object *particle[CONDNET_MOST_MATERIALS]; /* the electrode itself, unless it is a blend */
  double loading;
};

static const char SPACES[] = " \t\r\n";

/* Line by line, so that a fault has its place. */
static CondnetStatus parse_lines(FILE *file, const char *path, json_tokener *tokener, char **line,
                                 json_object **root, CondnetError *error) {
  size_t room = 0;
  long number = 0;
  for (ssize_t length = 0; (length = getline(line, &room, file)) > 0;) {
    const int mark = ++number == 1 && strncmp(*line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    const char *fault = length > INT32_MAX ? "the line is too long" : NULL;
    size_t used = 0;
    if (!*root && !fault) {
      *root = json_tokener_parse_ex(tokener, *line + mark, (int)length - mark);
      const enum json_tokener_error state = json_tokener_get_error(tokener);
      used = *root ? mark + json_tokener_get_parse_end(tokener) : (size_t)length;
      fault = *root || state == json_tokener_continue ? NULL
              : state == json_tokener_success         ? "it is only null"
                                                      : json_tokener_error_desc(state);
    }
    if (fault || used + strspn(*line + used, SPACES) < (size_t)length) {
      return cn_fail(error, CONDNET_ERROR_DATA, "%s:%ld: this is no JSON object: %s", path, number,
                     fault ? fault : "more follows its end");
    }
  }
  if (!feof(file)) {
    return cn_fail_file(error, "read", path);
  }
  return *root ? CONDNET_OK
               : cn_fail(error, CONDNET_ERROR_DATA, "%s: the JSON is empty or cut off", path);
}

static CondnetStatus parse_file(const char *path, json_object **root, CondnetError *error) {
  FILE *file = fopen(path, "rb");
  if (!file) {
    return cn_fail_file(error, "open", path);
  }
  json_tokener *tokener = json_tokener_new();
  if (tokener) {
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
  }
  char *line = NULL;
  const CondnetStatus status = tokener ? parse_lines(file, path, tokener, &line, root, error)
                                       : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  free(line);
  if (tokener) {
    json_tokener_free(tokener);
  }
  fclose(file);
  return status;
}

static json_object *object_under(const json_object *parent, const char *key) {
  json_object *child = NULL;
  json_object_object_get_ex(parent, key, &child);
  return json_object_is_type(child, json_type_object) ? child : NULL;
}

static bool is_of_particle(int value) { return value == CN_BPX_AREA || value == CN_BPX_RADIUS; }

static CondnetStatus read_value(const json_object *holder, int which, const char *path,
                                const char *name, double *value, CondnetError *error) {
  BpxValue values[CN_BPX_VALUES];
  cn_bpx_values(&(CondnetElectrodeReport){0}, values);
  json_object *old = NULL;
  if (!json_object_object_get_ex(holder, values[which].name, &old)) {
    return cn_fail(error, CONDNET_ERROR_DATA, "%s: \"%s\" has no \"%s\" to replace", path, name,
                   values[which].name);
  }
  *value = json_object_get_double(old);
  return CONDNET_OK;
}

static CondnetStatus add_material(BpxCell *cell, json_object *particle, const char *path,
                                  const char *name, CondnetError *error) {
  if (cell->materials == CONDNET_MOST_MATERIALS) {
    return cn_fail(error, CONDNET_ERROR_LIMIT, "%s: a blend may have at most %d materials", path,
                   CONDNET_MOST_MATERIALS);
  }
  double area = 0;
  double radius = 0;
  CN_TRY(read_value(particle, CN_BPX_AREA, path, name, &area, error));
  CN_TRY(read_value(particle, CN_BPX_RADIUS, path, name, &radius, error));
  cell->particle[cell->materials++] = particle;
  cell->loading += area * radius / 3;
  return CONDNET_OK;
}

static CondnetStatus find_values(BpxCell *cell, const char *path, const char *name,
                                 CondnetError *error) {
  json_object *electrode = object_under(object_under(cell->root, "Parameterisation"), name);
  if (!electrode) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "%s: there is no \"%s\" under \"Parameterisation\", as a BPX file has", path,
                   name);
  }
  cell->electrode = electrode;
  json_object *blend = object_under(electrode, "Particle");
  if (blend) {
    json_object_object_foreach(blend, material, particle) {
      CN_TRY(add_material(cell, particle, path, material, error));
    }
  }
  CN_TRY(cell->materials == 0 ? add_material(cell, electrode, path, name, error) : CONDNET_OK);
  double thickness = 0;
  CN_TRY(read_value(electrode, CN_BPX_THICKNESS, path, name, &thickness, error));
  cell->loading *= thickness;
  return CONDNET_OK;
}

/* Whether PyBaMM's parameter `key` is one of the six values of this electrode, or follows from
 * them. In a blend it starts with "Primary: " or "Secondary: ". */
static bool is_measured(const char *key, const char *electrode) {
  static const char *const ends[] = {" electrode porosity",
                                     " electrode transport efficiency",
                                     " electrode conductivity [S.m-1]",
                                     " electrode surface area per unit volume [m-1]",
                                     " particle radius [m]",
                                     " electrode thickness [m]",
                                     " electrode active material volume fraction",
                                     " electrode Bruggeman coefficient (electrolyte)",
                                     " electrode Bruggeman coefficient (electrode)",
                                     " electrode tortuosity factor (electrolyte)",
                                     " electrode tortuosity factor (electrode)"};
  const size_t side = strcspn(electrode, " ");
  key += strncmp(key, "Primary: ", 9) == 0 ? 9 : strncmp(key, "Secondary: ", 11) == 0 ? 11 : 0;
  bool is = false;
  for (size_t k = 0; k < sizeof ends / sizeof *ends; k++) {
    is |= strncmp(key, electrode, side) == 0 && strcmp(key + side, ends[k]) == 0;
  }
  return is;
}

static CondnetStatus refuse_overrides(const BpxCell *cell, const char *path, const char *name,
                                      CondnetError *error) {
  json_object *extra = object_under(object_under(cell->root, "Parameterisation"), "User-defined");
  if (!extra) {
    return CONDNET_OK;
  }
  char keys[sizeof error->message] = "";
  json_object_object_foreach(extra, key, value) {
    (void)value;
    if (is_measured(key, name)) {
      const size_t used = strlen(keys);
      snprintf(keys + used, sizeof keys - used, "%s\"%s\"", used ? ", " : "", key);
    }
  }
  return keys[0] ? cn_fail(error, CONDNET_ERROR_DATA,
                           "%s: PyBaMM would take \"User-defined\" over the values of the packing, "
                           "so remove from there: %s",
                           path, keys)
                 : CONDNET_OK;
}

CondnetStatus cn_bpx_read(BpxCell **cell, const char *path, const char *name, CondnetError *error) {
  *cell = calloc(1, sizeof **cell);
  if (!*cell) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  }
  CN_TRY(parse_file(path, &(*cell)->root, error));
  CN_TRY(refuse_overrides(*cell, path, name, error));
  return find_values(*cell, path, name, error);
}

double cn_bpx_loading(const BpxCell *cell) { return cell->loading; }

/* A value that the file does not have is left out. */
static CondnetStatus replace(json_object *holder, BpxValue value, double uncertainty,
                             CondnetError *error) {
  if (!json_object_object_get_ex(holder, value.name, NULL)) {
    return CONDNET_OK;
  }
  if (!(value.value > 0)) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "\"%s\" is 0, and no cell model runs with that: the warnings say why",
                   value.name);
  }
  if (cn_is_uncertain(value.value, uncertainty)) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the sampling error of \"%s\" is as large as its value, so no cell file is "
                   "made: take a larger packing",
                   value.name);
  }
  char digits[CN_NUMBER_TEXT];
  json_object *number =
      json_object_new_double_s(value.value, cn_format_double(value.value, digits));
  return number && json_object_object_add(holder, value.name, number) == 0
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the BPX file");
}

/* With the area and the radius of one material, if the file has a blend. */
static void values_of(const BpxCell *cell, const CondnetElectrodeReport *report, int material,
                      BpxValue values[CN_BPX_VALUES]) {
  cn_bpx_values(report, values);
  if (cell->materials > 1) {
    values[CN_BPX_AREA].value = report->material_surface[material];
    values[CN_BPX_RADIUS].value = report->material_radius[material];
  }
}

CondnetStatus cn_bpx_replace(BpxCell *cell, const CondnetElectrodeReport *report, char **text,
                             CondnetError *error) {
  if (cell->materials > 1 && cell->materials != report->material_count) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "the cell's electrode is a blend of %d materials, and the packing is not: give "
                   "--active one type or range for each, in their order, such as 1,2*3",
                   cell->materials);
  }
  for (int m = 0; m < cell->materials; m++) {
    BpxValue values[CN_BPX_VALUES];
    BpxValue errors[CN_BPX_VALUES];
    values_of(cell, report, m, values);
    values_of(cell, report->error, m, errors);
    for (int k = 0; k < CN_BPX_VALUES; k++) {
      CN_TRY(replace(is_of_particle(k) ? cell->particle[m] : cell->electrode, values[k],
                     errors[k].value, error));
    }
  }
  const int style =
      JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE;
  size_t length = 0;
  const char *made = json_object_to_json_string_length(cell->root, style, &length);
  *text = made ? malloc(length + 2) : NULL;
  if (!*text) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the BPX file");
  }
  memcpy(*text, made, length);
  memcpy(*text + length, "\n", 2);
  return CONDNET_OK;
}

void cn_bpx_free(BpxCell *cell) {
  if (cell) {
    json_object_put(cell->root);
    free(cell);
  }
}

#else

static CondnetStatus refuse(CondnetError *error) {
  return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                 "--into needs json-c, which this build lacks: install it (Debian: libjson-c-dev) "
                 "and build again");
}

CondnetStatus cn_bpx_read(BpxCell **cell, const char *path, const char *name, CondnetError *error) {
  (void)path;
  (void)name;
  *cell = NULL;
  return refuse(error);
}

double cn_bpx_loading(const BpxCell *cell) {
  (void)cell;
  return 0;
}

CondnetStatus cn_bpx_replace(BpxCell *cell, const CondnetElectrodeReport *report, char **text,
                             CondnetError *error) {
  (void)cell;
  (void)report;
  *text = NULL;
  return refuse(error);
}

void cn_bpx_free(BpxCell *cell) { (void)cell; }

#endif
