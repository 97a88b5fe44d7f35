/* One cell of the power diagram: the points whose power, |x - centre|^2 - r^2, is least for one
 * sphere. The union of the spheres meets it in that sphere alone. Points are measured from the
 * sphere's centre. */
#ifndef CN_GEOMETRY_DIAGRAM_CELL_H
#define CN_GEOMETRY_DIAGRAM_CELL_H

#include "geometry/diagram/sites.h"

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
  Edge *edge;
} Cell;

#endif
