#include "evaluator/evaluator.h"

#include <stdlib.h>

#include "evaluator/pipeline.h"
#include "options/options.h"

CondnetStatus condnet_evaluator_create(CondnetEvaluator **evaluator, const CondnetOptions *options,
                                       CondnetError *error) {
  *evaluator = NULL;
  CN_TRY(cn_options_check(options, 0, error));
  CondnetEvaluator *created = calloc(1, sizeof *created);
  if (!created) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  }
  created->options = *options;
  created->next_decays = CN_FIRST_DECAYS;
  created->most_threads = 1;
  created->particles_a_thread = CN_PARTICLES_A_THREAD;
  created->team.ranks.count = 1;
  *evaluator = created;
  return CONDNET_OK;
}

void cn_evaluator_reset_pipelines(CondnetEvaluator *evaluator) {
  for (int thread = 0; thread < evaluator->team.threads && evaluator->pipelines; thread++) {
    cn_pipeline_reset(&evaluator->team.parts[thread], &evaluator->pipelines[thread]);
  }
  evaluator->solved = false;
}

static void disband(CondnetEvaluator *evaluator) {
  cn_evaluator_reset_pipelines(evaluator);
  cn_team_disband(&evaluator->team);
  free(evaluator->pipelines);
  evaluator->pipelines = NULL;
}

void condnet_evaluator_destroy(CondnetEvaluator *evaluator) {
  if (evaluator) {
    disband(evaluator);
    cn_ranks_close(&evaluator->team.ranks);
    cn_strained_free(&evaluator->strained);
    free(evaluator);
  }
}

CondnetStatus condnet_evaluator_set_comm(CondnetEvaluator *evaluator, const void *mpi_comm,
                                         CondnetError *error) {
  disband(evaluator);
  cn_ranks_close(&evaluator->team.ranks);
  return cn_ranks_open(&evaluator->team.ranks, mpi_comm, error);
}

void condnet_evaluator_set_threads(CondnetEvaluator *evaluator, int threads) {
  if (threads != evaluator->most_threads) {
    evaluator->most_threads = threads > 1 ? threads : 1;
    evaluator->team_particles = -1;
  }
}

void condnet_evaluator_set_progress(CondnetEvaluator *evaluator, CondnetTaskProgress *progress,
                                    void *context) {
  evaluator->team.progress = progress;
  evaluator->team.progress_context = context;
}

/* A new team starts cold, so the old one stays until the particles have doubled or halved. */
CondnetStatus cn_evaluator_form_team(CondnetEvaluator *evaluator, CondnetError *error) {
  Team *team = &evaluator->team;
  double sums[2] = {(double)evaluator->frame.count, evaluator->team_particles < 0};
  cn_ranks_reduce(&team->ranks, REDUCE_SUM, sums, 2);
  const double particles = sums[0] / team->ranks.count;
  if (evaluator->pipelines && sums[1] == 0 && particles <= 2 * evaluator->team_particles &&
      evaluator->team_particles <= 2 * particles) {
    return CONDNET_OK;
  }
  evaluator->team_particles = particles;
  const int threads = cn_team_threads_agreed(
      &team->ranks,
      evaluator->wants_threads ? CN_MAX_THREADS : particles / (double)evaluator->particles_a_thread,
      evaluator->most_threads);
  if (evaluator->pipelines && threads == team->threads) {
    return CONDNET_OK;
  }
  disband(evaluator);
  CN_TRY(cn_team_form(team, threads, error));
  evaluator->pipelines = calloc((size_t)threads, sizeof *evaluator->pipelines);
  const CondnetStatus status = cn_ranks_agree(
      &team->ranks,
      evaluator->pipelines ? CONDNET_OK : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory"),
      error);
  if (status != CONDNET_OK) {
    disband(evaluator);
  }
  return status;
}

CondnetStatus cn_frame_check(const CondnetFrame *frame, CondnetError *error) {
  if (!frame || frame->size != sizeof *frame) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "the frame did not start from CONDNET_FRAME_INIT, or from that of another "
                   "release: build again with the condnet.h of " CONDNET_VERSION);
  }
  if (frame->dim != 2 && frame->dim != 3) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "the frame's dim is %d, not 2 or 3", frame->dim);
  }
  return CONDNET_OK;
}

CondnetStatus cn_frame_accept(const CondnetFrame *frame, CondnetFrame *copy, CondnetError *error) {
  *copy = frame && frame->size == sizeof *frame ? *frame : (CondnetFrame){0};
  return cn_frame_check(frame, error);
}

static CondnetResult blank_result(const CondnetEvaluator *evaluator) {
  CondnetResult result = cn_result_unknown(&evaluator->options, &evaluator->frame);
  cn_result_blank(&result);
  return result;
}

static CondnetStatus accept_frame(CondnetEvaluator *evaluator, const CondnetFrame *frame,
                                  CondnetError *error) {
  CN_TRY(cn_frame_accept(frame, &evaluator->frame, error));
  CN_TRY(cn_options_check(&evaluator->options, frame->dim, error));
  return cn_strain_apply(&evaluator->strained, &evaluator->options, &evaluator->frame, error);
}

CondnetStatus cn_evaluator_accept(CondnetEvaluator *evaluator, const CondnetFrame *frame,
                                  CondnetError *error) {
  return cn_ranks_agree(&evaluator->team.ranks, accept_frame(evaluator, frame, error), error);
}

static void conduct(Part *part, Pipeline *pipeline, void *context, CondnetResult *result) {
  (void)context;
  cn_conductivity_find(part, &pipeline->conductivity, &pipeline->scene, result);
}

static void evaluate(Part *part, void *context) {
  CondnetEvaluator *evaluator = context;
  const CondnetOptions *options = &evaluator->options;
  const CondnetFrame *frame = &evaluator->frame;
  Pipeline *pipeline = &evaluator->pipelines[part->thread];
  CondnetResult result = blank_result(evaluator);
  part->warning_count = 0;
  pipeline->history = evaluator->history;
  pipeline->is_short_handed = evaluator->may_grow && !evaluator->wants_threads;
  const RunEnd end = cn_pipeline_analyse(part, pipeline, options, frame, conduct, NULL, &result);
  if (end != RUN_DONE) {
    if (part->thread == 0) {
      evaluator->end = end;
    }
    return;
  }
  cn_shares_measure(part, pipeline, &result);
  SolvedFrame solved_frame = cn_pipeline_solved_frame(pipeline, &result);
  solved_frame.is_start = !evaluator->history.has_started;
  cn_check_few_contacts(part, &solved_frame, &pipeline->conductivity.potentials);
  const double decays = cn_defaults_seek_gap(options, frame)
                            ? cn_gap_needed(part, pipeline, options, &result, evaluator->decays)
                            : evaluator->decays;
  if (part->thread == 0) {
    evaluator->result = result;
    evaluator->next_decays = decays;
  }
}

/* A law that finds its own gap runs until that is wide enough. */
static CondnetStatus run_and_widen(CondnetEvaluator *evaluator, CondnetError *error) {
  CondnetOptions *options = &evaluator->options;
  do {
    evaluator->decays = evaluator->next_decays;
    CN_TRY(cn_defaults_resolve(options, &evaluator->frame, &evaluator->team.ranks,
                               evaluator->decays, error));
    CondnetError cause = {""};
    const CondnetStatus status = cn_team_run(&evaluator->team, evaluate, evaluator, &cause);
    if (status == CONDNET_ERROR_LIMIT && cn_defaults_seek_gap(options, &evaluator->frame)) {
      return cn_fail(error, status,
                     "law %s needs a gap of %.3g, unless `gap G` gives a narrower one. With it, %s",
                     options->law->name, options->gap, cause.message);
    }
    if (status != CONDNET_OK) {
      return cn_fail(error, status, "%s", cause.message);
    }
  } while (evaluator->next_decays > evaluator->decays);
  return CONDNET_OK;
}

/* The gap that an earlier frame needed may take this one past a limit. */
static CondnetStatus run_with_defaults(CondnetEvaluator *evaluator, CondnetError *error) {
  if (evaluator->next_decays > CN_FIRST_DECAYS) {
    if (run_and_widen(evaluator, error) == CONDNET_OK) {
      return CONDNET_OK;
    }
    cn_evaluator_reset_pipelines(evaluator);
    evaluator->next_decays = CN_FIRST_DECAYS;
  }
  return run_and_widen(evaluator, error);
}

static CondnetStatus run_with_team(CondnetEvaluator *evaluator, CondnetError *error) {
  CN_TRY(cn_evaluator_form_team(evaluator, error));
  evaluator->may_grow = evaluator->options.medium == MEDIUM_CONTINUUM &&
                        cn_team_threads_agreed(&evaluator->team.ranks, CN_MAX_THREADS,
                                               evaluator->most_threads) > evaluator->team.threads;
  CN_TRY(run_with_defaults(evaluator, error));
  if (evaluator->end == RUN_WANTS_THREADS) {
    evaluator->end = RUN_DONE;
    evaluator->wants_threads = true;
    evaluator->team_particles = -1;
    CN_TRY(cn_evaluator_form_team(evaluator, error));
    CN_TRY(run_with_defaults(evaluator, error));
  }
  return evaluator->end == RUN_BREAKS_SERIES
             ? cn_model_check_series(&evaluator->pipelines->scene, evaluator->history.model, error)
             : CONDNET_OK;
}

static void add_remarks(CondnetEvaluator *evaluator) {
  const Team *team = &evaluator->team;
  CondnetResult *result = &evaluator->result;
  double traffic[2] = {(double)team->messages, (double)team->bytes};
  cn_ranks_reduce(&team->ranks, REDUCE_SUM, traffic, 2);
  result->messages = (int64_t)traffic[0];
  result->message_bytes = (int64_t)traffic[1];
  cn_remarks_collect(evaluator);
}

CondnetStatus condnet_evaluator_run(CondnetEvaluator *evaluator, const CondnetFrame *frame,
                                    const CondnetResult **result, CondnetError *error) {
  CondnetError own = {""};
  evaluator->end = RUN_DONE;
  CondnetStatus status = cn_evaluator_accept(evaluator, frame, &own);
  status = status == CONDNET_OK ? run_with_team(evaluator, &own) : status;
  if (result) {
    *result = &evaluator->result;
  }
  if (status != CONDNET_OK) {
    cn_evaluator_reset_pipelines(evaluator);
    evaluator->next_decays = CN_FIRST_DECAYS;
    evaluator->result = blank_result(evaluator);
    return cn_fail(error, status, "%s", own.message);
  }
  evaluator->solved = true;
  evaluator->history = evaluator->pipelines->history;
  add_remarks(evaluator);
  return CONDNET_OK;
}

const CondnetResult *condnet_evaluator_skip(CondnetEvaluator *evaluator,
                                            const CondnetFrame *frame) {
  cn_frame_accept(frame, &evaluator->frame, NULL);
  evaluator->end = RUN_DONE;
  cn_evaluator_reset_pipelines(evaluator);
  evaluator->result = blank_result(evaluator);
  return &evaluator->result;
}

static void describe(Part *part, void *context) {
  CondnetEvaluator *evaluator = context;
  Pipeline *pipeline = &evaluator->pipelines[part->thread];
  Detail *detail = &evaluator->detail;
  cn_arena_release(&part->arena, LIFE_DETAIL);
  const Vec4 field = detail->field;
  const unsigned shown = (field[0] != 0) | (field[1] != 0) << 1 | (field[2] != 0) << 2;
  cn_conductivity_complete(part, &pipeline->conductivity, &pipeline->scene,
                           detail->flags & CONDNET_DETAIL_ACCURATE ? shown : 0);
  cn_detail_particles(part, pipeline, detail);
  if (detail->flags & CONDNET_DETAIL_CONTACTS) {
    cn_detail_contacts(part, pipeline, detail);
  }
}

/* Under a voltage the second terminal is at 0. */
static void choose_field(const CondnetOptions *options, const Region *region, Detail *detail) {
  const Vec4 along_axis = cn_lane_mask(1U << options->plate_axis);
  if (options->voltage_given) {
    const double strength = (region->reversed ? -0.5 : 0.5) * region->voltage / region->half_length;
    detail->field = strength * along_axis;
    detail->potential_at_origin =
        strength * cn_region_to_terminal(region, (Vec4){0}, !region->reversed);
  } else if (cn_has_terminals(options->boundary) && !options->field_given) {
    detail->field = along_axis;
  } else {
    detail->field = (Vec4){options->field[0], options->field[1], options->field[2], 0};
  }
}

static CondnetStatus find_detail(CondnetEvaluator *evaluator, Detail wanted,
                                 const CondnetContacts **contacts, CondnetError *error) {
  if (!evaluator->solved) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "there is no detail without a successful run");
  }
  evaluator->detail = wanted;
  evaluator->detail.particles.count = evaluator->frame.count;
  choose_field(&evaluator->options, &evaluator->pipelines->conductivity.region, &evaluator->detail);
  const CondnetStatus status = cn_team_run(&evaluator->team, describe, evaluator, error);
  if (status != CONDNET_OK) {
    cn_evaluator_reset_pipelines(evaluator);
    return status;
  }
  if (contacts) {
    *contacts = &evaluator->detail.contacts;
  }
  return CONDNET_OK;
}

CondnetStatus condnet_evaluator_detail(CondnetEvaluator *evaluator, int detail,
                                       const CondnetParticles **particles,
                                       const CondnetContacts **contacts, CondnetError *error) {
  CN_TRY(find_detail(evaluator, (Detail){.flags = detail}, contacts, error));
  if (particles) {
    *particles = &evaluator->detail.particles;
  }
  return CONDNET_OK;
}

CondnetStatus condnet_evaluator_rows(CondnetEvaluator *evaluator, int detail, const int *row_of,
                                     double *rows, const CondnetContacts **contacts,
                                     CondnetError *error) {
  Detail wanted = {.flags = detail, .is_in_rows = true, .row_of = row_of};
  wanted.rows = rows;
  return find_detail(evaluator, wanted, contacts, error);
}

size_t condnet_evaluator_memory(const CondnetEvaluator *evaluator, size_t *peak) {
  const Team *team = &evaluator->team;
  const size_t fixed = sizeof *evaluator + team->threads * (sizeof(Part) + sizeof(Pipeline));
  size_t now = fixed + 3 * sizeof(double) * (size_t)evaluator->strained.room;
  size_t most = now;
  for (int thread = 0; thread < team->threads; thread++) {
    now += team->parts[thread].arena.bytes + team->parts[thread].arena.foreign;
    most += team->parts[thread].arena.peak;
  }
  if (peak) {
    *peak = most;
  }
  return now;
}
