#include "evaluator/pipeline.h"

#include <string.h>

#include "contacts/bonds.h"
#include "doubts/bed.h"
#include "network/section.h"
#include "options/law_table.h"
#include "parallel/team.h"
#include "tensors/bulk.h"
#include "tensors/continuum_moments.h"

enum { BYTES_A_PARTICLE = 600, STEADY_FRAMES = 3 };

/* A thin skin serves one frame; a thick one serves a series of close frames. */
static const double thin_skin = 0.02;
static const double thick_skin = 0.15;

/* Whether the layout still holds, in which case the particles have been moved. If not, the skin is
 * chosen for the next by how fast they drift. */
static bool follow_particles(Part *part, Pipeline *pipeline, const CondnetFrame *frame,
                             const Share *share, double gap) {
  /* A shape that turns leaves any skin at once. */
  const bool has_shapes = share->shape || pipeline->particles.shape;
  if (pipeline->frames == 0 || has_shapes ||
      (frame->has_pairs != 0) != pipeline->neighbors.listed) {
    pipeline->skin = thin_skin;
    pipeline->steady = false;
    return false;
  }
  if (!cn_particles_are_same(part, &pipeline->particles, &pipeline->box, share)) {
    pipeline->skin = pipeline->age > 0 ? thick_skin : thin_skin;
    pipeline->steady &= pipeline->age >= STEADY_FRAMES;
    return false;
  }
  const double drift = cn_particles_move(part, &pipeline->particles, &pipeline->box, share, gap);
  pipeline->age++;
  pipeline->steady = drift / pipeline->age < thick_skin / STEADY_FRAMES;
  if (drift < pipeline->skin - 1e-6) {
    return true;
  }
  pipeline->skin = drift / pipeline->age < thick_skin / 2 ? thick_skin : thin_skin;
  return false;
}

static int64_t *ids_of_nodes(const Particles *particles, LocalIndex *count) {
  *count = particles->member ? particles->bodies.count : particles->count;
  return particles->member ? particles->bodies.id : particles->id;
}

static void lay_out(Part *part, Pipeline *pipeline, const CondnetFrame *frame, Share *share,
                    double gap) {
  LocalIndex old_count = 0;
  int64_t *old_ids = ids_of_nodes(&pipeline->particles, &old_count);
  cn_pool_relabel(&part->pool, LIFE_LAYOUT, LIFE_IDLE);
  if (old_ids) {
    cn_pool_set_lifetime(old_ids, LIFE_SCRATCH);
  }
  Particles *particles = &pipeline->particles;
  *particles = cn_particles_lay_out(part, &pipeline->box, share);
  if (pipeline->memory.u) {
    LocalIndex count = 0;
    const int64_t *ids = ids_of_nodes(particles, &count);
    cn_memory_carry(part, &pipeline->memory, old_count, old_ids, count, ids);
  }
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  if (!frame->has_pairs) {
    pipeline->neighbors = cn_neighbors_search(part, &pipeline->box, particles, gap, pipeline->skin);
  }
  pipeline->listed_contacts = pipeline->listed_bonds = (Listing){.count = 0};
  pipeline->age = 0;
  pipeline->block.number = NULL;
  pipeline->settled = (Settled){0};
  pipeline->solver.cache.layout++;
}

static void find_contacts(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                          const CondnetFrame *frame) {
  if (options->contacts_compute[0] && !frame->has_pairs) {
    cn_raise(part, CONDNET_ERROR_USAGE, "contacts c_%s: the frame has no pairs",
             options->contacts_compute);
  }
  pipeline->box = cn_box_from_frame(part, options, frame);
  cn_box_open_round(&pipeline->box, &pipeline->history.bed);
  Share share = cn_share_read(part, options, frame, &pipeline->box);
  pipeline->share_first = share.first;
  if (!pipeline->history.has_started) {
    cn_share_check_types(part, options, frame, &share);
  }
  if (!follow_particles(part, pipeline, frame, &share, options->gap)) {
    lay_out(part, pipeline, frame, &share, options->gap);
  }
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  if (frame->has_pairs) {
    pipeline->neighbors = cn_neighbors_listed(part, &pipeline->box, &pipeline->particles, frame,
                                              &pipeline->listed_contacts);
  }
  if (options->bonds.count > 0) {
    pipeline->bonds = cn_bonds_find(part, options, frame, &pipeline->box, &pipeline->particles,
                                    &pipeline->neighbors, &pipeline->listed_bonds);
  }
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  pipeline->contacts =
      cn_contacts_find(part, options, &pipeline->box, &pipeline->particles, &pipeline->neighbors);
}

static void forget_potentials(Part *part, Pipeline *pipeline) {
  cn_give(part, pipeline->memory.u);
  pipeline->memory = (Memory){0};
}

/* The nodes along fibres or in a continuum are those of one frame, so no guess is carried to them
 * or from them. */
static void forget_passing_nodes(Part *part, Pipeline *pipeline) {
  if (pipeline->circuit.stations || pipeline->continuum.in_use) {
    forget_potentials(part, pipeline);
  }
}

/* The nodes are new in every frame, so no set-up of a solver is kept. */
static void fill_space(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                       const CondnetFrame *frame) {
  if (frame->has_pairs && frame->pair_conductance) {
    cn_raise(part, CONDNET_ERROR_USAGE,
             "law continuum takes no conductances from a list of contacts: it makes its own");
  }
  cn_continuum_build(part, options, &pipeline->box, &pipeline->continuum, &pipeline->circuit,
                     &pipeline->region);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  pipeline->solver.cache.layout++;
}

/* Pruning renumbers the nodes, so no set-up is kept across it. */
static void solve(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                  Subnetwork subnetwork) {
  pipeline->solver.cache.layout += subnetwork.particle || pipeline->subnetwork.particle;
  pipeline->subnetwork = subnetwork;
  pipeline->potentials =
      cn_potentials_guess(part, &pipeline->circuit.nodes, &pipeline->region, &pipeline->subnetwork,
                          &pipeline->topology, &pipeline->memory);
  cn_potentials_solve(part, &pipeline->solver, &pipeline->potentials, options, pipeline->box.dim);
  cn_memory_keep(part, &pipeline->memory, &pipeline->potentials, &pipeline->circuit.nodes,
                 &pipeline->region);
}

static Subnetwork whole_network(const Pipeline *pipeline) {
  return (Subnetwork){.network = pipeline->network, .halo = pipeline->circuit.nodes.halo};
}

static Conduction measure(Part *part, Pipeline *pipeline, const CondnetOptions *options) {
  if (pipeline->region.rule == BOUNDARY_BULK && pipeline->region.has_faces) {
    const OpenSample sample = {&pipeline->box, &pipeline->circuit.nodes, &pipeline->region,
                               &pipeline->network, &pipeline->topology};
    return cn_bulk_measure(part, &sample, options, &pipeline->solver, &pipeline->memory);
  }
  Conduction conduction = {.error = pipeline->solver.error};
  memcpy(conduction.energy, pipeline->potentials.energy, sizeof conduction.energy);
  return conduction;
}

Evidence cn_pipeline_evidence(const Pipeline *pipeline, const CondnetOptions *options,
                              const CondnetFrame *frame, const CondnetResult *result) {
  return (Evidence){.options = options,
                    .frame = frame,
                    .share_first = pipeline->share_first,
                    .is_start = !pipeline->history.has_started,
                    .skin = pipeline->skin,
                    .age = pipeline->age,
                    .box = &pipeline->box,
                    .particles = &pipeline->particles,
                    .neighbors = &pipeline->neighbors,
                    .contacts = &pipeline->contacts,
                    .circuit = &pipeline->circuit,
                    .region = &pipeline->region,
                    .topology = &pipeline->topology,
                    .result = result};
}

static Evidence evaluate(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                         const CondnetFrame *frame, CondnetResult *result) {
  part->warning_count = 0;
  cn_pool_release(&part->pool, LIFE_FRAME);
  cn_pool_trim(&part->pool);
  part->pool.expected =
      frame->count > 0 ? BYTES_A_PARTICLE * (size_t)frame->count / part->team->threads : 0;
  forget_passing_nodes(part, pipeline);
  find_contacts(part, pipeline, options, frame);

  const Box *box = &pipeline->box;
  Circuit *circuit = &pipeline->circuit;
  const Particles *nodes = &circuit->nodes;
  const Contacts *wiring = &circuit->wiring;
  const Region *region = &pipeline->region;
  *circuit = cn_circuit_build(part, options, frame, box, &pipeline->particles, &pipeline->contacts,
                              &pipeline->bonds);
  forget_passing_nodes(part, pipeline);
  pipeline->region = cn_region_mark(part, options, frame, box, circuit);
  const bool is_start = !pipeline->history.has_started;
  result->sample = cn_section_fit(part, options, box, circuit, is_start, &pipeline->region)
                       ? "a bed with a cross-section of its own; `section AREA` gives another"
                       : cn_bed_describe(&pipeline->history.bed);
  pipeline->walls = cn_walls_touch(part, options, box->dim, circuit, region);
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  if (options->law->fills_space) {
    fill_space(part, pipeline, options, frame);
  }
  pipeline->network = cn_network_build(part, circuit, region, &pipeline->walls);
  const bool keeps_block = pipeline->steady && pipeline->dense && !pipeline->continuum.in_use;
  StNumbering *block = keeps_block ? &pipeline->block : NULL;
  pipeline->topology =
      cn_topology_find(part, box, nodes, wiring, region, &pipeline->network, block);
  Moments moments =
      cn_moments_sum(part, box->dim, circuit, region, &pipeline->walls, &pipeline->topology);
  pipeline->dense = moments.backbone >= moments.sampled / 2;
  const Subnetwork subnetwork =
      !pipeline->described && !pipeline->dense && !block
          ? cn_prune(part, nodes, &wiring->images, &pipeline->network, &pipeline->topology)
          : whole_network(pipeline);
  if (pipeline->continuum.in_use) {
    moments = cn_continuum_moments(part, box->dim, &pipeline->continuum, circuit,
                                   &pipeline->topology, &moments);
  }
  cn_pool_release(&part->pool, LIFE_SCRATCH);
  pipeline->described = false;
  solve(part, pipeline, options, subnetwork);

  Conduction conduction = measure(part, pipeline, options);
  if (pipeline->continuum.in_use) {
    cn_continuum_scale(&pipeline->continuum, conduction.energy);
  }
  cn_result_fill(result, box, region, &pipeline->topology, &moments, conduction.energy);
  result->error = conduction.error;
  result->iterations = pipeline->solver.iterations;
  result->solver = cn_solver_name(&pipeline->solver);
  pipeline->frames++;
  Evidence evidence = cn_pipeline_evidence(pipeline, options, frame, result);
  evidence.coincident_pairs = moments.coincident_ends / 2;
  return evidence;
}

static Evidence evaluate_as(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                            const CondnetFrame *frame, Bed bed, CondnetResult *result) {
  pipeline->history.bed = bed;
  forget_potentials(part, pipeline);
  return evaluate(part, pipeline, options, frame, result);
}

/* A box that is deformed while the particles fill it is a piece of an endless material. */
static void follow_box(History *history, const Box *box, const CondnetResult *result) {
  bool has_changed = false;
  for (int k = 0; k < 3; k++) {
    const Vec4 change = box->cell[k] - history->cell[k];
    has_changed |= box->periodic[k] && cn_dot3(change, change) > 0;
    history->cell[k] = box->cell[k];
  }
  const bool goes_on = result->particles == history->particles &&
                       (has_changed ? result->step > history->step : result->step >= history->step);
  history->is_deformed = goes_on && (history->is_deformed || (has_changed && !history->bed.axes));
  history->step = result->step;
  history->particles = result->particles;
}

void cn_pipeline_run(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                     const CondnetFrame *frame, CondnetResult *result) {
  History *history = &pipeline->history;
  if (frame->step <= history->step) {
    history->bed = (Bed){0};
  }
  Evidence evidence = evaluate(part, pipeline, options, frame, result);
  follow_box(history, &pipeline->box, result);
  Bed bed = cn_bed_find(part, &evidence, &history->bed, &pipeline->settled);
  if (history->bed.axes & ~bed.axes) { /* only the closed box can show whether there is another */
    evidence = evaluate_as(part, pipeline, options, frame, (Bed){0}, result);
    bed = cn_bed_find(part, &evidence, &history->bed, &pipeline->settled);
  }
  const bool is_void = bed.axes && history->is_deformed;
  if (!is_void && !cn_beds_are_alike(&bed, &history->bed)) {
    evidence = evaluate_as(part, pipeline, options, frame, bed, result);
  }
  cn_doubts_raise(part, &evidence, &pipeline->settled);
  if (is_void &&
      !(result->spans[0] && result->spans[1] && (result->spans[2] || result->dim == 2))) {
    cn_warn(
        part, CONDNET_WARNING_PART_FILLED,
        "a gap has opened across the deforming box, and K is still that of the whole box: "
        "`window x|y|z LO HI` measures one part of it, and `window box` says that this is meant");
  }
  history->has_started |= result->particles > 0;
}

void cn_pipeline_complete(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                          bool accurately) {
  pipeline->described = true;
  if (pipeline->subnetwork.particle) {
    solve(part, pipeline, options, whole_network(pipeline));
  } else if (cn_potentials_of(&pipeline->solver) != &pipeline->potentials) {
    solve(part, pipeline, options, cn_subnetwork_anew(part, &pipeline->subnetwork));
    pipeline->solver.cache.layout++;
  }
  if (accurately) {
    cn_solver_refine(part, &pipeline->solver, options->tol, pipeline->region.size);
    cn_memory_keep(part, &pipeline->memory, &pipeline->potentials, &pipeline->circuit.nodes,
                   &pipeline->region);
  }
}

void cn_pipeline_reset(Part *part, Pipeline *pipeline) {
  cn_cache_release(part, &pipeline->solver.cache);
  cn_continuum_release(&pipeline->continuum);
  const size_t peak = part->pool.peak;
  cn_pool_destroy(&part->pool);
  part->pool.peak = peak;
  *pipeline = (Pipeline){0};
}
