/* Conjugate gradients with symmetric over-relaxation, in Eisenstat's form: the two sweeps of the
 * preconditioner also do the work of the product with L = omega I - U - U' - C.
 *
 * The iteration runs on (I - U')^-1 L (I - U)^-1, whose product with p is
 * t + (I - U')^-1 (p + (omega - 2) t - C t), with t = (I - U)^-1 p. A correction from the coarse
 * system is added to the residual, in the shape of (I - U) 1. Anchors are left out: the residual of
 * a floating cluster sums to zero, and the leak holds it. */
#include <math.h>
#include <string.h>

#include "solver/iterative/internal.h"
#include "solver/methods/methods.h"

/* In floats. */
enum { PACK = CN_PACK, LINE = 16 };

/* Steps between aggregates make the coarse system too stiff by about this factor. */
static const double coarse_boost = 1.6;

/* The lanes of two nodes, or of four narrow ones. */
typedef float Pack __attribute__((vector_size(4 * PACK), aligned(4), may_alias));

#if defined(__clang__)
#define SHUFFLE_PACK(a, ...) __builtin_shufflevector(a, a, __VA_ARGS__)
#else
typedef int32_t PackOrder __attribute__((vector_size(sizeof(Pack))));
#define SHUFFLE_PACK(a, ...) __builtin_shuffle(a, (PackOrder){__VA_ARGS__})
#endif

/* The vectors are padded with zeros to whole chunks; the ghosts of t and w come after that. */
typedef struct TwoLevelState {
  const System *system;
  const Problem *lean; /* if not NULL: see cn_two_level_prepare_lean */
  Splitting split;
  Width width;       /* of this start */
  float *x, *p;      /* without x, each step goes straight to the solution */
  bool has_x, has_p; /* else it counts as 0, and 0 times another vector is read in its place */
  float *w, *t;      /* in one block; neither lasts from step to step */
  float *r;          /* a narrow one leaves half of its block to x */
  float *wide_x;     /* NULL until it is needed */
  Vec4 unit;         /* of the residual, so that it starts near 1 */
  Vec4 rz, alpha, beta;
  bool is_pending; /* x lacks alpha t, and t and w are as the advance left them */
  Coarse coarse;
  Vec4 *coarse_z;   /* holds r until it is solved for */
  float *level;     /* of each aggregate: r on the way up, and z on the way down */
  float *odd_level; /* in the same block: the share of the odd nodes in r */
} TwoLevelState;

static TwoLevelState *make_state(Part *part, const System *system, Coarse coarse) {
  const LocalIndex count = system->graph.count;
  cn_local_count(part, (int64_t)count + system->graph.ghost_count + CN_CHUNK, "particles");
  TwoLevelState *state = CN_TAKE(part, LIFE_SOLVE, 1, TwoLevelState);
  *state = (TwoLevelState){.system = system, .coarse = coarse};
  state->coarse_z = CN_TAKE(part, LIFE_SOLVE, coarse.aggregates.count, Vec4);
  state->level = CN_TAKE(part, LIFE_SOLVE, 2 * (size_t)WIDTH_WIDE * coarse.aggregates.count, float);
  return state;
}

static size_t count_floats(const Graph *graph) {
  return (size_t)WIDTH_WIDE * CN_CHUNK * cn_chunk_count(graph->count);
}

static float *take_vector(Part *part, const TwoLevelState *state) {
  return CN_TAKE(part, LIFE_SOLVE, count_floats(&state->system->graph), float);
}

Vec4 *cn_two_level_take_room(Part *part, void *opaque) {
  TwoLevelState *state = opaque;
  const Graph *graph = &state->system->graph;
  const size_t with_ghosts = count_floats(graph) + WIDTH_WIDE * (size_t)graph->ghost_count;
  state->w = CN_TAKE(part, LIFE_SOLVE, 2 * with_ghosts, float);
  state->t = state->w + with_ghosts;
  return (Vec4 *)state->w;
}

static void take_r_w_and_t(Part *part, TwoLevelState *state) {
  state->r = take_vector(part, state);
  cn_two_level_take_room(part, state);
}

static void *prepare(Part *part, const System *system, const Preconditioner *preconditioner,
                     void *inner) {
  (void)preconditioner;
  TwoLevelState *state = make_state(part, system, *(const Coarse *)inner);
  state->split = cn_split(part, system, false, &((Coarse *)inner)->scales);
  state->p = take_vector(part, state);
  take_r_w_and_t(part, state);
  return state;
}

/* The splitting waits for the start, since the first residual needs the pairs. */
void *cn_two_level_prepare_lean(Part *part, const Problem *problem, const Coarse *coarse) {
  TwoLevelState *state = make_state(part, problem->matrix, *coarse);
  state->lean = problem;
  take_r_w_and_t(part, state);
  return state;
}

CN_INLINE Vec4f narrow(Vec4 lanes) { return __builtin_convertvector(lanes, Vec4f); }

CN_INLINE Pack *pack_at(float *vector, ptrdiff_t place) { return (Pack *)(vector + place); }

/* The same lanes for each node. */
CN_INLINE Pack repeat(Vec4 lanes, Width width) {
  const Vec4f a = narrow(lanes);
  const Vec4f b = width == WIDTH_WIDE ? a : (Vec4f){a[0], a[1], a[0], a[1]};
  return (Pack){b[0], b[1], b[2], b[3], b[0], b[1], b[2], b[3]};
}

/* The sum over the nodes. */
CN_INLINE Vec4 fold(Pack a, Width width) {
  const Vec4 sum = cn_widened((Vec4f){a[0], a[1], a[2], a[3]} + (Vec4f){a[4], a[5], a[6], a[7]});
  return width == WIDTH_WIDE ? sum : (Vec4){sum[0] + sum[2], sum[1] + sum[3], 0, 0};
}

/* That of each node of a pack, in all its lanes. */
CN_INLINE Pack shapes_at(const float *shape, Width width) {
  const Pack s = *(const Pack *)shape;
  return width == WIDTH_WIDE ? SHUFFLE_PACK(s, 0, 0, 0, 0, 1, 1, 1, 1)
                             : SHUFFLE_PACK(s, 0, 0, 1, 1, 2, 2, 3, 3);
}

/* Where the levels of a pack's nodes are: `quarter` counts its pairs of floats. */
CN_INLINE FloatPair *level_at(float *level, const LocalIndex *of, int quarter, Width width) {
  const int pairs = (int)width / 2;
  return (FloatPair *)(level + (ptrdiff_t)width * of[quarter / pairs]) + quarter % pairs;
}

CN_INLINE Pack gather_levels(float *level, const LocalIndex *of, Width width) {
  return (Pack)(Mask4){*level_at(level, of, 0, width), *level_at(level, of, 1, width),
                       *level_at(level, of, 2, width), *level_at(level, of, 3, width)};
}

/* Nodes side by side are often of one aggregate. They add to two sums, so that fewer have to wait.
 */
CN_INLINE void add_to_levels(float *even, float *odd, const LocalIndex *of, Pack pack,
                             Width width) {
  const Vec4f halves[2] = {{pack[0], pack[1], pack[2], pack[3]},
                           {pack[4], pack[5], pack[6], pack[7]}};
  const ptrdiff_t step = width;
  for (int h = 0; h < 2; h++) {
    const Vec4f half = halves[h];
    if (width == WIDTH_WIDE) {
      cn_lanes_add((h ? odd : even) + step * of[h], width, half);
    } else {
      cn_lanes_add(even + step * of[2 * h], width, half);
      cn_lanes_add(odd + step * of[2 * h + 1], width, (Vec4f){half[2], half[3], half[2], half[3]});
    }
  }
}

CN_INLINE Vec4f level_of(const TwoLevelState *state, const float *level, LocalIndex a) {
  return cn_lanes_load(level + (size_t)state->width * a, state->width);
}

CN_INLINE Vec4 coarse_residual(const TwoLevelState *state, LocalIndex a) {
  return state->split.root_g *
         cn_widened(level_of(state, state->level, a) + level_of(state, state->odd_level, a));
}

CN_KERNEL void restrict_residual(const TwoLevelState *shared) {
  const TwoLevelState state = *shared;
  for (LocalIndex a = 0; a < state.coarse.aggregates.count; a++) {
    state.coarse_z[a] = coarse_residual(&state, a);
  }
}

CN_KERNEL void keep_correction(const TwoLevelState *shared, Vec4 *rz) {
  const TwoLevelState state = *shared;
  Vec4 sum = *rz;
  for (LocalIndex a = 0; a < state.coarse.aggregates.count; a++) {
    const Vec4 z = coarse_boost * state.coarse_z[a];
    sum += coarse_residual(&state, a) * z;
    cn_lanes_store(state.level + (size_t)state.width * a, state.width,
                   narrow(state.split.root_g * z));
  }
  *rz = sum;
}

/* Returns r . z. */
static Vec4 solve_coarse(Part *part, const TwoLevelState *state, Vec4 rr) {
  restrict_residual(state);
  cn_approximate_cholesky.apply(part, state->coarse.factor, state->coarse_z, state->coarse_z);
  keep_correction(state, &rr);
  return cn_sum_lanes(part, rr);
}

typedef struct Chunks {
  LocalIndex first, end;
} Chunks;

static void update_ghosts(Part *part, const TwoLevelState *state, int half, float *vector) {
  cn_halo_update(part, &state->split.halo[half], vector, state->split.chunks * CN_CHUNK,
                 state->width * sizeof *vector);
}

/* p = z + beta p, unless it is `done`; t = (I - U)^-1 p; w = p + (omega - 2) t. Sums t . (p + w).
 */
CN_INLINE void go_down_with(const TwoLevelState *shared, Chunks chunks, bool done, Width width,
                            Vec4 *pq) {
  const TwoLevelState state = *shared;
  const Pack beta = repeat(done ? cn_lane_mask(7) : state.beta, width);
  const float fresh = !done;
  float *last_p = state.has_p ? state.p : state.r;
  const float excess = (float)(CN_OMEGA * (1 + CN_LEAK) - 2);
  const ptrdiff_t length = (ptrdiff_t)CN_CHUNK * width;
  for (LocalIndex chunk = chunks.end - 1; chunk >= chunks.first; chunk--) {
    const LocalIndex *aggregate = state.coarse.aggregates.of + (ptrdiff_t)chunk * CN_CHUNK;
    const ptrdiff_t first = chunk * length;
    for (ptrdiff_t line = first; line < first + length; line += LINE) {
      cn_fetch(state.r + line, -4 * length);
      cn_fetch(state.p + line, -4 * length);
      cn_fetch(aggregate, -length);
      for (ptrdiff_t i = line; i < line + LINE; i += PACK, aggregate += PACK / width) {
        const Pack shapes = shapes_at(state.split.shape + (size_t)i / width, width);
        const Pack z = *pack_at(state.r, i) + shapes * gather_levels(state.level, aggregate, width);
        *pack_at(state.t, i) = *pack_at(state.p, i) = fresh * z + beta * *pack_at(last_p, i);
      }
    }
    cn_split_down(&state.split, chunk, state.t, width);
    Pack sum = {0};
    for (ptrdiff_t line = first; line < first + length; line += LINE) {
      cn_fetch(state.t + line, -4 * length);
      cn_fetch(state.w + line, -4 * length);
      cn_fetch(state.split.shape + (size_t)line / width, -length);
      for (ptrdiff_t i = line; i < line + LINE; i += PACK) {
        const Pack p = *pack_at(state.p, i);
        const Pack t = *pack_at(state.t, i);
        *pack_at(state.w, i) = p + excess * t;
        sum += t * (p + (p + excess * t));
      }
    }
    *pq += fold(sum, width);
  }
}

CN_KERNEL void go_down(const TwoLevelState *state, Chunks chunks, bool done, Vec4 *pq) {
  if (state->width == WIDTH_WIDE) {
    go_down_with(state, chunks, done, WIDTH_WIDE, pq);
  } else {
    go_down_with(state, chunks, done, WIDTH_NARROW, pq);
  }
}

/* w = (I - U')^-1 w; r -= alpha (t + w), or r = w if there is no alpha; x += alpha t if that is
 * pending. Sums r . r, and r for each aggregate. */
CN_INLINE void go_up_with(const TwoLevelState *shared, Chunks chunks, const Vec4 *step, Width width,
                          Vec4 *rr) {
  const TwoLevelState state = *shared;
  const Pack alpha = repeat(step ? *step : (Vec4){0}, width);
  const Pack pending = (float)state.is_pending * alpha;
  float *last_x = state.has_x ? state.x : state.t;
  const float kept = state.has_x;
  const ptrdiff_t length = (ptrdiff_t)CN_CHUNK * width;
  /* In bytes: the branches reach further in a larger network, and most end within this. */
  const ptrdiff_t far_ahead = (ptrdiff_t)sqrt(state.split.chunks) * 4 * length;
  for (LocalIndex chunk = chunks.first; chunk < chunks.end; chunk++) {
    cn_split_up(&state.split, chunk, state.w, width);
    const LocalIndex *aggregate = state.coarse.aggregates.of + (ptrdiff_t)chunk * CN_CHUNK;
    const ptrdiff_t first = chunk * length;
    Pack squares = {0};
    for (ptrdiff_t line = first; line < first + length; line += LINE) {
      cn_fetch(state.r + line, 4 * length);
      cn_fetch(state.t + line, 4 * length);
      cn_fetch((state.x ? state.x : state.t) + line, 4 * length);
      cn_fetch(state.w + line, far_ahead);
      cn_fetch(aggregate, length);
      cn_fetch(state.split.shape + (size_t)line / width, length);
      for (ptrdiff_t i = line; i < line + LINE; i += PACK, aggregate += PACK / width) {
        Pack r = *pack_at(state.w, i);
        if (step) {
          const Pack t = *pack_at(state.t, i);
          r = *pack_at(state.r, i) - alpha * (t + r);
          if (state.x) {
            *pack_at(state.x, i) = kept * *pack_at(last_x, i) + pending * t;
          }
        }
        *pack_at(state.r, i) = r;
        const Pack shapes = shapes_at(state.split.shape + (size_t)i / width, width);
        add_to_levels(state.level, state.odd_level, aggregate, shapes * r, width);
        squares += r * r;
      }
    }
    *rr += fold(squares, width);
  }
}

CN_KERNEL void go_up(const TwoLevelState *state, Chunks chunks, const Vec4 *step, Vec4 *rr) {
  if (state->width == WIDTH_WIDE) {
    go_up_with(state, chunks, step, WIDTH_WIDE, rr);
  } else {
    go_up_with(state, chunks, step, WIDTH_NARROW, rr);
  }
}

/* Returns this part's share of r . r. What the first half passes to the ghosts is of no use. */
static Vec4 sweep_up(Part *part, const TwoLevelState *state, const Vec4 *step) {
  const Splitting *split = &state->split;
  const size_t width = state->width;
  float *w = state->w;
  Vec4 rr = {0};
  memset(state->level, 0, 2 * width * state->coarse.aggregates.count * sizeof *state->level);
  memset(w + width * split->chunks * CN_CHUNK, 0,
         width * state->system->graph.ghost_count * sizeof *w);
  go_up(state, (Chunks){0, split->half}, step, &rr);
  update_ghosts(part, state, 0, w);
  for (LocalIndex k = 0; k < split->incoming.count; k++) {
    const Crossing crossing = split->incoming.item[k];
    cn_lanes_add(w + width * crossing.node, state->width,
                 crossing.g * cn_lanes_load(w + width * crossing.other, state->width));
  }
  go_up(state, (Chunks){split->half, split->chunks}, step, &rr);
  return rr;
}

CN_KERNEL void sum_squares(const Splitting *split, const Vec4 *residual, Vec4 *squares) {
  Vec4 sum = {0};
  for (LocalIndex i = 0; i < split->count; i++) {
    cn_stream(&residual[i]);
    const Vec4 scaled = split->scale[i] * residual[i];
    sum += scaled * scaled;
  }
  *squares = sum;
}

/* The residual may be in the block of w, which overwrites only what has been read. */
CN_KERNEL void scale_residual(const TwoLevelState *shared, const Vec4 *residual) {
  const TwoLevelState state = *shared;
  const Vec4 per_unit = cn_lane_ratio(cn_lane_mask(7), state.unit, (Vec4){0});
  const size_t width = state.width;
  for (LocalIndex i = 0; i < state.split.count; i++) {
    cn_stream(&residual[i]);
    const Vec4f scaled = narrow(state.split.scale[i] * residual[i] * per_unit);
    if (width == WIDTH_WIDE) {
      memcpy(state.w + width * i, &scaled, sizeof scaled);
    } else {
      cn_lanes_store(state.w + width * i, WIDTH_NARROW, scaled);
    }
  }
  const size_t padding = (size_t)(state.split.chunks * CN_CHUNK - state.split.count);
  memset(state.w + width * state.split.count, 0, width * padding * sizeof *state.w);
}

static void choose_width(Part *part, TwoLevelState *state, Width width) {
  if (width == WIDTH_WIDE && !state->lean && !state->wide_x) {
    state->wide_x = take_vector(part, state);
  }
  state->width = width;
  state->odd_level = state->level + (size_t)width * state->coarse.aggregates.count;
  state->x =
      width == WIDTH_WIDE ? state->wide_x : state->r + count_floats(&state->system->graph) / 2;
}

static Vec4 start(Part *part, void *opaque, const Vec4 *residual) {
  TwoLevelState *state = opaque;
  if (state->lean) {
    state->split = cn_split(part, state->system, true, &(KeptScales){0});
    state->p = take_vector(part, state);
  }
  Vec4 size;
  sum_squares(&state->split, residual, &size);
  size = cn_sum_lanes(part, size);
  state->unit = (Vec4){sqrt(size[0]), sqrt(size[1]), sqrt(size[2]), 0};
  choose_width(part, state, size[2] == 0 ? WIDTH_NARROW : WIDTH_WIDE);
  scale_residual(state, residual);
  state->rz = solve_coarse(part, state, sweep_up(part, state, NULL));
  state->beta = (Vec4){0};
  state->has_p = false;
  return state->rz * size;
}

/* w -= C t, with each row summed in double precision. Takes t . C t off the sum. */
CN_KERNEL void cross_borders(const TwoLevelState *shared, Vec4 *pq) {
  const TwoLevelState state = *shared;
  Vec4 sum = {0};
  Vec4 left = {0};
  const size_t width = state.width;
  for (LocalIndex k = 0, row = -1; k < state.split.level.count; k++) {
    const Crossing crossing = state.split.level.item[k];
    const LocalIndex soon = state.split.level.item[cn_ahead(k, state.split.level.count)].node;
    __builtin_prefetch(state.t + width * soon);
    __builtin_prefetch(state.w + width * soon);
    float *w = state.w + width * crossing.node;
    const Vec4f t = cn_lanes_load(state.t + width * crossing.node, state.width);
    const Vec4f pull = crossing.g * cn_lanes_load(state.t + width * crossing.other, state.width) +
                       crossing.own * t;
    const Mask4 goes_on = (Mask4){0} - (crossing.node == row);
    left = cn_where(goes_on, left, cn_widened(cn_lanes_load(w, state.width))) - cn_widened(pull);
    cn_lanes_store(w, state.width, narrow(left));
    row = crossing.node;
    sum += cn_widened(pull * t);
  }
  *pq -= sum;
}

/* Sets t and w, and returns this part's share of p . q. */
static Vec4 multiply(Part *part, TwoLevelState *state, bool again) {
  Vec4 pq = {0};
  go_down(state, (Chunks){state->split.half, state->split.chunks}, again, &pq);
  update_ghosts(part, state, 1, state->t);
  go_down(state, (Chunks){0, state->split.half}, again, &pq);
  update_ghosts(part, state, 0, state->t);
  cross_borders(state, &pq);
  return pq;
}

static Vec4 ratio_of(Vec4 a, Vec4 b) { return cn_lane_ratio(a, b, 1e-13 * cn_lane_mask(7)); }

static Vec4 advance(Part *part, void *opaque) {
  TwoLevelState *state = opaque;
  state->alpha = ratio_of(state->rz, cn_sum_lanes(part, multiply(part, state, false)));
  state->has_p = state->is_pending = true;
  return state->alpha * state->rz * state->unit * state->unit;
}

CN_KERNEL void add_correction(const TwoLevelState *shared, Vec4 *x, const uint8_t *lanes) {
  const TwoLevelState state = *shared;
  const float *settled = state.has_x ? state.x : state.t;
  const size_t width = state.width;
  const float *t = state.is_pending ? state.t : state.x;
  const float kept = state.has_x;
  const Vec4f pending = (float)state.is_pending * narrow(state.alpha);
  for (LocalIndex i = 0; i < state.split.count; i++) {
    cn_stream(&x[i]);
    cn_stream(settled + width * i);
    const Vec4f change = kept * cn_lanes_load(settled + width * i, state.width) +
                         pending * cn_lanes_load(t + width * i, state.width);
    x[i] +=
        state.split.scale[i] * state.unit * cn_widened(change) * cn_lane_mask(lanes ? lanes[i] : 7);
  }
}

static Vec4 turn(Part *part, void *opaque) {
  TwoLevelState *state = opaque;
  if (!state->is_pending) {
    multiply(part, state, true);
  }
  if (!state->x) {
    add_correction(state, state->lean->x, state->lean->lanes);
  }
  const Vec4 rr = sweep_up(part, state, &state->alpha);
  state->has_x = state->x != NULL;
  state->is_pending = false;
  const Vec4 rz = solve_coarse(part, state, rr);
  state->beta = ratio_of(rz, state->rz);
  state->rz = rz;
  return rz * state->unit * state->unit;
}

static void collect(void *opaque, Vec4 *x, const uint8_t *lanes) {
  TwoLevelState *state = opaque;
  if (state->has_x || state->is_pending) {
    add_correction(state, x, lanes);
  }
  state->has_x = state->is_pending = false;
  if (state->lean) {
    cn_split_return_pairs(&state->split, state->system->branches);
  }
}

static Vec4 *idle_room(void *state) { return (Vec4 *)((TwoLevelState *)state)->w; }

const Iteration cn_two_level_cg = {prepare, start, advance, turn, collect, 1e-9, idle_room};
