/* The keywords of an electrode, and what they make of each type of particle. */
#ifndef CN_ANALYSES_ELECTRODE_SETTINGS_H
#define CN_ANALYSES_ELECTRODE_SETTINGS_H

#include "base/keywords.h"
#include "options/options.h"

/* A particle's roles are a sum of these. */
enum { CN_ACTIVE = 1, CN_CONDUCTOR = 2, CN_ELECTROLYTE = 4 };

/* A number that was not given is 0. */
typedef struct ElectrodeSettings {
  CondnetOptions options; /* the window, radii, `material` and the solver */
  int axis;
  double conductivity, ionic_conductivity;
  double length_unit, thickness; /* in metres */
  TypeTable active, conductor, electrolyte;
  char into[CN_PATH_TEXT]; /* empty: none */
  const char *as;          /* the electrode's name in BPX; NULL: not given */
} ElectrodeSettings;

/* On the electrode itself, and on the cell's file. */
extern const Keyword cn_electrode_keywords[], cn_cell_keywords[];
/* The names of the keywords of `options` that an electrode takes too, ending with NULL. */
extern const char *const cn_electrode_shares[];

/* As condnet_options_parse. */
CondnetStatus cn_electrode_parse(ElectrodeSettings *settings, int count, const char *const *words,
                                 int *used, CondnetError *error);

/* What no single keyword can tell. */
CondnetStatus cn_electrode_check(const ElectrodeSettings *settings, CondnetError *error);

unsigned cn_electrode_roles(const ElectrodeSettings *settings, int32_t type);

#endif
