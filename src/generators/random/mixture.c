#include "generators/random/mixture.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

static const double USUAL_ORDER = 0.9;

static bool is_number(const char *word) {
  double value = 0;
  return word && cn_parse_double(word, &value);
}

/* The word after the next `skipped`, or NULL. */
static const char *word_after(const Words *words, int skipped) {
  Words ahead = *words;
  const char *word = NULL;
  for (int k = 0; k < skipped && cn_words_peek(&ahead); k++) {
    cn_words_take(&ahead, "", &word);
  }
  return cn_words_peek(&ahead);
}

/* Gives 0, for all types, unless `is_given`. */
static CondnetStatus read_type(Words *words, bool is_given, int64_t *type) {
  *type = 0;
  return is_given ? cn_words_integer(words, "TYPE", 1, CN_MOST_TYPES, type) : CONDNET_OK;
}

static CondnetStatus read_size(Words *words, const char *name, double *size) {
  return cn_words_within(words, name, 1e-20, 1e20, "from 1e-20 to 1e20", size);
}

static CondnetStatus read_diameter(void *target, Words *words) {
  int64_t type = 0;
  CN_TRY(read_type(words, is_number(word_after(words, 1)), &type));
  Powder *powder = &((Mixture *)target)->powder[type];
  *powder = (Powder){.spread = 1};
  return read_size(words, "D", &powder->median);
}

static CondnetStatus read_lognormal(void *target, Words *words) {
  int64_t type = 0;
  CN_TRY(read_type(words, is_number(word_after(words, 2)), &type));
  Powder *powder = &((Mixture *)target)->powder[type];
  *powder = (Powder){0};
  CN_TRY(read_size(words, "D50", &powder->median));
  return cn_words_within(words, "GSD", 1, 5, "from 1, for equal sizes, to 5 (it is D84 / D50)",
                         &powder->spread);
}

static CondnetStatus read_sizes(void *target, Words *words) {
  int64_t type = 0;
  CN_TRY(read_type(words, is_number(cn_words_peek(words)) && word_after(words, 1), &type));
  Powder *powder = &((Mixture *)target)->powder[type];
  *powder = (Powder){.median = 1};
  CN_TRY(cn_words_text(words, "FILE", powder->table, sizeof powder->table));
  return powder->table[0] ? CONDNET_OK : cn_words_refuse(words, "FILE", "the name of a file");
}

static CondnetStatus read_columns(void *target, Words *words) {
  SizeTableLayout *layout = &((Mixture *)target)->table_layout;
  CN_TRY(cn_words_integer(words, "SIZE", 1, CN_SIZE_COLUMNS, &layout->size_column));
  CN_TRY(cn_words_integer(words, "AMOUNT", 1, CN_SIZE_COLUMNS, &layout->amount_column));
  return layout->size_column != layout->amount_column
             ? CONDNET_OK
             : cn_words_refuse(words, "AMOUNT", "another column than SIZE");
}

/* As several words, or as one with commas. */
static CondnetStatus read_shares(void *target, Words *words) {
  Mixture *mixture = target;
  mixture->type_count = 0;
  const char *rest = NULL;
  CN_TRY(cn_words_take(words, "SHARES", &rest));
  const bool has_commas = strchr(rest, ',');
  for (;;) {
    double share = 0;
    rest = cn_scan_double(rest, &share);
    if (!rest || (*rest && !(has_commas && *rest == ',')) || !(share > 1e-20 && share < 1e20) ||
        mixture->type_count == CN_MOST_TYPES) {
      return cn_words_refuse(words, "SHARES", "up to 8 positive numbers, as in 70,30 or 0.7 0.3");
    }
    mixture->share[mixture->type_count++] = share;
    if (*rest) {
      rest++;
    } else if (!has_commas && is_number(cn_words_peek(words))) {
      CN_TRY(cn_words_take(words, "SHARES", &rest));
    } else {
      return CONDNET_OK;
    }
  }
}

static CondnetStatus read_aspect(void *target, Words *words) {
  int64_t type = 0;
  CN_TRY(read_type(words, is_number(word_after(words, 1)), &type));
  return cn_words_within(words, "A", 0.05, 100, "from 0.05 (flakes) to 100 (fibres)",
                         &((Mixture *)target)->aspect[type]);
}

static CondnetStatus read_align(void *target, Words *words) {
  Alignment *alignment = &((Mixture *)target)->alignment;
  *alignment = (Alignment){-1, cn_words_accept(words, "no") ? NAN : USUAL_ORDER};
  if (isnan(alignment->order) || cn_words_accept(words, "yes")) {
    return CONDNET_OK;
  }
  for (int axis = 0; axis < 3 && alignment->axis < 0; axis++) {
    alignment->axis = cn_words_accept(words, (char[]){"xyz"[axis], '\0'}) ? axis : -1;
  }
  return is_number(cn_words_peek(words)) || words->attached
             ? cn_words_within(words, "S", -0.5, 1, "from -0.5 to 1", &alignment->order)
             : CONDNET_OK;
}

static CondnetStatus read_porosity(void *target, Words *words) {
  return cn_words_within(words, "P", 0.02, 0.99, "a fraction from 0.02 to 0.99",
                         &((Mixture *)target)->porosity);
}

static const char *const BASES[] = {"auto", "volume", "number", NULL};

const Keyword cn_mixture_keywords[] = {
    {"diameter", "[TYPE] D", "equal sizes (1)", .read = read_diameter},
    {"lognormal", "[TYPE] D50 GSD", "the median by volume, and the geometric standard deviation",
     .read = read_lognormal},
    {"sizes", "[TYPE] FILE", "a sieve or laser-diffraction table", .read = read_sizes},
    {"sizes_are", "KIND",
     "what its amounts are: passing or retained (cumulative), or the class that is above, around "
     "or below each size (auto)",
     CN_CHOICE(Mixture, table_layout.amounts, cn_amounts_names)},
    {"sizes_by", "volume|number", "what they measure (as the header says, or else volume)",
     CN_CHOICE(Mixture, table_layout.basis, BASES)},
    {"size_columns", "SIZE AMOUNT", "the numbers of the two columns to read", .read = read_columns},
    {"shares", "S1,S2,...", "of the solid's volume, for types 1, 2, ...", .read = read_shares},
    {"porosity", "P", "presses or loosens it to this (just jammed)", .read = read_porosity},
    {"aspect", "[TYPE] A",
     "below 1, a flake's thickness over its width; above 1, a fibre's length "
     "over its width (1)",
     .read = read_aspect},
    {"align", "[x|y|z] [S]",
     "turns the normals of flakes and the axes of fibres towards an axis (the last), to the order "
     "parameter S (0.9)",
     .read = read_align},
    {0}};

Mixture cn_mixture_default(void) {
  return (Mixture){.type_count = 1,
                   .powder = {{.median = 1, .spread = 1}},
                   .aspect = {1},
                   .alignment = {-1, NAN},
                   .porosity = NAN};
}

Powder cn_mixture_powder(const Mixture *mixture, int type) {
  return mixture->powder[mixture->powder[type + 1].median > 0 ? type + 1 : 0];
}

double cn_mixture_aspect(const Mixture *mixture, int type) {
  return mixture->aspect[mixture->aspect[type + 1] > 0 ? type + 1 : 0];
}

bool cn_mixture_has(const Mixture *mixture, ShapeKind kind) {
  for (int type = 0; type < mixture->type_count; type++) {
    const double aspect = cn_mixture_aspect(mixture, type);
    if (kind == (aspect < 1 ? SHAPE_ELLIPSOID : aspect > 1 ? SHAPE_FIBRE : SHAPE_SPHERE)) {
      return true;
    }
  }
  return false;
}

CondnetStatus cn_mixture_check(const Mixture *mixture, int dim, CondnetError *error) {
  bool has_table = false;
  for (int type = 1; type <= CN_MOST_TYPES; type++) {
    const bool exists = type <= mixture->type_count;
    has_table |= exists && cn_mixture_powder(mixture, type - 1).table[0];
    if (!exists && (mixture->powder[type].median > 0 || mixture->aspect[type] > 0)) {
      return cn_fail(error, CONDNET_ERROR_USAGE,
                     "type %d has a size or a shape, but no share: give --shares, with one number "
                     "for each type",
                     type);
    }
  }
  const SizeTableLayout *layout = &mixture->table_layout;
  if (!has_table && (layout->amounts || layout->basis || layout->size_column)) {
    return cn_fail(
        error, CONDNET_ERROR_USAGE,
        "--sizes-are, --sizes-by and --size-columns describe a table: give --sizes FILE");
  }
  if (!isnan(mixture->alignment.order) && !cn_mixture_has(mixture, SHAPE_ELLIPSOID) &&
      !cn_mixture_has(mixture, SHAPE_FIBRE)) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "spheres cannot be aligned: give --aspect, as 0.25 for flakes or 10 for fibres");
  }
  if (mixture->alignment.axis >= dim) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "a 2D packing can be aligned with x or y, not z");
  }
  return CONDNET_OK;
}
