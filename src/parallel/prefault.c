#include "parallel/prefault.h"

#include "parallel/team.h"

void cn_prefault_plan(Part *part, size_t bytes) {
  Team *team = part->team;
  if (team->threads > 1) {
    team->fresh[part->thread] = cn_arena_fresh(&part->arena, bytes);
  }
  if (part->thread == 0) {
    team->is_first_behind = true;
  }
}

/* Only the second thread touches the first's plan. */
void cn_prefault(Part *part) {
  Team *team = part->team;
  if (part->thread == 0) {
    team->is_first_behind = false;
  }
  for (bool more = true; more && team->is_first_behind;) {
    more = part->thread == 1 && cn_pages_map_next(&team->fresh[0]);
    more |= team->is_first_behind && cn_pages_map_next(&team->fresh[part->thread]);
  }
}
