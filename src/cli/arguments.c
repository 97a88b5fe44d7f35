#include <string.h>

#include "cli/cli.h"

static const Syntax *running;

CondnetStatus cli_parse(const Syntax *syntax, void *const *objects, int count, char **words,
                        CondnetError *error) {
  running = syntax;
  bool after_keywords = false;
  for (int next = 0, used = 1; next < count; next += used) {
    const char *word = words[next];
    used = 1;
    if (syntax->add_operand && (after_keywords || word[0] != '-' || word[1] == '\0')) {
      CN_TRY(syntax->add_operand(objects[0], word, error));
    } else if (strcmp(word, "--") == 0) {
      after_keywords = true;
    } else {
      CN_TRY(cn_keyword_parse(&syntax->vocabulary, objects, count - next,
                              (const char *const *)words + next, &used, error));
    }
  }
  return CONDNET_OK;
}

bool cli_has_keyword(const char *name, size_t length) {
  if (!running) {
    return false;
  }
  for (const KeywordGroup *group = running->vocabulary.groups; group->rows; group++) {
    for (const Keyword *row = group->rows; row->name && group->detail != HELP_NONE; row++) {
      if (cn_keyword_is(row->name, name, length) && cn_group_has(group, row)) {
        return true;
      }
    }
  }
  return false;
}

bool cli_wants_help(int count, char *const *words) {
  for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++) {
    if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0) {
      return true;
    }
  }
  return false;
}
