#include <math.h>
#include <string.h>

#include "base/number.h"
#include "options/internal.h"

/* An empty text leaves the bound as it is. */
static bool parse_bound(const char *text, double *bound) {
  return text[0] == '\0' || (cn_parse_double(text, bound) && !isnan(*bound));
}

/* Cuts `text` up. */
static bool parse_condition(char *text, Selection *selection) {
  if (strncmp(text, "type:", 5) == 0) {
    return cn_range_parse(text + 5, &selection->types);
  }
  const int axis = text[0] - 'x';
  char *second = axis >= 0 && axis < 3 && text[1] == ':' ? strchr(text + 2, ':') : NULL;
  if (!second) {
    return false;
  }
  *second = '\0';
  return parse_bound(text + 2, &selection->lo[axis]) &&
         parse_bound(second + 1, &selection->hi[axis]) &&
         selection->lo[axis] <= selection->hi[axis];
}

static bool parse_conditions(Selection *selection) {
  char copy[CN_NAME_TEXT];
  memcpy(copy, selection->text, sizeof copy);
  unsigned seen = 0;
  for (char *condition = copy; condition;) {
    char *comma = strchr(condition, ',');
    if (comma) {
      *comma = '\0';
    }
    const unsigned kind = 1U << (condition[0] & 31);
    if (seen & kind || !parse_condition(condition, selection)) {
      return false;
    }
    seen |= kind;
    condition = comma ? comma + 1 : NULL;
  }
  return true;
}

CondnetStatus cn_selection_read(Words *words, const char *name, Selection *selection) {
  *selection = (Selection){.types = CN_ALL_TYPES,
                           .lo = {-INFINITY, -INFINITY, -INFINITY},
                           .hi = {INFINITY, INFINITY, INFINITY}};
  CN_TRY(cn_words_text(words, name, selection->text, sizeof selection->text));
  selection->names_group = !strpbrk(selection->text, ":*");
  selection->has_rule = strchr(selection->text, ':')
                            ? parse_conditions(selection)
                            : cn_range_parse(selection->text, &selection->types);
  return selection->names_group || selection->has_rule
             ? CONDNET_OK
             : cn_words_refuse(words, name,
                               "a group, TYPES, or conditions such as z:0:1.5 or type:2,z:9:");
}
