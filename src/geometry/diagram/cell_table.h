/* Numbers that one cell files, and that other cells, on any part, look up. */
#ifndef CN_GEOMETRY_DIAGRAM_CELL_TABLE_H
#define CN_GEOMETRY_DIAGRAM_CELL_TABLE_H

#include "parallel/scratch_array.h"
#include "geometry/diagram/sites.h"

/* A key under a site's particle. */
typedef struct CellKey {
  uint64_t key;
  LocalIndex site;
} CellKey;

typedef struct CellTable {
  ScratchArray entries;
  Pair *shelf; /* the first and the end of each particle's entries */
} CellTable;

CellTable cn_cell_table_open(Part *part, LocalIndex particles);

/* Under an owned particle. Its entries must be filed one after another. */
void cn_cell_table_put(Part *part, CellTable *table, CellKey name, double value);

/* Collective. The value under each name, or NaN; scratch. */
double *cn_cell_table_look_up(Part *part, const CellTable *table, const Sites *sites,
                             const ScratchArray *names);

#endif
