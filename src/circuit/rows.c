#include "circuit/incidence.h"

Image *cn_rows_fill(Part *part, Lifetime lifetime, const Branches *list, const Images *images,
                    Graph *rows, double **conductances) {
  const Branches branches = *list;
  const LocalIndex owned = rows->count;
  LocalIndex *start = CN_ZEROED(part, lifetime, owned + rows->ghost_count + 2, LocalIndex);
  for (LocalIndex k = 0; k < branches.count; k++) {
    cn_stream(&branches.pair[k]);
    start[branches.pair[k].first + 2]++;
    start[branches.pair[k].second + 2]++;
  }
  rows->start = start;
  const LocalIndex entries = cn_graph_open_rows(part, lifetime, rows);
  LocalIndex *to = rows->to;
  Image *image = images ? CN_TAKE(part, LIFE_SCRATCH, entries, Image) : NULL;
  double *g = conductances ? *conductances = CN_TAKE(part, lifetime, entries, double) : NULL;
  for (LocalIndex k = 0; k < branches.count; k++) {
    const Pair pair = branches.pair[k];
    const LocalIndex e = start[pair.first + 1]++;
    const LocalIndex back = pair.second < owned ? start[pair.second + 1]++ : e;
    const LocalIndex soon = branches.pair[cn_ahead(k, branches.count)].second;
    const LocalIndex place = start[(soon < owned ? soon : 0) + 1];
    cn_stream(&branches.pair[k]);
    __builtin_prefetch(&to[place]);
    to[back] = pair.first;
    to[e] = pair.second;
    if (image) {
      image[back] = cn_image_opposite(images, branches.image[k]);
      image[e] = branches.image[k];
    }
    if (g) {
      __builtin_prefetch(&g[place]);
      g[back] = g[e] = branches.g[k];
    }
  }
  return image;
}
