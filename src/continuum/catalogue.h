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

typedef struct Catalogue {
  Pile entries;
  Pair *shelf; /* the first and the end of each particle's entries */
} Catalogue;

Catalogue cn_catalogue_open(Part *part, LocalIndex particles);

/* Under an owned particle. Its entries must be filed one after another. */
void cn_catalogue_file(Part *part, Catalogue *catalogue, CellKey name, double value);

/* Collective. The value under each name, or NaN; scratch. */
double *cn_catalogue_look_up(Part *part, const Catalogue *catalogue, const Sites *sites,
                             const Pile *names);

#endif
