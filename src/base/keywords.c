#include "base/keywords.h"

#include <stdio.h>
#include <string.h>

#include "base/suggest.h"

bool cn_keyword_is(const char *name, const char *written, size_t length) {
  size_t k = 0;
  while (k < length && name[k] &&
         (name[k] == written[k] || (strchr("-_", name[k]) && strchr("-_", written[k])))) {
    k++;
  }
  return k == length && !name[k];
}

bool cn_group_has(const KeywordGroup *group, const Keyword *row) {
  const char *const *name = group->only;
  while (name && *name && strcmp(*name, row->name) != 0) {
    name++;
  }
  return !name || *name;
}

/* `written` has its dashes, and no value. */
static bool stands_for(const Vocabulary *vocabulary, const char *written, const Keyword *row) {
  if (strncmp(written, "--", 2) == 0) {
    return cn_keyword_is(row->name, written + 2, strlen(written + 2));
  }
  if (written[0] == '-') {
    return row->letter && written[1] == row->letter && !written[2];
  }
  return !vocabulary->command && cn_keyword_is(row->name, written, strlen(written));
}

static CondnetStatus refuse_unknown(const Vocabulary *vocabulary, void *const *objects,
                                    const char *written, CondnetError *error) {
  Guess guess = {.word = written};
  for (const KeywordGroup *group = vocabulary->groups; group->rows; group++) {
    for (const Keyword *row = group->rows; row->name && objects[group->object]; row++) {
      if (cn_group_has(group, row)) {
        cn_guess_consider(&guess, row->name);
      }
    }
  }
  const char *command = vocabulary->command;
  if (guess.name) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "unknown %s '%s'; did you mean '%s%s'?",
                   command ? "option" : "keyword", written, command ? "--" : "", guess.name);
  }
  return command ? cn_fail(error, CONDNET_ERROR_USAGE,
                           "unknown option '%s'; 'condnet %s --help' lists them", written, command)
                 : cn_fail(error, CONDNET_ERROR_USAGE,
                           "unknown keyword '%s'; the manual lists them", written);
}

static CondnetStatus read_row(const Keyword *row, void *object, Words *words, int *used) {
  if (words->attached && !row->values[0]) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE, "%s takes no value", words->keyword);
  }
  words->row = row;
  words->usage = row->forms ? row->forms : row->values;
  CN_TRY(row->read((char *)object + row->offset, words));
  *used = words->used;
  return CONDNET_OK;
}

CondnetStatus cn_keyword_parse(const Vocabulary *vocabulary, void *const *objects, int count,
                               const char *const *words, int *used, CondnetError *error) {
  int ignored = 0;
  used = used ? used : &ignored;
  *used = 0;
  if (count < 1 || !words || !words[0]) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "there is no keyword to read");
  }
  char written[81];
  snprintf(written, sizeof written, "%.80s", words[0]);
  written[strcspn(written, "=")] = '\0';
  const char *equals = strchr(words[0], '=');
  Words values = {.keyword = written,
                  .attached = equals ? equals + 1 : NULL,
                  .word = words,
                  .count = count,
                  .used = 1,
                  .error = error};
  for (const KeywordGroup *group = vocabulary->groups; group->rows; group++) {
    for (const Keyword *row = group->rows; row->name; row++) {
      if (!stands_for(vocabulary, written, row) || !cn_group_has(group, row)) {
        continue;
      }
      if (objects[group->object]) {
        return read_row(row, objects[group->object], &values, used);
      }
      if (group->refusal) {
        return cn_fail(error, CONDNET_ERROR_USAGE, "%s: %s", written, group->refusal);
      }
    }
  }
  return refuse_unknown(vocabulary, objects, written, error);
}

CondnetStatus cn_read_number(void *target, Words *words) {
  return cn_words_number(words, words->row->values, RANGE_ANY, target);
}

CondnetStatus cn_read_not_negative(void *target, Words *words) {
  return cn_words_number(words, words->row->values, RANGE_NOT_NEGATIVE, target);
}

CondnetStatus cn_read_positive(void *target, Words *words) {
  return cn_words_number(words, words->row->values, RANGE_POSITIVE, target);
}

static void store_integer(void *target, size_t size, int64_t value) {
  if (size == sizeof(int64_t)) {
    *(int64_t *)target = value;
  } else if (size == sizeof(int)) {
    *(int *)target = (int)value;
  } else {
    *(bool *)target = value != 0;
  }
}

/* Values such as "2|3" have no name of their own. */
static const char *value_name(const Keyword *row) {
  return strchr(row->values, '|') ? "value" : row->values;
}

CondnetStatus cn_read_integer(void *target, Words *words) {
  const Keyword *row = words->row;
  int64_t value = 0;
  CN_TRY(cn_words_integer(words, value_name(row), row->least, row->most, &value));
  store_integer(target, row->size, value);
  return CONDNET_OK;
}

CondnetStatus cn_read_choice(void *target, Words *words) {
  int choice = 0;
  CN_TRY(cn_words_choice(words, value_name(words->row), words->row->choices, &choice));
  store_integer(target, words->row->size, choice);
  return CONDNET_OK;
}

CondnetStatus cn_read_text(void *target, Words *words) {
  return cn_words_text(words, value_name(words->row), target, words->row->size);
}

CondnetStatus cn_read_word(void *target, Words *words) {
  const char *name = value_name(words->row);
  const char **word = (const char **)target;
  CN_TRY(cn_words_take(words, name, word));
  return (*word)[0] ? CONDNET_OK : cn_words_refuse(words, name, "a word");
}

CondnetStatus cn_read_flag(void *target, Words *words) {
  (void)words;
  *(bool *)target = true;
  return CONDNET_OK;
}
