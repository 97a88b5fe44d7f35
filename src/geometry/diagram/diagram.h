/* The power diagram of a scene's spheres, as geometry alone. No cell is stored: each is cut once,
 * and shown to every visitor. */
#ifndef CN_GEOMETRY_DIAGRAM_DIAGRAM_H
#define CN_GEOMETRY_DIAGRAM_DIAGRAM_H

#include "geometry/diagram/cell_table.h"
#include "geometry/diagram/patch.h"
#include "geometry/scene.h"

/* The first member of a client's own struct. */
typedef struct Visitor {
  /* For each cell of this part that has faces. Not collective. */
  void (*visit)(struct Visitor *visitor, const Cell *cell);
  /* All the cells round a corner must agree on it, in a lattice too. The metric is then skewed by
   * 1e-6, for every visitor of the pass. */
  bool needs_corners;
  /* Optional: a number for each owned particle, in scratch. The diagram extends it to all sites. */
  double *of_site;
  struct Visitor *next;
} Visitor;

/* Starts as zeros but for the first two. Its arrays are scratch. */
typedef struct Diagram {
  Part *part;
  const Scene *scene;
  Visitor *visitors;

  /* From the cut on. */
  Domain domain;
  Sites sites;
  Measures *measures; /* of each particle's cell */
  Patch *patch;       /* of each face of the cell in hand */
} Diagram;

void cn_diagram_subscribe(Diagram *diagram, Visitor *visitor);

/* Collective. Does nothing if there is no visitor. */
void cn_diagram_cut(Diagram *diagram);

/* The face, edge or corner that the cell shares with the sites and walls behind these faces. */
CellKey cn_diagram_name(const Diagram *diagram, const Cell *cell, const int *faces, int count);

#endif
