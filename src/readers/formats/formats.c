#include "readers/formats/formats.h"

#include <string.h>

const Format *const cn_particle_formats[CN_MOST_FORMATS] = {
    &cn_format_vtk,  &cn_format_xyzd, &cn_format_dump, &cn_format_yaml,
    &cn_format_cfg,  &cn_format_yade, &cn_format_data, &cn_format_mercury,
    &cn_format_edem, &cn_format_xyz,  &cn_format_table};

static const Format *const PAIR_FORMATS[] = {&cn_format_dump, &cn_format_fstat, &cn_format_table,
                                             NULL};

static CondnetStatus refuse_binary(const Scan *scan) {
  static const struct {
    const char *mark, *advice;
  } KNOWN[] = {{"PK\3\4", "a zip archive or a spreadsheet: unpack it, or save it as CSV"},
               {"\xd0\xcf\x11\xe0", "a spreadsheet: save it as CSV"},
               {"\x89HDF", "an HDF5 file: export the particles as CSV or VTK"},
               {"LammpS Restart", "a LAMMPS restart file: convert it with write_dump"},
               {"\xf6\xff\xff\xff\xff\xff\xff\xff"
                "DUMP",
                "a binary dump: convert it with binary2txt"},
               {"\xf8\xff\xff\xff\xff\xff\xff\xff"
                "DUMP",
                "a binary dump: convert it with binary2txt"}};
  for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++) {
    if (strncmp((const char *)scan->source->opening, KNOWN[i].mark, strlen(KNOWN[i].mark)) == 0) {
      return cn_scan_fail(scan, "this is %s", KNOWN[i].advice);
    }
  }
  return cn_scan_fail(scan, "it is not text, nor a binary format that can be read%s",
                      scan->of_pairs ? "" : " (VTK, xyzd)");
}

CondnetStatus cn_format_choose(Scan *scan) {
  const Format *const *formats = scan->of_pairs ? PAIR_FORMATS : cn_particle_formats;
  const Format *format = scan->of_pairs ? NULL : scan->settings->format;
  for (int i = 0; !format && formats[i]; i++) {
    if (formats[i]->recognise_bytes &&
        formats[i]->recognise_bytes(scan->source->opening, scan->source->opening_size)) {
      format = formats[i];
    }
  }
  if (!format || format->recognise_text) {
    if (!cn_lines_start(&scan->lines, scan->source)) {
      return refuse_binary(scan);
    }
    const char *line = cn_lines_peek_filled(&scan->lines);
    if (!line) {
      return cn_scan_fail(scan, "the file is empty");
    }
    /* A dump shows in its first line, so one from a running program is not kept waiting. */
    if (!format && !cn_format_dump.recognise_text(line)) {
      line = cn_lines_ahead(&scan->lines);
    }
    for (int i = 0; !format; i++) { /* the last, a table, takes anything */
      format = formats[i]->recognise_text && formats[i]->recognise_text(line) ? formats[i] : NULL;
    }
  }
  scan->format = format;
  return CONDNET_OK;
}
