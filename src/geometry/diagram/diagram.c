#include "geometry/diagram/diagram.h"

#include "base/scramble.h"
#include "geometry/diagram/internal.h"

void cn_diagram_subscribe(Diagram *diagram, Visitor *visitor) {
  visitor->next = diagram->visitors;
  diagram->visitors = visitor;
}

static Cutter make_cutter(Diagram *diagram) {
  Polyhedron **polyhedron = diagram->scene->polyhedron;
  if (!*polyhedron && !(*polyhedron = cn_polyhedron_create())) {
    cn_raise(diagram->part, CONDNET_ERROR_MEMORY, "out of memory for a cell of law continuum");
  }
  Cutter cutter = {diagram->part, &diagram->domain, &diagram->sites, .polyhedron = *polyhedron};
  for (const Visitor *visitor = diagram->visitors; visitor; visitor = visitor->next) {
    cutter.skew = visitor->needs_corners ? 1e-6 : cutter.skew;
  }
  return cutter;
}

static void fetch_sites(Diagram *diagram, double margin) {
  Part *part = diagram->part;
  Sites *sites = &diagram->sites;
  const Route halo =
      cn_sites_fetch(part, &diagram->domain, diagram->scene->particles, margin, sites);
  for (Visitor *visitor = diagram->visitors; visitor; visitor = visitor->next) {
    if (visitor->of_site) {
      double *all = cn_resize(part, visitor->of_site, sites->newest, sites->count, sizeof *all);
      cn_route_send(part, &halo, all, all + sites->newest, sizeof *all);
      visitor->of_site = all;
    }
  }
}

/* Returns how many of the waiting particles still wait. */
static LocalIndex visit_settled(Diagram *diagram, Cutter *cutter, LocalIndex count,
                                LocalIndex *waiting) {
  LocalIndex left = 0;
  int room = 0;
  for (LocalIndex k = 0; k < count; k++) {
    const Cell *cell = cn_cutter_cut(cutter, waiting[k]);
    if (!cell) {
      waiting[left++] = waiting[k];
    } else if (cell->face_count > 0) {
      if (room < cutter->room) {
        room = cutter->room;
        diagram->patch = CN_TAKE(diagram->part, LIFE_SCRATCH, room, Patch);
      }
      diagram->measures[cell->particle] = cn_patches_measure(cell, diagram->patch);
      for (Visitor *visitor = diagram->visitors; visitor; visitor = visitor->next) {
        visitor->visit(visitor, cell);
      }
    }
  }
  return left;
}

/* A cell in a void waits for copies from further off. */
void cn_diagram_cut(Diagram *diagram) {
  if (!diagram->visitors) {
    return;
  }
  Part *part = diagram->part;
  const Particles *particles = diagram->scene->particles;
  const Domain *domain = &diagram->domain;
  Cutter cutter = make_cutter(diagram);
  diagram->domain = cn_domain_measure(part, diagram->scene->box, diagram->scene->window, particles,
                                      diagram->scene->verdict.dust);
  diagram->domain.is_trimmed = true;
  for (const Visitor *visitor = diagram->visitors; visitor; visitor = visitor->next) {
    diagram->domain.is_trimmed &= visitor->allows_trimming;
  }
  diagram->sites = cn_sites_own(part, domain, particles);
  diagram->measures = CN_ZEROED(part, LIFE_SCRATCH, particles->count, Measures);
  LocalIndex *waiting = CN_TAKE(part, LIFE_SCRATCH, particles->count, LocalIndex);
  LocalIndex count = 0;
  for (LocalIndex i = 0; i < particles->count; i++) {
    waiting[count] = i;
    count += cn_domain_holds(domain, particles->sphere[i]);
  }
  for (int round = 0; cn_reduce_one(part, REDUCE_MAX, count) > 0; round++) {
    const double margin = ldexp(1.5 * domain->spacing, round);
    if (round > 1 && margin > 64 * domain->diameter) {
      cn_raise(part, CONDNET_ERROR_LIMIT,
               "law continuum: rounding leaves a cell open. Are the particles very far from the "
               "origin, or from each other?");
    }
    fetch_sites(diagram, margin);
    if (count > 0) {
      cutter.tree = cn_site_tree_build(part, domain, &diagram->sites);
      count = visit_settled(diagram, &cutter, count, waiting);
      cn_site_tree_close(part, &cutter.tree);
    }
  }
}

CellKey cn_diagram_name(const Diagram *diagram, const Cell *cell, const int *faces, int count) {
  const Site *site = diagram->sites.site;
  LocalIndex around[4] = {cell->particle};
  CellKey name = {.site = cell->particle};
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
