/* condnet voxels: the last frame of a packing as a labelled image. */
#include "analyses/voxels/voxels.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/statvfs.h>

#include "cli/commands.h"
#include "evaluator/evaluator.h"
#include "models/grid/grid.h"

typedef struct Drawing {
  CondnetEvaluator *evaluator;
  double resolution;
  double free_bytes; /* on the output's disk */
  Voxels voxels;
} Drawing;

static void draw(Part *part, void *context) {
  Drawing *drawing = context;
  const Pipeline *pipeline = &drawing->evaluator->pipelines[part->thread];
  const Scene *scene = &pipeline->scene;
  const int32_t *type = scene->frame->type;
  const Labels labels =
      cn_labels_choose(part, scene, type ? type + pipeline->layout.share_first : NULL);
  const Lattice lattice = cn_voxels_fit(part, scene, labels, drawing->resolution);
  const double bytes = (double)cn_lattice_size(&lattice) * labels.bytes;
  if (bytes > drawing->free_bytes) {
    cn_raise(part, CONDNET_ERROR_IO, "the image would take %.3g GB, and its disk has %.3g GB free",
             bytes / 1e9, drawing->free_bytes / 1e9);
  }
  cn_voxels_fill(part, scene, &lattice, labels, NULL, &drawing->voxels);
}

/* The other warnings are of the contacts, which an image does not show. */
static void warn_of_window(const CondnetResult *result) {
  if (result->sample[0]) {
    cli_warn("the sample is %s", result->sample);
  }
  for (int k = 0; k < result->warning_count; k++) {
    const CondnetWarning kind = result->warning_kind[k];
    if (kind == CONDNET_WARNING_EMPTY_FACE || kind == CONDNET_WARNING_NO_BULK) {
      cli_warn("the image takes in a surface of the packing, so it is not typical of the bulk");
      return;
    }
  }
}

/* A rough evaluation of the contacts finds the bed and the window, and checks the radii. */
static CondnetStatus make_image(const AnalyzeRequest *request, CondnetFrame *frame,
                                Drawing *drawing, CondnetError *error) {
  CN_TRY(condnet_options_set(request->options, "tol 0.01", error));
  CN_TRY(condnet_evaluator_create(&drawing->evaluator, request->options, error));
  condnet_evaluator_set_threads(drawing->evaluator, request->threads);
  frame->is_bonded = false;
  const CondnetResult *result = NULL;
  CN_TRY(condnet_evaluator_run(drawing->evaluator, frame, &result, error));
  warn_of_window(result);
  return cn_team_run(&drawing->evaluator->team, draw, drawing, error);
}

/* In a tilted box, rounding leaves a 0 a little off. */
static void print_corner(const Voxels *voxels) {
  const double unit = 1e-6 * cn_norm(voxels->step[0]);
  fputs("corner    ", stdout);
  for (int k = 0; k < voxels->dim; k++) {
    printf(" %.10g", fabs(voxels->corner[k]) < unit ? 0 : voxels->corner[k]);
  }
  putchar('\n');
}

static void describe_axis(const Voxels *voxels, int k) {
  const Vec4 direction = cn_unit(voxels->step[k]);
  printf("along %c    %d voxels of %.10g, %s", "xyz"[k], voxels -> count[k],
         cn_norm(voxels->step[k]), voxels -> periodic[k] ? "periodic" : "not periodic");
  for (int l = 0; l < voxels->dim; l++) {
    if (voxels->shift[k][l] % voxels->count[l] != 0) {
      printf(", with a shift of %d voxels along %c", voxels->shift[k][l], "xyz"[l]);
    }
  }
  if (direction[k] < 1 - 1e-12) {
    printf(", in the direction %.6g %.6g %.6g", direction[0], direction[1], direction[2]);
  }
  putchar('\n');
}

static void describe(const Voxels *voxels) {
  int64_t pores = 0;
  for (int64_t i = 0; i < voxels->size; i++) {
    pores += cn_voxels_label(voxels, i) == 0;
  }
  for (int k = 0; k < voxels->dim; k++) {
    describe_axis(voxels, k);
  }
  print_corner(voxels);
  printf("indices    %s\n", voxels->dim == 3 ? "z, y, x" : "y, x");
  printf("labels     0 in the pores, and else the particle's type");
  if (voxels->type_offset != 0) {
    printf(" + %" PRId64, voxels->type_offset);
  }
  printf("\nporosity   %.5f\n", (double)pores / (double)voxels->size);
}

static CondnetStatus write_image(const AnalyzeRequest *request, const VoxelFormat *format,
                                 LastFrame *last, Drawing *drawing, CondnetError *error) {
  Draft draft;
  CN_TRY(cn_draft_open(&draft, request->output, format->kind, error));
  struct statvfs disk;
  const bool is_known = fstatvfs(fileno(draft.file), &disk) == 0 && disk.f_blocks > 0;
  drawing->free_bytes = is_known ? (double)disk.f_bavail * (double)disk.f_frsize : INFINITY;
  CondnetError cause;
  CondnetStatus status = make_image(request, &last->frame, drawing, &cause);
  if (status != CONDNET_OK) {
    cn_fail(error, status, "%s%s", last->place.message, cause.message);
  } else if (!format->print(draft.file, &drawing->voxels)) {
    status = cn_fail_file(error, "write", request->output);
  }
  return cli_close_draft(&draft, status, error);
}

static CondnetStatus run(const AnalyzeRequest *request, LastFrame *last, Drawing *drawing,
                         CondnetError *error) {
  if (!request->output) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "name the image with -o FILE.tif, -o FILE.vti or -o FILE.npy");
  }
  const VoxelFormat *format = NULL;
  CN_TRY(cli_voxel_format(request->output, &format, error));
  CN_TRY(condnet_reader_open(request->reader, request->file_count, request->files, error));
  CN_TRY(cli_spare_inputs(request->reader, request->output, error));
  CN_TRY(cn_draft_check(request->output, format->kind, error));
  CN_TRY(cli_read_last_frame(request->reader, last, error));
  drawing->resolution = request->resolution;
  CN_TRY(write_image(request, format, last, drawing, error));
  describe(&drawing->voxels);
  return CONDNET_OK;
}

int cli_voxels(int count, char **words) {
  if (cli_wants_help(count, words)) {
    return cli_help(&voxels_syntax);
  }
  AnalyzeRequest request;
  LastFrame last = {0};
  Drawing drawing = {0};
  CondnetError error;
  CondnetStatus status = voxels_request_parse(&request, count, words, &error);
  status = status == CONDNET_OK ? run(&request, &last, &drawing, &error) : status;
  condnet_evaluator_destroy(drawing.evaluator);
  free(last.storage);
  analyze_request_free(&request);
  return cli_exit_status(status, &error);
}
