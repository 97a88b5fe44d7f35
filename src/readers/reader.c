#include "readers/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "readers/formats/formats.h"
#include "readers/parser/parser.h"

CondnetStatus condnet_reader_create(CondnetReader **reader, CondnetError *error) {
  if (!reader) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "condnet_reader_create needs a place for its result");
  }
  *reader = calloc(1, sizeof **reader);
  if (!*reader) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the reader");
  }
  (*reader)->settings = cn_settings_default();
  return cn_ranks_open(&(*reader)->ranks, NULL, error);
}

void condnet_reader_destroy(CondnetReader *reader) {
  if (reader) {
    cn_trajectory_free(&reader->particles);
    cn_trajectory_free(&reader->contacts);
    cn_pairs_list_free(&reader->pairs);
    cn_ranks_close(&reader->ranks);
    free(reader);
  }
}

CondnetStatus condnet_reader_parse(CondnetReader *reader, int count, const char *const *words,
                                   int *used, CondnetError *error) {
  int ignored = 0;
  used = used ? used : &ignored;
  *used = 0;
  if (!reader || reader->is_open || count < 1 || !words || !words[0]) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "condnet_reader_parse needs a reader that is not yet open, and a keyword");
  }
  return cn_settings_parse(&reader->settings, count, words, used, error);
}

CondnetStatus condnet_reader_set_comm(CondnetReader *reader, const void *mpi_comm,
                                      CondnetError *error) {
  if (!reader || reader->is_open) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "condnet_reader_set_comm needs a reader that is not yet open");
  }
  cn_ranks_close(&reader->ranks);
  return cn_ranks_open(&reader->ranks, mpi_comm, error);
}

/* A misspelt last name should not show only after hours of work. */
static CondnetStatus check_paths(const Paths *paths, int *standard_inputs, CondnetError *error) {
  for (int i = 0; i < paths->count; i++) {
    if (strcmp(paths->path[i], "-") == 0) {
      if (++*standard_inputs > 1) {
        return cn_fail(error, CONDNET_ERROR_USAGE, "standard input ('-') can be read only once");
      }
    } else if (access(paths->path[i], R_OK) != 0) {
      char reason[128] = "";
      strerror_r(errno, reason, sizeof reason);
      return cn_fail(error, CONDNET_ERROR_IO, "%.800s: cannot open it: %s", paths->path[i], reason);
    }
  }
  return CONDNET_OK;
}

static CondnetStatus collect_paths(CondnetReader *reader, int count, const char *const *paths) {
  const char *contacts = reader->settings.contacts;
  CondnetError *error = &reader->error;
  CN_TRY(cn_settings_check(&reader->settings, error));
  CN_TRY(cn_paths_collect(&reader->particles.paths, count, paths, error));
  CN_TRY(cn_paths_collect(&reader->contacts.paths, contacts[0] != '\0', &contacts, error));
  if (!cn_particles_make_room(&reader->particles.rows.particles)) { /* so that no array is NULL */
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the reader");
  }
  int standard_inputs = 0;
  if (reader->ranks.rank == 0) {
    CN_TRY(check_paths(&reader->particles.paths, &standard_inputs, error));
    CN_TRY(check_paths(&reader->contacts.paths, &standard_inputs, error));
  }
  return CONDNET_OK;
}

/* Rank 0 looks into the files. */
static CondnetStatus find_pieces(CondnetReader *reader) {
  Trajectory *const trajectories[] = {&reader->particles, &reader->contacts};
  bool has_samples = false;
  for (int i = 0; i < 2; i++) {
    PieceNumber piece_number = {0};
    CondnetStatus status = reader->ranks.rank == 0
                               ? cn_pieces_find(trajectories[i], &has_samples, &piece_number)
                               : CONDNET_OK;
    cn_ranks_broadcast(&reader->ranks, 0, &piece_number, sizeof piece_number);
    if (status == CONDNET_OK && piece_number.has_pieces) {
      status = cn_paths_join(&trajectories[i]->paths, piece_number.piece, &reader->error);
      cn_trajectory_move_to(trajectories[i], 0);
    }
    if (status == CONDNET_OK && reader->ranks.rank == 0 &&
        !trajectories[i]->parser.request.of_pairs) {
      status = cn_pieces_check_given(trajectories[i]);
    }
    CN_TRY(cn_ranks_agree(&reader->ranks, status, &reader->error));
  }
  return CONDNET_OK;
}

static CondnetStatus conclude(CondnetReader *reader, CondnetStatus status, CondnetError *error) {
  reader->status = status;
  if (status != CONDNET_OK && error) {
    *error = reader->error;
  }
  return status;
}

CondnetStatus condnet_reader_open(CondnetReader *reader, int count, const char *const *paths,
                                  CondnetError *error) {
  if (!reader || reader->is_open || count < 1 || !paths) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "condnet_reader_open needs a reader that is not yet open, and a file");
  }
  reader->is_open = true;
  const Ranks *ranks = &reader->ranks;
  const CondnetStatus status =
      cn_ranks_agree(ranks, collect_paths(reader, count, paths), &reader->error);
  bool has_stream = cn_paths_have_stream(&reader->particles.paths) ||
                    cn_paths_have_stream(&reader->contacts.paths);
  cn_ranks_broadcast(ranks, 0, &has_stream, sizeof has_stream);
  reader->reads = !has_stream || ranks->rank == 0;
  Trajectory *const trajectories[] = {&reader->particles, &reader->contacts};
  for (int i = 0; i < 2; i++) {
    FrameParser *parser = &trajectories[i]->parser;
    parser->settings = &reader->settings;
    parser->request = (FrameRequest){.of_pairs = trajectories[i] == &reader->contacts,
                                     .rank = has_stream ? 0 : ranks->rank,
                                     .rank_count = has_stream ? 1 : ranks->count,
                                     .sync = has_stream ? NULL : &reader->sync};
    parser->warnings = &reader->warnings;
    parser->error = &reader->error;
    cn_trajectory_move_to(trajectories[i], 0);
  }
  reader->sync.ranks = ranks;
  return conclude(reader, status == CONDNET_OK ? find_pieces(reader) : status, error);
}

static CondnetStatus read_wanted_frame(CondnetReader *reader, FrameSummary *summary) {
  Trajectory *particles = &reader->particles;
  FrameParser *parser = &particles->parser;
  const bool has_lists = reader->settings.contacts[0] != '\0';
  bool is_taken = false;
  do {
    summary->found = false;
    summary->index = particles->frames;
    parser->request.is_skipping = !cn_settings_want_frame(&reader->settings, summary->index);
    if (summary->index <= reader->settings.last_frame) {
      CN_TRY(cn_trajectory_next(particles, &summary->found));
    }
    is_taken = !parser->request.is_skipping;
    if (summary->found && is_taken && has_lists) {
      reader->contacts.parser.request.first_id =
          parser->head.has[ROLE_ID] ? 0 : parser->head.first_id;
      reader->contacts.parser.request.serves_pieces = parser->piece.is_one_of_many;
      CN_TRY(cn_schedule_seek(&reader->schedule, &reader->contacts, particles, &is_taken));
    }
  } while (summary->found && !is_taken);
  if (!summary->found) {
    const bool has_read_all =
        summary->index <= reader->settings.last_frame && reader->settings.frame_stride == 1;
    CN_TRY(has_lists && reader->schedule.matched + reader->schedule.left_out > 0
               ? cn_schedule_finish(&reader->schedule, &reader->contacts, has_read_all)
               : CONDNET_OK);
    return reader->delivered > 0
               ? CONDNET_OK
               : cn_parser_fail(parser, "--frames selects none of its %" PRId64 " frames (from 0)",
                                particles->frames);
  }
  CN_TRY(cn_box_unscale(parser));
  cn_shapes_turn(parser);
  summary->file = particles->file;
  summary->progress = particles->progress;
  snprintf(summary->format, sizeof summary->format, "%s", parser->file.format->name);
  summary->head = parser->head;
  if (!parser->head.has_step && !cn_trajectory_name_number(particles, &summary->head.step)) {
    summary->head.step = summary->index;
  }
  return CONDNET_OK;
}

/* A file that is still being written can look different to each rank. */
static CondnetStatus share_summary(CondnetReader *reader, FrameSummary *summary) {
  const FrameSummary own = *summary;
  cn_ranks_broadcast(&reader->ranks, 0, summary, sizeof *summary);
  const bool differs = reader->reads && (own.found != summary->found || own.file != summary->file ||
                                         own.head.rows != summary->head.rows);
  CondnetStatus status = CONDNET_OK;
  if (differs || summary->file >= reader->particles.paths.count) {
    status =
        cn_parser_fail(&reader->particles.parser, "the ranks do not see the same contents in it");
  }
  return cn_ranks_agree(&reader->ranks, status, &reader->error);
}

static void take_summary(CondnetReader *reader, const FrameSummary *summary) {
  if (reader->delivered > 0 && summary->head.step == reader->summary.head.step &&
      summary->head.has_step && reader->summary.head.has_step) {
    cn_parser_warn(
        &reader->particles.parser,
        "two frames in a row have step %" PRId64
        ". Each is evaluated alone; if the files are pieces of one frame, give --pieces particles",
        summary->head.step);
  }
  if (summary->file != reader->summary.file && reader->particles.paths.counter < 0) {
    reader->dim = 0;
    reader->has_rigid_molecules = false;
  }
  reader->delivered++;
  reader->summary = *summary;
  reader->source =
      (CondnetSource){.path = cn_input_name(reader->particles.paths.path[summary->file]),
                      .line = summary->head.line,
                      .index = summary->index,
                      .progress = summary->progress,
                      .format = reader->summary.format,
                      .columns = reader->summary.head.columns,
                      .details = reader->summary.head.details};
}

static CondnetStatus next_frame(CondnetReader *reader, const CondnetFrame **frame) {
  FrameSummary summary = {0};
  const CondnetStatus status = reader->reads ? read_wanted_frame(reader, &summary) : CONDNET_OK;
  CN_TRY(cn_sync_point(&reader->sync, status, -1, cn_parser_path(&reader->particles.parser),
                       &reader->error));
  CN_TRY(share_summary(reader, &summary));
  if (summary.found) {
    take_summary(reader, &summary);
    CN_TRY(cn_reader_assemble(reader));
    *frame = &reader->frame;
  }
  return CONDNET_OK;
}

CondnetStatus condnet_reader_next(CondnetReader *reader, const CondnetFrame **frame,
                                  CondnetError *error) {
  if (!reader || !reader->is_open || !frame) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "condnet_reader_next needs an open reader and a place for the frame");
  }
  *frame = NULL;
  return conclude(reader, reader->status == CONDNET_OK ? next_frame(reader, frame) : reader->status,
                  error);
}

const CondnetSource *condnet_reader_source(const CondnetReader *reader) {
  return reader && reader->delivered > 0 ? &reader->source : NULL;
}

const char *condnet_reader_warning(CondnetReader *reader) {
  Warnings *warnings = reader ? &reader->warnings : NULL;
  return warnings && warnings->taken_count < warnings->waiting_count
             ? warnings->waiting[warnings->taken_count++].message
             : NULL;
}
