/* The potentials on a grid, as the first guess on the same lattice in the next frame. A node's id
 * names its cell, so the guess is poor only where a surface has crossed into another. */
#include <string.h>

#include "analyses/conductivity/internal.h"
#include "models/grid/grid.h"

void cn_kept_grid_drop(Part *part, KeptGrid *kept) {
  cn_give(part, kept->warm_start.u);
  cn_give(part, kept->id);
  *kept = (KeptGrid){.id = NULL};
}

WarmStart cn_kept_grid_use(Part *part, KeptGrid *kept, const Circuit *circuit) {
  WarmStart guess = {0};
  if (kept->id && memcmp(kept->points, circuit->grid->lattice.count, sizeof kept->points) == 0) {
    guess = kept->warm_start;
    kept->warm_start.u = NULL;
    cn_warm_start_carry(part, &guess, kept->count, kept->id, circuit->nodes.count,
                        circuit->nodes.id);
  }
  cn_kept_grid_drop(part, kept);
  return guess;
}

/* The bound makes room first, and the circuit's own ids outlast it. */
void cn_kept_grid_fill(Part *part, KeptGrid *kept, Conductivity *solved) {
  const Circuit *circuit = solved->circuit;
  if (!circuit->grid->has_all_nodes) {
    return;
  }
  cn_solver_drop_bound(part, &solved->solver);
  *kept = (KeptGrid){.count = circuit->nodes.count, .id = circuit->nodes.id};
  cn_arena_set_lifetime(kept->id, LIFE_SERIES);
  memcpy(kept->points, circuit->grid->lattice.count, sizeof kept->points);
  cn_warm_start_keep(part, &kept->warm_start, &solved->potentials, solved->region.nodes,
                     &solved->region);
}
