#include "readers/layout.h"

#include <string.h>

/* The column of each role, before it is checked. */
typedef struct Match {
  int column[ROLE_COUNT], merit[ROLE_COUNT];
  int rival[ROLE_COUNT]; /* a second column that suits as well; -1 if none */
  bool is_scaled[3];
  int shape; /* a column that spheres do not have; -1 if none */
} Match;

enum { MERIT_OF_CHOICE = 100 };

const ColumnChoice *cn_layout_choice(const Scan *scan) {
  return scan->of_pairs ? &scan->settings->contact_columns : &scan->settings->columns;
}

const char *cn_layout_option(const Scan *scan) {
  return scan->of_pairs ? "--contact-columns" : "--columns";
}

static void offer(Match *match, Meaning meaning, int column) {
  const Role role = meaning.role;
  if (role != ROLE_NONE && meaning.merit == match->merit[role]) {
    match->rival[role] = column;
  } else if (role != ROLE_NONE && meaning.merit > match->merit[role]) {
    match->column[role] = column;
    match->merit[role] = meaning.merit;
    match->rival[role] = -1;
    if (role <= ROLE_Z) {
      match->is_scaled[role - ROLE_X] = meaning.is_scaled;
    }
  }
}

static void clear(Match *match, Role role) {
  match->column[role] = match->rival[role] = -1;
  match->merit[role] = 0;
}

/* `choice` may be NULL. */
static Match match_names(const Field *names, int count, const ColumnChoice *choice, bool of_pairs) {
  Match match = {.shape = -1};
  for (int role = 0; role < ROLE_COUNT; role++) {
    clear(&match, role);
  }
  int first_component = 1; /* "Points:0" counts from 0 and "pos(1)" from 1 */
  for (int i = 0; i < count && first_component == 1; i++) {
    first_component = cn_name_meaning(names[i], of_pairs).component != 0;
  }
  for (int i = 0; i < count; i++) {
    Meaning meaning = cn_name_meaning(names[i], of_pairs);
    if (meaning.component >= 0) {
      const int axis = meaning.component - first_component;
      meaning.role = axis < 3 ? ROLE_X + axis : ROLE_NONE;
    }
    if (choice && choice->name[meaning.role][0]) {
      meaning.role = ROLE_NONE;
    }
    for (int role = ROLE_X; choice && role < ROLE_COUNT; role++) {
      const char *name = choice->name[role];
      if (name[0] && strcmp(name, "-") != 0 && cn_field_is(names[i], name)) {
        meaning.role = role;
        meaning.merit = MERIT_OF_CHOICE;
      }
    }
    match.shape = meaning.is_shape && match.shape < 0 ? i : match.shape;
    offer(&match, meaning, i);
  }
  if (match.merit[ROLE_Z] < CN_MERIT_OF_POSITION && match.merit[ROLE_Z] != match.merit[ROLE_X]) {
    clear(&match, ROLE_Z); /* in "x y rz" the last is a rotation */
  }
  clear(&match,
        match.merit[ROLE_RADIUS] >= match.merit[ROLE_DIAMETER] ? ROLE_DIAMETER : ROLE_RADIUS);
  return match;
}

static bool is_enough(const Match *match, bool of_pairs) {
  return match->column[of_pairs ? ROLE_ID1 : ROLE_X] >= 0 &&
         match->column[of_pairs ? ROLE_ID2 : ROLE_Y] >= 0;
}

bool cn_layout_recognises(const Scan *scan, const Field *names, int count) {
  const Match match = match_names(names, count, cn_layout_choice(scan), scan->of_pairs);
  return is_enough(&match, scan->of_pairs);
}

CondnetStatus cn_layout_refuse_shape(const Scan *scan, Field evidence) {
  char text[CN_QUOTE_TEXT];
  return scan->settings->contacts[0]
             ? CONDNET_OK
             : cn_scan_fail(scan,
                            "these particles are not spheres ('%s'), so their contacts cannot be "
                            "found from centres and radii: give the DEM code's own pair list with "
                            "--contacts FILE",
                            cn_field_quote(evidence, text));
}

static CondnetStatus refuse_names(const Scan *scan, const Field *names, int count,
                                  const char *missing) {
  char list[CN_STATEMENT_TEXT / 2] = "";
  char text[CN_QUOTE_TEXT];
  for (int i = 0; i < count; i++) {
    cn_text_append(list, sizeof list, "%s%s", i ? ", " : "", cn_field_quote(names[i], text));
  }
  return cn_scan_fail(scan, "no column is named %s (the names are: %s). Say which is which with %s",
                      missing, list,
                      scan->of_pairs ? "--contact-columns, such as -,id1,id2 or id1=NAME,id2=NAME"
                                     : "--columns, such as id,x,y,z,-,radius or x=NAME,y=NAME");
}

static CondnetStatus check_names(const Scan *scan, const Match *match, const Field *names,
                                 int count) {
  const ColumnChoice *choice = cn_layout_choice(scan);
  for (int role = ROLE_X; role < ROLE_COUNT; role++) {
    const char *name = choice->name[role];
    if (name[0] && strcmp(name, "-") != 0 && match->column[role] < 0) {
      return refuse_names(scan, names, count, name);
    }
    if (match->rival[role] >= 0) {
      return cn_scan_fail(scan, "columns %d and %d could both be %s: choose with %s",
                          match->column[role] + 1, match->rival[role] + 1, cn_role_names[role],
                          cn_layout_option(scan));
    }
  }
  return is_enough(match, scan->of_pairs)
             ? CONDNET_OK
             : refuse_names(scan, names, count, scan->of_pairs ? "id1 and id2" : "x and y");
}

static Field unit_of(const Field *names, const Field *units, int column) {
  const Field in_name = cn_name_meaning(names[column], false).unit;
  if (in_name.length > 0 || !units) {
    return in_name;
  }
  const Field bracketed = cn_name_meaning(units[column], false).unit;
  return bracketed.length > 0 ? bracketed : units[column];
}

/* Lengths stay in the unit of x, in which the keywords are given too. */
static CondnetStatus convert_units(Scan *scan, const Field *names, const Field *units) {
  Layout *layout = &scan->layout;
  const Field base = unit_of(names, units, layout->column[ROLE_X]);
  char base_text[CN_QUOTE_TEXT];
  char text[CN_QUOTE_TEXT];
  const char *base_name = cn_unit_metres(base) == 1e-6 ? "um" : cn_field_quote(base, base_text);
  if (cn_unit_metres(base) > 0) {
    cn_text_append(layout->units, sizeof layout->units, "lengths in %s", base_name);
  }
  for (int role = ROLE_Y; role <= ROLE_DIAMETER; role++) {
    const Field unit =
        layout->column[role] >= 0 ? unit_of(names, units, layout->column[role]) : base;
    if (unit.length == base.length && memcmp(unit.text, base.text, base.length) == 0) {
      continue;
    }
    if (unit.length == 0 || base.length == 0) {
      cn_scan_warn(scan, "only one of x and %s states a unit; both are taken to have the same",
                   cn_role_names[role]);
    } else if (cn_unit_metres(unit) > 0 && cn_unit_metres(base) > 0) {
      layout->factor[role] = cn_unit_metres(unit) / cn_unit_metres(base);
      cn_text_append(layout->units, sizeof layout->units, ", %s converted", cn_role_names[role]);
    } else {
      return cn_scan_fail(scan, "x is in '%s' and %s in '%s', which cannot be converted", base_name,
                          cn_role_names[role], cn_field_quote(unit, text));
    }
  }
  return CONDNET_OK;
}

/* `names` is NULL where the roles were given in order. */
static void adopt(Layout *layout, const Match *match, const Field *names) {
  int last = 0;
  for (int role = 0; role < ROLE_COUNT; role++) {
    layout->column[role] = match->column[role];
    layout->factor[role] = 1;
    if (match->column[role] >= 0) {
      layout->role[match->column[role]] = (uint8_t)role;
      last = match->column[role] > last ? match->column[role] : last;
    }
  }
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

static CondnetStatus match_list(const Scan *scan, int count, Match *match) {
  Field roles[CN_MOST_COLUMNS];
  const int listed = cn_fields_split(cn_layout_choice(scan)->list, ',', roles, CN_MOST_COLUMNS);
  if (listed > count) {
    return cn_scan_fail(scan, "%s names %d columns, but the file has %d", cn_layout_option(scan),
                        listed, count);
  }
  *match = match_names(roles, listed, NULL, scan->of_pairs);
  return CONDNET_OK;
}

CondnetStatus cn_layout_set(Scan *scan, const Field *names, const Field *units, int count,
                            char separator) {
  if (count > CN_MOST_COLUMNS) {
    cn_scan_fail(scan, "%d columns are past the limit of %d", count, CN_MOST_COLUMNS);
    return CONDNET_ERROR_LIMIT;
  }
  const bool is_listed = cn_layout_choice(scan)->list[0] != '\0';
  Match match = match_names(names, names ? count : 0, cn_layout_choice(scan), scan->of_pairs);
  if (names && match.shape >= 0) {
    CN_TRY(cn_layout_refuse_shape(scan, names[match.shape]));
  }
  if (is_listed) {
    CN_TRY(match_list(scan, count, &match));
  } else if (names) {
    CN_TRY(check_names(scan, &match, names, count));
  } else {
    return cn_scan_fail(scan, "the %d columns have no names. Say which is which with %s", count,
                        scan->of_pairs ? "--contact-columns, such as id1,id2,-,conductance"
                                       : "--columns, such as id,x,y,z,-,radius");
  }
  scan->layout = (Layout){.count = count, .least = count, .separator = separator};
  adopt(&scan->layout, &match, is_listed ? NULL : names);
  return names && !scan->of_pairs ? convert_units(scan, names, units) : CONDNET_OK;
}

CondnetStatus cn_layout_set_start(Scan *scan, const char *names, int count, char separator) {
  Field fields[CN_MOST_COLUMNS];
  const int named = cn_fields_split(names, ' ', fields, CN_MOST_COLUMNS);
  if (count < named && !cn_layout_choice(scan)->list[0]) {
    return cn_scan_fail(scan, "the row has %d fields, too few for '%s'", count, names);
  }
  for (int i = named; i < count && i < CN_MOST_COLUMNS; i++) {
    fields[i] = cn_field_of("-");
  }
  return cn_layout_set(scan, named > 0 ? fields : NULL, NULL, count, separator);
}

CondnetStatus cn_layout_set_line(Scan *scan, const char *names) {
  return cn_layout_set_start(scan, names, cn_fields_split(names, ' ', NULL, 0), ' ');
}

void cn_layout_set_empty(Scan *scan) {
  scan->layout = (Layout){.count = CN_MOST_COLUMNS, .separator = ' ', .text = "none"};
  for (int role = 0; role < ROLE_COUNT; role++) {
    scan->layout.column[role] = role == ROLE_Z ? 0 : -1; /* nothing shows it to be 2D */
  }
}
