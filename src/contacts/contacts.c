#include "contacts/contacts.h"

#include <string.h>

#include "contacts/law.h"

/* Lets spheres that touch exactly count as touching despite rounding. */
static const double touch_factor = 1 + 1e-9;

/* Sums of conductances, and products of them, stay finite and keep their digits. */
static const double least_conductance = 1e-150;
static const double most_conductance = 1e150;

/* Keeps the neighbours with d <= (r1 + r2)(1 + 1e-9) + gap. */
CN_KERNEL void keep_touching(const Neighbors *neighbors, const Vec4 *sphere, double gap,
                             Contacts *contacts) {
  const LocalIndex *start = neighbors->graph.start;
  const LocalIndex *to = neighbors->graph.to;
  const Image *image = neighbors->image;
  const Vec4 *shift = contacts->shift;
  LocalIndex *kept_to = contacts->graph.to;
  Image *kept_image = contacts->image;
  const LocalIndex edges = cn_graph_edges(&neighbors->graph);
  LocalIndex kept = 0;
  for (LocalIndex i = 0; i < neighbors->graph.count; i++) {
    const Vec4 own = sphere[i];
    const LocalIndex end = start[i + 1];
    contacts->graph.start[i] = kept;
    for (LocalIndex e = start[i]; e < end; e++) {
      const LocalIndex j = to[e];
      const Image there = image[e];
      __builtin_prefetch(&sphere[to[cn_ahead(e, edges)]]);
      const Vec4 branch = (sphere[j] - own) + shift[there];
      const double reach = (own[3] + sphere[j][3]) * touch_factor + gap;
      kept_to[kept] = j;
      kept_image[kept] = there;
      kept += cn_dot3(branch, branch) <= reach * reach;
    }
  }
  contacts->graph.start[neighbors->graph.count] = kept;
}

static double conductance_by_law(const CondnetOptions *options, const Particles *particles,
                                 const Contacts *contacts, LocalIndex i, LocalIndex e) {
  const LocalIndex j = contacts->graph.to[e];
  const LocalIndex a = particles->id[i] < particles->id[j] ? i : j;
  const LocalIndex b = i + j - a;
  const Vec4 branch = cn_branch(contacts, particles->sphere, i, e);
  const ContactShape shape = {.radius = {particles->sphere[a][3], particles->sphere[b][3]},
                              .scale = {particles->scale ? particles->scale[a] : 1,
                                        particles->scale ? particles->scale[b] : 1},
                              .distance = sqrt(cn_dot3(branch, branch))};
  return cn_conductance(options, &shape);
}

/* A given conductance is scaled like a law without a k: by the harmonic mean of the scales. */
static double conductance_as_given(const Particles *particles, double given, LocalIndex i,
                                   LocalIndex j) {
  if (!particles->scale) {
    return given;
  }
  const double sum = particles->scale[i] + particles->scale[j];
  return sum > 0 ? given * (2 * (particles->scale[i] * particles->scale[j]) / sum) : 0;
}

static double in_range(Part *part, double g) {
  if (!(g <= most_conductance)) {
    cn_raise(part, CONDNET_ERROR_LIMIT, "a contact has the conductance %g, and the limit is 1e150",
             g);
  }
  return g < least_conductance ? 0 : g;
}

static void set_conductances(Part *part, const CondnetOptions *options, const Particles *particles,
                             const double *given, Contacts *contacts) {
  const Graph *graph = &contacts->graph;
  double *g = contacts->g = CN_TAKE(part, LIFE_FRAME, cn_graph_edges(graph), double);
  if (!given && !particles->scale && cn_conductance_is_constant(options)) {
    const double all = in_range(part, cn_conductance(options, &(ContactShape){{1, 1}, {1, 1}, 2}));
    for (LocalIndex e = 0; e < cn_graph_edges(graph); e++) {
      g[e] = all;
    }
    contacts->all_conduct = all > 0;
    return;
  }
  contacts->all_conduct = true;
  for (LocalIndex i = 0; i < graph->count; i++) {
    for (LocalIndex e = graph->start[i]; e < graph->start[i + 1]; e++) {
      g[e] = in_range(part, given ? conductance_as_given(particles, given[e], i, graph->to[e])
                                  : conductance_by_law(options, particles, contacts, i, e));
      contacts->all_conduct &= g[e] > 0;
    }
  }
}

Contacts cn_contacts_find(Part *part, const CondnetOptions *options, const Box *box,
                          const Particles *particles, const Neighbors *neighbors) {
  Contacts contacts = {
      .graph = neighbors->graph, .image = neighbors->image, .images = neighbors->images};
  contacts.shift = cn_image_shifts(part, LIFE_FRAME, &neighbors->images, box);
  if (!neighbors->listed) {
    const LocalIndex room = cn_graph_edges(&neighbors->graph);
    contacts.graph.start = CN_TAKE(part, LIFE_FRAME, particles->count + 1, LocalIndex);
    contacts.image = CN_TAKE(part, LIFE_FRAME, room, Image);
    contacts.graph.to = CN_TAKE(part, LIFE_FRAME, room, LocalIndex);
    keep_touching(neighbors, particles->sphere, options->gap, &contacts);
    cn_pool_shrink(contacts.graph.to, cn_graph_edges(&contacts.graph) * sizeof(LocalIndex));
  }
  set_conductances(part, options, particles, neighbors->given, &contacts);
  return contacts;
}
