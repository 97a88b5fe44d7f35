#include "analyses/electrode/electrode.h"

#include "analyses/conductivity/conductivity.h"
#include "models/census/census.h"

/* The scene with only the particles of one role conducting. */
static Scene scene_of_role(Part *part, const Scene *scene, const CondnetOptions *options,
                           const uint8_t *roles, unsigned role) {
  const Particles *all = scene->particles;
  Particles *particles = CN_TAKE(part, LIFE_FRAME, 1, Particles);
  *particles = *all;
  particles->scale = CN_TAKE(part, LIFE_FRAME, all->count + all->ghost_count, double);
  for (LocalIndex i = 0; i < all->count; i++) {
    particles->scale[i] = !(roles[i] & role) ? 0 : all->scale ? all->scale[i] : 1;
  }
  cn_halo_update(part, &all->halo, particles->scale, all->count, sizeof(double));
  Scene of_role = *scene;
  of_role.particles = particles;
  of_role.options = options;
  of_role.verdict = cn_network_judge(part, &of_role, PRECEDENT_NONE);
  return of_role;
}

/* A model that converges builds its circuits only as it is solved. */
static const Circuit *finish(Part *part, const Build *build) {
  return build->model->refine ? NULL : cn_model_finish(part, build);
}

static void conduct(Part *part, Conductivity *conductivity, const Build *build,
                    const Circuit *circuit, CondnetResult *result, double along[3]) {
  if (circuit) {
    cn_conductivity_measure(part, conductivity, build->scene, circuit, result);
  } else {
    cn_conductivity_refine(part, conductivity, build->scene, build->model, result);
  }
  for (int k = 0; k < 3; k++) {
    along[k] = result->spans[k] ? result->K[k] : 0;
  }
}

ElectrodeAnswer cn_electrode_analyse(Part *part, Conductivity *conductivity, const Scene *scene,
                                     const ElectrodeQuestion *question, CondnetResult *result) {
  if (scene->particles->shape) {
    cn_raise(part, CONDNET_ERROR_USAGE,
             "an electrode's volumes and areas are measured for spheres only, and these are "
             "ellipsoids or "
             "fibres. `condnet analyze --law continuum 0 1` gives their porosity over tortuosity");
  }
  const int axis = question->axis;
  uint8_t *roles = CN_TAKE(part, LIFE_FRAME, scene->particles->count, uint8_t);
  cn_particles_receive(part, scene->particles, question->roles, roles, sizeof *roles);
  const Scene electrons = scene_of_role(part, scene, question->of_electrons, roles, CN_CONDUCTOR);
  const Scene ions = scene_of_role(part, scene, scene->options, roles, CN_ELECTROLYTE);
  Scene shared = *scene;
  shared.verdict.dust = cn_min(electrons.verdict.dust, ions.verdict.dust);

  Diagram diagram = {part, &shared, .visitors = NULL};
  Grains grains;
  const Build for_electrons =
      cn_model_begin(part, &electrons, cn_model_choose(part, &electrons), &diagram);
  const Build for_ions = cn_model_begin(part, &ions, cn_model_choose(part, &ions), &diagram);
  cn_grains_subscribe(&grains, &diagram);
  cn_diagram_cut(&diagram);
  const Circuit *of_electrons = finish(part, &for_electrons);
  const Circuit *of_ions = finish(part, &for_ions);
  cn_grains_finish(part, &grains, axis);
  cn_arena_release(&part->arena, LIFE_SCRATCH);

  ElectrodeAnswer answer;
  conduct(part, conductivity, &for_electrons, of_electrons, result, answer.electrons);
  conduct(part, conductivity, &for_ions, of_ions, result, answer.ions);
  const unsigned networks = (answer.electrons[axis] > 0 ? CN_CONDUCTOR : 0) |
                            (answer.ions[axis] > 0 ? CN_ELECTROLYTE : 0);
  answer.composition = cn_composition_measure(
      part, &grains, (ElectrodeRoles){roles, networks, question->is_solid_state});
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  return answer;
}
