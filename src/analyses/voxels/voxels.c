#include "analyses/voxels/voxels.h"

#include <string.h>

#include "models/grid/grid.h"
#include "parallel/team.h"

/* The points with one place along the lattice's last axis: a plane, or in 2D a row. */
typedef struct LatticeSlice {
  const Lattice *lattice;
  const Solid *solid;
  int place;
  LocalIndex *owner; /* the solid that holds each point, or -1 */
} LatticeSlice;

typedef struct PointRange {
  int first, end;
} PointRange;

static int64_t slice_size(const Lattice *lattice) {
  return cn_lattice_size(lattice) / lattice->count[lattice->dim - 1];
}

/* The points along an axis that stand for cells, and not for a held face. */
static PointRange inner(const Lattice *lattice, int a) {
  const int margin = lattice->ends[a] == ENDS_HELD;
  return (PointRange){margin, lattice->count[a] - margin};
}

static PointRange points_between(double low, double high, PointRange within) {
  return (PointRange){(int)cn_min(cn_max(ceil(low), within.first), within.end),
                      (int)cn_max(cn_min(floor(high) + 1, within.end), within.first)};
}

/* A part labels the slices whose first point it has. */
static int first_slice_of(const Lattice *lattice, int part, int parts) {
  const int64_t size = slice_size(lattice);
  const int64_t slice = (cn_lattice_first_of(lattice, part, parts) + size - 1) / size;
  return points_between((double)slice, 0, inner(lattice, lattice->dim - 1)).first;
}

static PointRange extent_of(const Lattice *lattice, const Solid *solid, int a, PointRange within) {
  const double middle = cn_dot3(lattice->dual[a], solid->centre - lattice->origin);
  const double reach =
      cn_shape_reach(&solid->shape, cn_unit(lattice->dual[a])) * cn_norm(lattice->dual[a]);
  return points_between(middle - reach, middle + reach, within);
}

/* Where solids overlap the least power holds, and in a tie the first. */
static bool takes_over(const LatticeSlice *slice, LocalIndex solid, LocalIndex owner, Vec4 place) {
  const double lead =
      cn_solid_power(&slice->solid[owner], place) - cn_solid_power(&slice->solid[solid], place);
  return lead > 0 || (lead == 0 && solid < owner);
}

static void draw(const LatticeSlice *slice, LocalIndex s) {
  const Lattice *lattice = slice->lattice;
  const bool is_plane = lattice->dim == 3;
  const PointRange rows =
      is_plane ? extent_of(lattice, &slice->solid[s], 1, inner(lattice, 1)) : (PointRange){0, 1};
  for (int row = rows.first; row < rows.end; row++) {
    Point point = {{0, row, 0}};
    point.at[lattice->dim - 1] = slice->place;
    const Vec4 start = cn_lattice_place(lattice, point);
    const Span chord = cn_solid_chord(&slice->solid[s], start, lattice->step[0]);
    const PointRange held = points_between(chord.begin, chord.end, inner(lattice, 0));
    LocalIndex *owner = slice->owner + (int64_t)row * lattice->count[0];
    for (int i = held.first; i < held.end; i++) {
      if (owner[i] < 0 || takes_over(slice, s, owner[i], start + (double)i * lattice->step[0])) {
        owner[i] = s;
      }
    }
  }
}

static void put_label(const Voxels *voxels, int64_t i, int64_t label) {
  if (voxels->label_bytes == 1) {
    ((uint8_t *)voxels->label)[i] = (uint8_t)label;
  } else if (voxels->label_bytes == 2) {
    ((uint16_t *)voxels->label)[i] = (uint16_t)label;
  } else {
    ((uint32_t *)voxels->label)[i] = (uint32_t)label;
  }
}

/* `potential` is of the slice's points. */
static void copy_slice(const LatticeSlice *slice, const double *potential, const Voxels *voxels) {
  const Lattice *lattice = slice->lattice;
  const int *own = voxels->border + voxels->rank;
  int64_t stride[3] = {1};
  for (int k = 0; k < 2; k++) {
    stride[k + 1] = stride[k] * (k == voxels->across ? own[1] - own[0] : voxels->count[k]);
  }
  const int place = slice->place - inner(lattice, lattice->dim - 1).first - own[0];
  const PointRange columns = inner(lattice, 0);
  const PointRange rows = lattice->dim == 3 ? inner(lattice, 1) : (PointRange){0, 1};
  for (int row = rows.first; row < rows.end; row++) {
    int64_t to = place * stride[voxels->across] + (row - rows.first) * stride[lattice->box_axis[1]];
    for (int i = columns.first; i < columns.end; i++, to += stride[lattice->box_axis[0]]) {
      const int64_t from = (int64_t)row * lattice->count[0] + i;
      const LocalIndex owner = slice->owner[from];
      put_label(voxels, to, owner < 0 ? 0 : slice->solid[owner].type + voxels->type_offset);
      if (potential) {
        voxels->potential[to] = potential[from];
      }
    }
  }
}

/* The part's values, and after them those that later parts have of its last slice. */
static const double *complete_slices(Part *part, const Lattice *lattice, const double *values) {
  const int64_t size = slice_size(lattice);
  const int64_t first = cn_lattice_first_of(lattice, part->index, part->count);
  const int64_t count = cn_lattice_first_of(lattice, part->index + 1, part->count) - first;
  const int64_t rest = (size - first % size) % size;
  const LocalIndex leaving = (LocalIndex)(rest < count ? rest : count);
  int *destination = CN_TAKE(part, LIFE_SCRATCH, leaving, int);
  for (LocalIndex k = 0; k < leaving; k++) {
    destination[k] = cn_lattice_part_of(lattice, first - first % size, part->count);
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, leaving, destination);
  double *all = CN_TAKE(part, LIFE_SCRATCH, count + route.in.items, double);
  cn_route_send(part, &route, values, all + count, sizeof *all);
  return memcpy(all, values, (size_t)count * sizeof *all);
}

/* Each slice has a list of the solids that reach it, and hands on those that reach the next. */
static void sweep(Part *part, const Lattice *lattice, Solids solids, const double *potential,
                  const Voxels *voxels) {
  const int last = lattice->dim - 1;
  const int64_t size = slice_size(lattice);
  const int64_t first_point = cn_lattice_first_of(lattice, part->index, part->count);
  const PointRange own = {first_slice_of(lattice, part->index, part->count),
                          first_slice_of(lattice, part->index + 1, part->count)};
  LocalIndex *head = CN_TAKE(part, LIFE_SCRATCH, own.end, LocalIndex);
  LocalIndex *next = CN_TAKE(part, LIFE_SCRATCH, solids.count, LocalIndex);
  memset(head, -1, (size_t)own.end * sizeof *head);
  for (LocalIndex s = 0; s < solids.count && !cn_solid_is_wall(&solids.solid[s]); s++) {
    const PointRange reached = extent_of(lattice, &solids.solid[s], last, own);
    if (reached.first < reached.end) {
      next[s] = head[reached.first];
      head[reached.first] = s;
    }
  }
  LatticeSlice slice = {lattice, solids.solid, own.first,
                        CN_TAKE(part, LIFE_SCRATCH, size, LocalIndex)};
  for (; slice.place < own.end; slice.place++) {
    memset(slice.owner, -1, (size_t)size * sizeof *slice.owner);
    while (head[slice.place] >= 0) {
      const LocalIndex s = head[slice.place];
      head[slice.place] = next[s];
      draw(&slice, s);
      if (slice.place + 1 < extent_of(lattice, &solids.solid[s], last, own).end) {
        next[s] = head[slice.place + 1];
        head[slice.place + 1] = s;
      }
    }
    copy_slice(&slice, potential ? potential + (slice.place * size - first_point) : NULL, voxels);
  }
}

static Voxels frame_image(Part *part, const Lattice *lattice) {
  const int last = lattice->dim - 1;
  Voxels voxels = {
      .dim = lattice->dim, .corner = lattice->origin, .across = lattice->box_axis[last]};
  for (int a = 0; a < 3; a++) {
    const int k = lattice->box_axis[a];
    const PointRange cells = inner(lattice, a);
    voxels.count[k] = cells.end - cells.first;
    voxels.step[k] = lattice->step[a] * (a <= last ? 1 : lattice->spacing);
    voxels.corner += (a <= last ? cells.first - 0.5 : 0) * lattice->step[a];
    voxels.periodic[k] = lattice->ends[a] == ENDS_PERIODIC;
    for (int b = 0; b < a; b++) {
      voxels.shift[k][lattice->box_axis[b]] = lattice->shift[a][b];
    }
  }
  const Ranks *ranks = &part->team->ranks;
  voxels.rank = ranks->rank;
  voxels.border = CN_TAKE(part, LIFE_DETAIL, ranks->count + 1, int);
  for (int rank = 0; rank <= ranks->count; rank++) {
    voxels.border[rank] = first_slice_of(lattice, rank * part->team->threads, part->count) -
                          inner(lattice, last).first;
  }
  voxels.size = (int64_t)voxels.count[0] * voxels.count[1] * voxels.count[2] /
                voxels.count[voxels.across] *
                (voxels.border[ranks->rank + 1] - voxels.border[ranks->rank]);
  return voxels;
}

Labels cn_labels_choose(Part *part, const Scene *scene, const int32_t *type) {
  const Particles *particles = scene->particles;
  int32_t *of_share = CN_TAKE(part, LIFE_SCRATCH, particles->share_count, int32_t);
  double bounds[2] = {-1, 1}; /* -least, most */
  for (LocalIndex i = 0; i < particles->share_count; i++) {
    of_share[i] = type ? type[i] : 1;
    bounds[0] = cn_max(bounds[0], -(double)of_share[i]);
    bounds[1] = cn_max(bounds[1], of_share[i]);
  }
  cn_reduce(part, REDUCE_MAX, bounds, 2);
  const double most = bounds[1] + bounds[0] + 1;
  if (most > UINT32_MAX) {
    cn_raise(part, CONDNET_ERROR_LIMIT,
             "the types span too wide a range for the labels of an image");
  }
  const Labels labels = {CN_TAKE(part, LIFE_SCRATCH, particles->count, int32_t),
                         (int64_t)bounds[0] + 1,
                         most <= UINT8_MAX    ? 1
                         : most <= UINT16_MAX ? 2
                                              : 4};
  cn_particles_receive(part, particles, of_share, labels.type, sizeof *of_share);
  return labels;
}

void cn_voxels_fill(Part *part, const Scene *scene, const Lattice *lattice, Labels labels,
                    const double *potential, Voxels *voxels) {
  if (part->thread == 0) {
    *voxels = frame_image(part, lattice);
    voxels->type_offset = labels.offset;
    voxels->label_bytes = labels.bytes;
    voxels->label = cn_take(part, LIFE_DETAIL, (size_t)voxels->size, (size_t)labels.bytes);
    voxels->potential = potential ? CN_TAKE(part, LIFE_DETAIL, voxels->size, double) : NULL;
  }
  cn_sync(part);
  Particles particles = *scene->particles;
  Scene typed = *scene;
  particles.type = labels.type;
  typed.particles = &particles;
  const Solids solids = cn_solids_gather(part, &typed, lattice);
  sweep(part, lattice, solids, potential ? complete_slices(part, lattice, potential) : NULL,
        voxels);
}
