#include "geometry/diagram/diagram.h"

typedef struct CellValue {
  uint64_t key;
  double value;
} CellValue;

CellTable cn_cell_table_open(Part *part, LocalIndex particles) {
  CellTable table = {.shelf = CN_ZEROED(part, LIFE_SCRATCH, particles, Pair)};
  cn_array_reserve(part, &table.entries, 8 * (int64_t)particles, sizeof(CellValue));
  return table;
}

void cn_cell_table_put(Part *part, CellTable *table, CellKey name, double value) {
  Pair *shelf = &table->shelf[name.site];
  shelf->first = shelf->second > 0 ? shelf->first : table->entries.count;
  CN_ARRAY_ADD(part, &table->entries, CellValue) = (CellValue){name.key, value};
  shelf->second = table->entries.count;
}

static double find(const CellTable *table, LocalIndex particle, uint64_t key) {
  const CellValue *entry = table->entries.items;
  const Pair shelf = table->shelf[particle];
  for (LocalIndex k = shelf.first; k < shelf.second; k++) {
    if (entry[k].key == key) {
      return entry[k].value;
    }
  }
  return NAN;
}

double *cn_cell_table_look_up(Part *part, const CellTable *table, const Sites *sites,
                              const ScratchArray *names) {
  const CellKey *name = names->items;
  double *value = CN_TAKE(part, LIFE_SCRATCH, names->count, double);
  ScratchArray asked = {0};
  ScratchArray owners = {0};
  for (LocalIndex k = 0; k < names->count; k++) {
    const Site *site = &sites->site[name[k].site];
    if (site->owner == part->index) {
      value[k] = find(table, site->index, name[k].key);
    } else {
      CN_ARRAY_ADD(part, &asked, CellKey) = (CellKey){name[k].key, site->index};
      CN_ARRAY_ADD(part, &owners, int) = site->owner;
    }
  }
  if (part->count == 1) {
    return value;
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, asked.count, owners.items);
  const CellKey *question = cn_route_copy(part, &route, LIFE_SCRATCH, asked.items, sizeof(CellKey));
  double *answer = CN_TAKE(part, LIFE_SCRATCH, route.in.items, double);
  for (LocalIndex k = 0; k < route.in.items; k++) {
    answer[k] = find(table, question[k].site, question[k].key);
  }
  double *answered = CN_TAKE(part, LIFE_SCRATCH, asked.count, double);
  cn_route_answer(part, &route, answer, answered, sizeof *answer);
  for (LocalIndex k = 0; k < names->count; k++) {
    if (sites->site[name[k].site].owner != part->index) {
      value[k] = *answered++;
    }
  }
  return value;
}
