#include "analyses/electrode/electrode.h"

#include "models/grid/binder/binder.h"
#include "models/model.h"

/* The scene of the electrons or of the ions. */
typedef struct Carrier {
  Scene scene;
  Particles particles;
  CondnetOptions options;
  Build build;                      /* without a scene if it does not share the diagram */
  const Circuit *circuit;           /* NULL until it is built */
  double energy[CN_MOST_BLOCKS][3]; /* K times the volume */
  double grid_error;
  bool spans;
} Carrier;

/* The particles of one role conduct, and the beads of binder by `of_binder`. */
static Carrier *make_carrier(Part *part, const Scene *scene, const CondnetOptions *options,
                             const Roles *roles, unsigned role, double of_binder) {
  const Particles *all = scene->particles;
  Carrier *carrier = CN_ZEROED(part, LIFE_FRAME, 1, Carrier);
  carrier->scene = *scene;
  carrier->particles = *all;
  carrier->options = *options;
  carrier->scene.particles = &carrier->particles;
  carrier->scene.options = &carrier->options;
  carrier->scene.model = NULL;
  double *scale = CN_TAKE(part, LIFE_FRAME, all->count + all->ghost_count, double);
  for (LocalIndex i = 0; i < all->count; i++) {
    scale[i] = roles[i].sum & CN_BINDER ? of_binder
               : !(roles[i].sum & role) ? 0
               : all->scale             ? all->scale[i]
                                        : 1;
  }
  cn_halo_update(part, &all->halo, scale, all->count, sizeof *scale);
  carrier->particles.scale = scale;
  return carrier;
}

static void choose_model(Part *part, Carrier *carrier, const ElectrodeQuestion *question, int c) {
  const Model *precedent = question->precedent[c];
  cn_model_choose(part, &carrier->scene, precedent);
  CondnetError error;
  const CondnetStatus status = cn_model_check_series(&carrier->scene, precedent, &error);
  if (status != CONDNET_OK && !question->only_chooses) {
    cn_raise(part, status, "%s", error.message);
  }
}

/* A face that is held at the applied potential forces a current through each resolved solid that it
 * cuts, even one that touches nothing. To this depth, the power says nothing of the material. */
static double depth_of_sections(const Scene *scene, const Circuit *circuit) {
  const Window *window = &scene->window->window;
  const bool has_sections =
      circuit->grid && scene->options->fluid == 0 && scene->window->rule != BOUNDARY_PLATES;
  double depth = has_sections ? circuit->grid->grain : 0;
  for (int k = 0; k < 3; k++) {
    if (window->bounded[k]) {
      depth = cn_min(depth, (window->hi[k] - window->lo[k]) / scene->box->stretch[k] / 4);
    }
  }
  return depth;
}

static bool is_near_held_face(const Scene *scene, Vec4 point, double depth) {
  const Window *window = &scene->window->window;
  const Vec4 place = cn_box_axes(scene->box, point);
  bool is_near = false;
  for (int k = 0; k < 3; k++) {
    is_near |= window->bounded[k] && cn_min(place[k] - window->lo[k], window->hi[k] - place[k]) <
                                         depth * scene->box->stretch[k];
  }
  return is_near;
}

/* Collective. The power of each unit field in each block. Half of a branch's is at each end. */
static void find_powers(Part *part, const Scene *scene, const Conductivity *solved,
                        const SampleBlocks *blocks, Vec4 power[CN_MOST_BLOCKS]) {
  const Potentials *potentials = &solved->potentials;
  const Network *network = &solved->subnetwork.network;
  const LocalIndex count = network->graph.count;
  Vec4 *of_node = CN_ZEROED(part, LIFE_SCRATCH, count + network->graph.ghost_count, Vec4);
  for (LocalIndex k = 0; k < network->branches.count; k++) {
    const Pair pair = network->branches.pair[k];
    const Vec4 drop = cn_branch(&network->branches, potentials->p, network->shift, k);
    of_node[pair.first] += network->branches.g[k] / 2 * drop * drop;
    of_node[pair.second] += network->branches.g[k] / 2 * drop * drop;
  }
  for (LocalIndex k = 0; k < network->boundary_count; k++) {
    const BoundaryBranch *edge = &network->boundary_branch[k];
    const Vec4 drop = edge->applied - potentials->p[edge->node];
    of_node[edge->node] += edge->g * drop * drop;
  }
  const double depth = depth_of_sections(scene, solved->circuit);
  for (LocalIndex v = 0; v < count; v++) {
    const Vec4 node = solved->region.nodes->sphere[cn_subnetwork_node(&solved->subnetwork, v)];
    if (depth > 0 && is_near_held_face(scene, node, depth)) {
      continue;
    }
    power[cn_block_at(blocks, cn_blocks_place(blocks, node))] +=
        of_node[v] * cn_lane_mask(potentials->fields[v] & 7U);
  }
  cn_give(part, of_node);
  cn_reduce(part, REDUCE_SUM, (double *)power, 4 * CN_MOST_BLOCKS);
}

/* Along some axes, as bits. A block has the share of K that it has of the power. */
static void measure(Part *part, Conductivity *conductivity, const Coating *coating, unsigned axes,
                    Carrier *carrier, CondnetResult *result) {
  const Scene *scene = &carrier->scene;
  if (carrier->circuit) {
    cn_conductivity_measure(part, conductivity, scene, carrier->circuit, result);
  } else if (scene->model->refine) { /* the next grid is the other carrier's */
    cn_conductivity_refine(part, conductivity, scene, false, result);
  } else {
    cn_conductivity_find(part, conductivity, scene, result);
  }
  carrier->grid_error = fmax(carrier->grid_error, result->grid_error);
  const SampleBlocks blocks = cn_blocks_of(scene->box, coating, scene->window);
  Vec4 power[CN_MOST_BLOCKS] = {{0}};
  find_powers(part, scene, conductivity, &blocks, power);
  Vec4 total = {0};
  for (int b = 0; b < blocks.count; b++) {
    total += power[b];
  }
  for (int k = 0; k < 3; k++) {
    const double energy = result->spans[k] ? result->K[k] * coating->window.volume : 0;
    for (int b = 0; b < blocks.count && axes >> k & 1; b++) {
      carrier->energy[b][k] = energy * (total[k] > 0 ? power[b][k] / total[k] : 1.0 / blocks.count);
    }
  }
  if (axes >> coating->axis & 1) {
    carrier->spans = result->spans[coating->axis] && result->K[coating->axis] > 0;
  }
}

/* A thin coating has no bulk, and the power in the sections can be many times its own. So it
 * is measured in its plane with surfaces that insulate, and then between plates. */
static void conduct(Part *part, Conductivity *conductivity, const Coating *coating,
                    Carrier *carrier, CondnetResult *result) {
  Scene *scene = &carrier->scene;
  const int axis = coating->axis;
  if (!scene->model->refine || !(coating->is_thin || cn_window_is_thin(part, scene, axis))) {
    measure(part, conductivity, coating, 7, carrier, result);
    return;
  }
  const Region across = cn_region_with_plates(scene->box, scene->window, axis);
  Region *window = CN_TAKE(part, LIFE_FRAME, 1, Region);
  scene->window = window;
  *window = cn_region_insulated(&coating->window, axis);
  measure(part, conductivity, coating, 7 & ~(1U << axis), carrier, result);
  *window = across;
  measure(part, conductivity, coating, 1U << axis, carrier, result);
}

/* The networks that have the scene's window share the cut. */
static void cut_diagram(Part *part, const Scene *scene, const Coating *coating, Grains *grains,
                        Carrier *const carrier[2]) {
  Diagram diagram = {part, scene, .visitors = NULL};
  for (int c = 0; c < 2; c++) {
    const Model *model = carrier[c]->scene.model;
    if (model && model->subscribe && carrier[c]->scene.window == scene->window) {
      carrier[c]->build = cn_model_begin(part, &carrier[c]->scene, &diagram);
    }
  }
  cn_grains_subscribe(grains, &diagram);
  cn_diagram_cut(&diagram);
  cn_grains_finish(part, grains, coating);
  for (int c = 0; c < 2; c++) {
    carrier[c]->circuit =
        carrier[c]->build.scene ? cn_model_finish(part, &carrier[c]->build) : NULL;
  }
  cn_arena_release(&part->arena, LIFE_SCRATCH);
}

/* A carrier that the binder does not affect goes without. */
static void give_bridges(const ElectrodeQuestion *question, double fraction, Carrier *electrons,
                         Carrier *ions) {
  electrons->options.binder_fraction = question->binder.conductivity > 0 ? fraction : 0;
  electrons->options.binder_conductivity = question->binder.conductivity;
  ions->options.binder_fraction = question->is_solid_state ? 0 : fraction;
  ions->options.binder_conductivity = question->binder.efficiency;
}

/* Collective. The share of each particle's free surface that the last grid's binder covers. */
static const double *find_cover(Part *part, const Conductivity *solved, const Scene *scene) {
  const Grid *grid = solved->circuit->grid;
  return cn_binder_cover(part, scene, &grid->lattice, grid->ball);
}

/* Collective. Whether a cluster of the last grid that spans the axis reaches each particle; -1 for
 * one that has no node, as when it is outside that window. */
static int8_t *find_wiring(Part *part, const Conductivity *solved, int axis) {
  const Circuit *circuit = solved->circuit;
  const Topology *topology = &solved->topology;
  Vec4 *of_node = CN_TAKE(part, LIFE_SCRATCH, circuit->nodes.count, Vec4);
  for (LocalIndex v = 0; v < circuit->nodes.count; v++) {
    const Cluster *cluster =
        topology->cluster[v] >= 0 ? &topology->clusters[topology->cluster[v]] : NULL;
    of_node[v] = (Vec4){1, cluster && cluster->fields >> axis & 1};
  }
  const Vec4 *sum = cn_circuit_gather(part, circuit, of_node, (Vec4){0});
  int8_t *wiring = CN_TAKE(part, LIFE_FRAME, circuit->particles->count, int8_t);
  for (LocalIndex i = 0; i < circuit->particles->count; i++) {
    wiring[i] = (int8_t)(sum[i][0] > 0 ? sum[i][1] > 0 : -1);
  }
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  return wiring;
}

static const bool *list_wired(Part *part, LocalIndex count, const int8_t *wiring,
                              const double *covered) {
  bool *is_wired = CN_TAKE(part, LIFE_SCRATCH, count, bool);
  for (LocalIndex i = 0; i < count; i++) {
    is_wired[i] = wiring[i] < 0 ? covered[i] > 0 : wiring[i];
  }
  return is_wired;
}

/* Collective. Solves both, and adds to `makeup` what that shows. */
static void conduct_both(Part *part, Conductivity *conductivity, const Coating *coating,
                         Carrier *electrons, Carrier *ions, ElectrodeRoles *makeup,
                         CondnetResult *result) {
  const bool has_bridges = ions->options.binder_fraction > 0;
  const int8_t *wiring = NULL;
  if (electrons->scene.model) {
    conduct(part, conductivity, coating, electrons, result);
    if (electrons->options.binder_fraction > 0) {
      wiring = electrons->spans ? find_wiring(part, conductivity, coating->axis) : NULL;
      makeup->covered = has_bridges ? NULL : find_cover(part, conductivity, &electrons->scene);
    }
  }
  conduct(part, conductivity, coating, ions, result);
  makeup->covered = has_bridges ? find_cover(part, conductivity, &ions->scene) : makeup->covered;
  makeup->is_wired =
      wiring ? list_wired(part, ions->particles.count, wiring, makeup->covered) : NULL;
  makeup->networks = (electrons->spans ? CN_CONDUCTOR : 0) | (ions->spans ? CN_ELECTROLYTE : 0);
}

void cn_electrode_analyse(Part *part, Conductivity *conductivity, const Scene *scene,
                          const ElectrodeQuestion *question, ElectrodeAnswer *answer,
                          CondnetResult *result) {
  const Binder *binder = &question->binder;
  Roles *roles = CN_TAKE(part, LIFE_FRAME, scene->particles->count, Roles);
  cn_particles_receive(part, scene->particles, question->roles, roles, sizeof *roles);
  Coating *coating = CN_TAKE(part, LIFE_FRAME, 1, Coating);
  *coating = cn_coating_find(part, scene, question->axis);
  Scene whole = *scene;
  whole.window = &coating->window;
  whole.verdict.dust = 0;
  Carrier *electrons =
      make_carrier(part, &whole, question->of_electrons, roles, CN_CONDUCTOR, binder->conductivity);
  Carrier *ions =
      make_carrier(part, &whole, scene->options, roles, CN_ELECTROLYTE, binder->efficiency);
  if (coating->is_thin) {
    electrons->options.grid_reason = ions->options.grid_reason = "the coating is thin";
    electrons->scene.window = &coating->of_solids;
    ions->scene.window = question->is_solid_state ? &coating->of_solids : whole.window;
  }

  answer->bridges = cn_max(binder->fraction, binder->per_active); /* for now, only whether */
  give_bridges(question, answer->bridges, electrons, ions);
  if (!question->skips_electrons) {
    choose_model(part, electrons, question, 0);
  }
  choose_model(part, ions, question, 1);
  answer->model[0] = electrons->scene.model;
  answer->model[1] = ions->scene.model;
  if (question->only_chooses) {
    return;
  }

  Grains grains;
  cut_diagram(part, &whole, coating, &grains, (Carrier *[]){electrons, ions});
  ElectrodeRoles makeup = {roles, 0, question->is_solid_state, .binder_porosity = binder->porosity};
  if (binder->per_active > 0) {
    cn_composition_measure(part, &grains, coating, makeup, &answer->composition);
    const BlockSums bare = cn_composition_without(&answer->composition, -1);
    answer->bridges = binder->per_active * bare.active.volume[0] / bare.volume;
    give_bridges(question, answer->bridges, electrons, ions);
  }
  conduct_both(part, conductivity, coating, electrons, ions, &makeup, result);
  answer->is_thin = coating->is_thin;
  answer->grid_error[0] = electrons->grid_error;
  answer->grid_error[1] = ions->grid_error;
  cn_composition_measure(part, &grains, coating, makeup, &answer->composition);
  for (int b = 0; b < CN_MOST_BLOCKS; b++) {
    for (int k = 0; k < 3; k++) {
      answer->composition.totals.block[b].electrons[k] = electrons->energy[b][k];
      answer->composition.totals.block[b].ions[k] = ions->energy[b][k];
    }
  }
  cn_arena_release(&part->arena, LIFE_SCRATCH);
}
