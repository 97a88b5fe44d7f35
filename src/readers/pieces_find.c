/* Pieces are numbered files with the same step and box that hold different particles. Samples of
 * one kind may share the step and the box too, but then they share their ids and their space. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "readers/file.h"
#include "readers/pieces.h"

enum { MOST_FILES_TRIED = 8, MOST_FRAMES_TRIED = 100 };

typedef enum Verdict { UNDECIDED, PIECES, TWINS /* samples */, NOT_PIECES } Verdict;

/* Two of the files, read by this rank alone and in silence. */
typedef struct Trial {
  Scan scan[2];
  Warnings warnings;
  CondnetError error;
} Trial;

static int compare_ids(const void *left, const void *right) {
  const int64_t a = *(const int64_t *)left;
  const int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

static bool share_an_id(ParticleStore *a, const ParticleStore *b) {
  qsort(a->id, (size_t)a->count, sizeof *a->id, compare_ids);
  for (int64_t i = 0; i < b->count; i++) {
    if (bsearch(&b->id[i], a->id, (size_t)a->count, sizeof *a->id, compare_ids)) {
      return true;
    }
  }
  return false;
}

/* Ranks' regions overlap only by what has moved since the particles were last sorted out. */
static bool share_space(const Trial *trial) {
  for (int k = 0; k < 3; k++) {
    double least[2] = {INFINITY, INFINITY};
    double most[2] = {-INFINITY, -INFINITY};
    for (int side = 0; side < 2; side++) {
      const ParticleStore *store = &trial->scan[side].particles;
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

static bool is_dated(const FrameHead *head) { return head->has_step || !isnan(head->time); }

static bool have_same_instant(const Scan *a, const Scan *b) {
  const Box *box = &a->head.box;
  bool is_same =
      a->format == b->format && (a->head.has_step ? b->head.has_step && a->head.step == b->head.step
                                 : is_dated(&a->head) ? a->head.time == b->head.time
                                                      : !is_dated(&b->head));
  for (int k = 0; k < 9; k++) {
    is_same &= box->cell[k / 3][k % 3] == b->head.box.cell[k / 3][k % 3] &&
               box->origin[k / 3] == b->head.box.origin[k / 3];
  }
  return is_same;
}

/* Files that state no instant may be a series, so their ids and their space must both differ. */
static Verdict judge_particles(Trial *trial) {
  Scan *a = &trial->scan[0];
  Scan *b = &trial->scan[1];
  const bool has_ids = a->head.has[ROLE_ID] && b->head.has[ROLE_ID];
  if (!is_dated(&a->head)) {
    return has_ids && !share_an_id(&a->particles, &b->particles) && !share_space(trial)
               ? PIECES
               : NOT_PIECES;
  }
  return (has_ids ? share_an_id(&a->particles, &b->particles) : share_space(trial)) ? TWINS
                                                                                    : PIECES;
}

static CondnetStatus judge_frame(Trial *trial, Verdict *verdict, bool *found) {
  Scan *a = &trial->scan[0];
  Scan *b = &trial->scan[1];
  CN_TRY(cn_file_open(a));
  CN_TRY(a->format->has_pieces ? cn_file_next(a, found) : CONDNET_OK);
  if (!*found || !a->format->has_pieces) {
    *verdict = *found ? NOT_PIECES : UNDECIDED;
    return CONDNET_OK;
  }
  b->local = a->local;
  b->lead_format = a->stops_at_rows ? a->format : NULL;
  CN_TRY(cn_file_open(b));
  if (!b->format->has_pieces) {
    *verdict = NOT_PIECES;
    return CONDNET_OK;
  }
  CN_TRY(cn_file_next(b, found));
  if (!*found) {
    return CONDNET_OK;
  }
  if (a->of_pairs) { /* some versions of LAMMPS give only the first piece a head */
    *verdict = have_same_instant(a, b) || !b->head.has_step ? PIECES : NOT_PIECES;
  } else if (!have_same_instant(a, b) ||
             (!is_dated(&a->head) && (a->head.rows == 0 || b->head.rows == 0))) {
    *verdict = NOT_PIECES;
  } else if (a->particles.count > 0 && b->particles.count > 0) {
    *verdict = judge_particles(trial);
  }
  return CONDNET_OK;
}

static CondnetStatus judge_files(const Scan *scan, const int files[2], bool by_heads,
                                 Verdict *verdict) {
  Trial *trial = calloc(1, sizeof *trial);
  if (!trial) {
    return cn_scan_lack_memory(scan);
  }
  for (int side = 0; side < 2; side++) {
    trial->scan[side] = (Scan){.settings = scan->settings,
                               .of_pairs = scan->of_pairs,
                               .rank_count = 1,
                               .warnings = &trial->warnings,
                               .error = &trial->error,
                               .paths = scan->paths,
                               .file = files[side],
                               .stops_at_rows = by_heads};
  }
  CondnetStatus status = CONDNET_OK;
  bool found = true;
  for (int frame = 0; frame < (by_heads ? 1 : MOST_FRAMES_TRIED) && found &&
                      *verdict == UNDECIDED && status == CONDNET_OK;
       frame++) {
    status = judge_frame(trial, verdict, &found);
  }
  for (int side = 0; side < 2; side++) {
    status =
        trial->scan[side].lines.upcoming == CONDNET_ERROR_MEMORY ? CONDNET_ERROR_MEMORY : status;
    trial->scan[side].paths = (Paths){0};
    cn_scan_free(&trial->scan[side]);
  }
  free(trial);
  /* A fault of a file is reported when it is read in earnest. */
  *verdict = status == CONDNET_OK ? *verdict : NOT_PIECES;
  return status == CONDNET_ERROR_MEMORY ? cn_scan_lack_memory(scan) : CONDNET_OK;
}

/* The heads alone settle most cases. */
static CondnetStatus judge_pair(const Scan *scan, const int files[2], Verdict *verdict) {
  CN_TRY(judge_files(scan, files, true, verdict));
  return *verdict == UNDECIDED ? judge_files(scan, files, false, verdict) : CONDNET_OK;
}

/* The first file after `file` that differs from it only in number `k`; else the count. */
static int next_sibling(const Paths *paths, int file, int k) {
  int next = file + 1;
  while (next < paths->count && !cn_paths_agree_but_in(paths, file, next, k)) {
    next++;
  }
  return next;
}

static CondnetStatus judge_number(const Scan *scan, int k, bool *has_pieces, bool *has_twins) {
  const Paths *paths = &scan->paths;
  int files[2] = {0, next_sibling(paths, 0, k)};
  Verdict verdict =
      cn_paths_number_follows(paths, k, "processor") ? PIECES : UNDECIDED; /* OpenFOAM */
  for (int tried = 0; tried < MOST_FILES_TRIED && files[1] < paths->count && verdict == UNDECIDED;
       tried++) {
    CN_TRY(judge_pair(scan, files, &verdict));
    files[0] = files[1];
    files[1] = next_sibling(paths, files[0], k);
  }
  *has_pieces = verdict == PIECES || verdict == UNDECIDED;
  *has_twins |= verdict == TWINS;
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

CondnetStatus cn_pieces_find(const Scan *scan, bool *has_twins, Joining *joining) {
  const Paths *paths = &scan->paths;
  const PieceRule rule = scan->settings->pieces;
  const bool is_told =
      rule == PIECES_BOTH || rule == (scan->of_pairs ? PIECES_CONTACTS : PIECES_PARTICLES);
  const bool looks = paths->is_series && (is_told || (rule != PIECES_NONE && !*has_twins));
  *joining = (Joining){is_told, -1};
  int64_t number = 0;
  for (int k = 0; looks && cn_paths_number_at(paths, 0, k, &number); k++) {
    bool fits = next_sibling(paths, 0, k) < paths->count;
    if (fits && is_told) {
      fits = counts_from_zero(paths, k) || joining->piece < 0;
    } else if (fits) {
      CN_TRY(judge_number(scan, k, &fits, has_twins));
    }
    *joining = fits ? (Joining){true, k} : *joining;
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

static CondnetStatus check_neighbour(const Scan *scan, int file, char *neighbour) {
  Scan *two = calloc(1, sizeof *two);
  if (!two) {
    return cn_scan_lack_memory(scan);
  }
  *two = (Scan){.settings = scan->settings,
                .error = scan->error,
                .paths = {.path = (char *[]){scan->paths.path[file], neighbour}, .count = 2}};
  Verdict verdict = UNDECIDED;
  const CondnetStatus status = judge_pair(two, (int[]){0, 1}, &verdict);
  free(two);
  return verdict == PIECES
             ? cn_scan_fail(scan,
                            "%.400s is a further piece of the same frame, but is not among the "
                            "files given. Give all the pieces, or --pieces none",
                            neighbour)
             : status;
}

CondnetStatus cn_pieces_check_given(const Scan *scan) {
  const Paths *paths = &scan->paths;
  const int last = cn_paths_piece_count(paths, 0) - 1;
  const bool looks = scan->settings->pieces == PIECES_AUTO && !cn_paths_have_stream(paths);
  int64_t number = 0;
  for (int k = 0; looks && cn_paths_number_at(paths, last, k, &number); k++) {
    for (int64_t other = number - (last == 0); number < INT32_MAX && other <= number + 1; other++) {
      char path[CN_PATH_TEXT];
      if (other >= 0 && other != number &&
          cn_paths_renumber(paths, last, k, other, path, sizeof path) &&
          exists_but_is_not_given(paths, path)) {
        CN_TRY(check_neighbour(scan, last, path));
      }
    }
  }
  return CONDNET_OK;
}
