/* Results for each particle and contact. The threads of a rank fill one set of arrays. */
#ifndef CN_EVALUATOR_DETAIL_H
#define CN_EVALUATOR_DETAIL_H

#include "evaluator/flow.h"
#include "evaluator/pipeline.h"
#include "parallel/team.h"

/* Shared by the threads of a rank. */
typedef struct Detail {
  int flags;
  Vec4 field;
  double potential_at_origin;
  CondnetParticles particles; /* its count is set by the caller */
  CondnetContacts contacts;
  int64_t contacts_of_thread[CN_MAX_THREADS];
} Detail;

/* Both are collective. */
void cn_detail_particles(Part *part, const Pipeline *pipeline, Detail *detail);
void cn_detail_contacts(Part *part, const Pipeline *pipeline, Detail *detail);

/* Collective. Fills the arrays of the particles that need no flag. */
void cn_detail_records(Part *part, const Pipeline *pipeline, const Detail *detail);

#endif
