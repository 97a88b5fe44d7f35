#include "continuum/catalogue.h"

typedef struct CellValue {
  uint64_t key;
  double value;
} CellValue;

Catalogue cn_catalogue_open(Part *part, LocalIndex particles) {
  Catalogue catalogue = {.shelf = CN_ZEROED(part, LIFE_SCRATCH, particles, Pair)};
  cn_pile_reserve(part, &catalogue.entries, 8 * (int64_t)particles, sizeof(CellValue));
  return catalogue;
}

void cn_catalogue_file(Part *part, Catalogue *catalogue, CellKey name, double value) {
  Pair *shelf = &catalogue->shelf[name.site];
  shelf->first = shelf->second > 0 ? shelf->first : catalogue->entries.count;
  CN_PILE_ADD(part, &catalogue->entries, CellValue) = (CellValue){name.key, value};
  shelf->second = catalogue->entries.count;
}

static double find(const Catalogue *catalogue, LocalIndex particle, uint64_t key) {
  const CellValue *entry = catalogue->entries.items;
  const Pair shelf = catalogue->shelf[particle];
  for (LocalIndex k = shelf.first; k < shelf.second; k++) {
    if (entry[k].key == key) {
      return entry[k].value;
    }
  }
  return NAN;
}

double *cn_catalogue_look_up(Part *part, const Catalogue *catalogue, const Sites *sites,
                             const Pile *names) {
  const CellKey *name = names->items;
  double *value = CN_TAKE(part, LIFE_SCRATCH, names->count, double);
  Pile asked = {0};
  Pile owners = {0};
  for (LocalIndex k = 0; k < names->count; k++) {
    const Site *site = &sites->site[name[k].site];
    if (site->owner == part->index) {
      value[k] = find(catalogue, site->index, name[k].key);
    } else {
      CN_PILE_ADD(part, &asked, CellKey) = (CellKey){name[k].key, site->index};
      CN_PILE_ADD(part, &owners, int) = site->owner;
    }
  }
  if (part->count == 1) {
    return value;
  }
  const Route route = cn_route_plan(part, LIFE_SCRATCH, asked.count, owners.items);
  const CellKey *question = cn_route_copy(part, &route, LIFE_SCRATCH, asked.items, sizeof(CellKey));
  double *answer = CN_TAKE(part, LIFE_SCRATCH, route.in.items, double);
  for (LocalIndex k = 0; k < route.in.items; k++) {
    answer[k] = find(catalogue, question[k].site, question[k].key);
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
