/* The .restart files of MercuryDPM: lines of names, each followed by its values. Ids count from 0
 * in the order of the rows, as in the .data and .fstat files. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

/* What the lines above the particles say. */
typedef struct RestartHead {
  double bounds[3][2], tilt[3];
  int periodic[3];
  int species, granular_species;
} RestartHead;

static bool recognise(const char *line) {
  const char *version = cn_line_starts_word(line, "MercuryDPM");
  version = version ? version : cn_line_starts_word(line, "restart_version");
  return version && cn_line_find(version, "name ") &&
         (cn_is_digit(*cn_skip_blanks(version)) || cn_line_find(version, "runNumber"));
}

/* The `count` numbers after the first word `name` of the line. */
static bool find_values(const char *line, const char *name, double *values, int count) {
  for (Field word; cn_field_next(&line, ' ', &word);) {
    if (cn_field_is(word, name)) {
      return cn_fields_numbers(&line, values, count) == count;
    }
  }
  return false;
}

static bool contains(Field word, const char *part) {
  for (size_t i = 0; i + strlen(part) <= word.length; i++) {
    if (cn_field_is((Field){word.text + i, strlen(part)}, part)) {
      return true;
    }
  }
  return false;
}

/* A species is named for its normal force, its friction, and then any force across a gap. */
static bool is_granular(const char *name) {
  static const char *const PARTS[] = {"Linear",  "Hertzian", "Plastic", "Viscoelastic",
                                      "Sliding", "Friction", "Mindlin", "Mixed"};
  for (size_t i = 0; i < sizeof PARTS / sizeof *PARTS; i++) {
    const char *rest = cn_line_starts(name, PARTS[i]);
    name = rest ? rest : name;
  }
  return cn_line_starts_word(name, "Species") != NULL;
}

/* Its faces are where normal . x is distanceLeft and distanceRight. */
static bool read_periodic(const char *line, RestartHead *setup) {
  double normal[3];
  double left = 0;
  double right = 0;
  if (!find_values(line, "normal", normal, 3) || !find_values(line, "distanceLeft", &left, 1) ||
      !find_values(line, "distanceRight", &right, 1)) {
    return false;
  }
  for (int k = 0; k < 3; k++) {
    if (normal[k] != 0 && normal[(k + 1) % 3] == 0 && normal[(k + 2) % 3] == 0) {
      setup->periodic[k] = 1;
      setup->bounds[k][0] = fmin(left / normal[k], right / normal[k]);
      setup->bounds[k][1] = fmax(left / normal[k], right / normal[k]);
      return true;
    }
  }
  return false;
}

static bool read_lees_edwards(const char *line, RestartHead *setup) {
  double shift = 0;
  const bool is_whole = find_values(line, "left", &setup->bounds[0][0], 1) &&
                        find_values(line, "right", &setup->bounds[0][1], 1) &&
                        find_values(line, "down", &setup->bounds[1][0], 1) &&
                        find_values(line, "up", &setup->bounds[1][1], 1) &&
                        find_values(line, "shift", &shift, 1);
  setup->periodic[0] = setup->periodic[1] = 1;
  setup->tilt[0] = remainder(shift, setup->bounds[0][1] - setup->bounds[0][0]);
  return is_whole;
}

static CondnetStatus read_setting(FrameParser *parser, const char *line, RestartHead *setup) {
  static const char *const BOUNDS[] = {"xMin", "xMax", "yMin", "yMax", "zMin", "zMax"};
  FrameHead *head = &parser->head;
  Field name = {"", 0};
  cn_fields_split(line, ' ', &name, 1);
  double step = 0;
  if (cn_field_is(name, BOUNDS[0])) {
    head->box.line = parser->input.lines.number;
    for (int k = 0; k < 6; k++) {
      CN_TRY(find_values(line, BOUNDS[k], &setup->bounds[k / 2][k % 2], 1)
                 ? CONDNET_OK
                 : cn_parser_expected(parser, "the six bounds of the domain"));
    }
  } else if (cn_field_is(name, "timeStep")) {
    find_values(line, "time", &head->time, 1);
    head->has_step = find_values(line, "ntimeSteps", &step, 1) && fabs(step) < 0x1p53;
    head->step = head->has_step ? (int64_t)step : 0;
  } else if (contains(name, "Species") && !cn_field_is(name, "Species")) {
    setup->species++;
    setup->granular_species += is_granular(name.text);
  } else if (contains(name, "Periodic") || contains(name, "LeesEdwards") ||
             contains(name, "Maser")) {
    const bool is_read =
        cn_field_is(name, "PeriodicBoundary")
            ? read_periodic(line, setup)
            : cn_field_is(name, "LeesEdwardsBoundary") && read_lees_edwards(line, setup);
    if (!is_read && !parser->settings->has_periodic) {
      char text[CN_QUOTE_TEXT];
      return cn_parser_fail(parser,
                            "this %s does not give the faces of a box. Say what is periodic with "
                            "--periodic, and --box",
                            cn_field_quote(name, text));
    }
  }
  return CONDNET_OK;
}

static CondnetStatus read_particle(FrameParser *parser, const char *line) {
  Field kind = {"", 0};
  cn_fields_split(line, ' ', &kind, 1);
  CN_TRY(contains(kind, "SuperQuadric") ? cn_layout_refuse_shape(parser, kind) : CONDNET_OK);
  parser->head.has_unlisted_clumps |= contains(kind, "Clump");
  double values[5];
  return find_values(line, "indSpecies", values, 1) &&
                 find_values(line, "position", values + 1, 3) &&
                 find_values(line, "radius", values + 4, 1)
             ? cn_row_keep_values(parser, values)
             : cn_parser_expected(parser, "a particle with indSpecies, position and radius");
}

static CondnetStatus read_frame(FrameParser *parser) {
  Lines *lines = &parser->input.lines;
  FrameHead *head = &parser->head;
  RestartHead setup = {.species = 0};
  const char *line = NULL;
  parser->file.is_done = true;
  for (; (line = cn_lines_peek_content(lines, "#")) && !cn_line_starts_word(line, "Particles");
       cn_lines_skip(lines)) {
    CN_TRY(read_setting(parser, line, &setup));
  }
  int64_t count = 0;
  CN_TRY(cn_rows_count(parser, line ? cn_line_starts_word(line, "Particles") : NULL, &count));
  cn_box_set(&head->box, setup.bounds, setup.tilt);
  memcpy(head->box.periodic, setup.periodic, sizeof setup.periodic);
  head->box.states_periodic = head->marks_clumps_by_zero = true;
  head->is_granular = setup.species > 0 && setup.granular_species == setup.species;
  head->first_id = 0;
  CN_TRY(cn_layout_set_own(parser, "type x y z radius"));
  for (cn_lines_skip(lines);
       (line = cn_lines_peek_content(lines, "#")) && !cn_line_starts_word(line, "Interactions");
       cn_lines_skip(lines)) {
    CN_TRY(read_particle(parser, line));
  }
  return line && head->rows == count
             ? CONDNET_OK
             : cn_parser_fail(parser, "it states %" PRId64 " particles, but %s after %" PRId64,
                              count, line ? "they end" : "the file is cut short", head->rows);
}

const Format cn_format_mercury_restart = {.name = "mercury_restart",
                                          .recognise_text = recognise,
                                          .recognise_respaced = recognise,
                                          .read = read_frame,
                                          .has_pieces = true,
                                          .is_unmistakable = true};
