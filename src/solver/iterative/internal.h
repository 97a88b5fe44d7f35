/* What the preconditioners are built from. */
#ifndef CN_SOLVER_ITERATIVE_INTERNAL_H
#define CN_SOLVER_ITERATIVE_INTERNAL_H

#include "solver/methods/methods.h"
#include "solver/system/system.h"

/* ---- Sparsify ----
 * A subgraph that serves in place of a system of high contrast, for the preconditioner and the
 * bound. It lacks the branches whose ends are joined anyway by a path of far stronger ones. */

/* Of a system without fixed nodes that has its list of branches. The result has rows, which last as
 * LIFE_SOLVE does, and keeps every branch to a ghost. */
System cn_sparsify(Part *part, const System *system);

/* ---- Local relaxation ---- */

/* Collective, for a matrix with its incidence. Corrects x where its residual is far larger than
 * elsewhere, and the residual with it. Returns the error in energy that this removes. */
Vec4 cn_relax_locally(Part *part, const Problem *problem, Vec4 energy, Vec4 *residual);

/* ---- Splitting ----
 * The whole network's L in single precision, scaled and split for relaxation:
 * S L S = omega I - U - U' - C, where U holds the branches to later nodes.
 *
 * All parts sweep the first halves of their nodes before any sweeps its second. So a branch between
 * two parts is in U if it joins a first half to a second, and only the others are left to C.
 *
 * So are the branches of a hub. Their sum in a float would be off by more than the leak, and the
 * iteration would diverge. */

#define CN_OMEGA 1.3

/* Nodes go in chunks, so that the sweeps and the vector updates share one pass through memory. */
enum { CN_CHUNK = UINT8_MAX + 1 };

CN_INLINE LocalIndex cn_chunk_count(LocalIndex nodes) { return (nodes + CN_CHUNK - 1) / CN_CHUNK; }

/* Floats in a vector register. The last shapes are read as part of so many. */
enum { CN_PACK = 8 };

/* An entry of U. A place is twice its node: so an address can scale it to either width. */
typedef struct Upper {
  uint32_t later;
  float g;
} Upper;

typedef struct Crossing {
  LocalIndex node, other; /* ghosts come after the last whole chunk */
  float g, own;           /* beside the diagonal, and on it */
} Crossing;

typedef struct Crossings {
  LocalIndex count;
  Crossing *item;
} Crossings;

/* A branch that has no entry in U. */
typedef struct SkippedPair {
  LocalIndex branch;
  Pair pair;
} SkippedPair;

typedef struct Splitting {
  LocalIndex count, chunks;
  LocalIndex half;         /* the first chunk of the second half */
  LocalIndex *chunk_start; /* each chunk's first branch */
  Upper *branch;
  uint8_t *earlier;   /* the place of each branch's other end in its chunk */
  Crossings level;    /* C, by rising node */
  Crossings incoming; /* the entries of U' from other parts' first halves */
  Route halo[2];      /* for the ghosts of either half */
  double *scale;      /* S; 0 for a fixed node */
  float *shape;  /* of a constant potential: (I - U) S^-1 1 / root_g, and zeros to a whole chunk */
  double root_g; /* keeps the shape in the range of a float */

  /* If U has borrowed the room of the pairs: those that it cannot tell. */
  LocalIndex skipped_count;
  const SkippedPair *skipped;
} Splitting;

/* Collective. If it `borrows`, U is written over the pairs of the system's branches. The scales of
 * the frame before are taken from `kept` if they can be mended, and the new ones left there. */
Splitting cn_split(Part *part, const System *system, bool borrows, KeptScales *kept);

/* Turns a U that has borrowed their room back into the pairs. */
void cn_split_return_pairs(const Splitting *split, const Branches *branches);

/* A vector has so many floats for each node. Two right-hand sides need only the narrow one. */
typedef enum Width { WIDTH_NARROW = 2, WIDTH_WIDE = 4 } Width;

/* Two floats, to be moved as one. */
typedef int64_t FloatPair __attribute__((aligned(4), may_alias));
typedef int64_t FloatPairs __attribute__((vector_size(16)));

/* Lanes beyond the width are 0. */
CN_INLINE Vec4f cn_lanes_load(const float *from, Width width) {
  return width == WIDTH_WIDE ? *(const Vec4f *)from
                             : (Vec4f)(FloatPairs){*(const FloatPair *)from, 0};
}

CN_INLINE void cn_lanes_store(float *to, Width width, Vec4f lanes) {
  if (width == WIDTH_WIDE) {
    *(Vec4f *)to = lanes;
  } else {
    *(FloatPair *)to = ((FloatPairs)lanes)[0];
  }
}

CN_INLINE void cn_lanes_add(float *to, Width width, Vec4f lanes) {
  cn_lanes_store(to, width, cn_lanes_load(to, width) + lanes);
}

/* The sweeps are short of loads, so they read the places of eight earlier ends as one word. */
enum { CN_WORD = 8 };

CN_INLINE uint64_t cn_word_at(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

/* One chunk's turn in y = (I - U')^-1 y. */
CN_INLINE void cn_split_up(const Splitting *split, LocalIndex chunk, float *y, Width width) {
  const Upper *branch = split->branch;
  const uint8_t *earlier = split->earlier;
  const size_t step = width / 2;
  const float *own = y + (size_t)chunk * CN_CHUNK * width;
  const ptrdiff_t end = split->chunk_start[chunk + 1];
  ptrdiff_t k = split->chunk_start[chunk];
  for (; k + CN_WORD <= end; k += CN_WORD) {
    cn_fetch(branch + k, 2048);
    const uint64_t places = cn_word_at(earlier + k);
#pragma GCC unroll 8
    for (ptrdiff_t j = 0; j < CN_WORD; j++) {
      cn_lanes_add(y + step * branch[k + j].later, width,
                   branch[k + j].g * cn_lanes_load(own + width * (places >> 8 * j & 255), width));
    }
  }
  for (; k < end; k++) {
    cn_lanes_add(y + step * branch[k].later, width,
                 branch[k].g * cn_lanes_load(own + (size_t)width * earlier[k], width));
  }
}

/* One chunk's turn in y = (I - U)^-1 y. */
CN_INLINE void cn_split_down(const Splitting *split, LocalIndex chunk, float *y, Width width) {
  const Upper *branch = split->branch;
  const uint8_t *earlier = split->earlier;
  const size_t step = width / 2;
  float *own = y + (size_t)chunk * CN_CHUNK * width;
  const ptrdiff_t first = split->chunk_start[chunk];
  ptrdiff_t k = split->chunk_start[chunk + 1];
  for (; k - CN_WORD >= first; k -= CN_WORD) {
    cn_fetch(branch + k, -2048);
    const uint64_t places = cn_word_at(earlier + k - CN_WORD);
#pragma GCC unroll 8
    for (ptrdiff_t j = 1; j <= CN_WORD; j++) {
      cn_lanes_add(own + width * (places >> 8 * (CN_WORD - j) & 255), width,
                   branch[k - j].g * cn_lanes_load(y + step * branch[k - j].later, width));
    }
  }
  for (k--; k >= first; k--) {
    cn_lanes_add(own + (size_t)width * earlier[k], width,
                 branch[k].g * cn_lanes_load(y + step * branch[k].later, width));
  }
}

#endif
