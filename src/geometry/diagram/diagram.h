/* The power diagram: its domain, sites and cells, and the visitors that see them. */
#ifndef CN_GEOMETRY_DIAGRAM_DIAGRAM_H
#define CN_GEOMETRY_DIAGRAM_DIAGRAM_H

#include "base/scramble.h"
#include "geometry/scene.h"
#include "geometry/winding.h"
#include "geometry/window/window.h"
#include "parallel/scratch_array.h"

/* ---- Domain ----
 * The space that the power diagram fills: the box along periodic axes, and between two walls along
 * each other. */

enum { CN_TRIM = 6 };

typedef struct Domain {
  const Box *box;
  Window window;
  bool is_trimmed; /* each cell ends at a cube round its sphere, whose faces are the wall CN_TRIM */
  bool is_cut;     /* by the faces of a window, and not by plates */
  double wall[3][2];       /* in axis coordinates */
  double near[3][2];       /* likewise: a particle that does not reach in here is a stray */
  double filled[3][2];     /* the bounds of the other particles' surfaces */
  double nearest_image[3]; /* of any site is within this of any point, along each axis */
  double dust;             /* the diameter below which a sphere is left out */
  double spacing;  /* a length for tolerances: the side of the window's volume per particle */
  double diameter; /* no cell reaches further from its particle */
} Domain;

/* Collective. */
Domain cn_domain_measure(Part *part, const Box *box, const Region *region,
                         const Particles *particles, double dust);

/* False for dust, and for a stray, which a wide empty layer parts from the window. Neither has a
 * cell, or cuts one. */
bool cn_domain_holds(const Domain *domain, Vec4 sphere);

/* The bounds of the surfaces of this part's particles that it holds, in axis coordinates. */
void cn_domain_bound(const Domain *domain, const Particles *particles, double bounds[3][2]);

/* The share of the segment from a to b that is in the window, as the boundary rule counts it. */
double cn_domain_share(const Domain *domain, Vec4 a, Vec4 b);

/* ---- Sites ----
 * The spheres that a part builds its cells from: its own particles, and then copies of others and
 * of periodic images. */

typedef struct Site {
  Vec4 sphere;
  double weight; /* r^2, and a little by its id, so that no five spheres share a vertex */
  int64_t id;
  Winding image;
  int owner;
  LocalIndex index; /* on its owner */
} Site;

typedef struct Sites {
  LocalIndex owned, count;
  LocalIndex newest;  /* the first copy of the last fetch */
  Site *site;         /* scratch */
  double known[3][2]; /* every sphere that reaches these axis coordinates is owned or newest */
} Sites;

Sites cn_sites_own(Part *part, const Domain *domain, const Particles *particles);

/* Collective. Appends the copies within `margin` of this part's particles, and returns the halo
 * that brought them. */
Route cn_sites_fetch(Part *part, const Domain *domain, const Particles *particles, double margin,
                     Sites *sites);

/* Whether every sphere that reaches into this ball is known. Round a vertex, only the nearest
 * image of each counts. */
bool cn_sites_cover(const Sites *sites, const Domain *domain, Vec4 ball, bool is_vertex);

/* Collective. Each site gets the sum of `values` over all sites of its particle, on all parts. */
void cn_sites_sum(Part *part, const Sites *sites, Vec4 *values);

/* The order in which the lowest site of a face, edge or vertex takes charge of it. It is the same
 * in every periodic image. */
static inline bool cn_site_is_lower(const Site *a, const Site *b) {
  return (a->id < b->id) | ((a->id == b->id) & ((int64_t)(a->image - b->image) < 0));
}

/* Tells a site from all others, alike in every periodic image of it and of `origin`. Any large odd
 * factor spreads the ids too widely for a difference of images to make up for one of theirs. */
static inline uint64_t cn_site_key(const Site *site, const Site *origin) {
  return (uint64_t)site->id * 0xd1342543de82ef95U + (site->image - origin->image);
}

/* ---- Cell ----
 * One cell of the power diagram: the points whose power, |x - centre|^2 - r^2, is least for one
 * sphere. The union of the spheres meets it in that sphere alone. Points are measured from the
 * sphere's centre. */

/* In 2D, the third face of a corner and the second of an edge. */
enum { CN_NO_FACE = -1 };

typedef struct Face {
  Vec4 normal;
  double height;       /* of its plane; negative if the centre is outside the cell */
  double distance;     /* to the centre behind it; for a wall, the height */
  double neck_squared; /* of the circle in which the sphere meets its plane; negative if none */
  LocalIndex site;     /* behind it; for wall 2 axis + side, ~that */
} Face;

typedef struct Corner {
  Vec4 at;
  int face[3];
} Corner;

/* Seen from outside it runs anticlockwise round its first face, and clockwise round its second. */
typedef struct Edge {
  int corner[2], face[2];
} Edge;

typedef struct Cell {
  int dim;
  LocalIndex particle;
  double radius;
  int face_count, corner_count, edge_count;
  Face *face;
  Corner *corner;
  Edge *edge; /* and three copies of the first, so that they can be read in fours */
} Cell;

/* ---- Patch ----
 * What a sphere covers of each face of its cell, and so its volume and free surface in the cell. */

/* The foot of a face is the point of its plane nearest to the centre. In 2D, areas are lengths. */
typedef struct Patch {
  double area;
  double neck;       /* the area inside the sphere */
  double open_angle; /* the solid angle of the rest, from the centre */
  double near;       /* in 3D, the squared distance from the foot to the outline */
  bool has_foot;
  double ends[2]; /* in 2D, from the foot, rising */
  double turn[2]; /* in 3D, a complex number with half the solid angle of the face as argument */
} Patch;

typedef struct Measures {
  double volume, solid;
  double surface; /* between the solid and the fluid */
} Measures;

/* Fills one patch for each face. */
Measures cn_patches_measure(const Cell *cell, Patch *patch);

/* The same measures without the patches, for a cell in 3D that holds its centre and whose necks are
 * few and apart. False for any other. */
bool cn_cell_measure_simply(const Cell *cell, Measures *measures);

/* ---- Cell table ----
 * Numbers that one cell files, and that other cells, on any part, look up. */

/* A key under a site's particle. */
typedef struct CellKey {
  uint64_t key;
  LocalIndex site;
} CellKey;

typedef struct CellValue {
  uint64_t key;
  double value;
} CellValue;

typedef struct CellTable {
  ScratchArray entries;
  Pair *shelf; /* the first and the end of each particle's entries */
} CellTable;

CellTable cn_cell_table_open(Part *part, LocalIndex particles);

/* Under an owned particle. Its entries must be filed one after another. */
CN_INLINE void cn_cell_table_put(Part *part, CellTable *table, CellKey name, double value) {
  Pair *shelf = &table->shelf[name.site];
  shelf->first = shelf->second > 0 ? shelf->first : table->entries.count;
  CN_ARRAY_ADD(part, &table->entries, CellValue) = (CellValue){name.key, value};
  shelf->second = table->entries.count;
}

/* Collective. The value under each name, or NaN; scratch. */
double *cn_cell_table_look_up(Part *part, CellTable *table, const Sites *sites,
                              const ScratchArray *names);

/* ---- Diagram ----
 * The power diagram of a scene's spheres, as geometry alone. Each cell is made once and shown to
 * every visitor. Only its outline is stored, for the next frame. */

/* The first member of a client's own struct. */
typedef struct Visitor {
  /* For each cell of this part that has faces. Not collective. */
  void (*visit)(struct Visitor *visitor, const Cell *cell);
  /* All the cells round a corner must agree on it, in a lattice too. The metric is then skewed by
   * 1e-6, for every visitor of the pass. */
  bool needs_corners;
  /* Only what lies near the spheres matters. If all visitors say so, the cells are trimmed: those
   * round a hollow would otherwise all meet in its middle, which takes quadratic time. */
  bool allows_trimming;
  /* It reads no patch. If all visitors say so, most cells get none. */
  bool skips_patches;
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
  int patch_room;
  bool skips_patches;
} Diagram;

void cn_diagram_subscribe(Diagram *diagram, Visitor *visitor);

/* Collective. Does nothing if there is no visitor. */
void cn_diagram_cut(Diagram *diagram);

/* The face, edge or corner that the cell shares with the sites and walls behind these faces, under
 * the lowest of its sites. */
CN_INLINE CellKey cn_diagram_name(const Diagram *diagram, const Cell *cell, const int *faces,
                                  int count, LocalIndex lowest) {
  const Site *site = diagram->sites.site;
  CellKey name = {.site = lowest};
  for (int k = -1; k < count; k++) {
    const LocalIndex other = k < 0 ? cell->particle : cell->face[faces[k]].site;
    name.key += cn_scramble(other >= 0 ? cn_site_key(&site[other], &site[lowest])
                                       : cn_scramble(~(uint64_t)other) >> 1);
  }
  return name;
}

#endif
