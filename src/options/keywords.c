/* The keywords: one function and one row each. */
#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "options/law_table.h"
#include "options/options.h"
#include "options/selection.h"
#include "options/shape_table.h"
#include "options/words.h"

static const char *const AXES[] = {"x", "y", "z", NULL};

static CondnetStatus read_law(CondnetOptions *options, Words *words) {
  const char *names[CN_MAX_LAWS] = {NULL};
  for (int i = 0; cn_laws[i]; i++) {
    names[i] = cn_laws[i]->name;
  }
  int choice = 0;
  CN_TRY(cn_words_choice(words, "name", names, &choice));
  const Law *law = cn_laws[choice];
  char usage[CN_NAME_TEXT];
  int length = snprintf(usage, sizeof usage, "%s", law->name);
  for (int i = 0; i < CN_LAW_VALUES && law->value_names[i]; i++) {
    length += snprintf(usage + length, sizeof usage - (size_t)length, " %s", law->value_names[i]);
  }
  Words values = *words;
  values.usage = usage;
  options->law = law;
  for (int i = 0; i < CN_LAW_VALUES && law->value_names[i]; i++) {
    const NumberRange range = law->may_be_zero >> i & 1 ? RANGE_NOT_NEGATIVE : RANGE_POSITIVE;
    CN_TRY(cn_words_number(&values, law->value_names[i], range, &options->law_values[i]));
  }
  words->used = values.used;
  const char *objection = law->objection ? law->objection(options->law_values) : NULL;
  if (objection) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE, "%s %s: %s", words->word[0], usage,
                   objection);
  }
  return CONDNET_OK;
}

static CondnetStatus read_material(CondnetOptions *options, Words *words) {
  if (cn_words_refer(words, "v_")) {
    return cn_words_reference(words, "v_name", options->material_variable);
  }
  return cn_types_read(words, &options->materials, 1, "VALUE", RANGE_NOT_NEGATIVE);
}

static CondnetStatus read_bulk(CondnetOptions *options, Words *words) {
  return cn_words_number(words, "XI", RANGE_POSITIVE, &options->bulk);
}

static CondnetStatus read_jump(CondnetOptions *options, Words *words) {
  return cn_words_number(words, "LENGTH", RANGE_NOT_NEGATIVE, &options->jump);
}

static CondnetStatus read_gap(CondnetOptions *options, Words *words) {
  CN_TRY(cn_words_number(words, "G", RANGE_NOT_NEGATIVE, &options->given_gap));
  options->gap = options->given_gap;
  return CONDNET_OK;
}

static CondnetStatus read_radius(CondnetOptions *options, Words *words) {
  if (cn_words_refer(words, "v_")) {
    return cn_words_reference(words, "v_name", options->radius_variable);
  }
  return cn_words_number(words, "R", RANGE_POSITIVE, &options->radius);
}

static CondnetStatus read_type_radius(CondnetOptions *options, Words *words) {
  return cn_types_read(words, &options->type_radii, 1, "R", RANGE_POSITIVE);
}

static CondnetStatus read_shape(CondnetOptions *options, Words *words) {
  const char *names[SHAPE_KINDS + 1] = {NULL};
  for (int kind = 0; kind < SHAPE_KINDS; kind++) {
    names[kind] = cn_shape_name((ShapeKind)kind);
  }
  TypeRule rule = {{CN_ALL_TYPES, CN_ALL_TYPES}, 0};
  int kind = 0;
  CN_TRY(cn_range_read(words, "TYPES", &rule.types[0]));
  CN_TRY(cn_words_choice(words, "name", names, &kind));
  rule.value = kind;
  return cn_types_add(words, &options->shapes, rule);
}

static CondnetStatus read_length(CondnetOptions *options, Words *words) {
  return cn_types_read(words, &options->lengths, 1, "L", RANGE_NOT_NEGATIVE);
}

static CondnetStatus read_direction(Words *words, const char *const names[3], double vector[3]) {
  for (int k = 0; k < 3; k++) {
    CN_TRY(cn_words_number(words, names[k], RANGE_ANY, &vector[k]));
  }
  if (vector[0] == 0 && vector[1] == 0 && vector[2] == 0) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE, "%s: %s, %s and %s must not all be 0",
                   words->word[0], names[0], names[1], names[2]);
  }
  return CONDNET_OK;
}

static CondnetStatus read_axis(CondnetOptions *options, Words *words) {
  return read_direction(words, (const char *const[]){"X", "Y", "Z"}, options->axis);
}

static CondnetStatus read_axial(CondnetOptions *options, Words *words) {
  static const char *const RULES[] = {"resistance", "conductivity", "none", NULL};
  int rule = 0;
  CN_TRY(cn_words_choice(words, "rule", RULES, &rule));
  options->axial_resistance = options->axial_conductivity = 0;
  if (rule == 0) {
    return cn_words_number(words, "R", RANGE_POSITIVE, &options->axial_resistance);
  }
  return rule == 1 ? cn_words_number(words, "K", RANGE_POSITIVE, &options->axial_conductivity)
                   : CONDNET_OK;
}

static CondnetStatus read_pair(CondnetOptions *options, Words *words) {
  return cn_types_read(words, &options->pairs, 2, "VALUE", RANGE_NOT_NEGATIVE);
}

static CondnetStatus read_bond(CondnetOptions *options, Words *words) {
  TypeTable *bonds = &options->bonds;
  CN_TRY(cn_types_read(words, bonds, 1, "G", RANGE_NOT_NEGATIVE));
  const TypeRule *last = &bonds->rule[bonds->count - 1];
  const bool covers_all = last->types[0].first == INT32_MIN && last->types[0].last == INT32_MAX;
  if (cn_types_largest(bonds) == 0 || (covers_all && last->value == 0)) {
    bonds->count = 0;
  }
  options->bonds_given = true;
  return CONDNET_OK;
}

static CondnetStatus read_bodies(CondnetOptions *options, Words *words) {
  static const char *const RULES[] = {"auto", "molecule", "none", NULL};
  int rule = 0;
  CN_TRY(cn_words_choice(words, "rule", RULES, &rule));
  options->bodies_given = rule != 0;
  options->bodies = rule == 1;
  return CONDNET_OK;
}

static CondnetStatus read_trust(CondnetOptions *options, Words *words) {
  static const char *const INPUTS[] = {"list", "radii", "sample", NULL};
  int input = 0;
  CN_TRY(cn_words_choice(words, "input", INPUTS, &input));
  options->trusts_list |= input == 0;
  options->trusts_radii |= input == 1;
  options->trusts_sample |= input == 2;
  return CONDNET_OK;
}

static CondnetStatus read_contacts(CondnetOptions *options, Words *words) {
  if (cn_words_refer(words, "c_")) {
    return cn_words_reference(words, "c_ID", options->contacts_compute);
  }
  CN_TRY(cn_words_text(words, "c_ID", options->contacts_compute, CN_NAME_TEXT));
  return cn_words_refuse(words, "c_ID", "c_ and the ID of a local compute");
}

static CondnetStatus read_varying(Words *words, const char *name, Varying *varying) {
  *varying = (Varying){.value = 0};
  return cn_words_refer(words, "v_") ? cn_words_reference(words, name, varying->variable)
                                     : cn_words_number(words, name, RANGE_ANY, &varying->value);
}

static CondnetStatus read_walls(Varying wall[2], Words *words) {
  CN_TRY(read_varying(words, "LO", &wall[0]));
  CN_TRY(read_varying(words, "HI", &wall[1]));
  return wall[0].variable[0] || wall[1].variable[0] || wall[0].value < wall[1].value
             ? CONDNET_OK
             : cn_words_refuse(words, "HI", "above LO");
}

static CondnetStatus read_electrodes(Selection electrode[2], Words *words) {
  CN_TRY(cn_selection_read(words, "GROUP1", &electrode[0]));
  CN_TRY(cn_selection_read(words, "GROUP2", &electrode[1]));
  return strcmp(electrode[0].text, electrode[1].text) != 0
             ? CONDNET_OK
             : cn_words_refuse(words, "GROUP2", "an electrode that does not overlap GROUP1");
}

static CondnetStatus read_boundary(CondnetOptions *options, Words *words) {
  static const char *const RULES[] = {[BOUNDARY_BULK] = "bulk",
                                      [BOUNDARY_CUT] = "cut",
                                      [BOUNDARY_LINEAR] = "linear",
                                      [BOUNDARY_PLATES] = "plates",
                                      [BOUNDARY_WALLS] = "walls",
                                      [BOUNDARY_ELECTRODES] = "electrodes",
                                      NULL};
  int rule = 0;
  CN_TRY(cn_words_choice(words, "rule", RULES, &rule));
  options->boundary = (BoundaryRule)rule;
  memset(options->wall, 0, sizeof options->wall);
  memset(options->electrode, 0, sizeof options->electrode);
  if (cn_has_terminals(options->boundary)) {
    CN_TRY(cn_words_choice(words, "axis", AXES, &options->plate_axis));
  }
  if (rule == BOUNDARY_WALLS) {
    return read_walls(options->wall, words);
  }
  return rule == BOUNDARY_ELECTRODES ? read_electrodes(options->electrode, words) : CONDNET_OK;
}

static CondnetStatus read_voltage(CondnetOptions *options, Words *words) {
  options->voltage_given = true;
  return read_varying(words, "V", &options->voltage);
}

static CondnetStatus read_window(CondnetOptions *options, Words *words) {
  static const char *const RULES[] = {[WINDOW_AUTO] = "auto",
                                      [WINDOW_HISTOGRAM] = "histogram",
                                      [WINDOW_BOX] = "box",
                                      "x",
                                      "y",
                                      "z",
                                      NULL};
  int rule = 0;
  CN_TRY(cn_words_choice(words, "rule", RULES, &rule));
  if (rule <= WINDOW_BOX) {
    options->window = (WindowRule)rule;
    return CONDNET_OK;
  }
  const int axis = rule - WINDOW_BOX - 1;
  options->window_given[axis] = true;
  CN_TRY(cn_words_number(words, "LO", RANGE_ANY, &options->window_lo[axis]));
  CN_TRY(cn_words_number(words, "HI", RANGE_ANY, &options->window_hi[axis]));
  return options->window_lo[axis] < options->window_hi[axis]
             ? CONDNET_OK
             : cn_words_refuse(words, "HI", "above LO");
}

static CondnetStatus read_section(CondnetOptions *options, Words *words) {
  return cn_words_number(words, "AREA", RANGE_POSITIVE, &options->section);
}

static CondnetStatus read_solver(CondnetOptions *options, Words *words) {
  static const char *const SOLVERS[] = {[SOLVER_AUTO] = "auto",
                                        [SOLVER_KLU] = "klu",
                                        [SOLVER_CHOLMOD] = "cholmod",
                                        [SOLVER_CG] = "cg",
                                        "amg",
                                        NULL};
  int solver = 0;
  CN_TRY(cn_words_choice(words, "name", SOLVERS, &solver));
  options->solver = solver > SOLVER_CG ? SOLVER_CG : (SolverChoice)solver; /* amg is another name */
  return CONDNET_OK;
}

static CondnetStatus read_tol(CondnetOptions *options, Words *words) {
  const bool present = cn_words_peek(words) != NULL;
  const CondnetStatus status = cn_words_number(words, "T", RANGE_ANY, &options->tol);
  if (present && (status != CONDNET_OK || options->tol < 1e-14 || options->tol >= 1)) {
    return cn_words_refuse(words, "T", "a number from 1e-14 to below 1");
  }
  return status;
}

static CondnetStatus read_csv(CondnetOptions *options, Words *words) {
  return cn_words_text(words, "PATH", options->csv, sizeof options->csv);
}

static CondnetStatus read_vtk(CondnetOptions *options, Words *words) {
  CN_TRY(cn_words_text(words, "PREFIX", options->vtk, sizeof options->vtk));
  return strcmp(options->vtk, "-") != 0
             ? CONDNET_OK
             : cn_words_refuse(words, "PREFIX", "the start of a file name");
}

static CondnetStatus read_vtk_every(CondnetOptions *options, Words *words) {
  return cn_words_integer(words, "N", 1, INT32_MAX, &options->vtk_every);
}

static CondnetStatus read_field(CondnetOptions *options, Words *words) {
  options->field_given = true;
  return read_direction(words, (const char *const[]){"EX", "EY", "EZ"}, options->field);
}

static CondnetStatus read_switch(Words *words, const char *off, const char *on, bool *value) {
  const char *const allowed[] = {off, on, NULL};
  int choice = 0;
  CN_TRY(cn_words_choice(words, "value", allowed, &choice));
  *value = choice == 1;
  return CONDNET_OK;
}

static CondnetStatus read_vtk_size(CondnetOptions *options, Words *words) {
  return read_switch(words, "fast", "small", &options->vtk_small);
}

static CondnetStatus read_on_error(CondnetOptions *options, Words *words) {
  return read_switch(words, "stop", "warn", &options->warn_on_error);
}

static CondnetStatus read_wish(Words *words, Wish *wish) {
  static const char *const RULES[] = {
      [WISH_AUTO] = "auto", [WISH_YES] = "yes", [WISH_NO] = "no", NULL};
  int rule = 0;
  CN_TRY(cn_words_choice(words, "value", RULES, &rule));
  *wish = (Wish)rule;
  return CONDNET_OK;
}

static CondnetStatus read_append(CondnetOptions *options, Words *words) {
  return read_wish(words, &options->append);
}

static CondnetStatus read_peratom(CondnetOptions *options, Words *words) {
  return read_wish(words, &options->peratom);
}

static CondnetStatus read_local(CondnetOptions *options, Words *words) {
  return read_wish(words, &options->local);
}

/* Each keyword, whose function is read_KEYWORD, and its values. */
#define KEYWORDS(ROW)                                                                          \
  ROW(law, "NAME VALUES, such as hertz K")                                                     \
  ROW(material, "TYPES VALUE, or v_name in LAMMPS")                                            \
  ROW(bulk, "XI")                                                                              \
  ROW(gap, "G")                                                                                \
  ROW(jump, "LENGTH")                                                                          \
  ROW(radius, "R, or v_name in LAMMPS")                                                        \
  ROW(type_radius, "TYPES R")                                                                  \
  ROW(shape, "TYPES sphere|fibre|ellipsoid")                                                   \
  ROW(length, "TYPES L")                                                                       \
  ROW(axis, "X Y Z")                                                                           \
  ROW(axial, "resistance R, conductivity K, or none")                                          \
  ROW(pair, "ITYPES JTYPES VALUE")                                                             \
  ROW(bond, "TYPES G")                                                                         \
  ROW(bodies, "auto|molecule|none")                                                            \
  ROW(contacts, "c_ID")                                                                        \
  ROW(trust, "list|radii|sample")                                                              \
  ROW(boundary,                                                                                \
      "bulk, cut, linear, plates x|y|z, walls x|y|z LO HI, or electrodes x|y|z GROUP1 GROUP2") \
  ROW(voltage, "V, or v_name in LAMMPS")                                                       \
  ROW(window, "auto, histogram, box, or x|y|z LO HI")                                          \
  ROW(section, "AREA")                                                                         \
  ROW(solver, "auto|klu|cholmod|cg|amg")                                                       \
  ROW(tol, "T")                                                                                \
  ROW(csv, "PATH")                                                                             \
  ROW(vtk, "PREFIX")                                                                           \
  ROW(vtk_every, "N")                                                                          \
  ROW(vtk_size, "fast|small")                                                                  \
  ROW(field, "EX EY EZ")                                                                       \
  ROW(append, "auto|yes|no")                                                                   \
  ROW(on_error, "stop|warn")                                                                   \
  ROW(local, "auto|yes|no")                                                                    \
  ROW(peratom, "auto|yes|no")

#define NAME_OF(name, usage) #name,
#define ROW_OF(name, usage) {usage, read_##name},

static const char *const NAMES[] = {KEYWORDS(NAME_OF) NULL};
static const struct {
  const char *usage;
  CondnetStatus (*read)(CondnetOptions *options, Words *words);
} ROWS[] = {KEYWORDS(ROW_OF)};

const char *const *cn_options_keywords(void) { return NAMES; }

CondnetStatus condnet_options_parse(CondnetOptions *options, int count, const char *const *words,
                                    int *used, CondnetError *error) {
  if (used) {
    *used = 0;
  }
  if (!options || count < 1 || !words || !words[0]) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "condnet_options_parse needs options and a keyword");
  }
  const char *name = words[0] + (strncmp(words[0], "--", 2) == 0 ? 2 : 0);
  for (size_t row = 0; row < sizeof ROWS / sizeof *ROWS; row++) {
    if (strcmp(name, NAMES[row]) == 0) {
      CondnetOptions changed = *options; /* a failure changes nothing */
      Words values = {words, count, 1, ROWS[row].usage, error};
      CN_TRY(ROWS[row].read(&changed, &values));
      *options = changed;
      if (used) {
        *used = values.used;
      }
      return CONDNET_OK;
    }
  }
  return cn_fail_unknown(error, "keyword", words[0], NAMES);
}
