/* Algorithm 1: close-packed points, noise, x' = F x, wrapping, growth, swelling. */
#include <math.h>

#include "generators/internal.h"

/* An upright unit cell with neighbours 1 apart, and its sites as shares of its sides. */
typedef struct Crystal {
  Vector side;
  int sites;
  Vector site[4];
} Crystal;

static const Crystal triangular = {
    {{1, 1.7320508075688772, 1}}, 2, {{{0.25, 0.25, 0}}, {{0.75, 0.75, 0}}}};
static const Crystal face_centred = {
    {{M_SQRT2, M_SQRT2, M_SQRT2}},
    4,
    {{{0.25, 0.25, 0.25}}, {{0.75, 0.75, 0.25}}, {{0.75, 0.25, 0.75}}, {{0.25, 0.75, 0.75}}}};

/* The block of cells with the fewest spare sites among those whose sides are within 3:2 of one
 * another; among equals, or if there is none, the squarest. */
static void choose_cells(const Crystal *crystal, int dim, int32_t count, int cells[3]) {
  const int64_t needed = (count + crystal->sites - 1) / crystal->sites;
  const int most = (int)(1.5 * pow((double)needed, 1.0 / dim)) + 1;
  double best = INFINITY;
  for (int z = 1; z <= (dim == 3 ? most : 1); z++) {
    for (int y = z; y <= most; y++) {
      const int64_t rows = (int64_t)y * z;
      const int64_t x = (needed + rows - 1) / rows;
      const double lx = (double)x * crystal->side.at[0];
      const double ly = y * crystal->side.at[1];
      const double lz = dim == 3 ? z * crystal->side.at[2] : ly;
      const double aspect = fmax(lx, ly) / fmin(lx, lz);
      const double cost = aspect > 1.5 ? 1e9 * aspect : (double)(x * rows - needed) + aspect;
      if (cost < best) {
        best = cost;
        cells[0] = (int)x;
        cells[1] = y;
        cells[2] = z;
      }
    }
  }
}

/* Spare sites stay empty, at random. */
static void place_points(const Recipe *recipe, const Crystal *crystal, const int cells[3],
                         Packing *packing) {
  Random random = cn_random_start(recipe->seed);
  const int32_t sites = crystal->sites * cells[0] * cells[1] * cells[2];
  int32_t placed = 0;
  for (int32_t s = 0; placed < packing->count; s++) {
    if (cn_random_unit(&random) * (sites - s) >= packing->count - placed) {
      continue;
    }
    Vector point = {{0}};
    int32_t cell = s / crystal->sites;
    for (int axis = 0; axis < recipe->dim; axis++) {
      const double share = cell % cells[axis] + crystal->site[s % crystal->sites].at[axis];
      point.at[axis] = share * crystal->side.at[axis] + recipe->noise * cn_random_signed(&random);
      cell /= cells[axis];
    }
    packing->position[placed++] = cn_matrix_apply(&recipe->matrix, point);
  }
  packing->report.vacancies = sites - packing->count;
}

/* F times the block, with whole edges taken off each tilt: the same periodic packing. */
static PackingBox map_box(const Recipe *recipe, const Crystal *crystal, const int cells[3]) {
  PackingBox box = {.periodic = true, .origin = {{0, 0, recipe->dim == 2 ? -0.5 : 0}}};
  Vector *edge = box.edges.row;
  Vector upright[3]; /* each edge less its parts along the earlier ones */
  for (int axis = 0; axis < 3; axis++) {
    Vector side = {{0}};
    side.at[axis] = cells[axis] * crystal->side.at[axis];
    edge[axis] = cn_matrix_apply(&recipe->matrix, side);
    upright[axis] = edge[axis];
    for (int earlier = axis - 1; earlier >= 0; earlier--) {
      const Vector along = upright[earlier];
      const double square = cn_vector_square(along);
      const double tilt = cn_vector_dot(edge[axis], along) / square;
      edge[axis] = cn_vector_step(edge[axis], -nearbyint(tilt), edge[earlier]);
      upright[axis] =
          cn_vector_step(upright[axis], -cn_vector_dot(upright[axis], along) / square, along);
    }
  }
  return box;
}

static void wrap_into_cell(Packing *packing) {
  const Matrix3 *edges = &packing->box.edges;
  const Matrix3 columns = cn_matrix_transpose(edges);
  const Matrix3 to_shares = cn_matrix_inverse(&columns);
  for (int32_t p = 0; p < packing->count; p++) {
    Vector *point = &packing->position[p];
    const Vector share = cn_matrix_apply(&to_shares, *point);
    for (int axis = 0; axis < packing->dim; axis++) {
      *point = cn_vector_step(*point, -floor(share.at[axis]), edges->row[axis]);
    }
  }
}

/* Moves each point by whole edges into the upright box of the same volume, which then has walls.
 * That box exists if F is upper triangular; otherwise the walls go around the tilted cell. */
static void wrap_into_rectangle(Packing *packing) {
  const Vector *edge = packing->box.edges.row;
  if (edge[0].at[1] != 0 || edge[0].at[2] != 0 || edge[1].at[2] != 0 || edge[0].at[0] < 0 ||
      edge[1].at[1] < 0) {
    const double volume = cn_matrix_determinant(&packing->box.edges) / packing->count;
    const double margin = (packing->dim == 2 ? sqrt(volume) : cbrt(volume)) / 2;
    packing->box = cn_box_around(packing->position, packing->count, packing->dim, margin);
    return;
  }
  for (int32_t p = 0; p < packing->count; p++) {
    Vector *point = &packing->position[p];
    for (int axis = packing->dim - 1; axis >= 0; axis--) {
      *point = cn_vector_step(*point, -floor(point->at[axis] / edge[axis].at[axis]), edge[axis]);
      point->at[axis] = fmin(fmax(point->at[axis], 0), nextafter(edge[axis].at[axis], 0));
    }
  }
  packing->box.periodic = false;
  packing->box.edges =
      (Matrix3){{{{edge[0].at[0], 0, 0}}, {{0, edge[1].at[1], 0}}, {{0, 0, edge[2].at[2]}}}};
}

CondnetStatus cn_generate_dense(const Recipe *recipe, Arena *arena, Packing *packing,
                                CondnetError *error) {
  (void)error;
  const Crystal *crystal = recipe->dim == 2 ? &triangular : &face_centred;
  int cells[3] = {1, 1, 1};
  choose_cells(crystal, recipe->dim, recipe->count, cells);
  place_points(recipe, crystal, cells, packing);
  packing->box = map_box(recipe, crystal, cells);
  wrap_into_cell(packing);
  if (!recipe->periodic) {
    wrap_into_rectangle(packing);
  }
  if (!cn_grow_radii(arena, packing)) {
    return CONDNET_ERROR_MEMORY;
  }
  for (int32_t p = 0; p < packing->count; p++) {
    packing->radius[p] *= 1 + recipe->overlap;
  }
  return CONDNET_OK;
}
