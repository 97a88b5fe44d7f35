#include "electrode/composition.h"

#include "electrode/grains.h"
#include "electrode/settings.h"
#include "evaluator/evaluator.h"

/* What a grain's necks lead to. */
typedef struct Surroundings {
  bool has_electrons;
  double electrolyte, live_electrolyte; /* areas: with any, and with its network */
} Surroundings;

static Surroundings *find_surroundings(Part *part, const Grains *grains) {
  Surroundings *around = CN_ZEROED(part, LIFE_SCRATCH, grains->count, Surroundings);
  for (int p = 0; p < grains->parts; p++) {
    const Neck *neck = grains->necks[p].items;
    for (LocalIndex k = 0; k < grains->necks[p].count; k++) {
      Surroundings *own = &around[neck[k].grain[0]];
      const Grain *other = &grains->grain[neck[k].grain[1]];
      own->has_electrons |= (other->in_network & CN_CONDUCTOR) != 0;
      own->electrolyte += other->roles & CN_ELECTROLYTE ? neck[k].area : 0;
      own->live_electrolyte += other->in_network & CN_ELECTROLYTE ? neck[k].area : 0;
    }
  }
  return around;
}

static void add_active(const Grain *grain, Surroundings around, bool is_solid_state,
                       Composition *sum) {
  const double r = grain->radius;
  sum->has_idle_active |= !(grain->roles & CN_CONDUCTOR);
  sum->active += grain->cell.solid;
  sum->radii[0] += r * r;
  sum->radii[1] += r * r * r;
  sum->radii[2] += r * r * r * r;
  sum->shared_surface += is_solid_state ? around.electrolyte : grain->cell.surface;
  const bool has_electrons = around.has_electrons || grain->in_network & CN_CONDUCTOR;
  if (has_electrons && (!is_solid_state || around.live_electrolyte > 0)) {
    sum->connected += grain->cell.solid;
    sum->live_surface += is_solid_state ? around.live_electrolyte : grain->cell.surface;
  }
}

static Composition add_up(Part *part, Grains *grains, Makeup makeup) {
  for (unsigned role = CN_CONDUCTOR; role <= CN_ELECTROLYTE; role *= 2) {
    if (makeup.networks & role) {
      cn_grains_mark_network(part, grains, role);
    }
  }
  const Surroundings *around = find_surroundings(part, grains);
  Composition sum = {0};
  for (int p = 0; p < grains->parts; p++) {
    sum.has_necks |= grains->necks[p].count > 0;
  }
  for (int64_t i = 0; i < grains->count; i++) {
    const Grain *grain = &grains->grain[i];
    sum.column += grain->in_column && grain->roles & CN_ACTIVE ? grain->cell.solid : 0;
    if (!grain->in_window) {
      continue;
    }
    sum.particles++;
    sum.cells += grain->cell.volume;
    sum.solid += grain->cell.solid;
    sum.free_surface += grain->cell.surface;
    sum.electrolyte += grain->roles & CN_ELECTROLYTE ? grain->cell.solid : 0;
    if (grain->roles & CN_ACTIVE) {
      add_active(grain, around[i], makeup.is_solid_state, &sum);
    }
  }
  return sum;
}

typedef struct Job {
  const Pipeline *pipelines;
  Makeup makeup;
  Grains grains;
  Composition *composition;
} Job;

static void measure(Part *part, void *context) {
  Job *job = context;
  const Pipeline *pipeline = &job->pipelines[part->thread];
  cn_grains_collect(part, pipeline, &job->grains);
  if (part->index == 0) {
    const int axis = job->makeup.axis;
    const Window *window = &pipeline->region.window;
    *job->composition = add_up(part, &job->grains, job->makeup);
    job->composition->width = (window->hi[axis] - window->lo[axis]) / pipeline->box.stretch[axis];
  }
  cn_sync(part);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
}

CondnetStatus cn_composition_measure(CondnetEvaluator *evaluator, Makeup makeup,
                                     Composition *composition, CondnetError *error) {
  Job job = {
      evaluator->pipelines, makeup, {.axis = makeup.axis, .roles = makeup.roles}, composition};
  return cn_team_run(&evaluator->team, measure, &job, error);
}
