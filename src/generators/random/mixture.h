/* What a random packing is made of: the settings behind the keywords of generate random. */
#ifndef CN_GENERATORS_RANDOM_MIXTURE_H
#define CN_GENERATORS_RANDOM_MIXTURE_H

#include "base/keywords.h"
#include "options/options.h"
#include "readers/sizes/sizes.h"

enum { CN_MOST_TYPES = 8, CN_TABLE_PATH = 1024 };

/* The sizes of one type: a table, or else a lognormal distribution by volume. */
typedef struct Powder {
  double median; /* 0: not given */
  double spread; /* the geometric standard deviation */
  char table[CN_TABLE_PATH];
} Powder;

typedef struct Alignment {
  int axis;     /* -1: the last */
  double order; /* NaN: none is imposed */
} Alignment;

/* Item 0 of `powder` and `aspect` holds for the types that have none of their own. */
typedef struct Mixture {
  int type_count;
  double share[CN_MOST_TYPES];
  Powder powder[1 + CN_MOST_TYPES];
  double aspect[1 + CN_MOST_TYPES]; /* 0: not given */
  SizeTableLayout table_layout;
  Alignment alignment;
  double porosity; /* NaN: just jammed */
} Mixture;

extern const Keyword cn_mixture_keywords[];

Mixture cn_mixture_default(void);
/* What no single keyword can tell. */
CondnetStatus cn_mixture_check(const Mixture *mixture, int dim, CondnetError *error);

/* Types count from 0 here. */
Powder cn_mixture_powder(const Mixture *mixture, int type);
double cn_mixture_aspect(const Mixture *mixture, int type);
bool cn_mixture_has(const Mixture *mixture, ShapeKind kind);

#endif
