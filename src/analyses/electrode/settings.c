#include <string.h>

#include "analyses/electrode/electrode.h"
#include "base/number.h"
#include "options/options.h"

/* Ranges with commas between them. They add to those that the role has. */
static CondnetStatus read_types(void *table, Words *words) {
  char list[CN_NAME_TEXT];
  CN_TRY(cn_words_text(words, "TYPES", list, sizeof list));
  for (char *range = list, *next = NULL; range; range = next) {
    next = strchr(range, ',');
    if (next) {
      *next++ = '\0';
    }
    TypeRule rule = {{CN_ALL_TYPES, CN_ALL_TYPES}, 1};
    if (!cn_range_parse(range, &rule.types[0])) {
      return cn_words_refuse(words, "TYPES", "types or ranges, such as 2, 1*3 or 1,4*");
    }
    CN_TRY(cn_types_add(words, table, rule));
  }
  return CONDNET_OK;
}

static CondnetStatus read_recipe(void *target, Words *words) {
  double *value = target;
  const char *text = NULL;
  CN_TRY(cn_words_take(words, "ACTIVE,CARBON,POLYMER", &text));
  for (int k = 0; k < 3; k++) {
    text = cn_scan_double(text, &value[k]);
    if (!text || *text++ != (k < 2 ? ',' : '\0') || !(value[k] >= (k ? 0 : 1e-30)) ||
        value[k] > 1e30) {
      return cn_words_refuse(words, "ACTIVE,CARBON,POLYMER",
                             "three numbers with commas between them, of which none is negative "
                             "and the first is not 0");
    }
  }
  return CONDNET_OK;
}

static CondnetStatus read_as(void *target, Words *words) {
  static const char *const SIDES[] = {"positive", "negative", NULL};
  ElectrodeSettings *settings = target;
  int side = 0;
  CN_TRY(cn_words_choice(words, "value", SIDES, &side));
  settings->as = side == 0 ? "Positive electrode" : "Negative electrode";
  return CONDNET_OK;
}

static const char *const AXES[] = {"x", "y", "z", NULL};

const Keyword cn_electrode_keywords[] = {
    {"conductivity", "KS", "of the solid, in S/m; --material TYPES VALUE scales it by type",
     CN_POSITIVE(ElectrodeSettings, conductivity)},
    {"length-unit", "METRES", "the metres in one unit of the positions, such as 1e-6",
     CN_POSITIVE(ElectrodeSettings, length_unit)},
    {"axis", "x|y|z", "through the thickness (default z)",
     CN_CHOICE(ElectrodeSettings, axis, AXES)},
    {"thickness", "METRES", "in place of the packing's own",
     CN_POSITIVE(ElectrodeSettings, thickness)},
    {"active", "TYPES",
     "the active material (default: the types that have no other role).\n"
     "TYPES is a list of types and ranges: 2, '1*3' or '1,4*'. For a blend, list its materials in "
     "the order of the cell file",
     CN_INTO(read_types, ElectrodeSettings, active)},
    {"conductor", "TYPES",
     "those that conduct electrons, as do any with a --material (default: all but the "
     "electrolyte). The active types may be among them",
     CN_INTO(read_types, ElectrodeSettings, conductor)},
    {"electrolyte", "TYPES", "a solid electrolyte (default: a liquid fills the pores)",
     CN_INTO(read_types, ElectrodeSettings, electrolyte)},
    {"ionic-conductivity", "KE", "of the solid electrolyte, in S/m, for the report",
     CN_POSITIVE(ElectrodeSettings, ionic_conductivity)},
    {0}};

const Keyword cn_binder_keywords[] = {
    {"binder-fraction", "F", "its share of the whole volume, with its own pores. It forms bridges",
     CN_NOT_NEGATIVE(ElectrodeSettings, binder.fraction)},
    {"weights", "ACTIVE,CARBON,POLYMER", "or the recipe, such as 96,2,2",
     CN_INTO(read_recipe, ElectrodeSettings, binder.weights)},
    {"densities", "ACTIVE,CARBON,POLYMER", "of the recipe, in any unit, such as 4.7,2.0,1.8",
     CN_INTO(read_recipe, ElectrodeSettings, binder.densities)},
    {"binder-types", "TYPES", "or the types of the packing that are beads of binder",
     CN_INTO(read_types, ElectrodeSettings, binder.types)},
    {"binder-porosity", "P", "the share of it that is pores (assumed: 0.5)",
     CN_NOT_NEGATIVE(ElectrodeSettings, binder.porosity)},
    {"binder-efficiency", "E", "its ionic conductivity over the electrolyte's (assumed: 0.12)",
     CN_NOT_NEGATIVE(ElectrodeSettings, binder.efficiency)},
    {"binder-conductivity", "KB",
     "its electronic conductivity in S/m (assumed: 100, or 0 for a recipe without carbon)",
     CN_NOT_NEGATIVE(ElectrodeSettings, binder.conductivity)},
    {"tortuosity", "VALUE", "finds the efficiency that gives this measured tortuosity factor",
     CN_POSITIVE(ElectrodeSettings, binder.tortuosity)},
    {0}};

const Keyword cn_cell_keywords[] = {
    {"into", "CELL.json", "makes the output a copy of that BPX file, with the six values in place",
     CN_TEXT(ElectrodeSettings, into)},
    {"as", "positive|negative", "the electrode of that file whose values they are",
     .read = read_as},
    {0}};

const char *const cn_electrode_shares[] = {"material", "radius", "type_radius", "shape",
                                           "window",   "solver", "tol",         "bond",
                                           "trust",    "film",   "resolution",  NULL};

CondnetStatus cn_electrode_parse(ElectrodeSettings *settings, int count, const char *const *words,
                                 int *used, CondnetError *error) {
  static const KeywordGroup GROUPS[] = {
      {.rows = cn_electrode_keywords},
      {.rows = cn_binder_keywords},
      {.rows = cn_cell_keywords},
      {cn_model_keywords, .object = 1, .only = cn_electrode_shares},
      {cn_solving_keywords, .object = 1, .only = cn_electrode_shares},
      {0}};
  ElectrodeSettings changed = *settings; /* a failure changes nothing */
  CN_TRY(cn_keyword_parse(&(Vocabulary){.groups = GROUPS}, (void *[]){&changed, &changed.options},
                          count, words, used, error));
  *settings = changed;
  return CONDNET_OK;
}

CondnetStatus cn_electrode_check(const ElectrodeSettings *settings, CondnetError *error) {
  const CondnetOptions *options = &settings->options;
  const struct {
    bool arises;
    const char *message;
  } faults[] = {
      {settings->length_unit == 0,
       "the length unit is missing, and a cell model is in SI: give --length-unit METRES, the "
       "metres in one unit of the positions, such as 1e-6 for micrometres"},
      {settings->conductivity == 0,
       "the solid's conductivity is missing: give --conductivity KS, in S/m"},
      {settings->into[0] && !settings->as, "--into needs --as positive or --as negative"},
      {settings->as && !settings->into[0], "--as needs --into CELL.json"},
      {settings->ionic_conductivity > 0 && settings->electrolyte.count == 0,
       "--ionic-conductivity is that of a solid electrolyte: name its types with --electrolyte"},
      {options->films.count > 0 && settings->electrolyte.count > 0 &&
           settings->ionic_conductivity == 0,
       "--film is in ohm m^2, so a solid electrolyte needs its --ionic-conductivity"},
      {options->material_variable[0] || options->radius_variable[0],
       "an electrode has no variables: give `material` and `radius` as numbers"}};
  for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
    if (faults[k].arises) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "%s", faults[k].message);
    }
  }
  CN_TRY(cn_binder_check(&settings->binder, settings->electrolyte.count > 0, error));
  return cn_options_check(options, 3, error);
}

bool cn_electrode_counts_all(const ElectrodeSettings *settings) {
  return settings->conductor.count + settings->electrolyte.count == 0 &&
         !(cn_binder_resolve(&settings->binder, false).conductivity > 0);
}

static bool names(const TypeTable *role, int32_t type) { return cn_types_value(role, type, 0) > 0; }

unsigned cn_electrode_roles(const ElectrodeSettings *settings, int32_t type) {
  const bool electrolyte = names(&settings->electrolyte, type);
  const bool conductor = names(&settings->conductor, type);
  if (names(&settings->binder.types, type)) {
    return CN_BINDER | (electrolyte ? CN_ELECTROLYTE : 0) |
           (names(&settings->active, type) ? CN_ACTIVE : 0) |
           (settings->binder.conductivity == 0 ? 0 : CN_CONDUCTOR);
  }
  const bool active =
      settings->active.count > 0 ? names(&settings->active, type) : !electrolyte && !conductor;
  const bool also_conducts =
      settings->conductor.count == 0 || names(&settings->options.materials, type);
  return (active ? CN_ACTIVE : 0) | (electrolyte ? CN_ELECTROLYTE : 0) |
         (conductor || (also_conducts && !electrolyte) ? CN_CONDUCTOR : 0);
}
