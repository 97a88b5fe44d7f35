#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "readers/reader.h"

CondnetStatus cli_read_frame(CondnetReader *reader, const CondnetFrame **frame,
                             CondnetError *error) {
  const CondnetStatus status = condnet_reader_next(reader, frame, error);
  for (const char *text = NULL; (text = condnet_reader_warning(reader));) {
    cli_warn("%s", text);
  }
  return status;
}

static const void *copy_to(char **end, const void *array, size_t bytes) {
  if (!array) {
    return NULL;
  }
  *end += bytes;
  return memcpy(*end - bytes, array, bytes);
}

static CondnetStatus keep(const CondnetFrame *frame, LastFrame *last, CondnetError *error) {
  enum { MOST_COLUMNS = 18 };
  const size_t column = (size_t)frame->count * sizeof(double);
  free(last->storage);
  char *end = last->storage = malloc(MOST_COLUMNS * column + 1);
  if (!end) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for the frame");
  }
  CondnetFrame *kept = &last->frame;
  *kept =
      (CondnetFrame){sizeof *kept, frame->dim, frame->step, frame->time, .has_box = frame->has_box};
  memcpy(kept->periodic, frame->periodic, sizeof kept->periodic);
  memcpy(kept->origin, frame->origin, sizeof kept->origin);
  memcpy(kept->cell, frame->cell, sizeof kept->cell);
  kept->count = frame->count;
  kept->rounding = frame->rounding;
  kept->metres = frame->metres;
  kept->is_granular = frame->is_granular;
  kept->type_count = frame->type_count;
  kept->is_bonded = frame->is_bonded || frame->bond_count > 0;
  kept->position = copy_to(&end, frame->position, 3 * column);
  kept->radius = copy_to(&end, frame->radius, column);
  kept->id = copy_to(&end, frame->id, column);
  kept->scale = copy_to(&end, frame->scale, column);
  kept->semi_axes = copy_to(&end, frame->semi_axes, 3 * column);
  kept->quaternion = copy_to(&end, frame->quaternion, 4 * column);
  kept->length = copy_to(&end, frame->length, column);
  kept->axis = copy_to(&end, frame->axis, 3 * column);
  kept->type = copy_to(&end, frame->type, (size_t)frame->count * sizeof *frame->type);
  return CONDNET_OK;
}

static CondnetStatus read_to_end(CondnetReader *reader, LastFrame *last, CondnetError *error) {
  for (;; last->frames++) {
    const CondnetFrame *frame = NULL;
    const CondnetStatus status = cli_read_frame(reader, &frame, error);
    if (!frame) {
      return status;
    }
    CN_TRY(keep(frame, last, error));
    last->place.message[0] = '\0';
    cn_reader_place(reader, &last->place);
  }
}

CondnetStatus cli_read_last_frame(CondnetReader *reader, LastFrame *last, CondnetError *error) {
  CN_TRY(read_to_end(reader, last, error));
  if (last->frames == 0) {
    return cn_fail(error, CONDNET_ERROR_DATA, "there is no frame to read");
  }
  if (last->frames > 1) {
    cli_warn("of %" PRId64 " frames the last is used, at step %" PRId64
             ": --frames chooses another",
             last->frames, last->frame.step);
  }
  return CONDNET_OK;
}

CondnetStatus cli_spare_input(const char *path, const char *output, CondnetError *error) {
  const char *input = strcmp(path, "-") == 0 ? "/dev/stdin" : path;
  return cn_same_file(input, "/dev/stdout") || (output && cn_same_file(input, output))
             ? cn_fail(error, CONDNET_ERROR_USAGE, "the output would go over the input '%s'", path)
             : CONDNET_OK;
}

CondnetStatus cli_spare_inputs(const CondnetReader *reader, const char *output,
                               CondnetError *error) {
  const Paths *paths = &reader->particles.paths;
  for (int k = 0; k < paths->count; k++) {
    CN_TRY(cli_spare_input(paths->path[k], output, error));
  }
  return CONDNET_OK;
}
