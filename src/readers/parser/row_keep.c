#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "readers/frame/frame.h"
#include "readers/parser/parser.h"

static const int64_t MOST_ROWS_A_RANK = INT32_MAX;

static CondnetStatus refuse_value(const FrameParser *parser, ColumnRole role, double value,
                                  int64_t index) {
  char text[CN_NUMBER_TEXT];
  return cn_parser_fail(parser, "%s is %s in row %" PRId64 " of the frame; it must %s",
                        cn_role_names[role], cn_format_double(value, text), index + 1,
                        isfinite(value) ? "not be negative" : "be finite");
}

static inline CondnetStatus check_value(const FrameParser *parser, ColumnRole role, double value,
                                        int64_t index) {
  return isfinite(value) && (role <= ROLE_Z || value >= 0)
             ? CONDNET_OK
             : refuse_value(parser, role, value, index);
}

static CondnetStatus narrow(const FrameParser *parser, const char *name, int64_t value,
                            int32_t *narrowed) {
  *narrowed = (int32_t)value;
  return value == *narrowed
             ? CONDNET_OK
             : cn_parser_fail(parser, "the %s %" PRId64 " does not fit in 32 bits", name, value);
}

bool cn_row_is_mine(const FrameParser *parser, int64_t number) {
  return !parser->request.is_skipping &&
         (parser->request.rank_count == 1 ||
          number % parser->request.rank_count == parser->request.rank);
}

static double real_of(const RowLayout *layout, const ParsedRow *row, ColumnRole role) {
  return layout->column[role] >= 0 ? row->real[role] * layout->factor[role] : 0;
}

static int64_t whole_of(const RowLayout *layout, const ParsedRow *row, ColumnRole role,
                        int64_t otherwise) {
  return layout->column[role] >= 0 ? row->whole[role] : otherwise;
}

/* LAMMPS of 2025 gives an atom that is no ellipsoid the shape 1 1 1, and no turn. */
static bool is_placeholder(const FrameParser *parser, const ParsedRow *row, double radius) {
  const RowLayout *layout = &parser->layout;
  bool is = layout->column[ROLE_SHAPE_X] >= 0 && (radius > 0 || parser->settings->has_radius);
  for (int k = 0; k < 3 && is; k++) {
    is = (layout->column[ROLE_SHAPE_X + k] < 0 || row->real[ROLE_SHAPE_X + k] == 1) &&
         real_of(layout, row, ROLE_QUAT_I + k) == 0;
  }
  return is;
}

static CondnetStatus store_semi_axes(FrameParser *parser, const ParsedRow *row, int64_t i) {
  const RowLayout *layout = &parser->layout;
  double *semi = &parser->rows->particles.semi_axes[3 * i];
  const bool is_sphere = is_placeholder(parser, row, parser->rows->particles.radius[i]);
  for (int k = 0; k < 3; k++) {
    semi[k] = is_sphere ? 0
                        : real_of(layout, row, ROLE_SEMI_X + k) +
                              real_of(layout, row, ROLE_SHAPE_X + k) / 2;
  }
  if (layout->lacks_turn && (semi[0] != semi[1] || (semi[2] != semi[0] && semi[2] != 0))) {
    return cn_parser_fail(
        parser,
        "no columns say how the ellipsoids are turned. --columns "
        "quatw=NAME,quati=NAME,quatj=NAME,quatk=NAME names a quaternion, angle=NAME "
        "a turn about z, and quatw=- lays their axes along x, y and z");
  }
  return CONDNET_OK;
}

static void store_orientation(const RowLayout *layout, const ParsedRow *row, ParticleStore *store,
                              int64_t i) {
  for (int k = 0; k < 3 && store->axis; k++) {
    store->axis[3 * i + k] = real_of(layout, row, ROLE_AXIS_X + k);
  }
  if (store->length) {
    store->length[i] = real_of(layout, row, ROLE_LENGTH);
  }
  const double half = real_of(layout, row, ROLE_ANGLE) / 2;
  const double about_z[4] = {cos(half), 0, 0, sin(half)};
  for (int k = 0; k < 4 && store->quaternion; k++) {
    store->quaternion[4 * i + k] =
        layout->column[ROLE_QUAT_W] >= 0 ? row->real[ROLE_QUAT_W + k] : about_z[k];
  }
}

/* The evaluator checks the shapes. */
static CondnetStatus store_extras(FrameParser *parser, const ParsedRow *row, int64_t i) {
  const RowLayout *layout = &parser->layout;
  ParticleStore *store = &parser->rows->particles;
  if (!cn_particles_add_extras(store, layout->extras)) {
    return cn_parser_lack_memory(parser);
  }
  const int64_t clump = whole_of(layout, row, ROLE_CLUMP, -1);
  if (store->molecule) {
    const int64_t molecule = whole_of(layout, row, ROLE_MOLECULE, 0);
    store->molecule[i] = clump >= 0 && clump < INT64_MAX ? clump + 1 : molecule > 0 ? molecule : 0;
    parser->rows->has_negative_molecule |= molecule < 0;
  }
  for (int k = 0; k < 3 && store->image; k++) {
    CN_TRY(narrow(parser, "image flag", whole_of(layout, row, ROLE_IMAGE_X + k, 0),
                  &store->image[3 * i + k]));
  }
  if (store->extras & ~(unsigned)(EXTRA_MOLECULE | EXTRA_IMAGE)) {
    store_orientation(layout, row, store, i);
  }
  return store->semi_axes ? store_semi_axes(parser, row, i) : CONDNET_OK;
}

static void sample_digits(const RowLayout *layout, const ParsedRow *row,
                          double sample[QUANTITY_COUNT]) {
  memset(sample, 0, QUANTITY_COUNT * sizeof *sample);
  for (int role = ROLE_X; role <= ROLE_ANGLE; role++) {
    const int k = role <= ROLE_Z          ? QUANTITY_X + role - ROLE_X
                  : role <= ROLE_DIAMETER ? QUANTITY_SIZE
                  : role <= ROLE_LENGTH   ? QUANTITY_EXTENT
                                          : QUANTITY_TURN;
    if (layout->column[role] >= 0 && role != ROLE_VOLUME &&
        fabs(row->real[role]) > fabs(sample[k])) {
      sample[k] = row->real[role];
    }
  }
}

static CondnetStatus keep_particle(FrameParser *parser, const ParsedRow *row, int64_t index,
                                   bool is_mine) {
  const RowLayout *layout = &parser->layout;
  double value[ROLE_VOLUME + 1] = {0};
  for (int role = ROLE_X; role <= ROLE_VOLUME; role++) {
    if (layout->column[role] >= 0) {
      value[role] = row->real[role] * layout->factor[role];
      CN_TRY(check_value(parser, role, value[role], index));
    }
  }
  int32_t type = 0;
  CN_TRY(narrow(parser, "type",
                whole_of(layout, row, ROLE_TYPE, layout->common_type ? layout->common_type : 1),
                &type));
  ParticleStore *store = &parser->rows->particles;
  if (!is_mine) {
    return CONDNET_OK;
  }
  if (!cn_particles_make_room(store)) {
    return cn_parser_lack_memory(parser);
  }
  const int64_t i = store->count++;
  for (int k = 0; k < 3; k++) {
    store->position[3 * i + k] = value[ROLE_X + k];
  }
  store->radius[i] = value[ROLE_RADIUS] + value[ROLE_DIAMETER] / 2 + layout->common_radius;
  if (value[ROLE_VOLUME] > 0) {
    store->radius[i] = cbrt(value[ROLE_VOLUME] * 3 / (4 * M_PI));
  }
  store->id[i] =
      whole_of(layout, row, ROLE_ID, parser->head.first_id + parser->piece.rows_before + index);
  store->type[i] = type;
  const int place = cn_digits_place(parser->piece.rows_before + index);
  if (place >= 0) {
    sample_digits(layout, row, parser->rows->digits.value[place]);
  }
  return layout->extras | store->extras ? store_extras(parser, row, i) : CONDNET_OK;
}

CondnetStatus cn_row_store(FrameParser *parser, const ParsedRow *row, int64_t index) {
  return keep_particle(parser, row, index, true);
}

/* A pair goes to the rank of its lower id, so that both directions of it meet there. */
static CondnetStatus keep_pair(FrameParser *parser, const ParsedRow *row, int64_t index) {
  const int64_t a = row->whole[ROLE_ID1];
  const int64_t b = row->whole[ROLE_ID2];
  StoredPair pair = {a < b ? a : b, a < b ? b : a, .line = parser->input.lines.number};
  if (pair.low < 0) { /* a wall */
    return CONDNET_OK;
  }
  if (a == b) {
    return cn_parser_fail(parser, "particle %" PRId64 " is paired with itself", a);
  }
  if (parser->layout.column[ROLE_CONDUCTANCE] >= 0) {
    pair.conductance = row->real[ROLE_CONDUCTANCE];
    CN_TRY(check_value(parser, ROLE_CONDUCTANCE, pair.conductance, index));
  }
  pair.force = parser->layout.column[ROLE_FORCE] >= 0 ? row->real[ROLE_FORCE] : 0;
  if (!cn_row_is_mine(parser, pair.low)) {
    return CONDNET_OK;
  }
  StoredPair *kept = cn_array_extend(&parser->rows->pairs, 1, sizeof pair);
  if (!kept) {
    return cn_parser_lack_memory(parser);
  }
  *kept = pair;
  return CONDNET_OK;
}

CondnetStatus cn_bond_keep(FrameParser *parser, int64_t index, int64_t first, int64_t second,
                           int64_t type) {
  int32_t narrowed = 0;
  CN_TRY(narrow(parser, "bond type", type, &narrowed));
  return parser->settings->skips_bonds || !cn_row_is_mine(parser, index) ||
                 cn_bonds_add(&parser->rows->bonds, first, second, narrowed)
             ? CONDNET_OK
             : cn_parser_lack_memory(parser);
}

CondnetStatus cn_rows_check_count(const FrameParser *parser, int64_t count) {
  if (count <= MOST_ROWS_A_RANK * parser->request.rank_count) {
    return CONDNET_OK;
  }
  cn_parser_fail(parser,
                 "the count %" PRId64 " is past the limit of %" PRId64 " rows for each rank", count,
                 MOST_ROWS_A_RANK);
  return CONDNET_ERROR_LIMIT;
}

CondnetStatus cn_row_keep(FrameParser *parser, const ParsedRow *row) {
  const int64_t index = parser->head.rows++;
  CN_TRY(cn_rows_check_count(parser, parser->piece.rows_before + parser->head.rows));
  return parser->request.of_pairs
             ? keep_pair(parser, row, index)
             : keep_particle(parser, row, index,
                             cn_row_is_mine(parser, parser->piece.rows_before + index));
}

CondnetStatus cn_row_keep_values(FrameParser *parser, const double *values) {
  ParsedRow row = {0};
  CN_TRY(cn_row_convert(parser, values, &row));
  return cn_row_keep(parser, &row);
}

/* One allocation wastes least. Otherwise the store grows with the rows that arrive, as it does for
 * the later pieces of a frame. */
CondnetStatus cn_rows_reserve(FrameParser *parser, int64_t count) {
  const int64_t most = parser->input.source->stream.size / (2 * (int64_t)parser->layout.count + 1);
  return parser->request.of_pairs || parser->request.is_skipping || count > most ||
                 cn_particles_reserve(&parser->rows->particles,
                                      count / parser->request.rank_count + 1)
             ? CONDNET_OK
             : cn_parser_lack_memory(parser);
}
