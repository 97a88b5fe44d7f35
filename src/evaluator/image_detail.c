/* The phases and potentials at the points of a grid. */
#include "evaluator/evaluator.h"
#include "models/grid/grid.h"

typedef struct ImageRequest {
  const CondnetEvaluator *evaluator;
  const int32_t *type; /* of the rank's particles */
  Voxels *voxels;
} ImageRequest;

static void fill_image(Part *part, void *context) {
  const ImageRequest *request = context;
  const Pipeline *pipeline = &request->evaluator->pipelines[part->thread];
  const Grid *grid = pipeline->conductivity.circuit->grid;
  double *of_node = cn_detail_potentials(part, pipeline, &request->evaluator->detail);
  double *potential = CN_TAKE(part, LIFE_SCRATCH, grid->end - grid->first, double);
  for (int64_t i = 0; i < grid->end - grid->first; i++) {
    potential[i] = grid->node[i] >= 0 ? of_node[grid->node[i]] : NAN;
  }
  cn_give(part, of_node);
  const int32_t *type = request->type ? request->type + pipeline->layout.share_first : NULL;
  const Labels labels = cn_labels_choose(part, &pipeline->scene, type);
  cn_voxels_fill(part, &pipeline->scene, &grid->lattice, labels, potential, request->voxels);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
}

CondnetStatus cn_evaluator_image(CondnetEvaluator *evaluator, const CondnetFrame *frame,
                                 Voxels *voxels, CondnetError *error) {
  *voxels = (Voxels){0};
  if (!evaluator->pipelines->conductivity.circuit->grid) {
    return CONDNET_OK;
  }
  ImageRequest request = {evaluator, frame->type, voxels};
  const CondnetStatus status = cn_team_run(&evaluator->team, fill_image, &request, error);
  if (status != CONDNET_OK) {
    cn_evaluator_reset_pipelines(evaluator);
  }
  return status;
}
