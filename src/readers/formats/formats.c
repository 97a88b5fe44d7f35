#include "readers/formats/formats.h"

#include <stdlib.h>
#include <string.h>

#include "base/path.h"

enum { MOST_TITLE_LINES = 20, MOST_TITLE_NUMBERS = 8, MOST_HEAD_LINES = 200 };

const Format *const cn_particle_formats[CN_MOST_FORMATS] = {
    &cn_format_vtk,      &cn_format_gsd,     &cn_format_binary, &cn_format_xyzd,
    &cn_format_dump,     &cn_format_yaml,    &cn_format_cfg,    &cn_format_yade,
    &cn_format_foam,     &cn_format_esys,    &cn_format_mfix,   &cn_format_kratos,
    &cn_format_rockable, &cn_format_lf_dem,  &cn_format_musen,  &cn_format_mercury_restart,
    &cn_format_data,     &cn_format_mercury, &cn_format_edem,   &cn_format_xyz,
    &cn_format_table};

static const Format *const PAIR_FORMATS[] = {&cn_format_vtk,
                                             &cn_format_dump,
                                             &cn_format_lf_dem,
                                             &cn_format_fstat,
                                             &cn_format_edem,
                                             &cn_format_table,
                                             NULL};

static CondnetStatus refuse_binary(const FrameParser *parser) {
  static const struct {
    const char *mark, *advice;
  } KNOWN[] = {{"PK\3\4", "a zip archive or a spreadsheet: unpack it, or save it as CSV"},
               {"\xd0\xcf\x11\xe0", "a spreadsheet: save it as CSV"},
               {"\x89HDF", "an HDF5 file: export the particles as CSV or VTK"},
               {"LammpS Restart", "a LAMMPS restart file: convert it with write_dump"}};
  for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++) {
    if (strncmp((const char *)parser->input.source->opening, KNOWN[i].mark,
                strlen(KNOWN[i].mark)) == 0) {
      return cn_parser_fail(parser, "this is %s", KNOWN[i].advice);
    }
  }
  return cn_parser_fail(
      parser, "it is not text, nor a binary format that can be read (%s)",
      parser->request.of_pairs ? "VTK" : "VTK, GSD, a LAMMPS dump, OpenFOAM, xyzd");
}

/* The first line below a title that one of the formats takes for its own. */
static const Format *find_below_title(const char *line, const Format *const *formats,
                                      bool is_respaced, int *title_lines) {
  for (*title_lines = 1; *title_lines <= MOST_TITLE_LINES && (line = cn_line_after(line));
       ++*title_lines) {
    for (const Format *const *format = formats; *format; format++) {
      bool (*recognise)(const char *line) =
          is_respaced ? (*format)->recognise_respaced : (*format)->recognise_text;
      if ((*format)->is_unmistakable && recognise && recognise(line)) {
        return *format;
      }
    }
    double values[2];
    const char *rest = line;
    if (cn_fields_numbers(&rest, values, 2) == 2) {
      break;
    }
  }
  return NULL;
}

/* What a spreadsheet has put between the numbers of the first row: ',' or ';', and then '"' if it
 * quotes them. Empty if it has put nothing. */
static void find_spreadsheet_marks(const char *line, char marks[3]) {
  for (int i = 0; line && i < MOST_HEAD_LINES; i++, line = cn_line_after(line)) {
    const FieldCounts counts = cn_table_best_counts(line);
    if (cn_table_is_row(counts) && !cn_table_is_comment(line)) {
      marks[0] = (char)(counts.separator == ',' || counts.separator == ';' ? counts.separator : 0);
      marks[1] = (char)(*line == '"' ? '"' : 0);
      if (counts.numbers > 2) { /* "0,5" may be one number */
        break;
      }
    }
  }
}

/* Notes what a text with separators and no blanks may have been, for the message of a failure. */
static CondnetStatus note_despacing(FrameParser *parser, const Format *const *formats) {
  const char *line = cn_lines_ahead(&parser->input.lines);
  if (strchr(line, ' ') || !(strpbrk(line, ",;") || strstr(line, "\"\""))) {
    return CONDNET_OK;
  }
  char *copy = strdup(line);
  if (!copy) {
    return cn_parser_lack_memory(parser);
  }
  cn_text_blank_out(copy, ",;\"");
  const char *first = cn_line_filled(copy);
  for (; first && *formats && !parser->file.despaced; formats++) {
    if ((*formats)->is_unmistakable && (*formats)->recognise_text(first)) {
      parser->file.despaced = *formats;
    }
  }
  free(copy);
  return CONDNET_OK;
}

/* Puts the blanks back if that makes it one of the formats that need them. */
static CondnetStatus undo_spreadsheet(FrameParser *parser, const Format *const *formats) {
  const char *line = cn_lines_ahead(&parser->input.lines);
  char marks[3] = "";
  find_spreadsheet_marks(line, marks);
  char *copy = marks[0] ? strdup(line) : NULL;
  if (!copy) {
    return marks[0] ? cn_parser_lack_memory(parser) : CONDNET_OK;
  }
  cn_text_blank_out(copy, marks);
  const char *first = cn_line_filled(copy);
  int title_lines = 0;
  bool is_known = first && find_below_title(first, formats, true, &title_lines);
  for (; first && *formats && !is_known; formats++) {
    is_known = (*formats)->recognise_respaced && (*formats)->recognise_respaced(first);
  }
  free(copy);
  if (is_known) {
    cn_lines_read_as_blanks(&parser->input.lines, marks);
  }
  return CONDNET_OK;
}

/* Moves past a title if one of the formats starts below it. A row of many numbers is no title, but
 * a damaged first row, and is left for the format to refuse. */
static const Format *skip_title(Lines *lines, const Format *const *formats) {
  int title_lines = 0;
  const Format *titled = find_below_title(cn_lines_ahead(lines), formats, false, &title_lines);
  for (; titled && title_lines > 0; title_lines--, cn_lines_skip(lines)) {
    const FieldCounts counts = cn_table_best_counts(cn_lines_peek(lines));
    if (cn_table_is_row(counts) && counts.numbers > MOST_TITLE_NUMBERS &&
        !cn_table_is_comment(cn_lines_peek(lines))) {
      break;
    }
  }
  return titled;
}

static const Format *find_text(FrameParser *parser, const Format *const *formats,
                               const char *line) {
  /* A dump shows in its first line, so one from a running program is not kept waiting. */
  if (!cn_format_dump.recognise_text(line)) {
    line = cn_lines_ahead(&parser->input.lines);
  }
  const char *name = cn_path_name(parser->input.path);
  const Format *const *format = formats;
  for (; format[1]; format++) {
    if (((*format)->recognise_text && (*format)->recognise_text(line)) ||
        ((*format)->recognise_name && !parser->settings->columns.list[0] &&
         (*format)->recognise_name(name, line))) {
      return *format;
    }
  }
  const Format *titled = skip_title(&parser->input.lines, formats);
  return titled ? titled : *format; /* the last, a table, takes anything */
}

CondnetStatus cn_format_choose(FrameParser *parser) {
  const Format *const told[] = {parser->settings->format, NULL};
  const bool is_told = told[0] && !parser->request.of_pairs;
  const Format *const *formats = is_told                    ? told
                                 : parser->request.of_pairs ? PAIR_FORMATS
                                                            : cn_particle_formats;
  for (const Format *const *format = formats; *format; format++) {
    if ((is_told && !(*format)->recognise_text) ||
        ((*format)->recognise_bytes &&
         (*format)->recognise_bytes(parser->input.source->opening,
                                    parser->input.source->opening_size))) {
      parser->file.format = *format;
      return CONDNET_OK;
    }
  }
  if (!cn_lines_start(&parser->input.lines, parser->input.source)) {
    return refuse_binary(parser);
  }
  if (cn_lines_peek_filled(&parser->input.lines) &&
      parser->input.source->stream.size >= 0) { /* a pipe is not kept waiting */
    CN_TRY(note_despacing(parser, formats));
    CN_TRY(undo_spreadsheet(parser, formats));
  }
  const char *line = cn_lines_peek_filled(&parser->input.lines);
  if (parser->request.of_pairs && parser->piece.lead_format == &cn_format_dump &&
      cn_format_local_rows.recognise_text(line)) {
    parser->file.format = &cn_format_local_rows;
  } else if (!line) {
    return cn_parser_fail(parser, "the file is empty");
  } else if (!is_told) {
    parser->file.format = find_text(parser, formats, line);
  } else {
    parser->file.format = told[0];
    if (parser->input.source->stream.size >= 0 && !cn_is_digit(*cn_skip_blanks(line)) &&
        !told[0]->recognise_text(cn_lines_ahead(&parser->input.lines))) {
      skip_title(&parser->input.lines, told);
    }
  }
  return CONDNET_OK;
}
