#include <string.h>

#include "circuit/topology/internal.h"
#include "circuit/topology/topology.h"

enum { LONGEST_EAR = 24, FRAMES_OF_REST = 50, SMALL_LOSS = 1000 };

/* In frames: a search for the block costs what so many frames with it save. */
enum { SEARCH_COST = 3, MOST_CREDIT = 16, MOST_DEBT = 7 };

/* A repair may look through a hub's branches again for each of its neighbours. So it ends after
 * this many steps for each branch of the network. */
enum { MOST_STEPS = 16 };

/* With less of the block left, a new search is cheaper than the repair. */
static const double least_left = 0.85;

/* What a member has among its neighbours. Each has a byte of its own, which is set without being
 * read. */
enum { NOTHING, LOWER, HIGHER, BOTH, KINDS };

typedef struct NeighborSides {
  uint8_t has[KINDS];
} NeighborSides;

typedef struct NumberingRepair {
  Incidence incidence;
  Image home;
  LocalIndex owned;
  StNumbering *numbering;
  uint32_t *number;
  LocalIndex *evicted; /* a stack of those whose neighbours are yet to be checked */
  LocalIndex evicted_count;
} NumberingRepair;

/* What a neighbour numbered `other` is to a node. Less one, 0 is the highest number: so a
 * neighbour outside the block is neither lower nor higher, and to a node outside a member is both.
 */
CN_INLINE unsigned side_of(uint32_t own, uint32_t other) {
  const uint64_t lower = ((uint64_t)(other - 1) - (own - 1)) >> 63; /* a branch would be a guess */
  const uint64_t higher = ((uint64_t)own - other) >> 63;
  return (unsigned)(LOWER * lower + HIGHER * higher);
}

CN_KERNEL void find_sides(const NumberingRepair *repair, NeighborSides *sides) {
  const Branches branches = repair->incidence.branches;
  const uint32_t *number = repair->number;
  const Image home = repair->home;
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_stream(&branches.pair[k]);
    const Pair pair = branches.pair[k];
    cn_stream(&number[pair.first]);
    cn_stream(&branches.image[k]);
    __builtin_prefetch(&number[branches.pair[cn_ahead(k, branches.count)].second]);
    const uint32_t a = number[pair.first];
    const uint32_t b = number[pair.second];
    const unsigned is_plain = -(unsigned)(branches.image[k] == home);
    sides[pair.first].has[side_of(a, b) & is_plain] = 1;
    sides[pair.second].has[side_of(b, a) & is_plain] = 1;
  }
}

/* The neighbour at the far end of a plain branch, or -1. */
CN_INLINE LocalIndex plain_neighbor(const NumberingRepair *repair, End end) {
  repair->numbering->steps++;
  const LocalIndex w = cn_far_node(&repair->incidence, end);
  return w < repair->owned && repair->incidence.branches.image[end >> 1] == repair->home ? w : -1;
}

static bool are_neighbors(const NumberingRepair *repair, LocalIndex v, LocalIndex w) {
  End end = repair->incidence.star[v].head;
  while (end >= 0 && plain_neighbor(repair, end) != w) {
    end = repair->incidence.next[end];
  }
  return end >= 0;
}

static bool has_both_sides(const NumberingRepair *repair, LocalIndex v) {
  bool lower = v == repair->numbering->s || v == repair->numbering->t;
  bool higher = lower;
  for (End end = repair->incidence.star[v].head; end >= 0 && !(lower & higher);
       end = repair->incidence.next[end]) {
    const LocalIndex w = plain_neighbor(repair, end);
    if (w >= 0 && repair->number[w]) {
      lower |= repair->number[w] < repair->number[v];
      higher |= repair->number[w] > repair->number[v];
    }
  }
  return lower && higher;
}

static bool is_large(const StNumbering *numbering) {
  return numbering->members > least_left * numbering->first_members;
}

static bool has_time(const NumberingRepair *repair) {
  return repair->numbering->steps <= MOST_STEPS * (int64_t)repair->incidence.branches.count;
}

/* Ears often win back a loss of a few hundred nodes, and cost little. */
static bool is_worth_repair(const NumberingRepair *repair) {
  const StNumbering *numbering = repair->numbering;
  return numbering->members > least_left * numbering->first_members - SMALL_LOSS &&
         has_time(repair);
}

static void evict_if_lacking(NumberingRepair *repair, LocalIndex v) {
  if (repair->number[v] && has_time(repair) && !has_both_sides(repair, v)) {
    repair->number[v] = 0;
    cn_bits_add(repair->numbering->outside, v);
    repair->numbering->members--;
    repair->evicted[repair->evicted_count++] = v;
  }
}

/* Only a member that has lost a branch can lack a side. */
static void check_members(Part *part, NumberingRepair *repair, const Changes *changes) {
  if (cn_changes_follow(changes, repair->numbering->frame)) {
    for (LocalIndex k = 0; k < changes->count; k++) {
      if (!changes->change[k].is_new) {
        evict_if_lacking(repair, changes->change[k].pair.first);
        evict_if_lacking(repair, changes->change[k].pair.second);
      }
    }
    return;
  }
  NeighborSides *sides = CN_ZEROED(part, LIFE_SCRATCH, repair->numbering->length, NeighborSides);
  find_sides(repair, sides);
  for (LocalIndex v = 0; v < repair->owned; v++) {
    if ((repair->number[v] != 0) & !(sides[v].has[LOWER] & sides[v].has[HIGHER])) {
      evict_if_lacking(repair, v);
    }
  }
  cn_give(part, sides);
}

/* Takes out the members that needed those which are out. Stops once the block is not worth it. */
static void evict_dependants(NumberingRepair *repair) {
  while (repair->evicted_count > 0 && is_worth_repair(repair)) {
    const LocalIndex v = repair->evicted[--repair->evicted_count];
    for (End end = repair->incidence.star[v].head; end >= 0; end = repair->incidence.next[end]) {
      const LocalIndex w = plain_neighbor(repair, end);
      if (w >= 0) {
        evict_if_lacking(repair, w);
      }
    }
  }
}

/* Numbers the path from path[last] back to path[0] evenly from `from` to `to`, if there is room. */
static bool number_ear(const NumberingRepair *repair, const Pair *path, int last, int64_t from,
                       int64_t to) {
  int length = 1;
  for (int k = last; k >= 0; k = path[k].second) {
    length++;
  }
  const int64_t step = (to - from) / length;
  for (int k = last; k >= 0 && step != 0; k = path[k].second) {
    from += step;
    repair->number[path[k].first] = (uint32_t)from;
    cn_bits_remove(repair->numbering->outside, path[k].first);
    repair->numbering->members++;
  }
  return step != 0;
}

/* An ear is a path of other nodes between two members. This looks for a short one that starts with
 * v, breadth first. Each entry of the path is a node and the place of the one before it. */
static void add_ear(const NumberingRepair *repair, LocalIndex v) {
  Pair path[LONGEST_EAR];
  path[0] = (Pair){v, -1};
  uint32_t start = 0;
  for (int k = 0, count = 1; k < count && (k == 0 || start); k++) {
    for (End end = repair->incidence.star[path[k].first].head; end >= 0;
         end = repair->incidence.next[end]) {
      const LocalIndex w = plain_neighbor(repair, end);
      if (w >= 0 && repair->number[w]) {
        if (start && number_ear(repair, path, k, repair->number[w], start)) {
          return;
        }
        start = start ? start : repair->number[w];
      } else if (w >= 0 && count < LONGEST_EAR) {
        int place = 0;
        while (place < count && path[place].first != w) {
          place++;
        }
        path[count] = (Pair){w, k};
        count += place == count;
      }
    }
  }
}

/* Whether enough of the block is left. */
static bool repair_numbers(Part *part, StNumbering *numbering, Image home, const Network *network) {
  NumberingRepair repair = {network->incidence, home, network->graph.count, numbering,
                            .number = numbering->number};
  numbering->steps = 0;
  if (!are_neighbors(&repair, numbering->s, numbering->t)) {
    return false;
  }
  repair.evicted = CN_TAKE(part, LIFE_SCRATCH, repair.owned, LocalIndex);
  check_members(part, &repair, &network->changes);
  evict_dependants(&repair);
  cn_give(part, repair.evicted);
  const bool is_proof = has_time(&repair) && repair.evicted_count == 0;
  CN_EACH_BIT(v, numbering->outside, repair.owned) {
    if (repair.incidence.star[v].degree > 1 && is_worth_repair(&repair)) {
      add_ear(&repair, v);
    }
  }
  return is_proof && is_large(numbering);
}

static void drop_numbers(Part *part, StNumbering *numbering) {
  if (numbering->number) {
    cn_give(part, numbering->number);
    cn_give(part, numbering->outside);
    numbering->number = NULL;
    numbering->credit -= SEARCH_COST;
  }
}

static void search_anew(Part *part, StNumbering *numbering, Image home, const Network *network) {
  numbering->length = network->graph.count + network->graph.ghost_count;
  numbering->number = CN_ZEROED(part, LIFE_LAYOUT, numbering->length, uint32_t);
  numbering->outside = CN_ZEROED(part, LIFE_LAYOUT, cn_bit_words(numbering->length), BitWord);
  numbering->searches++;
  cn_st_search(part, network, home, numbering);
  numbering->first_members = numbering->members;
  numbering->frame = network->changes.frame;
  for (LocalIndex v = 0; v < numbering->length; v++) {
    if (!numbering->number[v]) {
      cn_bits_add(numbering->outside, v);
    }
  }
}

bool cn_st_numbering_update(Part *part, StNumbering *numbering, const Images *images,
                            Network *network) {
  const LocalIndex length = network->graph.count + network->graph.ghost_count;
  if (numbering->number && numbering->length == length &&
      repair_numbers(part, numbering, cn_image_home(images), network)) {
    numbering->frame = network->changes.frame;
    numbering->credit += numbering->credit < MOST_CREDIT;
    return true;
  }
  drop_numbers(part, numbering);
  if (numbering->credit < -MOST_DEBT) {
    numbering->credit = 0;
    numbering->rest = FRAMES_OF_REST;
  }
  if (numbering->rest > 0) {
    numbering->rest--;
    return false;
  }
  search_anew(part, numbering, cn_image_home(images), network);
  if (numbering->members > network->graph.count / 4) {
    return true;
  }
  drop_numbers(part, numbering);
  numbering->rest = SEARCH_COST;
  return false;
}
