#include <inttypes.h>

#include "readers/formats/internal.h"
#include "readers/parser/parser.h"

enum {
  HEADER_BYTES = 256,
  ENTRY_BYTES = 32,
  NAME_BYTES = 64,
  MOST_NAME_BYTES = 1 << 22,
  BLOCK = 4096
};

/* Types 1 to 4 are unsigned, 5 to 8 signed, 9 and 10 floating, and 11 is a character. */
static const int TYPE_BYTES[] = {0, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 1};

bool cn_gsd_recognise(const unsigned char *bytes, size_t size) {
  return size >= 8 && cn_binary_unsigned(bytes, 8) == UINT64_C(0x65DF65DF65DF65DF);
}

static CondnetStatus read_at(FrameParser *parser, int64_t offset, void *bytes, size_t size) {
  const Stream *stream = &parser->input.source->stream;
  size_t count = 0;
  if (offset >= 0 && offset <= stream->size) {
    CN_TRY(cn_parser_place(parser,
                           cn_stream_read_at(stream, offset, bytes, size, &count, parser->error),
                           parser->error));
  }
  parser->input.has_run_out = count < size;
  return count == size ? CONDNET_OK
                       : cn_parser_fail(
                             parser, "the file is cut short: it ends before byte %" PRId64, offset);
}

/* Version 1 pads each name to 64 bytes, and version 2 ends each with one zero. */
static CondnetStatus read_names(FrameParser *parser, GsdFile *file, int64_t offset,
                                uint64_t blocks) {
  char name[NAME_BYTES] = "";
  size_t length = 0;
  int id = 0;
  for (uint64_t block = 0; block < blocks && block < MOST_NAME_BYTES / NAME_BYTES; block++) {
    char bytes[NAME_BYTES] = "";
    CN_TRY(read_at(parser, offset, bytes, sizeof bytes));
    offset += NAME_BYTES;
    for (int i = 0; i < NAME_BYTES; i++) {
      name[length] = bytes[i];
      for (int k = 0; !bytes[i] && length > 0 && file->names[k]; k++) {
        file->id[k] = strcmp(name, file->names[k]) == 0 ? id : file->id[k];
      }
      id += !bytes[i] && length > 0;
      length = !bytes[i] ? 0 : length + (length + 1 < NAME_BYTES);
    }
  }
  return CONDNET_OK;
}

CondnetStatus cn_gsd_open(FrameParser *parser, GsdFile *file, const char *const *names) {
  if (!cn_source_is_plain(parser->input.source)) {
    return cn_parser_fail(parser,
                          "a GSD file is read by its index, so it cannot be piped or compressed");
  }
  unsigned char header[HEADER_BYTES] = {0};
  CN_TRY(read_at(parser, 0, header, sizeof header));
  if (!cn_gsd_recognise(header, sizeof header) || cn_binary_unsigned(header + 46, 2) > 2 ||
      memcmp(header + 112, "hoomd", 6) != 0) {
    return cn_parser_fail(parser, "it is no GSD file of version 1 or 2 with the schema 'hoomd'");
  }
  *file = (GsdFile){.names = names,
                    .index_offset = cn_binary_signed(header + 8, 8),
                    .index_entries = cn_binary_signed(header + 16, 8)};
  if (file->index_offset < 0 || file->index_offset > parser->input.source->stream.size) {
    return cn_parser_fail(parser, "the file is cut short: it ends before its index");
  }
  for (int k = 0; names[k]; k++) {
    file->id[k] = -1;
  }
  return read_names(parser, file, cn_binary_signed(header + 24, 8),
                    cn_binary_unsigned(header + 32, 8));
}

static CondnetStatus check_chunk(FrameParser *parser, const GsdChunk *chunk, const char *name) {
  const int64_t size = parser->input.source->stream.size;
  if (chunk->type < 1 || chunk->type > 11 || chunk->width < 1 || chunk->rows < 0 ||
      chunk->offset < 0) {
    return cn_parser_fail(parser, "the index is corrupt at %s of frame %" PRId64, name,
                          parser->file.frames);
  }
  parser->input.has_run_out =
      chunk->offset > size ||
      chunk->rows > (size - chunk->offset) / chunk->width / TYPE_BYTES[chunk->type];
  return parser->input.has_run_out
             ? cn_parser_fail(parser, "the file is cut short: it ends within %s of frame %" PRId64,
                              name, parser->file.frames)
             : CONDNET_OK;
}

CondnetStatus cn_gsd_next(FrameParser *parser, GsdFile *file) {
  memset(file->chunk, 0, sizeof file->chunk);
  const int64_t first_entry = file->next_entry;
  uint64_t frame = 0;
  parser->file.is_done = true;
  for (; file->next_entry < file->index_entries; file->next_entry++) {
    unsigned char entry[ENTRY_BYTES] = {0};
    CN_TRY(
        read_at(parser, file->index_offset + ENTRY_BYTES * file->next_entry, entry, sizeof entry));
    const GsdChunk chunk = {cn_binary_signed(entry + 8, 8),
                            (int64_t)cn_binary_unsigned(entry + 24, 4),
                            cn_binary_signed(entry + 16, 8), entry[30]};
    frame = file->next_entry == first_entry ? cn_binary_unsigned(entry, 8) : frame;
    if (chunk.offset == 0 || cn_binary_unsigned(entry, 8) != frame) {
      parser->file.is_done = chunk.offset == 0;
      break;
    }
    for (int k = 0; file->names[k]; k++) {
      if (file->id[k] == (int)cn_binary_unsigned(entry + 28, 2)) {
        CN_TRY(check_chunk(parser, &chunk, file->names[k]));
        file->chunk[k] = chunk;
      }
    }
  }
  if (frame == 0) {
    memcpy(file->first, file->chunk, sizeof file->first);
  }
  return file->next_entry > first_entry ? CONDNET_OK : cn_parser_fail(parser, "it holds no frame");
}

CondnetStatus cn_gsd_values(FrameParser *parser, const GsdChunk *chunk, int64_t first,
                            int64_t count, double *values) {
  const int size = TYPE_BYTES[chunk->type];
  memset(values, 0, (size_t)count * sizeof *values);
  unsigned char bytes[BLOCK * 8];
  for (int64_t i = 0; chunk->offset && i < count; i++) {
    if (i % BLOCK == 0) {
      CN_TRY(read_at(parser, chunk->offset + (first + i) * size, bytes,
                     (size_t)((count - i < BLOCK ? count - i : BLOCK) * size)));
    }
    const unsigned char *at = bytes + i % BLOCK * size;
    values[i] = chunk->type <= 4               ? (double)cn_binary_unsigned(at, size)
                : size >= 4 && chunk->type > 8 ? cn_binary_real(at, size)
                                               : (double)cn_binary_signed(at, size);
  }
  return CONDNET_OK;
}

CondnetStatus cn_gsd_text(FrameParser *parser, const GsdChunk *chunk, int64_t row, char *text,
                          size_t size) {
  const size_t length = (size_t)chunk->width < size ? (size_t)chunk->width : size - 1;
  text[length] = '\0';
  return read_at(parser, chunk->offset + row * chunk->width, text, length);
}
