#include <stdio.h>
#include <string.h>

#include "readers/frame/frame.h"

enum { KEY_TEXT = 48 };

const char *const cn_role_names[ROLE_COUNT] = {
    "-",     "x",      "y",      "z",      "radius", "diameter", "volume",      "semix", "semiy",
    "semiz", "shapex", "shapey", "shapez", "length", "quatw",    "quati",       "quatj", "quatk",
    "axisx", "axisy",  "axisz",  "angle",  "time",   "force",    "conductance", "id",    "type",
    "mol",   "clump",  "ix",     "iy",     "iz",     "step",     "id1",         "id2"};

/* Keys are names in lower case without punctuation; each list has a space around every key. */
typedef struct Synonyms {
  ColumnRole role;
  int score;
  const char *keys;
} Synonyms;

static const Synonyms PARTICLE_NAMES[] = {
    {ROLE_RADIUS, 9, " radius radii rad "},
    {ROLE_DIAMETER, 8, " diameter diameters diam dia "},
    {ROLE_RADIUS, 5, " r rp "},
    {ROLE_DIAMETER, 4, " d dp "},
    {ROLE_DIAMETER, 3,
     " particlesize sievesize equivalentdiameter equivalentdiameterarea equivdiameter eqdiameter "
     "eqdiam equivalentsphericaldiameter "},
    {ROLE_RADIUS, 2, " cradius vradius fradius dradius crad vrad equivalentradius eqradius "},
    {ROLE_DIAMETER, 1, " cdiameter vdiameter fdiameter ddiameter "},
    {ROLE_VOLUME, 2, " volume volumes vol volume3d "},
    {ROLE_ID, 9, " id ids identifier "},
    {ROLE_ID, 5, " pid globalid bodyid "},
    {ROLE_TYPE, 9, " type types typeid "},
    {ROLE_TYPE, 6, " phaseid materialid matid speciestype indspecies "},
    {ROLE_TYPE, 5, " species "},
    {ROLE_TYPE, 4, " material typelabel "},
    {ROLE_TYPE, 3, " element particlegroup "},
    {ROLE_MOLECULE, 9, " mol molecule molid moleculeid moleculeidentifier "},
    {ROLE_CLUMP, 9, " clump clumpid idmultisphere multisphereid "},
    {ROLE_LENGTH, 9, " length fibrelength fiberlength rodlength "},
    {ROLE_LENGTH, 4, " len l "},
    {ROLE_ANGLE, 9, " angle "},
    {ROLE_STEP, 9, " step timestep "},
    {ROLE_STEP, 5, " frame "},
    {ROLE_TIME, 9, " time "},
    {ROLE_NONE, 0, NULL}};

static const Synonyms PAIR_NAMES[] = {
    {ROLE_ID1, 9, " id1 1id ida idi contactid1 elementid1 patom1 batom1 particle1 atom1 "},
    {ROLE_ID2, 9, " id2 2id idb idj contactid2 elementid2 patom2 batom2 particle2 atom2 "},
    {ROLE_ID1, 5, " i p1 source from first particlea "},
    {ROLE_ID2, 5, " j p2 target to second particleb "},
    {ROLE_CONDUCTANCE, 9, " conductance contactconductance thermalconductance "},
    {ROLE_CONDUCTANCE, 5, " g cond "},
    {ROLE_FORCE, 9,
     " normalforce forcenormal fn normalforcemagnitude contactnormalforcemagnitude "},
    {ROLE_FORCE, 5, " force "},
    {ROLE_STEP, 9, " step timestep "},
    {ROLE_STEP, 5, " frame "},
    {ROLE_TIME, 9, " time "},
    {ROLE_NONE, 0, NULL}};

static const char POSITION_WORDS[] =
    " pos position positions coord coords coordinate coordinates center centre centroid point "
    "points location loc centerofmass centreofmass barycenter barycentre ";

/* A word and then the letter or the digit of a component. */
typedef struct VectorName {
  ColumnRole first;
  int score;
  bool is_scalar_last;
  const char *words;
} VectorName;

static const VectorName VECTORS[] = {
    {ROLE_SEMI_X, 9, false, " semi semiaxis semiaxes halfaxis halfaxes asphericalshape "},
    {ROLE_SHAPE_X, 9, false, " shape cshape cdiameter "},
    {ROLE_QUAT_W, 9, false, " quat quaternion cq cquat "},
    {ROLE_QUAT_W, 8, true, " orientation orient corient "},
    {ROLE_QUAT_W, 4, false, " q "},
    {ROLE_AXIS_X, 9, false, " axis director direction dir "},
    {ROLE_AXIS_X, 4, false, " e n mu "},
    {ROLE_IMAGE_X, 9, false, " image periodicimage "},
    {ROLE_NONE, 0, false, NULL}};

static const char OTHER_SHAPE_WORDS[] =
    " blockiness1 roundness1 asphericalshape boundingdiameter gspq1 ";

/* What a user may expect to be read. */
static const char LIKE_Z[] = " h height elevation altitude depth ";
static const char LIKE_CONDUCTANCE[] = " resistance contactresistance conductivity weight k h r ";

static bool is_listed(const char *list, const char *key, size_t length) {
  char spaced[KEY_TEXT + 2];
  snprintf(spaced, sizeof spaced, " %.*s ", (int)length, key);
  return length > 0 && strstr(list, spaced) != NULL;
}

double cn_unit_metres(Field unit) {
  // clang-format off
  static const struct { const char *name; double metres; } UNITS[] = {
      {"m", 1}, {"meter", 1}, {"meters", 1}, {"metre", 1}, {"metres", 1},
      {"km", 1e3}, {"dm", 0.1}, {"cm", 1e-2}, {"mm", 1e-3}, {"nm", 1e-9}, {"angstrom", 1e-10},
      {"um", 1e-6}, {"micron", 1e-6}, {"microns", 1e-6},
      /* micro in UTF-8 (two ways), in Latin-1 and in the DOS code pages */
      {"\xc2\xb5m", 1e-6}, {"\xce\xbcm", 1e-6}, {"\xb5m", 1e-6}, {"\xe6m", 1e-6},
      {"in", 0.0254}, {"inch", 0.0254}, {"ft", 0.3048}};
  // clang-format on
  for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++) {
    if (cn_field_is(unit, UNITS[i].name)) {
      return UNITS[i].metres;
    }
  }
  return 0;
}

/* Cuts the unit from "x [mm]", "x (mm)", "x_mm", "x/mm" or "x in mm". "pos[0]" has none. */
static Field cut_unit(Field *name) {
  const char *end = name->text + name->length;
  for (const char *open = name->text; open < end; open++) {
    const char *close =
        *open == '[' || *open == '(' ? memchr(open, *open == '[' ? ']' : ')', end - open) : NULL;
    if (close && !(close == open + 2 && strchr("01234xyzwXYZW", open[1]))) {
      const char *start = cn_skip_blanks(open + 1);
      while (close > start && cn_is_blank(close[-1])) {
        close--;
      }
      name->length = (size_t)(open - name->text);
      return (Field){start, (size_t)(close - start)};
    }
  }
  const char *start = end;
  while (start > name->text && !strchr(" _/,", start[-1])) {
    start--;
  }
  const Field unit = {start, (size_t)(end - start)};
  if (start == name->text || cn_unit_metres(unit) == 0 || cn_field_is(unit, "in")) {
    return (Field){"", 0};
  }
  name->length = (size_t)(start - 1 - name->text);
  if (name->length > 3 && (memcmp(start - 4, " in", 3) == 0 || memcmp(start - 4, "_in", 3) == 0)) {
    name->length -= 3;
  }
  return unit;
}

/* A letter outside ASCII stays as '?', so that a Greek delta before x does not make it x. */
static void make_key(Field name, char key[KEY_TEXT]) {
  size_t length = 0;
  for (size_t i = 0; i < name.length && length + 1 < KEY_TEXT; i++) {
    const char letter = cn_lower(name.text[i]);
    const bool is_no_break_space = letter == '\xc2' || letter == '\xa0';
    if (cn_is_digit(letter) || (letter >= 'a' && letter <= 'z')) {
      key[length++] = letter;
    } else if ((letter & 0x80) && !is_no_break_space) {
      key[length++] = '?';
    }
  }
  key[length] = '\0';
}

/* EDEM numbers its queries: "Q01 : Particle Position X". */
static const char *after_query_number(const char *key) {
  const size_t digits = key[0] == 'q' ? strspn(key + 1, "0123456789") : 0;
  return digits > 0 && key[1 + digits] ? key + 1 + digits : key;
}

static const char *after_subject(const char *key) {
  static const char *const SUBJECTS[] = {"particles", "particle", "sphere",
                                         "grain",     "atom",     "ball"};
  for (size_t i = 0; i < sizeof SUBJECTS / sizeof *SUBJECTS; i++) {
    if (strncmp(key, SUBJECTS[i], strlen(SUBJECTS[i])) == 0) {
      return key + strlen(SUBJECTS[i]);
    }
  }
  return key;
}

/* How surely `word` beside an axis letter makes a position; 0 if it does not. */
static int position_score(const char *word, size_t length) {
  if (length == 0) {
    return 9;
  }
  if (is_listed(POSITION_WORDS, word, length) ||
      (length == 16 && strncmp(word, "particleposition", length) == 0)) {
    return 8;
  }
  return is_listed(" p c r ", word, length) ? 2 : 0;
}

static bool is_axis(char letter) { return letter >= 'x' && letter <= 'z'; }

static void match_position(const char *key, Meaning *meaning) {
  static const char *const LAMMPS_ENDINGS[] = {"u", "s", "su"};
  const size_t length = strlen(key);
  if (length == 0) {
    return;
  }
  const char last = key[length - 1];
  char axis = key[0];
  int score = is_axis(axis) ? position_score(key + 1, length - 1) : 0;
  for (int i = 0; i < 3 && is_axis(axis); i++) {
    if (strcmp(key + 1, LAMMPS_ENDINGS[i]) == 0) {
      score = 7 - i;
      meaning->is_scaled = i > 0;
      meaning->is_unwrapped = i != 1;
    }
  }
  if (score == 0 && is_axis(last)) {
    axis = last;
    score = position_score(key, length - 1);
  } else if (score == 0 && last >= '0' && last <= '3' &&
             is_listed(POSITION_WORDS, key, length - 1)) {
    axis = 'x';
    score = 4;
    meaning->component = last - '0';
  }
  meaning->role = score > 0 ? (ColumnRole)(ROLE_X + axis - 'x') : ROLE_NONE;
  meaning->score = score;
}

/* The place of the component that a letter names; -1 if it names none. */
static int component_of(ColumnRole first, char letter) {
  const char *letters = first == ROLE_QUAT_W    ? "wijk.xyz"
                        : first <= ROLE_SHAPE_X ? "xyz.abc"
                                                : "xyz";
  const char *found = strchr(letters, letter);
  return found ? (int)(found - letters) % 4 : -1;
}

static void match_vector(const char *key, Meaning *meaning) {
  const size_t length = strlen(key);
  if (length == 2 && key[0] == 'i' && is_axis(key[1])) {
    meaning->role = (ColumnRole)(ROLE_IMAGE_X + key[1] - 'x');
    meaning->score = 8;
  }
  for (const VectorName *vector = VECTORS; length > 1 && vector->words; vector++) {
    const char last = key[length - 1];
    const bool is_numbered = last >= '0' && last <= '4';
    const int place = is_numbered ? 0 : component_of(vector->first, last);
    if (place >= 0 && is_listed(vector->words, key, length - 1)) {
      meaning->role = (ColumnRole)(vector->first + place);
      meaning->score = vector->score;
      meaning->component = is_numbered ? last - '0' : -1;
      meaning->is_scalar_last = is_numbered && vector->is_scalar_last;
    }
  }
}

bool cn_name_suggests(Field name, ColumnRole role) {
  char key[KEY_TEXT] = "";
  cut_unit(&name);
  make_key(name, key);
  const char *words = role == ROLE_Z ? LIKE_Z : LIKE_CONDUCTANCE;
  /* "z_final", but not "vz" */
  return is_listed(words, key, strlen(key)) || (role == ROLE_Z && key[0] == 'z');
}

Meaning cn_name_meaning(Field name, bool of_pairs) {
  Meaning meaning = {.component = -1, .unit = cut_unit(&name)};
  char whole[KEY_TEXT] = "";
  make_key(name, whole);
  const char *key = after_query_number(whole);
  const char *bare = after_subject(key);
  for (const Synonyms *row = of_pairs ? PAIR_NAMES : PARTICLE_NAMES; row->keys; row++) {
    if (is_listed(row->keys, key, strlen(key)) || is_listed(row->keys, bare, strlen(bare))) {
      meaning.role = row->role;
      meaning.score = row->score;
      return meaning;
    }
  }
  if (!of_pairs) {
    match_position(bare, &meaning);
    match_vector(bare, &meaning);
    meaning.is_image_axis = meaning.role == ROLE_X && meaning.component >= 0 &&
                            cn_line_starts(name.text, "centroid-"); /* scikit-image */
    meaning.is_other_shape = is_listed(OTHER_SHAPE_WORDS, bare, strlen(bare));
  }
  return meaning;
}
