#include <math.h>
#include <string.h>

#include "base/number.h"
#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

const ColumnChoice *cn_layout_choice(const FrameParser *parser) {
  return parser->request.of_pairs ? &parser->settings->contact_columns : &parser->settings->columns;
}

const char *cn_layout_option(const FrameParser *parser) {
  return parser->request.of_pairs ? "--contact-columns" : "--columns";
}

static bool is_enough(const Match *match, bool of_pairs) {
  return match->column[of_pairs ? ROLE_ID1 : ROLE_X] >= 0 &&
         match->column[of_pairs ? ROLE_ID2 : ROLE_Y] >= 0;
}

int cn_layout_recognises(const FrameParser *parser, const Field *names, int count) {
  const Match match =
      cn_match_names(names, count, cn_layout_choice(parser), parser->request.of_pairs);
  int roles = 0;
  for (int role = ROLE_X; role < ROLE_COUNT; role++) {
    roles += match.column[role] >= 0;
  }
  return is_enough(&match, parser->request.of_pairs) ? roles : 0;
}

CondnetStatus cn_layout_refuse_shape(const FrameParser *parser, Field sign) {
  char text[CN_QUOTE_TEXT];
  return parser->settings->contacts[0]
             ? CONDNET_OK
             : cn_parser_fail(parser,
                              "these particles ('%s') are not spheres, ellipsoids or fibres whose "
                              "size is given in full, so their contacts cannot be found: give the "
                              "DEM code's own pair list with --contacts FILE",
                              cn_field_quote(sign, text));
}

static CondnetStatus refuse_names(const FrameParser *parser, const Field *names, int count,
                                  const char *missing) {
  char list[CN_STATEMENT_TEXT / 2] = "";
  char text[CN_QUOTE_TEXT];
  for (int i = 0; i < count; i++) {
    cn_text_append(list, sizeof list, "%s%s", i ? ", " : "", cn_field_quote(names[i], text));
  }
  return cn_parser_fail(
      parser, "no column is named %s (the names are: %s). Say which is which with %s", missing,
      list,
      parser->request.of_pairs ? "--contact-columns, such as -,id1,id2 or id1=NAME,id2=NAME"
                               : "--columns, such as id,x,y,z,-,radius or x=NAME,y=NAME");
}

static CondnetStatus refuse_choice(const FrameParser *parser, const Field *names, int count,
                                   ColumnRole role) {
  const char *name = cn_layout_choice(parser)->name[role];
  for (int i = 0; i < count; i++) {
    if (cn_field_is(names[i], name)) {
      return cn_parser_fail(parser,
                            "%s %s=%s has no effect: other columns say the same, or those that go "
                            "with it are missing",
                            cn_layout_option(parser), cn_role_names[role], name);
    }
  }
  return refuse_names(parser, names, count, name);
}

static bool has_twin(const Match *match, const Field *names, int role) {
  const Field *rival = match->rival[role] >= 0 ? &names[match->rival[role]] : NULL;
  const Field *first = rival ? &names[match->column[role]] : NULL;
  return rival && first->length == rival->length &&
         memcmp(first->text, rival->text, rival->length) == 0;
}

static CondnetStatus check_names(const FrameParser *parser, const Match *match, const Field *names,
                                 int count) {
  const ColumnChoice *choice = cn_layout_choice(parser);
  for (int role = ROLE_X; role < ROLE_COUNT; role++) {
    const char *name = choice->name[role];
    if (name[0] && strcmp(name, "-") != 0 && match->column[role] < 0) {
      return refuse_choice(parser, names, count, role);
    }
    const bool is_checked =
        parser->file.format->names_attributes || parser->file.format == &cn_format_table;
    if (match->rival[role] >= 0 && !(is_checked && has_twin(match, names, role))) {
      return cn_parser_fail(parser, "columns %d and %d could both be %s: choose with %s",
                            match->column[role] + 1, match->rival[role] + 1, cn_role_names[role],
                            cn_layout_option(parser));
    }
  }
  return is_enough(match, parser->request.of_pairs)
             ? CONDNET_OK
             : refuse_names(parser, names, count,
                            parser->request.of_pairs ? "id1 and id2" : "x and y");
}

static Field unit_of(const Field *names, const Field *units, int column) {
  const Field in_name = cn_name_meaning(names[column], false).unit;
  if (in_name.length > 0 || !units) {
    return in_name;
  }
  const Field bracketed = cn_name_meaning(units[column], false).unit;
  return bracketed.length > 0 ? bracketed : units[column];
}

/* The length of which "um^3", "um3" or the same with a raised 3 is the cube; else the unit itself.
 */
static Field side_of(Field unit) {
  static const char *const CUBES[] = {"^3", "**3", "\xc2\xb3", "\xb3", "3"};
  for (size_t k = 0; k < sizeof CUBES / sizeof *CUBES; k++) {
    const size_t length = strlen(CUBES[k]);
    if (unit.length > length && memcmp(unit.text + unit.length - length, CUBES[k], length) == 0) {
      return (Field){unit.text, unit.length - length};
    }
  }
  return unit;
}

/* Lengths stay in the unit of x, in which the keywords are given too. */
static CondnetStatus convert_units(FrameParser *parser, const Field *names, const Field *units) {
  RowLayout *layout = &parser->layout;
  const Field base = unit_of(names, units, layout->column[ROLE_X]);
  char base_text[CN_QUOTE_TEXT];
  char text[CN_QUOTE_TEXT];
  const char *base_name = cn_field_is(base, "\xe6m") ? "µm" : cn_field_quote(base, base_text);
  layout->length_unit = cn_unit_metres(base);
  if (layout->length_unit > 0) {
    cn_text_append(layout->units, sizeof layout->units, "lengths in %s", base_name);
  }
  for (int role = ROLE_Y; role <= ROLE_LENGTH; role++) {
    const Field stated =
        layout->column[role] >= 0 ? unit_of(names, units, layout->column[role]) : base;
    const Field unit = role == ROLE_VOLUME && layout->column[role] >= 0 ? side_of(stated) : stated;
    if (unit.length == base.length && memcmp(unit.text, base.text, base.length) == 0) {
      continue;
    }
    if (unit.length == 0 || base.length == 0) {
      if (role > ROLE_Z && parser->settings->radius_factor == 0) {
        return cn_parser_fail(parser,
                              "only one of x and %s states a unit. State both, or give "
                              "--scale-radii F, with 1 if they have the same",
                              cn_role_names[role]);
      }
    } else if (cn_unit_metres(unit) > 0 && cn_unit_metres(base) > 0) {
      layout->factor[role] =
          pow(cn_unit_metres(unit) / cn_unit_metres(base), role == ROLE_VOLUME ? 3 : 1);
      cn_text_append(layout->units, sizeof layout->units, ", %s converted", cn_role_names[role]);
    } else {
      return cn_parser_fail(parser, "x is in '%s' and %s in '%s', which cannot be converted",
                            base_name, cn_role_names[role], cn_field_quote(unit, text));
    }
  }
  const int angle = layout->column[ROLE_ANGLE];
  const Field unit = angle >= 0 ? unit_of(names, units, angle) : cn_field_of("");
  if (unit.length > 0 && cn_lower(unit.text[0]) != 'r') { /* "deg", or its sign in any encoding */
    layout->factor[ROLE_ANGLE] = M_PI / 180;
  } else if (angle >= 0 && unit.length == 0 && !cn_layout_choice(parser)->name[ROLE_ANGLE][0]) {
    return cn_parser_fail(
        parser,
        "the angle has no unit. Name it 'angle [deg]' or 'angle [rad]'; --columns "
        "angle=NAME also reads it in radians");
  }
  return CONDNET_OK;
}

static unsigned extras_of(const Match *match) {
  static const struct {
    ColumnRole role;
    unsigned extra;
  } EXTRAS[] = {{ROLE_MOLECULE, EXTRA_MOLECULE}, {ROLE_CLUMP, EXTRA_MOLECULE},
                {ROLE_IMAGE_X, EXTRA_IMAGE},     {ROLE_SEMI_X, EXTRA_SEMI_AXES},
                {ROLE_SHAPE_X, EXTRA_SEMI_AXES}, {ROLE_QUAT_W, EXTRA_QUATERNION},
                {ROLE_ANGLE, EXTRA_QUATERNION},  {ROLE_LENGTH, EXTRA_LENGTH},
                {ROLE_AXIS_X, EXTRA_AXIS}};
  unsigned extras = 0;
  for (size_t i = 0; i < sizeof EXTRAS / sizeof *EXTRAS; i++) {
    extras |= match->column[EXTRAS[i].role] >= 0 ? EXTRAS[i].extra : 0;
  }
  return extras | ((extras & EXTRA_MOLECULE) && match->is_unwrapped ? EXTRA_IMAGE : 0);
}

/* `names` is NULL where the roles were given in order. */
static void adopt(RowLayout *layout, const Match *match, const Field *names) {
  int last = 0;
  for (int role = 0; role < ROLE_COUNT; role++) {
    layout->column[role] = match->column[role];
    layout->factor[role] = 1;
    if (match->column[role] >= 0) {
      layout->role[match->column[role]] = (uint8_t)role;
      last = match->column[role] > last ? match->column[role] : last;
    }
  }
  layout->extras = extras_of(match);
  memcpy(layout->is_scaled, match->is_scaled, sizeof layout->is_scaled);
  for (int i = 0; i <= last; i++) {
    const char *role = cn_role_names[layout->role[i]];
    char text[CN_QUOTE_TEXT];
    cn_text_append(layout->text, sizeof layout->text, "%s%s", i ? "," : "", role);
    if (names && layout->role[i] != ROLE_NONE && !cn_field_is(names[i], role)) {
      cn_text_append(layout->text, sizeof layout->text, "=%s", cn_field_quote(names[i], text));
    }
  }
}

static CondnetStatus match_list(const FrameParser *parser, int count, Match *match) {
  Field roles[CN_MOST_COLUMNS];
  const int listed = cn_fields_split(cn_layout_choice(parser)->list, ',', roles, CN_MOST_COLUMNS);
  if (listed > count) {
    return cn_parser_fail(parser, "%s names %d columns, but the file has %d",
                          cn_layout_option(parser), listed, count);
  }
  *match = cn_match_roles(roles, listed, parser->request.of_pairs);
  const int other = match->other_shape;
  CN_TRY(other >= 0 ? cn_layout_refuse_shape(parser, roles[other]) : CONDNET_OK);
  return CONDNET_OK;
}

static bool is_computed(const Field *names, int column) {
  return column >= 0 && names[column].length > 2 && names[column].text[1] == '_' &&
         strchr("cfvd", cn_lower(names[column].text[0]));
}

static void note_sources(FrameParser *parser, const Match *match, bool is_listed,
                         const Field *names) {
  RowLayout *layout = &parser->layout;
  for (int role = ROLE_X; role < ROLE_COUNT && !is_listed; role++) {
    if (!parser->file.format->names_attributes && has_twin(match, names, role)) {
      layout->twin[role] = match->rival[role];
      layout->has_twins = true;
    }
  }
  const bool has_computed_turn = is_computed(names, match->column[ROLE_QUAT_W]) ||
                                 is_computed(names, match->column[ROLE_ANGLE]);
  layout->computed = (has_computed_turn ? EXTRA_QUATERNION : 0) |
                     (is_computed(names, match->column[ROLE_AXIS_X]) ? EXTRA_AXIS : 0);
}

CondnetStatus cn_layout_set(FrameParser *parser, const Field *names, const Field *units, int count,
                            char separator) {
  if (count > CN_MOST_COLUMNS) {
    cn_parser_fail(parser, "%d columns are past the limit of %d", count, CN_MOST_COLUMNS);
    return CONDNET_ERROR_LIMIT;
  }
  const bool is_listed = cn_layout_choice(parser)->list[0] != '\0';
  Match match =
      cn_match_names(names, names ? count : 0, cn_layout_choice(parser), parser->request.of_pairs);
  if (names && match.other_shape >= 0) {
    CN_TRY(cn_layout_refuse_shape(parser, names[match.other_shape]));
  }
  /* A dump's volumes are mostly those of cells round the atoms. */
  const bool is_sized = parser->settings->has_radius || parser->file.format != &cn_format_table;
  if (is_sized && match.score[ROLE_VOLUME] != CN_SCORE_OF_CHOICE) {
    match.column[ROLE_VOLUME] = match.rival[ROLE_VOLUME] = -1;
  }
  const unsigned named = extras_of(&match);
  if (is_listed) {
    CN_TRY(match_list(parser, count, &match));
  } else if (names) {
    CN_TRY(check_names(parser, &match, names, count));
  } else {
    return cn_parser_fail(parser, "the %d columns have no names. Say which is which with %s", count,
                          parser->request.of_pairs
                              ? "--contact-columns, such as id1,id2,-,conductance"
                              : "--columns, such as id,x,y,z,-,radius");
  }
  parser->layout = (RowLayout){.count = count, .least = count, .separator = separator};
  adopt(&parser->layout, &match, is_listed ? NULL : names);
  if (named & ~parser->layout.extras & EXTRA_SEMI_AXES) {
    cn_parser_warn(parser,
                   "it gives ellipsoids, but the list of --columns leaves their shapes out");
  }
  if (names) {
    note_sources(parser, &match, is_listed, names);
    CN_TRY(is_listed ? CONDNET_OK : cn_ambiguous_columns_check(parser, &match, names));
  }
  return names && !parser->request.of_pairs ? convert_units(parser, names, units) : CONDNET_OK;
}

CondnetStatus cn_layout_set_start(FrameParser *parser, const char *names, int count,
                                  char separator) {
  Field fields[CN_MOST_COLUMNS];
  const int named = cn_fields_split(names, ' ', fields, CN_MOST_COLUMNS);
  if (count < named && !cn_layout_choice(parser)->list[0]) {
    return cn_parser_fail(parser, "the row has %d fields, too few for '%s'", count, names);
  }
  for (int i = named; i < count && i < CN_MOST_COLUMNS; i++) {
    fields[i] = cn_field_of("-");
  }
  return cn_layout_set(parser, named > 0 ? fields : NULL, NULL, count, separator);
}

CondnetStatus cn_layout_set_line(FrameParser *parser, const char *names) {
  return cn_layout_set_start(parser, names, cn_fields_split(names, ' ', NULL, 0), ' ');
}

CondnetStatus cn_layout_set_own(FrameParser *parser, const char *names) {
  const ReaderSettings *settings = parser->settings;
  ReaderSettings unlisted = *settings;
  if (unlisted.columns.list[0]) {
    unlisted.columns.list[0] = '\0';
    cn_head_state(&parser->head, "the file tags its values, so --columns is not needed");
  }
  parser->settings = &unlisted;
  const CondnetStatus status = cn_layout_set_line(parser, names);
  parser->settings = settings;
  return status;
}

void cn_layout_set_diameter(FrameParser *parser, double diameter) {
  RowLayout *layout = &parser->layout;
  if (layout->column[ROLE_RADIUS] < 0 && layout->column[ROLE_DIAMETER] < 0 &&
      !cn_layout_choice(parser)->name[ROLE_DIAMETER][0]) {
    layout->common_radius = diameter / 2;
    char text[CN_NUMBER_TEXT];
    cn_head_state(&parser->head, "every diameter is %s", cn_format_double(diameter, text));
  }
}

void cn_layout_drop_molecules(FrameParser *parser) {
  RowLayout *layout = &parser->layout;
  layout->role[layout->column[ROLE_MOLECULE]] = ROLE_NONE;
  layout->column[ROLE_MOLECULE] = -1;
  layout->extras &= ~(unsigned)(EXTRA_MOLECULE | EXTRA_IMAGE);
}

void cn_layout_add_images(FrameParser *parser) {
  RowLayout *layout = &parser->layout;
  for (int k = 0; k < 3; k++) {
    layout->column[ROLE_IMAGE_X + k] = layout->count - 3 + k;
    layout->role[layout->count - 3 + k] = (uint8_t)(ROLE_IMAGE_X + k);
  }
  layout->extras |= EXTRA_IMAGE;
}

void cn_layout_factors(const RowLayout *layout, double factor[QUANTITY_COUNT]) {
  static const struct {
    ColumnRole role;
    Quantity quantity;
    double share;
  } ROLES[] = {{ROLE_X, QUANTITY_X, 1},
               {ROLE_Y, QUANTITY_Y, 1},
               {ROLE_Z, QUANTITY_Z, 1},
               {ROLE_RADIUS, QUANTITY_SIZE, 1},
               {ROLE_DIAMETER, QUANTITY_SIZE, 0.5},
               {ROLE_LENGTH, QUANTITY_EXTENT, 0.5},
               {ROLE_SHAPE_X, QUANTITY_EXTENT, 0.5},
               {ROLE_SEMI_X, QUANTITY_EXTENT, 1},
               {ROLE_ANGLE, QUANTITY_TURN, 1}};
  for (int k = 0; k < QUANTITY_COUNT; k++) {
    factor[k] = 1;
  }
  for (size_t i = 0; i < sizeof ROLES / sizeof *ROLES; i++) {
    if (layout->column[ROLES[i].role] >= 0 && layout->factor[ROLES[i].role] > 0) {
      factor[ROLES[i].quantity] = layout->factor[ROLES[i].role] * ROLES[i].share;
    }
  }
}

void cn_layout_set_empty(FrameParser *parser) {
  parser->layout = (RowLayout){.count = CN_MOST_COLUMNS, .separator = ' ', .text = "none"};
  for (int role = 0; role < ROLE_COUNT; role++) {
    parser->layout.column[role] = role == ROLE_Z ? 0 : -1; /* nothing shows it to be 2D */
  }
}
