/* A visitor of the power diagram that collects what a network is made from. */
#ifndef CN_MODELS_CONTINUUM_COLLECTOR_H
#define CN_MODELS_CONTINUUM_COLLECTOR_H

#include "models/continuum/tubes.h"
#include "geometry/diagram/diagram.h"

/* A node that is no particle. */
typedef struct Junction {
  Vec4 at;
  int64_t id;
  LocalIndex site[4]; /* whose cells meet there; negative for none */
} Junction;

typedef struct CellCollector CellCollector;
typedef void CellVisit(CellCollector *collector, const Cell *cell, void *context);

struct CellCollector {
  Visitor visitor; /* it carries the `material` factors to the sites */
  CellVisit *visit;
  void *context;

  Part *part;
  const Diagram *diagram;
  const Domain *domain; /* the diagram's, as are the sites */
  const Sites *sites;
  Terms terms;
  Phases phases;
  double poorest; /* the least conductivity of any phase */

  /* Of the cell in hand. */
  const Patch *patch;
  Tube *tube;
  int tube_room;

  /* The network's. */
  CellTable table;
  ScratchArray junctions;
  Dyads tiled; /* the sum of area times length times n n over the branches that the window has */
};

/* Collective. Scratch. */
CellCollector *cn_collector_subscribe(Part *part, const Scene *scene, Diagram *diagram, CellVisit *visit,
                            void *context);

typedef struct SolidRange {
  double least, most;
} SolidRange;

/* Collective. Of the particles' conductivities. */
SolidRange cn_solid_range(Part *part, const Scene *scene);

/* The conductivity of a site's particle. */
static inline double cn_collector_solid(const CellCollector *collector, LocalIndex site) {
  return collector->phases.solid * collector->visitor.of_site[site];
}

/* Counts a branch between two points of the cell into `tiled`. */
void cn_collector_tile(CellCollector *collector, const Cell *cell, Vec4 from, Vec4 to, double area);

/* Whether a face is a wall on an axis whose ends are held. */
static inline bool cn_collector_is_held(const CellCollector *collector, const Face *face) {
  return face->site < 0 && collector->domain->window.bounded[~face->site / 2];
}

#endif
