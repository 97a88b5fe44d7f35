/* The one parser of keywords. An object or a command is only tables of rows.
 *
 * A keyword is written "name", "--name" or "--name=value", where the value is the first of its
 * values, and '-' and '_' in a name are alike. */
#ifndef CN_BASE_KEYWORDS_H
#define CN_BASE_KEYWORDS_H

#include <stddef.h>

#include "base/words.h"

/* One row: {"bulk", "XI", "what it does", CN_POSITIVE(CondnetOptions, bulk)}, or with
 * `.read = function` where no macro below will do. {0} ends a table. */
typedef struct Keyword {
  const char *name;
  const char *values; /* what the help and the messages call them; "" if it takes none */
  const char *help;   /* is wrapped to fit; '\n' starts a line */
  /* Takes the values from `words`. `target` lies `offset` bytes into the table's object. */
  CondnetStatus (*read)(void *target, Words *words);
  size_t offset, size;
  int64_t least, most;
  const char *const *choices;
  const char *forms;            /* for messages, where `values` does not show every form */
  const char *(*listed)(int k); /* names that end the help, up to the first NULL */
  char letter;                  /* 'o' makes "-o" stand for it */
} Keyword;

CondnetStatus cn_read_number(void *target, Words *words);
CondnetStatus cn_read_not_negative(void *target, Words *words);
CondnetStatus cn_read_positive(void *target, Words *words);
CondnetStatus cn_read_integer(void *target, Words *words);
CondnetStatus cn_read_choice(void *target, Words *words);
CondnetStatus cn_read_text(void *target, Words *words);
CondnetStatus cn_read_word(void *target, Words *words);
CondnetStatus cn_read_flag(void *target, Words *words);

#define CN_INTO(function, Type, member) \
  .read = (function), .offset = offsetof(Type, member), .size = sizeof(((Type *)0)->member)

/* Into a double. */
#define CN_NUMBER(Type, member) CN_INTO(cn_read_number, Type, member)
#define CN_NOT_NEGATIVE(Type, member) CN_INTO(cn_read_not_negative, Type, member)
#define CN_POSITIVE(Type, member) CN_INTO(cn_read_positive, Type, member)
/* Into an int or an int64_t. */
#define CN_INTEGER(Type, member, from, to) \
  CN_INTO(cn_read_integer, Type, member), .least = (from), .most = (to)
/* The word's place in `names`, which ends with NULL, into an int, an enum or a bool. */
#define CN_CHOICE(Type, member, names) CN_INTO(cn_read_choice, Type, member), .choices = (names)
/* A copy, into an array of char. */
#define CN_TEXT(Type, member) CN_INTO(cn_read_text, Type, member)
/* The word itself, into a const char *: for commands, whose words last. */
#define CN_WORD(Type, member) CN_INTO(cn_read_word, Type, member)
/* Takes no value, and sets a bool. */
#define CN_FLAG(Type, member) CN_INTO(cn_read_flag, Type, member)

/* How much of a table a command's help shows. */
typedef enum HelpDetail { HELP_ROWS, HELP_NAMES, HELP_NONE } HelpDetail;

/* A table as part of a vocabulary. {0} ends a list of them. */
typedef struct KeywordGroup {
  const Keyword *rows;
  int object;              /* which of the objects they set; if that is NULL, they are refused */
  const char *heading;     /* in the help; NULL continues the group before */
  const char *const *only; /* the rows that count, ending with NULL; NULL: all */
  const char *refusal;     /* the reason; NULL: they are refused as unknown */
  HelpDetail detail;
} KeywordGroup;

typedef struct Vocabulary {
  const KeywordGroup *groups; /* of two rows with one name, the first holds */
  const char *command;        /* whose keywords need their dashes; NULL in the library */
} Vocabulary;

/* Whether the first `length` bytes of `written` spell `name`. */
bool cn_keyword_is(const char *name, const char *written, size_t length);
bool cn_group_has(const KeywordGroup *group, const Keyword *row);

/* Reads the keyword words[0] and its values. *used is the number of words taken, or 0 after a
 * failure; `used` may be NULL. A failure may leave the object half changed. */
CondnetStatus cn_keyword_parse(const Vocabulary *vocabulary, void *const *objects, int count,
                               const char *const *words, int *used, CondnetError *error);

#endif
