#include "analyses/conductivity/conductivity.h"

#include <string.h>

#include "analyses/conductivity/internal.h"
#include "analyses/fabric/fabric.h"
#include "models/grid/grid.h"

void cn_conductivity_forget(Part *part, Conductivity *conductivity) {
  cn_give(part, conductivity->warm_start.u);
  conductivity->warm_start = (WarmStart){0};
}

void cn_conductivity_carry(Part *part, Conductivity *conductivity, LocalIndex old_count,
                           const int64_t *old_ids, LocalIndex count, const int64_t *ids) {
  if (!conductivity->is_transient && conductivity->warm_start.u) {
    cn_warm_start_carry(part, &conductivity->warm_start, old_count, old_ids, count, ids);
  }
  conductivity->block.number = NULL;
  conductivity->solver.cache.layout++;
}

/* Radiation and the power diagram find their ghosts anew in every frame, so a set-up would mistake
 * them. */
static bool has_new_ghosts(const Part *part, const Circuit *circuit) {
  return part->count > 1 && circuit->touching;
}

/* To transient nodes, or from them. */
static void follow_ids(Part *part, Conductivity *self, const Circuit *circuit) {
  const Particles *nodes = &circuit->nodes;
  if (self->ids && self->warm_start.u && circuit->has_lasting_ids) {
    cn_warm_start_carry(part, &self->warm_start, self->id_count, self->ids, nodes->count,
                        nodes->id);
  } else {
    cn_conductivity_forget(part, self);
  }
  cn_give(part, self->ids);
  self->ids = NULL;
  if (circuit->is_transient && circuit->has_lasting_ids) {
    self->id_count = nodes->count;
    self->ids = CN_TAKE(part, LIFE_SERIES, nodes->count, int64_t);
    memcpy(self->ids, nodes->id, (size_t)nodes->count * sizeof *self->ids);
  }
}

/* No set-up is carried to transient nodes, or from them. */
static void take_circuit(Part *part, Conductivity *self, const Circuit *circuit) {
  const bool is_renumbered = self->is_transient || circuit->is_transient;
  if (is_renumbered && !circuit->grid) {
    follow_ids(part, self, circuit);
  }
  self->solver.cache.layout += is_renumbered;
  self->is_transient = circuit->is_transient;
  self->solver.is_lean = circuit->grid != NULL;
  self->solver.suits_relaxation = circuit->is_well_knit;
  self->circuit = circuit;
}

static Subnetwork whole_network(const Conductivity *self) {
  return (Subnetwork){.network = self->network, .halo = self->circuit->nodes.halo};
}

/* Applies the boundary rule, and returns the part of the network that has to be solved. */
static Subnetwork apply_boundary(Part *part, Conductivity *self, const Scene *scene) {
  const Circuit *circuit = self->circuit;
  const Region *region = &self->region;
  const Box *box = scene->box;
  self->sample = self->region = cn_region_mark(part, scene->options, box, scene->window, circuit);
  if (circuit->touching) {
    self->sample = cn_region_mark(part, scene->options, box, scene->window, circuit->touching);
  }
  self->network = cn_network_build(part, circuit, region);
  const bool keeps_block = scene->is_steady && self->fabric.is_dense && !circuit->is_transient &&
                           !has_new_ghosts(part, circuit);
  self->topology = cn_topology_find(part, box, region->nodes, &circuit->branch_set, region,
                                    &self->network, keeps_block ? &self->block : NULL);
  self->fabric =
      cn_fabric_measure(part, box->dim, circuit, region, &self->sample, self->topology.backbone);
  const Subnetwork subnetwork = !self->is_described && !self->fabric.is_dense && !keeps_block
                                    ? cn_prune(part, region->nodes, &self->network, &self->topology)
                                    : whole_network(self);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  return subnetwork;
}

/* Pruning renumbers the nodes, so no set-up is kept across it. */
static void solve(Part *part, Conductivity *self, const Scene *scene, Subnetwork subnetwork) {
  const Region *region = &self->region;
  self->solver.cache.layout += subnetwork.particle || self->subnetwork.particle;
  self->subnetwork = subnetwork;
  self->potentials = cn_potentials_guess(part, region->nodes, region, &self->subnetwork,
                                         &self->topology, &self->warm_start);
  if (self->circuit->grid) {
    cn_conductivity_forget(part, self);
  }
  cn_grid_drop_places(part, self->circuit);
  cn_potentials_solve(part, &self->solver, &self->potentials, scene->options, scene->box->dim);
  cn_grid_restore_places(part, self->circuit);
  if (!self->circuit->grid) {
    cn_warm_start_keep(part, &self->warm_start, &self->potentials, region->nodes, region);
  }
}

static Conduction find_conduction(Part *part, Conductivity *self, const Scene *scene) {
  const Region *region = &self->region;
  const Grid *grid = self->circuit->grid;
  Conduction whole = {.error = self->solver.error};
  memcpy(whole.energy, self->potentials.energy, sizeof whole.energy);
  const bool *bounded = region->window.bounded;
  const bool wants_bulk = region->rule == BOUNDARY_BULK;
  if (!region->has_faces || !(bounded[0] || bounded[1] || bounded[2]) ||
      !(wants_bulk || (grid && cn_cuts_good_solids(part, scene)))) {
    return whole;
  }
  const OpenSample sample = {scene->box,      region->nodes,          region,       &self->network,
                             &self->topology, grid ? grid->grain : 0, self->circuit};
  Conduction inside =
      cn_bulk_measure(part, &sample, scene->options, &self->solver, &self->warm_start);
  for (int k = 0; grid && k < 3; k++) {
    if ((wants_bulk ? inside : whole).energy[k] > 0) {
      whole.of_faces = cn_max(whole.of_faces, fabs(whole.energy[k] / inside.energy[k] - 1));
    }
  }
  inside.of_faces = whole.of_faces;
  return wants_bulk ? inside : whole;
}

Conduction cn_conductivity_solve(Part *part, Conductivity *conductivity, const Scene *scene,
                                 const Circuit *circuit) {
  take_circuit(part, conductivity, circuit);
  conductivity->solver.cache.layout += has_new_ghosts(part, circuit);
  solve(part, conductivity, scene, apply_boundary(part, conductivity, scene));
  conductivity->is_described = false;
  Conduction conduction = find_conduction(part, conductivity, scene);
  cn_circuit_correct(circuit, conduction.energy);
  return conduction;
}

void cn_conductivity_report(const Conductivity *conductivity, const Scene *scene,
                            Conduction conduction, CondnetResult *result) {
  cn_result_fill(result, scene->box, &conductivity->region, &conductivity->topology,
                 &conductivity->fabric.moments, conduction.energy);
  result->error = conduction.error;
  result->iterations = conductivity->solver.iterations;
  result->solver = cn_solver_name(&conductivity->solver);
  const Circuit *circuit = conductivity->circuit;
  result->method = circuit->grid ? "grid" : circuit->touching ? "network" : "contacts";
  result->why_grid = "";
  result->grid_error = result->grid_spacing = NAN;
  result->grid_cells = 0;
}

void cn_conductivity_measure(Part *part, Conductivity *conductivity, const Scene *scene,
                             const Circuit *circuit, CondnetResult *result) {
  cn_conductivity_report(conductivity, scene,
                         cn_conductivity_solve(part, conductivity, scene, circuit), result);
}

void cn_conductivity_find(Part *part, Conductivity *conductivity, const Scene *scene,
                          CondnetResult *result) {
  if (scene->model->refine) {
    cn_conductivity_refine(part, conductivity, scene, true, result);
  } else {
    cn_conductivity_measure(part, conductivity, scene, cn_model_build(part, scene), result);
  }
}

void cn_conductivity_complete(Part *part, Conductivity *conductivity, const Scene *scene,
                              unsigned accurate_fields) {
  Solver *solver = &conductivity->solver;
  const Region *region = &conductivity->region;
  conductivity->is_described = true;
  if (conductivity->subnetwork.particle) {
    solve(part, conductivity, scene, whole_network(conductivity));
  } else if (cn_potentials_of(solver) != &conductivity->potentials) {
    solve(part, conductivity, scene, cn_subnetwork_anew(part, &conductivity->subnetwork));
    solver->cache.layout++;
  }
  accurate_fields &= conductivity->potentials.all_fields;
  if (accurate_fields) {
    conductivity->potentials.settled_fields =
        conductivity->potentials.all_fields & ~accurate_fields;
    cn_grid_drop_places(part, conductivity->circuit);
    cn_solver_refine(part, solver, scene->options->tol, region->size);
    cn_grid_restore_places(part, conductivity->circuit);
  }
  if (accurate_fields && !conductivity->circuit->grid) {
    cn_warm_start_keep(part, &conductivity->warm_start, &conductivity->potentials, region->nodes,
                       region);
  }
  cn_solver_drop_residual(part, solver);
  cn_halo_update(part, &region->nodes->halo, conductivity->topology.backbone, region->nodes->count,
                 sizeof(bool));
}
