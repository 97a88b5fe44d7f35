/* The file formats. A new one is one file here and one row in formats.c. */
#ifndef CN_READERS_FORMATS_FORMATS_H
#define CN_READERS_FORMATS_FORMATS_H

#include "readers/scan.h"

enum { CN_MOST_FORMATS = 32 };

/* In the order in which they are tried, ending with NULL. */
extern const Format *const cn_particle_formats[CN_MOST_FORMATS];

extern const Format cn_format_binary, cn_format_cfg, cn_format_data, cn_format_dump, cn_format_edem,
    cn_format_esys, cn_format_foam, cn_format_fstat, cn_format_gsd, cn_format_kratos,
    cn_format_lf_dem, cn_format_local_rows, cn_format_mercury, cn_format_mercury_restart,
    cn_format_mfix, cn_format_musen, cn_format_rockable, cn_format_table, cn_format_vtk,
    cn_format_xyz, cn_format_xyzd, cn_format_yade, cn_format_yaml;

/* Sets scan->format for the source that was just opened, and starts scan->lines if it is text. */
CondnetStatus cn_format_choose(Scan *scan);

#endif
