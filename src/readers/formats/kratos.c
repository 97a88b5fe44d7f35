/* The .mdpa files of Kratos's DEM application. A particle is an element of one node. Its id and
 * centre are the node's, its radius is nodal data, and its type is the element's properties. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

/* The columns of a node. The radius and the type are NaN until they are given. */
enum { ID, X, Y, Z, RADIUS, TYPE, COLUMNS };

typedef enum MdpaBlock { OTHER, NODES, ELEMENTS, RADII } MdpaBlock;

typedef struct MdpaModel {
  MdpaBlock block;
  int columns; /* of the block's first row; 0 before it */
  bool is_sorted, has_elements, has_radii;
} MdpaModel;

static bool recognise(const char *line) {
  while (line && cn_line_starts(line, "//")) {
    line = cn_line_filled(cn_line_after(line));
  }
  return line && (cn_line_starts_word(line, "Begin ModelPartData") ||
                  cn_line_starts_word(line, "Begin Properties") ||
                  cn_line_starts_word(line, "Begin Nodes"));
}

static CondnetStatus find_node(FrameParser *parser, MdpaModel *model, double id, double **node) {
  HeapArray *nodes = &parser->file.scratch;
  if (!model->is_sorted && nodes->count > 0) {
    qsort(nodes->items, (size_t)nodes->count, sizeof(double[COLUMNS]), cn_compare_doubles);
  }
  model->is_sorted = true;
  *node = nodes->count > 0 && !isnan(id) ? bsearch(&id, nodes->items, (size_t)nodes->count,
                                                   sizeof(double[COLUMNS]), cn_compare_doubles)
                                         : NULL;
  return *node ? CONDNET_OK : cn_parser_fail(parser, "node %.0f is not among the nodes above", id);
}

static CondnetStatus begin_block(FrameParser *parser, MdpaModel *model, const char *name) {
  const char *element = cn_line_starts_word(name, "Elements");
  if (element && cn_line_starts(element, "Cluster")) {
    CN_TRY(cn_layout_refuse_shape(parser, cn_field_of_line(element)));
  }
  model->columns = 0;
  const bool is_wall = element && cn_line_starts(element, "RigidBody");
  model->block = cn_line_starts_word(name, "Nodes")              ? NODES
                 : cn_line_starts_word(name, "NodalData RADIUS") ? RADII
                 : element && !is_wall                           ? ELEMENTS
                                                                 : OTHER;
  return CONDNET_OK;
}

static CondnetStatus read_row(FrameParser *parser, MdpaModel *model, const char *line) {
  static const char *const ROWS[] = {
      [NODES] = "the id and the three coordinates of a node",
      [ELEMENTS] = "the id, the properties and the nodes of an element",
      [RADII] = "a node, 0 or 1, and its radius"};
  double values[5];
  const int count = cn_fields_numbers(&line, values, 5);
  Field more;
  const bool has_more = cn_field_next(&line, ' ', &more);
  model->columns = model->columns ? model->columns : count;
  if (model->block == ELEMENTS && count != model->columns) {
    return cn_parser_expected(parser, "an element with as many nodes as the first of its block");
  }
  if (model->block == ELEMENTS && count > 3) { /* of a mesh */
    return CONDNET_OK;
  }
  if (count != (model->block == NODES ? 4 : 3) || has_more ||
      !isfinite(values[0] + values[1] + values[2] + values[count - 1])) {
    return cn_parser_expected(parser, ROWS[model->block]);
  }
  double *node = NULL;
  if (model->block == NODES) {
    if (!(node = cn_array_extend(&parser->file.scratch, 1, sizeof(double[COLUMNS])))) {
      return cn_parser_lack_memory(parser);
    }
    memcpy(node, values, 4 * sizeof *values);
    node[RADIUS] = node[TYPE] = NAN;
    model->is_sorted = false;
    return CONDNET_OK;
  }
  const bool is_element = model->block == ELEMENTS;
  CN_TRY(find_node(parser, model, values[is_element ? 2 : 0], &node));
  if (node) {
    node[is_element ? TYPE : RADIUS] = values[is_element ? 1 : 2];
  }
  model->has_elements |= is_element;
  model->has_radii |= !is_element;
  return CONDNET_OK;
}

static bool is_same_place(const double *a, const double *b) {
  return a[X] == b[X] && a[Y] == b[Y] && a[Z] == b[Z];
}

static CondnetStatus keep_particles(FrameParser *parser, const MdpaModel *model) {
  char names[CN_QUOTE_TEXT] = "";
  cn_text_append(names, sizeof names, "id x y z %s %s", model->has_radii ? "radius" : "-",
                 model->has_elements ? "type" : "-");
  CN_TRY(cn_layout_set_line(parser, names));
  for (int64_t i = 0; i < parser->file.scratch.count; i++) {
    const double *node = (const double *)parser->file.scratch.items + COLUMNS * i;
    if (i > 0 && node[ID] == node[ID - COLUMNS] && !is_same_place(node, node - COLUMNS)) {
      return cn_parser_fail(parser, "two nodes at different places have the id %.0f", node[ID]);
    }
    if (model->has_elements ? isnan(node[TYPE]) : model->has_radii && isnan(node[RADIUS])) {
      continue;
    }
    if (parser->layout.role[RADIUS] != ROLE_NONE && isnan(node[RADIUS])) {
      return cn_parser_fail(parser, "the file ends with no RADIUS for node %.0f", node[ID]);
    }
    CN_TRY(cn_row_keep_values(parser, node));
  }
  return CONDNET_OK;
}

static CondnetStatus read_frame(FrameParser *parser) {
  parser->file.is_done = true;
  MdpaModel model = {.block = OTHER};
  for (const char *line = NULL; (line = cn_lines_peek_content(&parser->input.lines, "//"));
       cn_lines_skip(&parser->input.lines)) {
    const char *name = cn_line_starts_word(line, "Begin");
    if (name) {
      CN_TRY(begin_block(parser, &model, name));
    } else if (cn_line_starts_word(line, "End")) {
      model.block = OTHER;
    } else if (model.block != OTHER) {
      CN_TRY(read_row(parser, &model, line));
    }
  }
  return model.block == OTHER ? keep_particles(parser, &model)
                              : cn_parser_expected(parser, "the block's 'End'");
}

const Format cn_format_kratos = {.name = "kratos",
                                 .recognise_text = recognise,
                                 .read = read_frame,
                                 .is_unmistakable = true,
                                 .recognise_respaced = recognise};
