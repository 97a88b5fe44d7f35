#include "continuum/survey.h"

SolidRange cn_solid_range(Part *part, const Scene *scene) {
  const Particles *particles = scene->particles;
  double most[2] = {-1e300, 0};
  for (LocalIndex i = 0; i < particles->count; i++) {
    const double own = scene->options->solid * (particles->scale ? particles->scale[i] : 1);
    most[0] = cn_max(most[0], -own);
    most[1] = cn_max(most[1], own);
  }
  cn_reduce(part, REDUCE_MAX, most, 2);
  return (SolidRange){-most[0], most[1]};
}

static void take_cell(Visitor *visitor, const Cell *cell) {
  CellCollector *survey = (CellCollector *)visitor;
  if (survey->tube_room < cell->face_count) {
    survey->tube_room = 2 * cell->face_count;
    survey->tube = CN_TAKE(survey->part, LIFE_SCRATCH, survey->tube_room, Tube);
  }
  survey->phases.scale = visitor->of_site;
  survey->patch = survey->diagram->patch;
  survey->visit(survey, cell, survey->context);
}

CellCollector *cn_survey_subscribe(Part *part, const Scene *scene, Diagram *diagram, CellVisit *visit,
                            void *context) {
  const CondnetOptions *options = scene->options;
  const Particles *particles = scene->particles;
  double *scale = CN_TAKE(part, LIFE_SCRATCH, particles->count, double);
  for (LocalIndex i = 0; i < particles->count; i++) {
    scale[i] = particles->scale ? particles->scale[i] : 1;
  }
  CellCollector *survey = CN_TAKE(part, LIFE_SCRATCH, 1, CellCollector);
  *survey = (CellCollector){.visitor = {take_cell, .of_site = scale},
                     .visit = visit,
                     .context = context,
                     .part = part,
                     .diagram = diagram,
                     .domain = &diagram->domain,
                     .sites = &diagram->sites,
                     .terms = cn_terms_select(options),
                     .catalogue = cn_catalogue_open(part, particles->count)};
  survey->phases = (Phases){.solid = options->solid,
                            .fluid = options->fluid,
                            .terms = &survey->terms,
                            .fitted = options->fitted ? options->fitted : &cn_fitted_constants};
  const double poorest_solid = cn_solid_range(part, scene).least;
  survey->poorest = survey->terms.count > 0 ? 0 : cn_min(poorest_solid, options->fluid);
  cn_diagram_subscribe(diagram, &survey->visitor);
  return survey;
}

void cn_survey_tile(CellCollector *survey, const Cell *cell, Vec4 from, Vec4 to, double area) {
  if (survey->domain->is_cut) {
    const Vec4 centre = survey->sites->site[cell->particle].sphere;
    const Vec4 branch = to - from;
    const double share = cn_domain_share(survey->domain, centre + from, centre + to);
    const double g = area / sqrt(cn_max(cn_dot3(branch, branch), 1e-300));
    cn_dyads_add(&survey->tiled, share * g * branch, branch);
  }
}
