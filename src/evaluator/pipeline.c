#include "evaluator/pipeline.h"

#include "analyses/conductivity/conductivity.h"
#include "checks/checks.h"
#include "circuit/boundary/boundary.h"
#include "geometry/diagram/polyhedron.h"
#include "models/model.h"

/* Returns what to say of the sample; see CondnetResult. */
static const char *set_scene(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                             const CondnetFrame *frame) {
  const History *history = &pipeline->history;
  const bool is_start = !history->has_started;
  Layout *layout = &pipeline->layout;
  part->warning_count = 0;
  cn_layout_update(part, layout, options, frame, &history->bed, is_start, &pipeline->conductivity);
  if (layout->age == 0) {
    pipeline->check_cache = (CheckCache){0};
  }
  pipeline->window = cn_region_place(part, options, frame, &layout->box, &layout->particles);
  pipeline->scene = (Scene){.options = options,
                            .frame = frame,
                            .box = &layout->box,
                            .particles = &layout->particles,
                            .contacts = &layout->contacts,
                            .bonds = &layout->bonds,
                            .window = &pipeline->window,
                            .is_steady = layout->is_steady,
                            .polyhedron = &pipeline->polyhedron};
  const bool has_section = cn_section_fit(part, &pipeline->scene, is_start, &pipeline->window);
  pipeline->scene.verdict = cn_network_judge(part, &pipeline->scene, history->precedent);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  return has_section ? "a bed with a cross-section of its own; `section AREA` gives another"
                     : cn_bed_describe(&history->bed);
}

SolvedFrame cn_pipeline_solved_frame(const Pipeline *pipeline, const CondnetOptions *options,
                                     const CondnetFrame *frame, const CondnetResult *result) {
  const Layout *layout = &pipeline->layout;
  const Conductivity *solved = &pipeline->conductivity;
  return (SolvedFrame){.scene = &pipeline->scene,
                       .options = options,
                       .frame = frame,
                       .share_first = layout->share_first,
                       .is_start = !pipeline->history.has_started,
                       .skin = layout->skin,
                       .age = layout->age,
                       .box = &layout->box,
                       .particles = &layout->particles,
                       .neighbors = &layout->neighbors,
                       .contacts = &layout->contacts,
                       .circuit = solved->circuit,
                       .region = &solved->region,
                       .topology = &solved->topology,
                       .result = result,
                       .coincident_pairs = solved->fabric.moments.coincident_ends / 2};
}

/* The contacts alone show whether there is a bed, which spares a grid of the void round it. */
static void scout(Part *part, Pipeline *pipeline, CondnetResult *result) {
  Circuit *contacts = CN_TAKE(part, LIFE_FRAME, 1, Circuit);
  *contacts = cn_circuit_of_contacts(part, &pipeline->scene);
  contacts->is_transient = true;
  cn_conductivity_measure(part, &pipeline->conductivity, &pipeline->scene, contacts, result);
}

void cn_pipeline_set_scene(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                           const CondnetFrame *frame) {
  History *history = &pipeline->history;
  set_scene(part, pipeline, options, frame);
  if (history->has_started || cn_reduce_one(part, REDUCE_SUM, (double)frame->count) == 0) {
    return;
  }
  CondnetResult result = cn_result_unknown(options, frame);
  scout(part, pipeline, &result);
  const SolvedFrame solved = cn_pipeline_solved_frame(pipeline, options, frame, &result);
  cn_checks_of_input(part, &solved, &pipeline->check_cache);
  history->has_started = true;
  history->precedent = PRECEDENT_NETWORK;
}

bool cn_pipeline_analyse(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                         const CondnetFrame *frame, Analysis *analysis, void *context,
                         CondnetResult *result) {
  BedSearch search = cn_bed_search_begin(&pipeline->history, frame);
  for (;;) {
    result->sample = set_scene(part, pipeline, options, frame);
    if (pipeline->scene.verdict.objection) {
      scout(part, pipeline, result);
    } else {
      analysis(part, pipeline, context, result);
    }
    const SolvedFrame solved = cn_pipeline_solved_frame(pipeline, options, frame, result);
    if (!cn_bed_search_revise(part, &search, &solved, &pipeline->check_cache)) {
      break;
    }
    cn_conductivity_forget(part, &pipeline->conductivity);
  }
  if (pipeline->scene.verdict.objection) {
    if (pipeline->stops_at_grid) {
      return false;
    }
    analysis(part, pipeline, context, result);
  }
  const SolvedFrame solved = cn_pipeline_solved_frame(pipeline, options, frame, result);
  cn_checks_run(part, &solved, &pipeline->check_cache);
  cn_history_enter_method(part, &pipeline->history, &pipeline->scene, result);
  cn_bed_search_end(part, &search, result);
  return true;
}

static void conduct(Part *part, Pipeline *pipeline, void *context, CondnetResult *result) {
  (void)context;
  const Scene *scene = &pipeline->scene;
  const Model *model = cn_model_choose(part, scene);
  if (model->refine) {
    cn_conductivity_refine(part, &pipeline->conductivity, scene, model, result);
  } else {
    cn_conductivity_measure(part, &pipeline->conductivity, scene,
                            cn_model_build(part, scene, model), result);
  }
}

bool cn_pipeline_run(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                     const CondnetFrame *frame, CondnetResult *result) {
  if (!cn_pipeline_analyse(part, pipeline, options, frame, conduct, NULL, result)) {
    return false;
  }
  cn_shares_measure(part, pipeline, result);
  return true;
}

void cn_pipeline_reset(Part *part, Pipeline *pipeline) {
  cn_cache_release(part, &pipeline->conductivity.solver.cache);
  cn_polyhedron_destroy(pipeline->polyhedron);
  const size_t peak = part->arena.peak;
  cn_arena_destroy(&part->arena);
  part->arena.peak = peak;
  *pipeline = (Pipeline){0};
}
