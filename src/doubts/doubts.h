/* Checks each frame against what was asked. A doubt is a warning, and changes no number. One that
 * makes K wrong is an error in the first frame with particles. */
#ifndef CN_DOUBTS_DOUBTS_H
#define CN_DOUBTS_DOUBTS_H

#include "analyses/potentials.h"
#include "doubts/evidence.h"

/* What the checks may take for granted while the particles stay near their places. */
typedef struct Settled {
  unsigned even_directions; /* the box is filled along these, with room to spare */
  double solid;             /* the particles' volume when that was seen */
  Particles particles;      /* a copy, and its neighbours, to check a list of contacts against */
  Neighbors neighbors;
} Settled;

/* Collective. `settled` must be zeros after each new layout. */
void cn_doubts_raise(Part *part, const Evidence *evidence, Settled *settled);

/* Collective. The least of the parts' ids. */
int64_t cn_least_id(Part *part, int64_t id);

static inline bool cn_is_in_one_molecule(const int64_t *molecule, Pair pair) {
  return molecule[pair.first] == molecule[pair.second] && molecule[pair.first] > 0;
}

typedef enum Molecules { MOLECULES_NONE, MOLECULES_ALL_ONE, MOLECULES_SOME } Molecules;

/* Collective. */
Molecules cn_molecules_survey(Part *part, const Evidence *evidence);

/* The checks, each collective. The frame has particles. */
void cn_doubt_twins(Part *part, const Evidence *evidence);
void cn_doubt_overruled_keywords(Part *part, const Evidence *evidence);
void cn_doubt_idle_keywords(Part *part, const Evidence *evidence);
void cn_doubt_missing_types(Part *part, const Evidence *evidence);
void cn_doubt_few_contacts(Part *part, const Evidence *evidence, const Potentials *potentials);
void cn_doubt_poor_solid(Part *part, const Evidence *evidence);
void cn_doubt_rounded_overlaps(Part *part, const Evidence *evidence);
void cn_doubt_above_solid(Part *part, const Evidence *evidence);
void cn_doubt_types(Part *part, const Evidence *evidence);
void cn_doubt_bonds(Part *part, const Evidence *evidence);
void cn_doubt_rigid_bodies(Part *part, const Evidence *evidence);
void cn_doubt_list(Part *part, const Evidence *evidence, Settled *settled);
void cn_doubt_overfilling(Part *part, const Evidence *evidence);
void cn_doubt_near_misses(Part *part, const Evidence *evidence);

#endif
