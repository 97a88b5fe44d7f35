/* Numbers that one cell files, and that other cells, on any part, look up. */
#ifndef CN_CONTINUUM_CATALOGUE_H
#define CN_CONTINUUM_CATALOGUE_H

#include "continuum/pile.h"
#include "continuum/sites.h"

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
