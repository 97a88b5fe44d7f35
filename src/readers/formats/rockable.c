/* Rockable's conf files. A body is a shape of the shape file, scaled by its homothety; a shape of
 * one vertex is a sphere. The driven bodies come first, and those that are no spheres are walls. */
#include <inttypes.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

/* The shape's name stands for the id. */
enum { ID, GROUP, CLUSTER, SIZE, LEAST_COLUMNS = 7, MOST_COLUMNS = 40, MOST_SHAPES = 1 << 16 };

typedef struct RockableShape {
  char name[CN_QUOTE_TEXT];
  double radius, vertices;
} RockableShape;

static bool recognise(const char *line) {
  const char *date = cn_line_starts_word(line, "Rockable");
  return date && cn_is_digit(*cn_skip_blanks(date)) && cn_fields_split(date, ' ', NULL, 0) == 1;
}

static CondnetStatus read_shapes(FrameParser *parser, void *context) {
  (void)context;
  RockableShape *shape = NULL;
  for (const char *line = NULL; (line = cn_lines_peek_filled(&parser->input.lines));
       cn_lines_skip(&parser->input.lines)) {
    const char *rest = cn_line_starts_word(line, "name");
    Field name;
    if (rest && cn_field_next(&rest, ' ', &name)) {
      if (parser->file.scratch.count == MOST_SHAPES) {
        return cn_parser_fail(parser, "it has more than %d shapes", MOST_SHAPES);
      }
      if (!(shape = cn_array_extend(&parser->file.scratch, 1, sizeof *shape))) {
        return cn_parser_lack_memory(parser);
      }
      cn_field_quote(name, shape->name);
    } else if (shape) {
      CN_TRY(cn_entries_read(parser, (HeadEntry[]){{"radius", 1, &shape->radius},
                                                   {"nv", 1, &shape->vertices},
                                                   {NULL, 0, NULL}}));
    }
  }
  return CONDNET_OK;
}

static CondnetStatus load_shapes(FrameParser *parser, const char *rest) {
  Field name = {"", 0};
  char path[CN_PATH_TEXT];
  cn_field_next(&rest, ' ', &name);
  for (size_t i = 0; !cn_sidecar_find(parser, name, path); i++) {
    if (i >= name.length) {
      return cn_parser_fail(parser,
                            "the shape file '%s', which has the radii, does not lie beside it",
                            cn_field_quote(name, path));
    }
    if (name.text[i] == '/') { /* the run may have been moved */
      name = (Field){name.text + i + 1, name.length - i - 1};
      i = (size_t)-1;
    }
  }
  return cn_sidecar_read(parser, path, true, read_shapes, NULL);
}

static const RockableShape *find_shape(const FrameParser *parser, Field name) {
  char text[CN_QUOTE_TEXT];
  cn_field_quote(name, text);
  const RockableShape *shapes = parser->file.scratch.items;
  const RockableShape *alike = NULL;
  int alike_count = 0;
  for (int64_t i = 0; i < parser->file.scratch.count; i++) {
    if (strcmp(shapes[i].name, text) == 0) {
      return &shapes[i];
    }
    if (cn_field_is(name, shapes[i].name)) {
      alike = &shapes[i];
      alike_count++;
    }
  }
  return alike_count == 1 ? alike : NULL;
}

typedef struct Body {
  const RockableShape *shape; /* NULL if the line is no body */
  int columns;
  double values[MOST_COLUMNS];
} Body;

static Body split_body(const FrameParser *parser, const char *line) {
  Field name = {"", 0};
  Body body = {.shape = NULL};
  cn_field_next(&line, ' ', &name);
  body.columns = 1 + cn_fields_numbers(&line, body.values + 1, MOST_COLUMNS - 1);
  body.shape = body.columns >= LEAST_COLUMNS ? find_shape(parser, name) : NULL;
  return body;
}

/* *columns is that of the rows above, or 0. */
static CondnetStatus read_body(FrameParser *parser, const char *line, double index, bool is_driven,
                               int *columns) {
  Body body = split_body(parser, line);
  const RockableShape *shape = body.shape;
  if (!shape) {
    return cn_parser_expected(
        parser, "a shape of the shape file, a group, a cluster, a homothety and a position");
  }
  if (*columns > 0 && body.columns != *columns) {
    return cn_parser_fail(parser, "the row has %d numbers, but the one above has %d",
                          body.columns - 1, *columns - 1);
  }
  *columns = body.columns;
  if (shape->vertices != 1) {
    return is_driven ? CONDNET_OK : cn_layout_refuse_shape(parser, cn_field_of(shape->name));
  }
  body.values[ID] = index;
  body.values[SIZE] *= shape->radius * (parser->layout.role[SIZE] == ROLE_DIAMETER ? 2 : 1);
  return cn_row_keep_values(parser, body.values);
}

/* A row that starts with '!' is switched off, but counted. */
static CondnetStatus read_bodies(FrameParser *parser, int64_t count, double driven) {
  CN_TRY(cn_layout_set_start(parser, "id type cluster radius x y z", MOST_COLUMNS, ' '));
  int columns = 0;
  for (int64_t row = 0, index = 0; row < count; row++, cn_lines_skip(&parser->input.lines)) {
    const char *line = cn_lines_peek_content(&parser->input.lines, "#");
    if (!line) {
      return cn_parser_expected(parser, "the last of the bodies");
    }
    if (!cn_line_starts(line, "!")) {
      CN_TRY(read_body(parser, line, (double)index, (double)index < driven, &columns));
      index++;
    }
  }
  const char *next = cn_lines_peek_content(&parser->input.lines, "#");
  if (next && split_body(parser, next).shape) {
    return cn_parser_fail(parser, "'Particles' states %" PRId64 " rows, but more follow", count);
  }
  if (parser->head.rows < count && driven > 0) {
    cn_head_state(&parser->head, "driven walls left out");
  }
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  FrameHead *head = &parser->head;
  double is_periodic = 0;
  double driven = 0;
  double h[9] = {0}; /* by rows; its columns are the edges */
  const HeadEntry entries[] = {{"t", 1, &head->time},
                               {"usePeriodicCell", 1, &is_periodic},
                               {"h", 9, h},
                               {"nDriven", 1, &driven},
                               {NULL, 0, NULL}};
  parser->file.is_done = true;
  const char *rest = NULL;
  int64_t count = 0;
  CN_TRY(cn_entries_read_until(parser, entries, "shapeFile", &rest));
  CN_TRY(load_shapes(parser, rest));
  CN_TRY(cn_entries_read_until(parser, entries, "Particles", &rest));
  CN_TRY(cn_rows_count(parser, rest, &count));
  cn_lines_skip(&parser->input.lines);
  CN_TRY(read_bodies(parser, count, driven));
  for (const char *line = NULL; (line = cn_lines_peek_filled(&parser->input.lines));
       cn_lines_skip(&parser->input.lines)) {
    CN_TRY(cn_entries_read(parser, entries));
    if (cn_line_starts_word(line, "homothetyRange") ||
        cn_line_starts_word(line, "particlesClonage")) {
      return cn_parser_fail(
          parser,
          "its commands that resize or copy bodies are not carried out. Give a conf file "
          "that Rockable has saved, such as conf0");
    }
  }
  if (is_periodic != 0) {
    head->box = (FileBox){
        .is_known = true, .states_periodic = true, .states_vectors = true, .periodic = {1, 1, 1}};
    for (int k = 0; k < 9; k++) {
      head->box.cell[k % 3][k / 3] = h[k];
    }
  }
  return CONDNET_OK;
}

const Format cn_format_rockable = {.name = "rockable",
                                   .recognise_text = recognise,
                                   .read = read_frame,
                                   .is_unmistakable = true,
                                   .recognise_respaced = recognise};
