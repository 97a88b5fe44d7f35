/* A powder stays looser than jammed because its contacts stick. So some contacts of the jammed
 * packing become bonds, the box is expanded, and the bonded network unfolds to fill it. The bonds
 * are a spanning tree, which keeps every particle attached, and as many others as can close. */
#include <stdlib.h>

#include "generators/random/internal.h"

enum { MOST_ROUNDS = 16, ROUND_STEPS = 400 };

typedef struct RankedSpring {
  double gap; /* over the thickness */
  int64_t index;
  Spring spring;
} RankedSpring;

static int compare_gaps(const void *first, const void *second) {
  const RankedSpring *a = first;
  const RankedSpring *b = second;
  return a->gap != b->gap ? (a->gap > b->gap) - (a->gap < b->gap)
                          : (a->index > b->index) - (a->index < b->index);
}

/* Narrowest first. Returns how many touch. */
static int64_t rank_by_gap(const Assembly *assembly, const Springs *springs, RankedSpring *ranked) {
  int64_t touching = 0;
  for (int64_t k = 0; k < springs->count; k++) {
    const Spring *spring = &springs->spring[k];
    const double overlap = cn_assembly_meet(assembly, spring, INFINITY).overlap;
    ranked[k] = (RankedSpring){-overlap / spring->thickness, k, *spring};
    touching += overlap > 0;
  }
  qsort(ranked, (size_t)springs->count, sizeof *ranked, compare_gaps);
  return touching;
}

static int32_t root_of(int32_t *parent, int32_t p) {
  while (parent[p] != p) {
    p = parent[p] = parent[parent[p]];
  }
  return p;
}

static int compare_firsts(const void *first, const void *second) {
  const RankedSpring *a = first;
  const RankedSpring *b = second;
  return (a->index > b->index) - (a->index < b->index);
}

/* Kruskal's tree, and the `loops` narrowest of the other pairs. */
static void choose_bonds(Assembly *assembly, RankedSpring *ranked, int64_t count, int64_t loops,
                         int32_t *parent) {
  for (int32_t p = 0; p < assembly->count; p++) {
    parent[p] = p;
  }
  int64_t kept = 0;
  for (int64_t k = 0; k < count; k++) {
    const int32_t a = root_of(parent, ranked[k].spring.first);
    const int32_t b = root_of(parent, ranked[k].spring.second);
    if (a != b || loops-- > 0) {
      parent[a] = b;
      ranked[kept++] = ranked[k];
    }
  }
  qsort(ranked, (size_t)kept, sizeof *ranked, compare_firsts); /* as they lie in memory */
  for (int64_t k = 0; k < kept; k++) {
    assembly->bonds.spring[k] = ranked[k].spring;
  }
  assembly->bonds.count = kept;
}

void cn_assembly_loosen(Assembly *assembly, double fraction, double overlap) {
  Springs *bonds = &assembly->bonds;
  const int32_t count = assembly->count;
  RankedSpring *ranked = CN_SCRATCH(assembly->arena, assembly->near.count + 1, RankedSpring);
  int32_t *parent = CN_SCRATCH(assembly->arena, count, int32_t);
  if (!ranked || !parent || !cn_springs_reserve(bonds, assembly, assembly->near.count + 1)) {
    assembly->out_of_memory = true;
    return;
  }
  /* A first guess at the loops that can close; each round that leaves bonds open cuts some. */
  const double thinning = fraction * cn_assembly_box_volume(assembly) / assembly->volume;
  const int64_t jammed_loops = rank_by_gap(assembly, &assembly->near, ranked) - count;
  double loops = cn_max((double)jammed_loops * 0.8 * pow(thinning, 4), 0) + assembly->dim;
  choose_bonds(assembly, ranked, assembly->near.count, (int64_t)loops, parent);
  cn_assembly_set_fraction(assembly, fraction);
  assembly->allowance = overlap;
  double closed = 0; /* the energy at which the bonds are a tenth of their overlap from rest */
  for (int64_t k = 0; k < bonds->count; k++) {
    closed += bonds->spring[k].stiffness * pow(0.1 * overlap * bonds->spring[k].thickness, 2) / 2;
  }
  for (int round = 0; round < MOST_ROUNDS && !assembly->out_of_memory; round++) {
    const double before = round > 0 ? assembly->energy : 1e4 * closed;
    cn_assembly_relax(assembly, 1e-3, closed, ROUND_STEPS, (1 + assembly->progress) / 2);
    if (assembly->energy <= closed) {
      return;
    }
    if (assembly->energy > before / 10) {
      rank_by_gap(assembly, bonds, ranked);
      loops *= 0.75;
      choose_bonds(assembly, ranked, bonds->count, (int64_t)loops, parent);
    }
  }
  /* Whatever is still open must not leave the others pressed together. */
  const int64_t touching = rank_by_gap(assembly, bonds, ranked);
  choose_bonds(assembly, ranked, touching, touching, parent);
  cn_assembly_relax(assembly, 1e-3, closed, ROUND_STEPS, 1);
}
