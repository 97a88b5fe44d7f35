#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "readers/formats/formats.h"
#include "readers/frame/frame.h"

ReaderSettings cn_settings_default(void) {
  return (ReaderSettings){.rounding = -1, .last_frame = INT64_MAX, .frame_stride = 1};
}

bool cn_settings_want_frame(const ReaderSettings *settings, int64_t index) {
  return index >= settings->first_frame && index <= settings->last_frame &&
         (index - settings->first_frame) % settings->frame_stride == 0;
}

static const char *format_name(int k) {
  return cn_particle_formats[k] ? cn_particle_formats[k]->name : NULL;
}

static CondnetStatus read_format(void *target, Words *words) {
  ReaderSettings *settings = target;
  const char *names[CN_MOST_FORMATS + 1] = {"auto"};
  for (int i = 0; format_name(i); i++) {
    names[i + 1] = format_name(i);
  }
  int choice = 0;
  CN_TRY(cn_words_choice(words, "NAME", names, &choice));
  settings->format = choice > 0 ? cn_particle_formats[choice - 1] : NULL;
  return CONDNET_OK;
}

static CondnetStatus read_role(Words *words, Field name, bool of_pairs, ColumnRole *role) {
  const Meaning meaning = cn_name_meaning(name, of_pairs);
  *role = meaning.component < 0 ? meaning.role : ROLE_NONE;
  if (*role != ROLE_NONE || cn_field_is(name, "-")) {
    return CONDNET_OK;
  }
  const char *known[ROLE_COUNT + 1] = {NULL};
  for (int other = 0, count = 0; other < ROLE_COUNT; other++) {
    if ((int)cn_name_meaning(cn_field_of(cn_role_names[other]), of_pairs).role == other) {
      known[count++] = cn_role_names[other];
    }
  }
  char text[CN_QUOTE_TEXT];
  return cn_fail_unknown(words->error, of_pairs ? "contact column" : "column",
                         cn_field_quote(name, text), known);
}

static CondnetStatus read_column_choice(ColumnChoice *choice, Words *words, bool of_pairs) {
  char list[sizeof choice->list];
  CN_TRY(cn_words_text(words, "LIST", list, sizeof list));
  *choice = (ColumnChoice){0};
  const bool by_name = strchr(list, '=') != NULL;
  bool named[ROLE_COUNT] = {false};
  const char *cursor = list;
  for (Field item; cn_field_next(&cursor, ',', &item);) {
    const char *equals = memchr(item.text, '=', item.length);
    const Field role_name = {item.text, equals ? (size_t)(equals - item.text) : item.length};
    const size_t name_length = equals ? item.length - role_name.length - 1 : 0;
    ColumnRole role = ROLE_NONE;
    CN_TRY(read_role(words, role_name, of_pairs, &role));
    if (by_name && (name_length == 0 || name_length >= CN_QUOTE_TEXT || role == ROLE_NONE)) {
      return cn_words_refuse(words, "LIST", "all ROLE=NAME, or all roles in the file's order");
    }
    if (role != ROLE_NONE && named[role]) {
      return cn_words_refuse(words, "LIST", "a list with each role once");
    }
    named[role] = true;
    if (equals) {
      memcpy(choice->name[role], equals + 1, name_length);
    }
  }
  if (by_name) {
    return CONDNET_OK;
  }
  if (!named[of_pairs ? ROLE_ID1 : ROLE_X] || !named[of_pairs ? ROLE_ID2 : ROLE_Y]) {
    return cn_words_refuse(words, "LIST",
                           of_pairs ? "a list with id1 and id2" : "a list with x and y");
  }
  if (named[ROLE_RADIUS] + named[ROLE_DIAMETER] + named[ROLE_VOLUME] > 1) {
    return cn_words_refuse(words, "LIST",
                           "a list with only one of radius and diameter, or else volume");
  }
  memcpy(choice->list, list, strlen(list) + 1);
  return CONDNET_OK;
}

static CondnetStatus read_columns(void *target, Words *words) {
  ReaderSettings *settings = target;
  return read_column_choice(&settings->columns, words, false);
}

static CondnetStatus read_contact_columns(void *target, Words *words) {
  ReaderSettings *settings = target;
  return read_column_choice(&settings->contact_columns, words, true);
}

static CondnetStatus read_box(void *target, Words *words) {
  ReaderSettings *settings = target;
  static const char *const NAMES[3][2] = {{"XLO", "XHI"}, {"YLO", "YHI"}, {"ZLO", "ZHI"}};
  for (int k = 0; k < 3; k++) {
    double *bounds = settings->box[k];
    bounds[0] = bounds[1] = 0;
    if (k == 2 && !(cn_words_peek(words) && cn_parse_double(cn_words_peek(words), bounds))) {
      break;
    }
    CN_TRY(cn_words_number(words, NAMES[k][0], RANGE_ANY, &bounds[0]));
    CN_TRY(cn_words_number(words, NAMES[k][1], RANGE_ANY, &bounds[1]));
    if (bounds[1] < bounds[0] || (bounds[1] == bounds[0] && k < 2)) {
      return cn_words_refuse(words, NAMES[k][1], "above the lower bound");
    }
    settings->box_axes = bounds[1] > bounds[0] ? k + 1 : k;
  }
  return CONDNET_OK;
}

static CondnetStatus read_tilt(void *target, Words *words) {
  ReaderSettings *settings = target;
  static const char *const NAMES[] = {"XY", "XZ", "YZ"};
  for (int k = 0; k < 3; k++) {
    CN_TRY(cn_words_number(words, NAMES[k], RANGE_ANY, &settings->tilt[k]));
  }
  settings->has_tilt = true;
  return CONDNET_OK;
}

static CondnetStatus read_periodic(void *target, Words *words) {
  ReaderSettings *settings = target;
  char axes[CN_NAME_TEXT];
  CN_TRY(cn_words_text(words, "AXES", axes, sizeof axes));
  size_t count = 0;
  for (int k = 0; k < 3; k++) {
    settings->periodic[k] = strchr(axes, 'x' + k) != NULL;
    count += settings->periodic[k];
  }
  settings->has_periodic = true;
  return count == strlen(axes) || strcmp(axes, "none") == 0
             ? CONDNET_OK
             : cn_words_refuse(words, "AXES", "none, or some of x, y and z, such as xy");
}

static CondnetStatus read_rounding(void *target, Words *words) {
  ReaderSettings *settings = target;
  if (cn_words_accept(words, "auto")) {
    settings->rounding = -1;
    return CONDNET_OK;
  }
  return cn_words_number(words, "LENGTH", RANGE_NOT_NEGATIVE, &settings->rounding);
}

static CondnetStatus read_frames(void *target, Words *words) {
  ReaderSettings *settings = target;
  char range[CN_NAME_TEXT];
  CN_TRY(cn_words_text(words, "the range", range, sizeof range));
  Field parts[3];
  const int count = cn_fields_split(range, ':', parts, 3);
  int64_t values[3] = {0, INT64_MAX, 1};
  bool valid = count <= 3;
  for (int i = 0; valid && i < count; i++) {
    valid = parts[i].length == 0 || cn_field_integer(parts[i], &values[i]);
  }
  settings->first_frame = values[0];
  settings->last_frame = count == 1 ? values[0] : values[1];
  settings->frame_stride = values[2];
  return valid && values[0] >= 0 && values[1] >= values[0] && values[2] > 0
             ? CONDNET_OK
             : cn_words_refuse(words, "the range",
                               "frame numbers from 0, with LAST >= FIRST and STRIDE >= 1");
}

static const char *const PIECES[] = {
    [PIECES_AUTO] = "auto",         [PIECES_NONE] = "none", [PIECES_PARTICLES] = "particles",
    [PIECES_CONTACTS] = "contacts", [PIECES_BOTH] = "both", NULL};

const Keyword cn_reader_keywords[] = {
    {"format", "NAME", "auto (default), or one of", .read = read_format, .listed = format_name},
    {"dim", "2|3", "default: 2 if every z is the same or there is none",
     CN_INTEGER(ReaderSettings, dim, 2, 3)},
    {"columns", "LIST",
     "in order, such as id,x,y,z,-,radius ('-' skips one), or by name, such as radius=c_size; also "
     "type, diameter, volume, step, time, mol, clump, ix, semix, shapex, quatw, axisx, length, "
     "angle, ...",
     .read = read_columns, .forms = "id,x,y,z,-,radius or radius=NAME,..."},
    {"box", "XLO XHI YLO YHI [ZLO ZHI]", "", .read = read_box},
    {"tilt", "XY XZ YZ", "tilts the box of --box, as in LAMMPS", .read = read_tilt},
    {"periodic", "AXES", "xyz, xy, ..., or none", .read = read_periodic,
     .forms = "xyz|xy|...|none"},
    {"scale-radii", "F", "multiplies every radius", CN_POSITIVE(ReaderSettings, radius_factor)},
    {"rounding", "LENGTH", "surfaces this far apart touch (default auto: by the file's digits)",
     .read = read_rounding, .forms = "auto|LENGTH"},
    {"frames", "FIRST:LAST:STRIDE", "counted from 0, LAST included; any part may be left out",
     .read = read_frames},
    {"pieces", "WHICH",
     "files that hold parts of the same frames: auto (default), none, particles, contacts or both",
     CN_CHOICE(ReaderSettings, pieces, PIECES), .forms = "auto|none|particles|contacts|both"},
    {0}};

const Keyword cn_contact_file_keywords[] = {
    {"contacts", "FILE", "the DEM code's own pairs: dump local, .fstat, VTK lines or a table",
     CN_TEXT(ReaderSettings, contacts)},
    {"contact-columns", "LIST", "as --columns, with id1, id2, conductance, force, step, time",
     .read = read_contact_columns, .forms = "-,id1,id2,conductance or id1=NAME,..."},
    {0}};

CondnetStatus cn_settings_parse(ReaderSettings *settings, int count, const char *const *words,
                                int *used, CondnetError *error) {
  static const KeywordGroup GROUPS[] = {
      {.rows = cn_reader_keywords}, {.rows = cn_contact_file_keywords}, {0}};
  ReaderSettings changed = *settings; /* a failure changes nothing */
  CN_TRY(cn_keyword_parse(&(Vocabulary){.groups = GROUPS}, (void *[]){&changed}, count, words, used,
                          error));
  *settings = changed;
  return CONDNET_OK;
}

CondnetStatus cn_settings_check(const ReaderSettings *settings, CondnetError *error) {
  if (settings->has_tilt && settings->box_axes == 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "--tilt tilts the box of --box, which is missing");
  }
  const ColumnChoice unset = {0};
  if (!settings->contacts[0] && memcmp(&settings->contact_columns, &unset, sizeof unset) != 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "--contact-columns needs --contacts FILE");
  }
  return CONDNET_OK;
}
