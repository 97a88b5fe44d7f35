#include "electrode/settings.h"

#include <string.h>

#include "base/suggest.h"

typedef enum Keyword {
  AXIS,
  CONDUCTIVITY,
  LENGTH_UNIT,
  ACTIVE,
  CONDUCTOR,
  ELECTROLYTE,
  IONIC_CONDUCTIVITY,
  THICKNESS,
  INTO,
  AS,
  KEYWORDS
} Keyword;

static const char *const own[KEYWORDS + 1] = {
    "axis",        "conductivity",       "length-unit", "active", "conductor",
    "electrolyte", "ionic-conductivity", "thickness",   "into",   "as"};
static const char *const usage[KEYWORDS] = {
    "x|y|z", "KS", "METRES", "TYPES",     "TYPES",
    "TYPES", "KE", "METRES", "CELL.json", "positive|negative"};
static const char *const shared[] = {"material", "radius", "type_radius", "shape", "window",
                                     "solver",   "tol",    "bond",        "trust", NULL};

enum { SHARED = sizeof shared / sizeof *shared - 1 };

const char *const *cn_electrode_keywords(void) { return own; }

const char *const *cn_electrode_shared_keywords(void) { return shared; }

/* Ranges with commas between them. They add to those that the role has. */
static CondnetStatus read_types(Words *words, TypeTable *table) {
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

static CondnetStatus read_own(ElectrodeSettings *settings, Keyword keyword, Words *words) {
  static const char *const axes[] = {"x", "y", "z", NULL};
  static const char *const sides[] = {"positive", "negative", NULL};
  const char *name = usage[keyword];
  int side = 0;
  switch (keyword) {
    case AXIS:
      return cn_words_choice(words, "the axis", axes, &settings->axis);
    case CONDUCTIVITY:
      return cn_words_number(words, name, RANGE_POSITIVE, &settings->conductivity);
    case LENGTH_UNIT:
      return cn_words_number(words, name, RANGE_POSITIVE, &settings->length_unit);
    case IONIC_CONDUCTIVITY:
      return cn_words_number(words, name, RANGE_POSITIVE, &settings->ionic_conductivity);
    case THICKNESS:
      return cn_words_number(words, name, RANGE_POSITIVE, &settings->thickness);
    case ACTIVE:
      return read_types(words, &settings->active);
    case CONDUCTOR:
      return read_types(words, &settings->conductor);
    case ELECTROLYTE:
      return read_types(words, &settings->electrolyte);
    case INTO:
      return cn_words_text(words, name, settings->into, sizeof settings->into);
    default:
      CN_TRY(cn_words_choice(words, "the electrode", sides, &side));
      settings->as = side == 0 ? "Positive electrode" : "Negative electrode";
      return CONDNET_OK;
  }
}

CondnetStatus cn_electrode_parse(ElectrodeSettings *settings, int count, const char *const *words,
                                 int *used, CondnetError *error) {
  if (count < 1) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "there is no keyword to read");
  }
  const char *name = strncmp(words[0], "--", 2) == 0 ? words[0] + 2 : words[0];
  const char *allowed[KEYWORDS + SHARED + 1] = {NULL};
  for (int k = 0; k < KEYWORDS + SHARED; k++) {
    allowed[k] = k < KEYWORDS ? own[k] : shared[k - KEYWORDS];
    if (strcmp(name, allowed[k]) != 0) {
      continue;
    }
    if (k >= KEYWORDS) {
      return condnet_options_parse(&settings->options, count, words, used, error);
    }
    Words values = {words, count, 1, usage[k], error};
    CN_TRY(read_own(settings, (Keyword)k, &values));
    *used = values.used;
    return CONDNET_OK;
  }
  return cn_fail_unknown(error, "keyword of an electrode", words[0], allowed);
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
      {options->material_variable[0] || options->radius_variable[0],
       "an electrode has no variables: give `material` and `radius` as numbers"}};
  for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
    if (faults[k].arises) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "%s", faults[k].message);
    }
  }
  return cn_options_check(options, 3, error);
}

static bool names(const TypeTable *role, int32_t type) { return cn_types_value(role, type, 0) > 0; }

unsigned cn_electrode_roles(const ElectrodeSettings *settings, int32_t type) {
  const bool electrolyte = names(&settings->electrolyte, type);
  const bool conductor = names(&settings->conductor, type);
  const bool active =
      settings->active.count > 0 ? names(&settings->active, type) : !electrolyte && !conductor;
  const bool also_conducts =
      settings->conductor.count == 0 || names(&settings->options.materials, type);
  return (active ? CN_ACTIVE : 0) | (electrolyte ? CN_ELECTROLYTE : 0) |
         (conductor || (also_conducts && !electrolyte) ? CN_CONDUCTOR : 0);
}

static int32_t type_of(const CondnetFrame *frame, int64_t i) {
  return frame->type ? frame->type[i] : 1;
}

static CondnetStatus check_present(const TypeTable *role, Keyword keyword,
                                   const CondnetFrame *frame, CondnetError *error) {
  for (int k = 0; k < role->count; k++) {
    const TypeRange range = role->rule[k].types[0];
    int64_t i = 0;
    while (i < frame->count && !cn_range_has(range, type_of(frame, i))) {
      i++;
    }
    if (i == frame->count) {
      return cn_fail(error, CONDNET_ERROR_DATA,
                     "--%s: no particle has type %d%s: check the number, and for a file that its "
                     "types are read (--columns type=NAME)",
                     own[keyword], (int)(range.first == INT32_MIN ? range.last : range.first),
                     range.first == range.last ? "" : " or another of its range");
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_electrode_check_roles(const ElectrodeSettings *settings, const CondnetFrame *frame,
                                       CondnetError *error) {
  CN_TRY(check_present(&settings->active, ACTIVE, frame, error));
  CN_TRY(check_present(&settings->conductor, CONDUCTOR, frame, error));
  CN_TRY(check_present(&settings->electrolyte, ELECTROLYTE, frame, error));
  unsigned any = 0;
  for (int64_t i = 0; i < frame->count; i++) {
    const unsigned roles = cn_electrode_roles(settings, type_of(frame, i));
    if (roles & CN_ELECTROLYTE && roles != CN_ELECTROLYTE) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "type %d is in both --electrolyte and --%s",
                     (int)type_of(frame, i), own[roles & CN_ACTIVE ? ACTIVE : CONDUCTOR]);
    }
    any |= roles;
  }
  return any & CN_ACTIVE ? CONDNET_OK
                         : cn_fail(error, CONDNET_ERROR_USAGE,
                                   "no type is left to be the active material: name it with "
                                   "--active TYPES, which may be in --conductor too");
}
