#include "circuit/incidence.h"

Incidence cn_incidence_make(Part *part, Lifetime lifetime, const Branches *branches,
                            LocalIndex nodes_and_ghosts) {
  const End ends = cn_local_count(part, 2 * (int64_t)branches->count, "contacts");
  const Pair *pair = branches->pair;
  Star *star = CN_TAKE(part, lifetime, nodes_and_ghosts, Star);
  End *next = CN_TAKE(part, lifetime, ends, End);
  for (LocalIndex v = 0; v < nodes_and_ghosts; v++) {
    star[v] = (Star){-1, 0};
  }
  for (End end = 0; end < ends; end += 2, pair++) {
    Star *first = &star[pair->first];
    Star *second = &star[pair->second];
    if (end % 16 == 0) {
      cn_stream(pair);
      cn_stream(&next[end]);
      cn_stream(first);
    }
    next[end] = first->head;
    first->head = end;
    first->degree++;
    next[end + 1] = second->head;
    second->head = end + 1;
    second->degree++;
  }
  return (Incidence){*branches, star, next};
}
