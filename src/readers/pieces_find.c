/* Pieces are numbered files with the same step and box that hold different particles. Samples of
 * one kind may share the step and the box too, but then they share their ids and their space. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "readers/formats/formats.h"
#include "readers/reader.h"

enum { MOST_FILES_TRIED = 8, MOST_FRAMES_TRIED = 100 };

typedef enum FileRelation { UNDECIDED, PIECES, SAMPLES, NOT_PIECES } FileRelation;

static bool share_an_id(ParticleStore *a, const ParticleStore *b) {
  qsort(a->id, (size_t)a->count, sizeof *a->id, cn_compare_integers);
  for (int64_t i = 0; i < b->count; i++) {
    if (bsearch(&b->id[i], a->id, (size_t)a->count, sizeof *a->id, cn_compare_integers)) {
      return true;
    }
  }
  return false;
}

/* Ranks' regions overlap only by what has moved since the particles were last sorted out. */
static bool share_space(const FrameParser *a, const FrameParser *b) {
  for (int k = 0; k < 3; k++) {
    double least[2] = {INFINITY, INFINITY};
    double most[2] = {-INFINITY, -INFINITY};
    for (int side = 0; side < 2; side++) {
      const ParticleStore *store = &(side == 0 ? a : b)->rows->particles;
      for (int64_t i = 0; i < store->count; i++) {
        least[side] = fmin(least[side], store->position[3 * i + k]);
        most[side] = fmax(most[side], store->position[3 * i + k]);
      }
    }
    const double shared = fmin(most[0], most[1]) - fmax(least[0], least[1]);
    if (shared < 0.25 * fmin(most[0] - least[0], most[1] - least[1])) {
      return false;
    }
  }
  return true;
}

static bool have_same_instant(const FrameParser *a, const FrameParser *b) {
  const FileBox *box = &a->head.box;
  bool is_same = a->file.format == b->file.format &&
                 (a->head.has_step             ? b->head.has_step && a->head.step == b->head.step
                  : cn_head_is_dated(&a->head) ? a->head.time == b->head.time
                                               : !cn_head_is_dated(&b->head));
  for (int k = 0; k < 9; k++) {
    is_same &= box->cell[k / 3][k % 3] == b->head.box.cell[k / 3][k % 3] &&
               box->origin[k / 3] == b->head.box.origin[k / 3];
  }
  return is_same;
}

/* Files that state no instant may be a series, so their ids and their space must both differ. */
static FileRelation judge_particles(FrameParser *a, FrameParser *b) {
  const bool has_ids = a->head.has[ROLE_ID] && b->head.has[ROLE_ID];
  if (!cn_head_is_dated(&a->head)) {
    return has_ids && !share_an_id(&a->rows->particles, &b->rows->particles) && !share_space(a, b)
               ? PIECES
               : NOT_PIECES;
  }
  return (has_ids ? share_an_id(&a->rows->particles, &b->rows->particles) : share_space(a, b))
             ? SAMPLES
             : PIECES;
}

static CondnetStatus judge_frame(FrameParser *a, FrameParser *b, FileRelation *relation,
                                 bool *found) {
  CN_TRY(cn_file_open(a));
  CN_TRY(a->file.format->has_pieces ? cn_file_next(a, found) : CONDNET_OK);
  if (!*found || !a->file.format->has_pieces) {
    *relation = *found ? NOT_PIECES : UNDECIDED;
    return CONDNET_OK;
  }
  b->local_columns = a->local_columns;
  b->piece.lead_format = a->request.stops_at_rows ? a->file.format : NULL;
  CN_TRY(cn_file_open(b));
  if (!b->file.format->has_pieces) {
    *relation = NOT_PIECES;
    return CONDNET_OK;
  }
  CN_TRY(cn_file_next(b, found));
  if (!*found) {
    return CONDNET_OK;
  }
  if (a->request.of_pairs) { /* some versions of LAMMPS give only the first piece a head */
    *relation = have_same_instant(a, b) || !b->head.has_step ? PIECES : NOT_PIECES;
  } else if (!have_same_instant(a, b) ||
             (!cn_head_is_dated(&a->head) && (a->head.rows == 0 || b->head.rows == 0))) {
    *relation = NOT_PIECES;
  } else if (a->rows->particles.count > 0 && b->rows->particles.count > 0) {
    *relation = judge_particles(a, b);
  }
  return CONDNET_OK;
}

static CondnetStatus judge_files(const FrameParser *parser, const Paths *paths, const int files[2],
                                 bool by_heads, FileRelation *relation) {
  Lookahead *first = cn_lookahead_create(parser, paths, files[0]);
  Lookahead *second = cn_lookahead_create(parser, paths, files[1]);
  CondnetStatus status = first && second ? CONDNET_OK : CONDNET_ERROR_MEMORY;
  bool found = true;
  for (int frame = 0; frame < (by_heads ? 1 : MOST_FRAMES_TRIED) && found &&
                      *relation == UNDECIDED && status == CONDNET_OK;
       frame++) {
    FrameParser *a = &first->trajectory.parser;
    FrameParser *b = &second->trajectory.parser;
    a->request.stops_at_rows = b->request.stops_at_rows = by_heads;
    status = judge_frame(a, b, relation, &found);
    if (a->input.lines.upcoming == CONDNET_ERROR_MEMORY ||
        b->input.lines.upcoming == CONDNET_ERROR_MEMORY) {
      status = CONDNET_ERROR_MEMORY;
    }
  }
  cn_lookahead_destroy(first);
  cn_lookahead_destroy(second);
  /* A fault of a file is reported when it is read in earnest. */
  *relation = status == CONDNET_OK ? *relation : NOT_PIECES;
  return status == CONDNET_ERROR_MEMORY ? cn_parser_lack_memory(parser) : CONDNET_OK;
}

/* The heads alone settle most cases. */
static CondnetStatus judge_pair(const FrameParser *parser, const Paths *paths, const int files[2],
                                FileRelation *relation) {
  CN_TRY(judge_files(parser, paths, files, true, relation));
  return *relation == UNDECIDED ? judge_files(parser, paths, files, false, relation) : CONDNET_OK;
}

/* The first file after `file` that differs from it only in number `k`; else the count. */
static int next_sibling(const Paths *paths, int file, int k) {
  int next = file + 1;
  while (next < paths->count && !cn_paths_agree_but_in(paths, file, next, k)) {
    next++;
  }
  return next;
}

static CondnetStatus judge_number(const Trajectory *trajectory, int k, bool *has_pieces,
                                  bool *has_samples) {
  const FrameParser *parser = &trajectory->parser;
  const Paths *paths = &trajectory->paths;
  int files[2] = {0, next_sibling(paths, 0, k)};
  FileRelation relation =
      cn_paths_number_follows(paths, k, "processor") ? PIECES : UNDECIDED; /* OpenFOAM */
  for (int tried = 0; tried < MOST_FILES_TRIED && files[1] < paths->count && relation == UNDECIDED;
       tried++) {
    CN_TRY(judge_pair(parser, paths, files, &relation));
    files[0] = files[1];
    files[1] = next_sibling(paths, files[0], k);
  }
  *has_pieces = relation == PIECES || relation == UNDECIDED;
  *has_samples |= relation == SAMPLES;
  return CONDNET_OK;
}

/* True if the names that differ only in number `k` have 0, 1, 2, ... there. */
static bool counts_from_zero(const Paths *paths, int k) {
  int64_t count = 0;
  int64_t most = 0;
  for (int file = 0; file < paths->count; file = next_sibling(paths, file, k), count++) {
    int64_t number = 0;
    most = cn_paths_number_at(paths, file, k, &number) && number > most ? number : most;
  }
  return most == count - 1;
}

CondnetStatus cn_pieces_find(const Trajectory *trajectory, bool *has_samples,
                             PieceNumber *piece_number) {
  const FrameParser *parser = &trajectory->parser;
  const Paths *paths = &trajectory->paths;
  const PieceRule rule = parser->settings->pieces;
  const bool is_told = rule == PIECES_BOTH ||
                       rule == (parser->request.of_pairs ? PIECES_CONTACTS : PIECES_PARTICLES);
  const bool looks = paths->is_series && (is_told || (rule != PIECES_NONE && !*has_samples));
  *piece_number = (PieceNumber){is_told, -1};
  int64_t number = 0;
  for (int k = 0; looks && cn_paths_number_at(paths, 0, k, &number); k++) {
    bool fits = next_sibling(paths, 0, k) < paths->count;
    if (fits && is_told) {
      fits = counts_from_zero(paths, k) || piece_number->piece < 0;
    } else if (fits) {
      CN_TRY(judge_number(trajectory, k, &fits, has_samples));
    }
    *piece_number = fits ? (PieceNumber){true, k} : *piece_number;
  }
  return CONDNET_OK;
}

static bool exists_but_is_not_given(const Paths *paths, const char *path) {
  for (int i = 0; i < paths->count; i++) {
    if (strcmp(paths->path[i], path) == 0) {
      return false;
    }
  }
  struct stat facts;
  return stat(path, &facts) == 0 && S_ISREG(facts.st_mode);
}

static CondnetStatus check_neighbour(const Trajectory *trajectory, int file, char *neighbour) {
  const FrameParser *parser = &trajectory->parser;
  const Paths two = {.path = (char *[]){trajectory->paths.path[file], neighbour}, .count = 2};
  FileRelation relation = UNDECIDED;
  const CondnetStatus status = judge_pair(parser, &two, (int[]){0, 1}, &relation);
  return relation == PIECES
             ? cn_parser_fail(parser,
                              "%.400s is a further piece of the same frame, but is not among the "
                              "files given. Give all the pieces, or --pieces none",
                              neighbour)
             : status;
}

CondnetStatus cn_pieces_check_given(const Trajectory *trajectory) {
  const FrameParser *parser = &trajectory->parser;
  const Paths *paths = &trajectory->paths;
  const int last = cn_paths_piece_count(paths, 0) - 1;
  const bool looks = parser->settings->pieces == PIECES_AUTO && !cn_paths_have_stream(paths);
  int64_t number = 0;
  for (int k = 0; looks && cn_paths_number_at(paths, last, k, &number); k++) {
    for (int64_t other = number - (last == 0); number < INT32_MAX && other <= number + 1; other++) {
      char path[CN_PATH_TEXT];
      if (other >= 0 && other != number &&
          cn_paths_renumber(paths, last, k, other, path, sizeof path) &&
          exists_but_is_not_given(paths, path)) {
        CN_TRY(check_neighbour(trajectory, last, path));
      }
    }
  }
  return CONDNET_OK;
}
