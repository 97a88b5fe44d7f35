#include <string.h>

#include "readers/formats/internal.h"

enum { MOST_BYTES = 1 << 30, MOST_HEAD_LINES = 20 };

static const char LEGACY_MARK[] = "# vtk DataFile Version";

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* The mark, a title, and then BINARY, or ASCII with only blanks between its values. */
static bool is_legacy_as_written(const char *text) {
  const char *first_end = text + strcspn(text, "\r\n");
  if (!starts_with(text, LEGACY_MARK) || (first_end[0] == '\r' && first_end[1] != '\n')) {
    return false;
  }
  const char *title = strchr(first_end, '\n');
  const char *rest = title ? strchr(title + 1, '\n') : NULL;
  rest = rest ? rest + strspn(rest, " \t\r\n") : "";
  if (!strchr(rest, '\n')) { /* a pipe has not shown more yet */
    return true;
  }
  return cn_line_starts(rest, "BINARY") ||
         (cn_line_starts_word(rest, "ASCII") && !strpbrk(rest, ",;\xa0"));
}

bool cn_vtk_recognise_bytes(const unsigned char *bytes, size_t size) {
  const char *text = (const char *)bytes;
  const char *xml = text + (size > 3 && starts_with(text, "\xef\xbb\xbf") ? 3 : 0);
  const char *first = xml + strspn(xml, " \t\r\n");
  return is_legacy_as_written(text) || starts_with(xml, "<?xml") ||
         starts_with(first, "<VTKFile") || (starts_with(first, "<!--") && strstr(xml, "<VTKFile"));
}

bool cn_vtk_recognise_legacy(const char *line) { return cn_line_starts(line, LEGACY_MARK) != NULL; }

bool cn_vtk_recognise_text(const char *line) {
  return cn_vtk_recognise_legacy(line) || cn_line_starts(line, "<?xml") ||
         cn_line_starts(line, "<VTKFile");
}

/* Gives `size` more bytes at the end, and keeps a '\0' after them. */
static CondnetStatus extend(HeapArray *bytes, size_t size, char **room, CondnetError *error) {
  if ((size_t)bytes->count + size > MOST_BYTES) {
    return cn_fail(error, CONDNET_ERROR_LIMIT,
                   "a VTK file that is compressed, piped or re-encoded is limited to 1 GiB");
  }
  if (!(*room = cn_array_extend(bytes, (int64_t)size + 1, 1))) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
  }
  bytes->count--;
  return CONDNET_OK;
}

static CondnetStatus append(HeapArray *bytes, const char *text, size_t size, CondnetError *error) {
  char *room = NULL;
  CN_TRY(extend(bytes, size, &room, error));
  if (room) {
    memcpy(room, text, size);
  }
  return CONDNET_OK;
}

static CondnetStatus append_line(HeapArray *bytes, const char *line, CondnetError *error) {
  return append(bytes, line, strcspn(line, "\n") + 1, error);
}

static CondnetStatus read_bytes(Source *source, HeapArray *bytes, CondnetError *error) {
  for (size_t count = CN_STREAM_BLOCK; count == CN_STREAM_BLOCK;) {
    char *room = NULL;
    CN_TRY(extend(bytes, CN_STREAM_BLOCK, &room, error));
    CN_TRY(cn_source_read_all(source, room, CN_STREAM_BLOCK, &count, error));
    bytes->count -= (int64_t)(CN_STREAM_BLOCK - count);
  }
  return CONDNET_OK;
}

/* VTK wants its mark on the first line, letter for letter, and one line of title. */
static CondnetStatus rewrite_legacy_head(Lines *lines, HeapArray *bytes, CondnetError *error) {
  CN_TRY(append(bytes, LEGACY_MARK, strlen(LEGACY_MARK), error));
  CN_TRY(append_line(bytes, cn_line_starts(cn_lines_peek(lines), LEGACY_MARK), error));
  CN_TRY(append_line(bytes, "\n", error));
  const char *line = NULL;
  for (int i = 0; i < MOST_HEAD_LINES && (line = cn_lines_peek_filled(lines)); i++) {
    if (cn_line_starts(line, "ASCII") && cn_fields_split(line, ' ', NULL, 0) == 1) {
      return CONDNET_OK;
    }
    cn_lines_skip(lines);
  }
  return cn_fail(error, CONDNET_ERROR_DATA,
                 "it was saved again as text, and its head does not say ASCII");
}

/* Each line keeps its number. XML loses its declaration, which may name the former encoding. */
static CondnetStatus read_lines(Lines *lines, HeapArray *bytes, CondnetError *error) {
  const char *line = cn_lines_peek_filled(lines);
  const bool is_legacy = cn_vtk_recognise_legacy(line);
  CN_TRY(is_legacy ? rewrite_legacy_head(lines, bytes, error) : CONDNET_OK);
  for (int64_t number = is_legacy ? 3 : 1; (line = cn_lines_peek_filled(lines)); number++) {
    if (number < lines->number) {
      CN_TRY(append_line(bytes, "\n", error));
      continue;
    }
    if (cn_line_find(line, "AppendedData") && cn_line_find(line, "raw")) {
      return cn_fail(error, CONDNET_ERROR_DATA,
                     "it has raw binary data, but was saved again as text, or has text above its "
                     "first element. Give the file as it was written");
    }
    const char *rest = cn_line_starts(line, "<?xml");
    rest = rest ? rest + strcspn(rest, ">\n") : NULL;
    CN_TRY(append_line(bytes, rest && *rest == '>' ? rest + 1 : line, error));
    cn_lines_skip(lines);
  }
  return CONDNET_OK;
}

static CondnetStatus find_type(const char *text, char type[CN_QUOTE_TEXT], CondnetError *error) {
  const char *element = strstr(text, "<VTKFile");
  const char *value = element ? strstr(element, " type") : NULL;
  value = value ? strpbrk(value, "\"'") : NULL;
  const bool is_legacy = starts_with(text, LEGACY_MARK);
  cn_field_quote(
      value && !is_legacy ? (Field){value + 1, strcspn(value + 1, "\"'")} : cn_field_of(""), type);
  return type[0] || is_legacy
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_DATA,
                       "it neither starts with '%s' nor is XML with '<VTKFile type=', in which "
                       "letter case counts",
                       LEGACY_MARK);
}

CondnetStatus cn_vtk_file_load(FrameParser *parser, VtkFile *file, CondnetError *error) {
  Source *source = parser->input.source;
  Lines *lines = &parser->input.lines;
  CN_TRY(append(&file->bytes, "", 0, error));
  if (lines->source) {
    CN_TRY(read_lines(lines, &file->bytes, error));
    CN_TRY(lines->status); /* the caller reports it, with its line */
    cn_lines_free(lines);
    return find_type(file->bytes.items, file->type, error);
  }
  /* By its name, since an index names its pieces from there. */
  file->path = cn_source_is_plain(source) ? parser->input.path : NULL;
  CN_TRY(find_type((const char *)source->opening, file->type, error));
  return file->path ? CONDNET_OK : read_bytes(source, &file->bytes, error);
}
