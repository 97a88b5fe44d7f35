#include <errno.h>
#include <stdlib.h>

#include "output/vtk/internal.h"

#if CONDNET_HAVE_LIBARCHIVE
#include <zlib.h>
#endif

enum { BLOCK_BYTES = 1 << 18 };

static const struct {
  const char *name;
  size_t bytes;
} TYPES[] = {[ARRAY_FLOAT64] = {"Float64", 8}, [ARRAY_FLOAT32] = {"Float32", 4},
             [ARRAY_INT64] = {"Int64", 8},     [ARRAY_INT32] = {"Int32", 4},
             [ARRAY_UINT32] = {"UInt32", 4},   [ARRAY_UINT16] = {"UInt16", 2},
             [ARRAY_UINT8] = {"UInt8", 1}};

const char *cn_array_type_name(ArrayType type) { return TYPES[type].name; }

/* So many bytes of the array as the file has it, from `done` on; in `room` unless they exist. */
static const void *bytes_at(const FileArray *source, uint64_t done, size_t bytes, void *room) {
  const ArrayType type = source->array.type;
  const int64_t first = (int64_t)(done / TYPES[type].bytes);
  const int64_t count = (int64_t)(bytes / TYPES[type].bytes);
  if (type == ARRAY_FLOAT32) {
    const double *values = (const double *)source->array.data + first;
    for (int64_t k = 0; k < count; k++) {
      ((float *)room)[k] = (float)values[k];
    }
    return room;
  }
  for (int64_t k = 0; k < count && source->step > 0; k++) {
    const int64_t value = source->first + (first + k) * source->step;
    if (type == ARRAY_INT32) {
      ((int32_t *)room)[k] = (int32_t)value;
    } else {
      ((int64_t *)room)[k] = value;
    }
  }
  return source->step > 0 ? room : (const char *)source->array.data + done;
}

static size_t block_at(uint64_t done, uint64_t total) {
  return total - done < BLOCK_BYTES ? (size_t)(total - done) : BLOCK_BYTES;
}

/* Its length, and then the bytes. */
static bool append_raw(FILE *file, const FileArray *array, uint64_t total, char *room) {
  bool good = fwrite(&total, sizeof total, 1, file) == 1;
  for (uint64_t done = 0; done < total && good; done += BLOCK_BYTES) {
    const size_t bytes = block_at(done, total);
    good = fwrite(bytes_at(array, done, bytes, room), bytes, 1, file) == 1;
  }
  return good;
}

/* Returns the size, which is below 2 BLOCK_BYTES; or 0. */
static size_t deflate_block(const void *data, size_t bytes, void *packed) {
#if CONDNET_HAVE_LIBARCHIVE
  uLongf size = 2 * (uLongf)BLOCK_BYTES;
  if (compress(packed, &size, data, bytes) == Z_OK) {
    return size;
  }
#endif
  (void)data, (void)bytes, (void)packed;
  errno = ENOMEM;
  return 0;
}

/* The number of blocks, their size, that of the last if it is short, and the compressed size of
 * each; then the blocks. The head is written again once it is known. */
static bool append_compressed(FILE *file, const FileArray *array, uint64_t total, char *room) {
  const size_t blocks = (size_t)((total + BLOCK_BYTES - 1) / BLOCK_BYTES);
  uint64_t *head = calloc(3 + blocks, sizeof *head);
  if (!head) {
    return false;
  }
  head[0] = blocks;
  head[1] = BLOCK_BYTES;
  head[2] = total % BLOCK_BYTES;
  const off_t start = ftello(file);
  char *packed = room + BLOCK_BYTES;
  bool good = fwrite(head, (3 + blocks) * sizeof *head, 1, file) == 1;
  for (uint64_t k = 0; k < blocks && good; k++) {
    const size_t bytes = block_at(k * BLOCK_BYTES, total);
    head[3 + k] = deflate_block(bytes_at(array, k * BLOCK_BYTES, bytes, room), bytes, packed);
    good = fwrite(packed, head[3 + k], 1, file) == 1;
  }
  good = good && fseeko(file, start, SEEK_SET) == 0 &&
         fwrite(head, (3 + blocks) * sizeof *head, 1, file) == 1 && fseeko(file, 0, SEEK_END) == 0;
  free(head);
  return good;
}

bool cn_append_array(FILE *file, const FileArray *array, bool compressed) {
  const uint64_t total =
      (uint64_t)array->tuples * (uint64_t)array->array.components * TYPES[array->array.type].bytes;
  char *room = malloc((compressed ? 3 : 1) * (size_t)BLOCK_BYTES);
  const bool good = room && (compressed ? append_compressed : append_raw)(file, array, total, room);
  free(room);
  return good;
}
