#include "continuum/continuum.h"

#include <string.h>

#include "continuum/networks.h"

typedef struct Range {
  double least, most;
} Range;

static Range solid_conductivities(Part *part, const Particles *particles, double solid) {
  double most[2] = {-1e300, 0};
  for (LocalIndex i = 0; i < particles->count; i++) {
    const double own = solid * (particles->scale ? particles->scale[i] : 1);
    most[0] = cn_max(most[0], -own);
    most[1] = cn_max(most[1], own);
  }
  cn_reduce(part, REDUCE_MAX, most, 2);
  return (Range){-most[0], most[1]};
}

static Particles make_nodes(Part *part, const Survey *survey, LocalIndex first_junction) {
  const Junction *junction = survey->junctions.items;
  Particles nodes = {
      .count = cn_local_count(part, (int64_t)first_junction + survey->junctions.count, "nodes")};
  nodes.sphere = CN_TAKE(part, LIFE_FRAME, nodes.count, Vec4);
  nodes.id = CN_TAKE(part, LIFE_FRAME, nodes.count, int64_t);
  for (LocalIndex i = 0; i < first_junction; i++) {
    nodes.sphere[i] = survey->particles->sphere[i];
    nodes.id[i] = survey->particles->id[i];
  }
  for (LocalIndex k = 0; k < survey->junctions.count; k++) {
    nodes.sphere[first_junction + k] = junction[k].at;
    nodes.sphere[first_junction + k][3] = survey->domain->spacing;
    nodes.id[first_junction + k] = junction[k].id;
  }
  return nodes;
}

/* The branches in a window stand for a little more or less than its volume along each axis, by
 * where its faces happen to cut them. Each axis is scaled to put that right. What is still missing
 * conducts as the poorest phase, so a uniform medium is exact. */
static void fill_window(Part *part, Survey *survey, double volume, Continuum *continuum) {
  static const int axes[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
  double tiled[6] = {0};
  cn_dyads_flush(&survey->tiled, 1, tiled);
  cn_reduce(part, REDUCE_SUM, tiled, 6);
  double scale[3];
  for (int k = 0; k < 3; k++) {
    scale[k] = tiled[k] > 1e-12 * volume ? sqrt(volume / tiled[k]) : 1;
  }
  for (int k = 0; k < 6; k++) {
    const double due = k < survey->domain->box->dim ? volume : 0;
    continuum->factor[k] = scale[axes[k][0]] * scale[axes[k][1]];
    continuum->missing[k] =
        survey->domain->is_cut ? survey->poorest * (due - continuum->factor[k] * tiled[k]) : 0;
  }
}

void cn_continuum_scale(const Continuum *continuum, double energy[6]) {
  for (int k = 0; k < 6; k++) {
    energy[k] = continuum->factor[k] * energy[k] + continuum->missing[k];
  }
}

/* The nodes have the rest of each junction. */
static const CellsAround *keep_cells(Part *part, const Pile *junctions) {
  const Junction *junction = junctions->items;
  CellsAround *cells = CN_TAKE(part, LIFE_FRAME, junctions->count, CellsAround);
  for (LocalIndex k = 0; k < junctions->count; k++) {
    memcpy(cells[k].site, junction[k].site, sizeof cells[k].site);
  }
  cn_give(part, junctions->items);
  return cells;
}

void cn_continuum_build(Part *part, const CondnetOptions *options, const Box *box,
                        Continuum *continuum, Circuit *circuit, Region *region) {
  const Particles *particles = circuit->particles;
  if (cn_reduce_one(part, REDUCE_MAX, particles->shape != NULL) > 0) {
    cn_raise(part, CONDNET_ERROR_USAGE,
             "law continuum is for spheres and discs, and these are ellipsoids or fibres: use "
             "another law, or `shape TYPES sphere`");
  }
  if (!continuum->polyhedron && !(continuum->polyhedron = cn_polyhedron_create())) {
    cn_raise(part, CONDNET_ERROR_MEMORY, "out of memory for a cell of law continuum");
  }
  continuum->in_use = true;
  continuum->touching = *circuit;
  continuum->sample = *region;
  const Domain domain = cn_domain_measure(part, box, region, particles);
  const Terms terms = cn_terms_select(options);
  const Phases phases = {options->law_values[0], options->law_values[1], &terms,
                         options->fitted ? options->fitted : &cn_fitted_constants};
  Survey survey = {part, particles, &domain, phases, .polyhedron = continuum->polyhedron};
  /* Current runs round poor conductors, and through good ones. */
  const Range solid = solid_conductivities(part, particles, phases.solid);
  const bool of_pores =
      terms.count == 0 && solid.most <= phases.fluid && solid.least < phases.fluid;
  survey.poorest = terms.count > 0 ? 0 : cn_min(solid.least, phases.fluid);
  Pile resistors = of_pores ? cn_network_of_edges(&survey) : cn_network_of_faces(&survey);

  Sites *sites = CN_TAKE(part, LIFE_FRAME, 1, Sites);
  *sites = survey.sites;
  continuum->sites = sites;
  continuum->first_junction = of_pores ? 0 : particles->count;
  cn_pool_set_lifetime(survey.sites.site, LIFE_FRAME);

  Particles nodes = make_nodes(part, &survey, continuum->first_junction);
  continuum->around = keep_cells(part, &survey.junctions);
  fill_window(part, &survey, region->volume, continuum);
  const Contacts wiring = cn_resistors_deliver(part, box, &resistors, &nodes);
  *circuit = (Circuit){&circuit->nodes, &circuit->wiring, continuum->touching.bonds, .nodes = nodes,
                       .wiring = wiring};
  cn_region_mark_nodes(part, box, circuit, region);
}

Vec4 *cn_continuum_gather(Part *part, const Continuum *continuum, const Circuit *circuit,
                          const Vec4 *of_node, Vec4 shared) {
  Vec4 *sum = CN_ZEROED(part, LIFE_SCRATCH, continuum->sites->count, Vec4);
  for (LocalIndex v = 0; v < continuum->first_junction; v++) {
    sum[v] = of_node[v];
  }
  for (LocalIndex v = continuum->first_junction; v < circuit->nodes.count; v++) {
    const LocalIndex *site = continuum->around[v - continuum->first_junction].site;
    const int cells = 1 + (site[1] >= 0) + (site[2] >= 0) + (site[3] >= 0);
    for (int k = 0; k < 4; k++) {
      if (site[k] >= 0) {
        sum[site[k]] += of_node[v] * (1 - shared + shared / cells);
      }
    }
  }
  cn_sites_sum(part, continuum->sites, sum);
  return sum;
}

void cn_continuum_release(Continuum *continuum) {
  cn_polyhedron_destroy(continuum->polyhedron);
  continuum->polyhedron = NULL;
}
