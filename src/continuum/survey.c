#include "continuum/survey.h"

#include "base/scramble.h"
#include "continuum/cutter.h"

/* Returns how many of the waiting particles still wait. */
static LocalIndex visit_settled(Survey *survey, Cutter *cutter, LocalIndex count,
                                LocalIndex *waiting, Visitor *visit, void *context) {
  LocalIndex left = 0;
  int room = 0;
  for (LocalIndex k = 0; k < count; k++) {
    const Cell *cell = cn_cutter_cut(cutter, waiting[k]);
    if (!cell) {
      waiting[left++] = waiting[k];
    } else if (cell->face_count > 0) {
      if (room < cutter->room) {
        room = cutter->room;
        survey->patch = CN_TAKE(survey->part, LIFE_SCRATCH, room, Patch);
        survey->tube = CN_TAKE(survey->part, LIFE_SCRATCH, room, Tube);
      }
      survey->measures[cell->particle] = cn_patches_measure(cell, survey->patch);
      visit(survey, cell, context);
    }
  }
  return left;
}

/* A cell in a void waits for copies from further off. */
void cn_survey_cells(Survey *survey, Visitor *visit, void *context) {
  Part *part = survey->part;
  LocalIndex count = survey->particles->count;
  survey->sites = cn_sites_own(part, survey->domain, survey->particles);
  survey->measures = CN_ZEROED(part, LIFE_SCRATCH, count, Measures);
  survey->catalogue = cn_catalogue_open(part, count);
  LocalIndex *waiting = CN_TAKE(part, LIFE_SCRATCH, count, LocalIndex);
  count = 0;
  for (LocalIndex i = 0; i < survey->particles->count; i++) {
    waiting[count] = i;
    count += cn_domain_holds(survey->domain, survey->particles->sphere[i]);
  }
  Cutter cutter = {part, survey->domain, &survey->sites, .polyhedron = survey->polyhedron,
                   .skew = survey->skew};
  for (int round = 0; cn_reduce_one(part, REDUCE_MAX, count) > 0; round++) {
    const double margin = ldexp(1.5 * survey->domain->spacing, round);
    if (round > 1 && margin > 64 * survey->domain->diameter) {
      cn_raise(part, CONDNET_ERROR_LIMIT,
               "law continuum: rounding leaves a cell open. Are the particles very far from the "
               "origin, or from each other?");
    }
    cn_sites_fetch(part, survey->domain, survey->particles, margin, &survey->sites);
    if (count > 0) {
      cutter.tree = cn_site_tree_build(part, survey->domain, &survey->sites);
      count = visit_settled(survey, &cutter, count, waiting, visit, context);
      cn_site_tree_close(part, &cutter.tree);
    }
  }
}

Name cn_survey_name(const Survey *survey, const Cell *cell, const int *faces, int count) {
  const Site *site = survey->sites.site;
  LocalIndex around[4] = {cell->particle};
  Name name = {.site = cell->particle};
  for (int k = 0; k < count; k++) {
    const LocalIndex other = around[k + 1] = cell->face[faces[k]].site;
    const LocalIndex either[2] = {name.site, other};
    name.site = either[other >= 0 && cn_site_is_lower(&site[other], &site[name.site])];
  }
  for (int k = 0; k <= count; k++) {
    const Site *other = around[k] >= 0 ? &site[around[k]] : NULL;
    name.key += cn_scramble(other ? cn_scramble((uint64_t)other->id) +
                                        (other->image - site[name.site].image)
                                  : cn_scramble(~(uint64_t)around[k]) >> 1);
  }
  return name;
}

void cn_survey_tile(Survey *survey, const Cell *cell, Vec4 from, Vec4 to, double area) {
  if (survey->domain->is_cut) {
    const Vec4 centre = survey->sites.site[cell->particle].sphere;
    const Vec4 branch = to - from;
    const double share = cn_domain_share(survey->domain, centre + from, centre + to);
    const double g = area / sqrt(cn_max(cn_dot3(branch, branch), 1e-300));
    cn_dyads_add(&survey->tiled, share * g * branch, branch);
  }
}
