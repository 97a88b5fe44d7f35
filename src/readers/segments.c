#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "readers/parser/parser.h"
#include "readers/reader.h"

/* Of the largest coordinate: both files may have only six digits. */
static const double TOLERANCE = 2e-5;
/* A unit vector that no lattice is square to, so that few centres lie at the same height. */
static const double SLANT[3] = {0.4082482904638631, 0.5773502691896258, 0.7071067811865476};

enum { CHUNK = 1 << 14 };

typedef struct Centre {
  double height, position[3];
  int64_t id;
} Centre;

/* This rank's particles, wrapped into the box and sorted by height. */
typedef struct Centres {
  Centre *centre;
  int64_t count;
  const FileBox *box;
  int dim;
  double tolerance;
} Centres;

static double height_of(const double position[3]) {
  return SLANT[0] * position[0] + SLANT[1] * position[1] + SLANT[2] * position[2];
}

static void shift(const FileBox *box, int edge, double cells, double position[3]) {
  for (int k = 0; k < 3; k++) {
    position[k] += cells * box->cell[edge][k];
  }
}

/* side[k] is the way to the image across the nearer face: 1 or -1, and 0 on an open axis. */
static void wrap(const Centres *centres, const double point[3], double position[3], int side[3]) {
  const FileBox *box = centres->box;
  double fractions[3] = {0};
  for (int k = 0; k < 3; k++) {
    position[k] = k < centres->dim ? point[k] : 0;
  }
  if (box->is_known) {
    cn_box_fractions(box, position, fractions);
  }
  for (int k = 0; k < 3; k++) {
    const double cells = floor(fractions[k]);
    side[k] = !box->periodic[k] ? 0 : fractions[k] - cells < 0.5 ? 1 : -1;
    shift(box, k, side[k] ? -cells : 0, position);
  }
}

static void search(const Centres *centres, const double position[3], double *distance, double *id) {
  const double height = height_of(position);
  int64_t low = 0;
  for (int64_t high = centres->count; low < high;) {
    const int64_t middle = low + (high - low) / 2;
    const bool is_below = centres->centre[middle].height < height - centres->tolerance;
    low = is_below ? middle + 1 : low;
    high = is_below ? high : middle;
  }
  for (; low < centres->count && centres->centre[low].height <= height + centres->tolerance;
       low++) {
    const double *at = centres->centre[low].position;
    const double d[3] = {at[0] - position[0], at[1] - position[1], at[2] - position[2]};
    const double square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
    if (square <= centres->tolerance * centres->tolerance && square < *distance) {
      *distance = square;
      *id = (double)centres->centre[low].id;
    }
  }
}

/* An end and its centre may be rounded to opposite sides of a periodic face. */
static void find_nearest(const Centres *centres, const double end[3], double *distance,
                         double *id) {
  double wrapped[3];
  int side[3];
  wrap(centres, end, wrapped, side);
  *distance = INFINITY;
  *id = -1;
  for (int image = 0; image < 8 && *id < 0; image++) {
    double position[3] = {wrapped[0], wrapped[1], wrapped[2]};
    bool exists = true;
    for (int k = 0; k < 3; k++) {
      exists &= side[k] != 0 || !(image >> k & 1);
      shift(centres->box, k, (image >> k & 1) * side[k], position);
    }
    if (exists) {
      search(centres, position, distance, id);
    }
  }
}

static void sort_centres(Centres *centres, const ParticleStore *particles,
                         const HeapArray *segments) {
  const Segment *segment = segments->items;
  for (int64_t i = 0; i < 6 * segments->count; i++) {
    centres->tolerance =
        fmax(centres->tolerance, TOLERANCE * fabs(segment[i / 6].end[i / 3 % 2][i % 3]));
  }
  for (int64_t i = 0; i < centres->count; i++) {
    Centre *centre = &centres->centre[i];
    int side[3];
    wrap(centres, &particles->position[3 * i], centre->position, side);
    centre->height = height_of(centre->position);
    centre->id = particles->id[i];
  }
  qsort(centres->centre, (size_t)centres->count, sizeof *centres->centre, cn_compare_doubles);
}

/* The id at each end of `count` segments, from whichever rank has the nearest centre; else -1. */
static void find_ids(const FrameParser *contacts, const Centres *centres, const Segment *segment,
                     int count, double *work) {
  double *id = work;
  double *own = work + 2 * CHUNK;
  double *least = work + 4 * CHUNK;
  for (int i = 0; i < 2 * count; i++) {
    find_nearest(centres, segment[i / 2].end[i % 2], &own[i], &id[i]);
    least[i] = own[i];
  }
  if (contacts->request.sync) {
    cn_ranks_reduce(contacts->request.sync->ranks, REDUCE_MIN, least, 2 * count);
    for (int i = 0; i < 2 * count; i++) {
      id[i] = own[i] == least[i] ? id[i] : -1;
    }
    cn_ranks_reduce(contacts->request.sync->ranks, REDUCE_MAX, id, 2 * count);
  }
}

static CondnetStatus report_strays(const FrameParser *contacts, int64_t strays) {
  const int64_t count = contacts->rows->segments.count;
  if (2 * strays > count) {
    return cn_parser_fail(
        contacts,
        "%" PRId64 " of its %" PRId64
        " lines do not join the centres of two particles. It "
        "must be of the same instant, in the same unit, and for lines across periodic faces the "
        "particles need --box and --periodic",
        strays, count);
  }
  if (strays > 0) {
    cn_parser_warn(
        contacts,
        "%" PRId64 " of its %" PRId64
        " lines do not join the centres of two particles, and are left "
        "out as contacts with walls. Lines across periodic faces need --box and --periodic",
        strays, count);
  }
  return CONDNET_OK;
}

static CondnetStatus pair_up(FrameParser *contacts, const Centres *centres, double *work) {
  const Segment *segment = contacts->rows->segments.items;
  CondnetStatus status = CONDNET_OK;
  int64_t strays = 0;
  contacts->rows->pairs.count = contacts->head.rows = 0;
  for (int64_t first = 0; first < contacts->rows->segments.count; first += CHUNK) {
    const int count = (int)fmin((double)(contacts->rows->segments.count - first), CHUNK);
    find_ids(contacts, centres, segment + first, count, work);
    for (int i = 0; i < count && status == CONDNET_OK; i++) {
      const double *id = &work[2 * i];
      ParsedRow row = {.real[ROLE_CONDUCTANCE] = segment[first + i].conductance,
                       .real[ROLE_FORCE] = segment[first + i].force};
      if (id[0] < 0 || id[1] < 0 || id[0] == id[1]) {
        strays++;
      } else if (fmax(id[0], id[1]) >= 0x1p53) {
        status = cn_parser_fail(contacts, "lines can be matched only to ids below 2^53");
      } else {
        row.whole[ROLE_ID1] = (int64_t)id[0];
        row.whole[ROLE_ID2] = (int64_t)id[1];
        status = cn_row_keep(contacts, &row);
      }
    }
  }
  return status == CONDNET_OK ? report_strays(contacts, strays) : status;
}

CondnetStatus cn_segments_resolve(FrameParser *contacts, const ParticleStore *particles,
                                  const FileBox *box, int dim) {
  Centres centres = {malloc(((size_t)particles->count + 1) * sizeof(Centre)), particles->count, box,
                     dim, 0};
  double *work = calloc(6 * (size_t)CHUNK, sizeof *work);
  const bool has_memory = centres.centre && work;
  CondnetStatus status = has_memory ? CONDNET_OK : cn_parser_lack_memory(contacts);
  if (contacts->request.sync) {
    status = cn_sync_point(contacts->request.sync, status, contacts->rows->segments.count,
                           cn_parser_path(contacts), contacts->error);
  }
  if (status == CONDNET_OK && has_memory) {
    sort_centres(&centres, particles, &contacts->rows->segments);
    status = pair_up(contacts, &centres, work);
  }
  free(centres.centre);
  free(work);
  return status;
}
