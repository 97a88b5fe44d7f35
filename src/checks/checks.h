/* Checks each frame against what was asked. A doubt is a warning, and changes no number. One that
 * makes K wrong is an error in the first frame with particles. */
#ifndef CN_CHECKS_CHECKS_H
#define CN_CHECKS_CHECKS_H

#include "analyses/conductivity/potentials.h"
#include "checks/solved_frame.h"

/* What the checks may take for granted while the particles stay near their places. */
typedef struct CheckCache {
  unsigned even_directions; /* the box is filled along these, with room to spare */
  double solid;             /* the particles' volume when that was seen */
  Particles particles;      /* a copy, and its neighbours, to check a list of contacts against */
  Neighbors neighbors;
} CheckCache;

/* Collective. `check_cache` must be zeros after each new layout. */
void cn_checks_run(Part *part, const SolvedFrame *solved, CheckCache *check_cache);

/* Collective. The least of the parts' ids. */
int64_t cn_least_id(Part *part, int64_t id);

static inline bool cn_is_in_one_molecule(const int64_t *molecule, Pair pair) {
  return molecule[pair.first] == molecule[pair.second] && molecule[pair.first] > 0;
}

typedef enum Molecules { MOLECULES_NONE, MOLECULES_ALL_ONE, MOLECULES_SOME } Molecules;

/* Collective. */
Molecules cn_molecules_classify(Part *part, const SolvedFrame *solved);

/* The checks, each collective. The frame has particles. */
void cn_check_twins(Part *part, const SolvedFrame *solved);
void cn_check_overruled_keywords(Part *part, const SolvedFrame *solved);
void cn_check_idle_keywords(Part *part, const SolvedFrame *solved);
void cn_check_missing_types(Part *part, const SolvedFrame *solved);
void cn_check_few_contacts(Part *part, const SolvedFrame *solved, const Potentials *potentials);
void cn_check_poor_solid(Part *part, const SolvedFrame *solved);
void cn_check_rounded_overlaps(Part *part, const SolvedFrame *solved);
void cn_check_above_solid(Part *part, const SolvedFrame *solved);
void cn_check_types(Part *part, const SolvedFrame *solved);
void cn_check_bonds(Part *part, const SolvedFrame *solved);
void cn_check_rigid_bodies(Part *part, const SolvedFrame *solved);
void cn_check_list(Part *part, const SolvedFrame *solved, CheckCache *check_cache);
void cn_check_overfilling(Part *part, const SolvedFrame *solved);
void cn_check_near_misses(Part *part, const SolvedFrame *solved);

#endif
