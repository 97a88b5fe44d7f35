/* A distribution of particle sizes, from a sieve analysis or a laser-diffraction instrument. */
#ifndef CN_READERS_SIZES_SIZES_H
#define CN_READERS_SIZES_SIZES_H

#include "condnet.h"

enum { CN_SIZE_ROWS = 1024, CN_SIZE_COLUMNS = 256 };

typedef enum Amounts {
  AMOUNTS_AUTO,
  AMOUNTS_PASSING,  /* all that is finer than the size */
  AMOUNTS_RETAINED, /* all that is coarser */
  AMOUNTS_ABOVE,    /* from the size up to the next, as on a sieve */
  AMOUNTS_AROUND,
  AMOUNTS_BELOW
} Amounts;

extern const char *const cn_amounts_names[];

typedef enum SizeBasis { BASIS_AUTO, BASIS_VOLUME, BASIS_NUMBER } SizeBasis;

/* What the user says of a table. All that is 0 is told from the table. */
typedef struct SizeTableLayout {
  Amounts amounts;
  SizeBasis basis;
  int64_t size_column, amount_column; /* from 1 */
} SizeTableLayout;

/* The share of the volume that is finer than each diameter. It rises from 0 to 1, and between two
 * points it is linear in the logarithm of the size. */
typedef struct SizeCurve {
  int count;
  double size[CN_SIZE_ROWS + 2], passing[CN_SIZE_ROWS + 2];
  double metres; /* in the unit of the sizes; 0 if the table names none */
} SizeCurve;

CondnetStatus cn_read_size_table(const char *path, const SizeTableLayout *layout, SizeCurve *curve,
                                 CondnetError *error);

#endif
