/* Sets a command's help from its rows. */
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/commands.h"

enum { MARGIN = 2, TEXT_COLUMN = 25, WIDTH = 100 };

/* Prints `length` bytes after `gap` spaces, or at `indent` on the next line if they do not fit. */
static void print_word(int *column, int indent, int gap, const char *word, int length) {
  if (*column > 0 && *column + gap + length > WIDTH) {
    putchar('\n');
    *column = 0;
  }
  *column += printf("%*s%.*s", *column < indent ? indent - *column : gap, "", length, word);
}

static void print_text(int *column, const char *text) {
  while (*text) {
    if (*text == '\n') {
      putchar(*text++);
      *column = 0;
    }
    const int gap = (int)strspn(text, " ");
    const int length = (int)strcspn(text + gap, " \n");
    print_word(column, TEXT_COLUMN, gap, text + gap, length);
    text += gap + length;
  }
}

static void print_row(const Keyword *row) {
  int column = row->letter ? printf("  -%c, ", row->letter) : printf("  ");
  column += printf("--%s%s%s", row->name, row->values[0] ? " " : "", row->values);
  if (column >= TEXT_COLUMN && row->help[0]) {
    putchar('\n');
    column = 0;
  }
  print_text(&column, row->help);
  for (int k = 0; row->listed && row->listed(k); k++) {
    print_word(&column, TEXT_COLUMN, 1, row->listed(k), (int)strlen(row->listed(k)));
  }
  putchar('\n');
}

static void print_name(int *column, const Keyword *row) {
  char name[WIDTH];
  print_word(column, MARGIN, 2, name, snprintf(name, sizeof name, "--%s", row->name));
}

int cli_help(const Syntax *syntax) {
  if (cli_rank() != 0) {
    return EXIT_OK;
  }
  puts(syntax->opening);
  int column = 0; /* in a list of names, which the next group may continue */
  for (const KeywordGroup *group = syntax->vocabulary.groups; group->rows; group++) {
    if (group->heading) {
      printf("%s\n%s\n", column > 0 ? "\n" : "", group->heading);
      column = 0;
    }
    for (const Keyword *row = group->rows; row->name; row++) {
      if (group->detail == HELP_ROWS && cn_group_has(group, row)) {
        print_row(row);
      } else if (group->detail == HELP_NAMES && cn_group_has(group, row)) {
        print_name(&column, row);
      }
    }
  }
  printf("%s\n%s\n", column > 0 ? "\n" : "", syntax->closing);
  return EXIT_OK;
}
