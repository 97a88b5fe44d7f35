/* MUSEN's export as text. A line is one object, with all its instants, or one fact of the scene.
 * Each value follows a number that says what it is. So the whole file is read before frame 0. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

enum {
  OBJECT = 0,
  KIND = 1,
  TIME = 2,
  GEOMETRY = 5,
  POSITION = 12,
  DOMAIN = 22,
  MATERIAL = 23,
  LIFE = 24,
  PERIODIC = 28,
  MOST_VALUES = 10
};
enum { SPHERE = 1, SOLID_BOND = 9, LIQUID_BOND = 13, WALL = 14 };

/* How many numbers follow each tag of an object. */
static const int8_t WIDTHS[] = {
    [OBJECT] = 1, [KIND] = 1, [TIME] = 1, [10] = 3,   [11] = 3, [POSITION] = 3, [15] = 3, [16] = 3,
    [17] = 3,     [18] = 1,   [20] = 3,   [LIFE] = 2, [31] = 4, [36] = 9,       [37] = 1, [42] = 3};

/* A sphere at one instant, or a bond for all its life. */
typedef struct Object {
  int kind;
  double time, life[2];
  double
      values[7]; /* id, type, radius, contact radius, x, y, z; a bond has its ends for the radii */
} Object;

typedef struct MusenScene {
  FileBox box;
  int64_t bonds, next; /* in parser->file.scratch, which is sorted: first the bonds, and then the
                          spheres by time */
} MusenScene;

static bool is_kind(double kind) {
  return kind == SPHERE || kind == SOLID_BOND || kind == LIQUID_BOND || kind == WALL;
}

static bool recognise(const char *line) {
  double values[5];
  if (cn_fields_numbers(&line, values, 5) < 5 || values[0] != OBJECT || values[2] != KIND ||
      values[4] != GEOMETRY) {
    return false;
  }
  const double kind = values[3];
  const int width = kind == SPHERE ? 2 : kind == WALL ? 0 : 4;
  double rest[5];
  return is_kind(kind) && cn_fields_numbers(&line, rest, width + 1) == width + 1 &&
         cn_fields_split(line, ' ', NULL, 0) > (kind == SPHERE ? 3 : 0) &&
         (rest[width] == MATERIAL || rest[width] == LIFE || rest[width] == TIME);
}

static CondnetStatus add(FrameParser *parser, const Object *object) {
  Object *added = cn_array_extend(&parser->file.scratch, 1, sizeof *added);
  if (added) {
    *added = *object;
  }
  return added ? CONDNET_OK : cn_parser_lack_memory(parser);
}

static CondnetStatus read_material(FrameParser *parser, const char **cursor, Object *object) {
  Field key;
  int64_t type = 1;
  if (!cn_field_next(cursor, ' ', &key)) {
    return cn_parser_fail(parser, "the line ends after the tag 23");
  }
  CN_TRY(object->kind == SPHERE ? cn_type_number(parser, &parser->type_names, key, &type)
                                : CONDNET_OK);
  object->values[1] = (double)type;
  return CONDNET_OK;
}

static CondnetStatus read_value(FrameParser *parser, const char **cursor, double tag,
                                Object *object) {
  double values[MOST_VALUES] = {0};
  const bool is_listed = tag >= 0 && tag < sizeof WIDTHS && tag == floor(tag);
  const int width = tag == GEOMETRY ? (object->kind == SPHERE ? 2 : 4)
                    : is_listed     ? WIDTHS[(int)tag]
                                    : 0;
  if (width == 0) {
    return cn_parser_fail(
        parser, "the tag %g is not known: export only the coordinates and the constant properties",
        tag);
  }
  if (cn_fields_numbers(cursor, values, width) < width || (tag == TIME && !isfinite(values[0]))) {
    return cn_parser_fail(parser, "the tag %g needs %d number%s", tag, width,
                          width == 1 ? "" : "s");
  }
  if (tag == OBJECT || tag == GEOMETRY || tag == POSITION) {
    memcpy(&object->values[tag == OBJECT     ? 0
                           : tag == GEOMETRY ? 2
                                             : 4],
           values, (size_t)(width == 4 ? 2 : width) * sizeof *values);
  }
  if (tag == LIFE) {
    memcpy(object->life, values, sizeof object->life);
  }
  if (tag == KIND && !is_kind(values[0])) {
    return cn_parser_fail(parser, "the type %g (tag 1) is no sphere, bond or wall", values[0]);
  }
  object->kind = tag == KIND ? (int)values[0] : object->kind;
  object->time = tag == TIME ? values[0] : object->time;
  return tag == POSITION && object->kind == SPHERE ? add(parser, object) : CONDNET_OK;
}

/* Of a bond only the start of its line matters, and of a wall nothing. */
static CondnetStatus read_object(FrameParser *parser, const char *line) {
  Object object = {.life = {-INFINITY, INFINITY}, .values = {0, 1, NAN, NAN}};
  const int64_t before = parser->file.scratch.count;
  double tag = 0;
  while (object.kind != WALL && cn_fields_numbers(&line, &tag, 1) &&
         (object.kind == SPHERE || tag != TIME)) {
    CN_TRY(tag == MATERIAL ? read_material(parser, &line, &object)
                           : read_value(parser, &line, tag, &object));
  }
  if (!is_kind(object.kind)) {
    return cn_parser_expected(parser, "an object's id (tag 0) and then its type (tag 1)");
  }
  if (object.kind == SOLID_BOND || object.kind == LIQUID_BOND) {
    object.time = -INFINITY;
    return fabs(object.values[2]) + fabs(object.values[3]) < 0x1p53
               ? add(parser, &object)
               : cn_parser_fail(parser, "the bond has no ends (tag 5)");
  }
  if (object.kind == SPHERE && *cn_skip_blanks(line) != '\n') {
    return cn_parser_expected(parser, "only numbers after the material");
  }
  if (object.kind == SPHERE && !(object.values[2] >= 0 && (parser->file.scratch.count > before ||
                                                           isfinite(object.life[0])))) {
    return cn_parser_fail(parser, "the sphere needs a radius (tag 5) and coordinates (tag 12)");
  }
  return CONDNET_OK;
}

/* The periodic domain counts on its axes, and the simulation domain on the others. */
static CondnetStatus read_box(FrameParser *parser, const char *line, bool is_periodic,
                              FileBox *box) {
  double values[MOST_VALUES] = {0};
  const int count = is_periodic ? 10 : 6;
  if (cn_fields_numbers(&line, values, count) < count) {
    return cn_parser_expected(parser, is_periodic ? "four flags and two corners" : "two corners");
  }
  const double *corners = values + count - 6;
  box->states_periodic |= is_periodic;
  for (int k = 0; k < 3; k++) {
    box->periodic[k] = is_periodic ? values[0] != 0 && values[1 + k] != 0 : box->periodic[k];
    if (is_periodic ? box->periodic[k] || (values[0] != 0 && box->cell[k][k] == 0)
                    : !box->periodic[k]) {
      box->origin[k] = corners[k];
      box->cell[k][k] = corners[3 + k] - corners[k];
      box->is_known = true;
      box->line = parser->input.lines.number;
    }
  }
  return CONDNET_OK;
}

static int compare_times(const void *left, const void *right) {
  const Object *a = left;
  const Object *b = right;
  const double order = a->time != b->time ? a->time - b->time : a->values[0] - b->values[0];
  return (order > 0) - (order < 0);
}

static CondnetStatus load(FrameParser *parser, MusenScene *scene) {
  for (const char *line = NULL; (line = cn_lines_peek_content(&parser->input.lines, "#"));
       cn_lines_skip(&parser->input.lines)) {
    const char *rest = line;
    double tag = 0;
    if (!cn_fields_numbers(&rest, &tag, 1)) {
      return cn_parser_expected(parser, "the number of a tag");
    }
    CN_TRY(tag == OBJECT ? read_object(parser, line) : CONDNET_OK);
    CN_TRY(tag == DOMAIN || tag == PERIODIC ? read_box(parser, rest, tag == PERIODIC, &scene->box)
                                            : CONDNET_OK);
  }
  Object *objects = parser->file.scratch.items;
  const int64_t count = parser->file.scratch.count;
  if (count > 0) {
    qsort(objects, (size_t)count, sizeof *objects, compare_times);
  }
  while (scene->bonds < count && objects[scene->bonds].kind != SPHERE) {
    scene->bonds++;
  }
  scene->next = scene->bonds;
  return CONDNET_OK;
}

static bool is_alive(const Object *object, double time) {
  return object->life[0] != object->life[1] && object->life[0] <= time && time <= object->life[1];
}

/* Of one instant's spheres along one axis. `places` is room for the coordinates. */
static AxisExtent spread_of(const Object *spheres, int64_t count, int axis, double *places) {
  int64_t active = 0;
  double radius = 0;
  for (int64_t i = 0; i < count; i++) {
    if (is_alive(&spheres[i], spheres[i].time) && isfinite(spheres[i].values[4 + axis])) {
      places[active++] = spheres[i].values[4 + axis];
      radius = fmax(radius, spheres[i].values[2]);
    }
  }
  return cn_axis_extent(places, active, radius);
}

/* The export has the periodic domain of time 0, though its faces may move. */
static CondnetStatus check_domain(FrameParser *parser, const MusenScene *scene, double *places) {
  const ReaderSettings *settings = parser->settings;
  const Object *objects = parser->file.scratch.items;
  const FileBox *box = &scene->box;
  AxisExtent start[3] = {{.count = 0}};
  for (int64_t first = scene->bonds, end = first, index = parser->request.frames_before;
       first < parser->file.scratch.count; first = end, index++) {
    const double time = objects[first].time;
    while (end < parser->file.scratch.count && objects[end].time == time) {
      end++;
    }
    for (int k = 0; k < 3 && (time == 0 || cn_settings_want_frame(settings, index)); k++) {
      if (!box->periodic[k] || (settings->has_periodic && !settings->periodic[k])) {
        continue;
      }
      const AxisExtent spread = spread_of(objects + first, end - first, k, places);
      if (time == 0) {
        start[k] = spread;
      } else if (cn_spread_shows_moved_faces(&spread, &start[k], box->origin[k], box->cell[k][k])) {
        return cn_fail(parser->error, CONDNET_ERROR_DATA,
                       "%.500s: the export has only the periodic domain of time 0, and at time %g "
                       "(frame %" PRId64
                       ") the spheres do not fit it along %c, as when its faces move. Give that "
                       "frame's domain with --box and --frames",
                       cn_parser_path(parser), time, index, 'x' + k);
      }
    }
  }
  return CONDNET_OK;
}

static CondnetStatus load_and_check(FrameParser *parser, MusenScene *scene) {
  CN_TRY(load(parser, scene));
  if (parser->settings->box_axes > 0) {
    return CONDNET_OK;
  }
  double *places = malloc(((size_t)parser->file.scratch.count + 1) * sizeof *places);
  const CondnetStatus status =
      places ? check_domain(parser, scene, places) : cn_parser_lack_memory(parser);
  free(places);
  return status;
}

static CondnetStatus read_frame(FrameParser *parser) {
  MusenScene *scene = cn_file_state(parser, sizeof *scene);
  if (!scene) {
    return cn_parser_lack_memory(parser);
  }
  CN_TRY(parser->file.frames == 0 ? load_and_check(parser, scene) : CONDNET_OK);
  CN_TRY(cn_layout_set_own(parser, "id type radius contact_radius x y z"));
  const Object *objects = parser->file.scratch.items;
  const int64_t count = parser->file.scratch.count;
  const double time = scene->next < count ? objects[scene->next].time : NAN;
  parser->head.time = time;
  parser->head.box = scene->box;
  parser->head.types_are_names = true;
  for (; scene->next < count && objects[scene->next].time == time; scene->next++) {
    const Object *sphere = &objects[scene->next];
    CN_TRY(is_alive(sphere, time) ? cn_row_keep_values(parser, sphere->values) : CONDNET_OK);
  }
  for (int64_t i = 0; i < scene->bonds; i++) {
    const Object *bond = &objects[i];
    if (is_alive(bond, time)) {
      parser->head.is_bonded = true;
      CN_TRY(cn_bond_keep(parser, i, (int64_t)bond->values[2], (int64_t)bond->values[3],
                          bond->kind == SOLID_BOND ? 1 : 2));
    }
  }
  parser->file.is_done = scene->next == count;
  return CONDNET_OK;
}

const Format cn_format_musen = {.name = "musen",
                                .recognise_text = recognise,
                                .read = read_frame,
                                .is_unmistakable = true,
                                .holds_frames = true,
                                .recognise_respaced = recognise};
