/* A list of contacts against the geometry: do its pairs touch, and are the touching pairs in it?
 * Gaps and overlaps are shares of r1 + r2, and pairs are counted by their ends. */
#ifndef CN_CHECKS_LIST_H
#define CN_CHECKS_LIST_H

#include "checks/checks.h"

#define CN_TOUCH 1e-9
/* Spheres seldom overlap by more. The spheres that stand for other shapes often do. */
#define CN_DEEP_OVERLAP 0.05

/* Of the listed pairs, over all parts. */
typedef struct Audit {
  double all, touching, deep, apart;
  double overlap;     /* summed over those that touch */
  double widest;      /* of those that are apart */
  double widest_miss; /* of the others, which measures the rounding */
  const double *gap;  /* of each on this part; scratch */
} Audit;

/* Scratch. Negative for an overlap. Points have none, and count as just touching. */
const double *cn_list_gaps(Part *part, const Branches *pairs, const Vec4 *sphere,
                           const Vec4 *shift);

/* Whether listed pair k is further apart than rounding, a neck, `gap` or the law explains. */
bool cn_list_is_apart(const SolvedFrame *solved, LocalIndex k, double gap);

/* Collective. Returns how many missing ends it warns of. */
double cn_check_omissions(Part *part, const SolvedFrame *solved, const Audit *audit,
                          CheckCache *check_cache);
/* Collective. */
void cn_check_distances(Part *part, const SolvedFrame *solved, const Audit *audit, double missing);

#endif
