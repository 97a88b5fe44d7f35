#include "assembly.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "check.h"

enum { MOST_PAIRS_EACH = 12, STRANGER = 1000000 };

static void take_arrays(Assembly *assembly, int64_t count) {
  const int64_t pairs = MOST_PAIRS_EACH * count + 1;
  CondnetFrame *frame = &assembly->trial.packing.frame;
  frame->molecule = assembly->molecule = must_allocate(count + 1, sizeof(int64_t));
  frame->image = assembly->image = must_allocate(3 * count + 1, sizeof(int32_t));
  frame->bond_ids = assembly->bond_ids = must_allocate(2 * pairs, sizeof(int64_t));
  frame->bond_type = assembly->bond_type = must_allocate(pairs, sizeof(int32_t));
  frame->pair_ids = assembly->pair_ids = must_allocate(2 * pairs, sizeof(int64_t));
  frame->bond_count = frame->pair_count = 0;
}

/* A molecule is a cell of a grid that lies across the faces. One row of cells along x is a single
 * molecule, which meets its own image. */
static void form_molecules(Assembly *assembly, double side) {
  const Packing *packing = &assembly->trial.packing;
  const int cells = (int)(side / 1.4);
  for (int64_t i = 0; i < packing->frame.count; i++) {
    int cell[3] = {0};
    for (int k = 0; k < packing->frame.dim; k++) {
      cell[k] = (int)(packing->position[3 * i + k] / side * cells + 0.5);
      assembly->image[3 * i + k] = 3 * k - (cell[k] == cells);
      cell[k] %= cells;
    }
    const bool in_row = cell[1] == 2 && cell[2] == 0;
    const int64_t name = 1 + (in_row ? 0 : cell[0]) + cells * (cell[1] + cells * cell[2]);
    assembly->molecule[i] = in_row || name % 3 > 0 ? name : 0;
    packing->type[i] = 1 + (int32_t)(i % 3);
  }
}

Assembly assembly_make(uint64_t seed, int count) {
  const int dim = 2 + (int)(seed / 5 % 2);
  const unsigned kind = (unsigned)(seed * 3 % 8);
  Assembly assembly = {.trial = {.packing = packing_random(dim, count, dim == 2 ? 5 : 3.5, seed)}};
  CondnetFrame *frame = &assembly.trial.packing.frame;
  const double side = frame->cell[0][0];
  take_arrays(&assembly, count);
  form_molecules(&assembly, side);
  frame->bond_type_count = 3;
  frame->has_pairs = (kind & 4) != 0;
  char boundaries[5][KEYWORDS_TEXT / 2] = {""};
  const size_t size = sizeof *boundaries;
  snprintf(boundaries[1], size, "window y %g %g", 0.1 * side, 0.9 * side);
  snprintf(boundaries[2], size, "boundary plates y window y %g %g voltage 3", 0.2 * side,
           0.8 * side);
  snprintf(boundaries[3], size, "boundary walls y 0.1 %g voltage 3", side - 0.1);
  snprintf(boundaries[4], size, "boundary electrodes y y:%g: y::1 voltage 3", side - 1);
  snprintf(assembly.trial.keywords, KEYWORDS_TEXT, "law hertz 2 pair 1 2* 0.1 %s %s %s",
           kind & 1 ? "bodies molecule" : "bodies none",
           kind & 2 ? "bond 1 0.2 bond 2 30" : "bond * 0", boundaries[seed % 5]);
  trial_stir(&assembly.trial, (double)(seed % 3) * 0.1, 0, seed);
  assembly_connect(&assembly, seed);
  return assembly;
}

/* For a cell whose only tilt is xy. */
static double squared_distance(const CondnetFrame *frame, int64_t i, int64_t j) {
  double offset[3];
  for (int k = 0; k < 3; k++) {
    offset[k] = frame->position[3 * j + k] - frame->position[3 * i + k];
  }
  double sum = 0;
  for (int k = frame->dim - 1; k >= 0 && sum < 2; k--) {
    const double periods = round(offset[k] / frame->cell[k][k]);
    for (int l = 0; l <= k; l++) {
      offset[l] -= periods * frame->cell[k][l];
    }
    sum += offset[k] * offset[k];
  }
  return sum;
}

static void add_pair(int64_t *ids, int64_t *count, int64_t first, int64_t second) {
  ids[2 * *count] = first;
  ids[2 * *count + 1] = second;
  ++*count;
}

void assembly_connect(Assembly *assembly, uint64_t seed) {
  CondnetFrame *frame = &assembly->trial.packing.frame;
  frame->bond_count = frame->pair_count = 0;
  for (int64_t i = 0; i < frame->count; i++) {
    for (int64_t j = 0; j < i; j++) {
      const double squared = squared_distance(frame, i, j);
      if (squared < 1) {
        add_pair(assembly->pair_ids, &frame->pair_count, frame->id[i], frame->id[j]);
      }
      if (squared < 1.9 && random_uniform(&seed) < 0.15) {
        assembly->bond_type[frame->bond_count] = 1 + (int32_t)(3 * random_uniform(&seed));
        add_pair(assembly->bond_ids, &frame->bond_count, frame->id[j], frame->id[i]);
      }
    }
  }
}

Assembly assembly_share(const Assembly *whole, int first, int stride) {
  const CondnetFrame *all = &whole->trial.packing.frame;
  Assembly share = {.trial = {.packing = packing_share(&whole->trial.packing, first, stride)}};
  CondnetFrame *frame = &share.trial.packing.frame;
  take_arrays(&share, all->count);
  for (int64_t i = 0; i < frame->count; i++) {
    share.molecule[i] = all->molecule[first + i * stride];
    for (int k = 0; k < 3; k++) {
      share.image[3 * i + k] = all->image[3 * (first + i * stride) + k];
    }
  }
  for (int64_t k = first; k < all->bond_count; k += stride) {
    share.bond_type[frame->bond_count] = all->bond_type[k];
    add_pair(share.bond_ids, &frame->bond_count, all->bond_ids[2 * k], all->bond_ids[2 * k + 1]);
  }
  for (int64_t k = 0; k < all->pair_count; k++) {
    const int64_t *ids = all->pair_ids + 2 * k;
    if (k % stride == first) {
      add_pair(share.pair_ids, &frame->pair_count, ids[0], ids[1]);
    }
    if (k % 7 == 0) {
      add_pair(share.pair_ids, &frame->pair_count, ids[1], ids[0]);
    }
  }
  share.bond_type[frame->bond_count] = 1;
  add_pair(share.bond_ids, &frame->bond_count, STRANGER, 1);
  add_pair(share.pair_ids, &frame->pair_count, 1, STRANGER);
  frame->loose_lists = 1;
  return share;
}

void assembly_free(Assembly *assembly) {
  packing_free(&assembly->trial.packing);
  free(assembly->molecule);
  free(assembly->image);
  free(assembly->bond_ids);
  free(assembly->bond_type);
  free(assembly->pair_ids);
}
