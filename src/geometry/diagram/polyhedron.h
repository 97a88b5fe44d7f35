/* A convex polyhedron that planes cut down, by Voro++. */
#ifndef CN_GEOMETRY_DIAGRAM_POLYHEDRON_H
#define CN_GEOMETRY_DIAGRAM_POLYHEDRON_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Polyhedron Polyhedron;

/* Three edges meet at every vertex. */
typedef struct Vertices {
  int count;
  double clearance;        /* see cn_polyhedron_cut; 1e-13 of the reach */
  const double *x, *y, *z; /* each goes on to a multiple of four, with copies of vertex 0 */
  int *const *next;        /* next[v][k] ends edge k of v, and has it as edge next[v][3 + k] */
  int *const *face;        /* the label of the face that edge k of v runs clockwise round */
} Vertices;

/* The label of the cube's face towards +z. Its other faces have the labels from there to -1. */
enum { CN_CUBE_TOP = -6 };

/* NULL if there is no memory. */
Polyhedron *cn_polyhedron_create(void);
void cn_polyhedron_destroy(Polyhedron *polyhedron);

/* Starts again as the cube within `reach` of the origin. The vertices follow every cut. NULL if
 * there is no memory. */
const Vertices *cn_polyhedron_reset(Polyhedron *polyhedron, double reach);

/* Keeps the points with normal . x <= height, for a normal of length 1. The plane must have
 * vertices on both sides, such as `outside` beyond it, and none within the clearance. Fails for
 * want of memory, and at a million vertices. */
bool cn_polyhedron_cut(Polyhedron *polyhedron, const double normal[3], double height, int label,
                       int outside);

#ifdef __cplusplus
}
#endif

#endif
