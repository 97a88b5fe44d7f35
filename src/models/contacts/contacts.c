#include "models/contacts/contacts.h"

#include "models/laws/law.h"

/* Types below this have their `pair` values in a table, however many rules there are. */
enum { TABLED_TYPES = 16 };

typedef struct PairScales {
  const TypeTable *rules;
  double tabled[TABLED_TYPES][TABLED_TYPES];
} PairScales;

static const PairScales *table_pair_scales(Part *part, const TypeTable *rules) {
  PairScales *scales = CN_TAKE(part, LIFE_SCRATCH, 1, PairScales);
  scales->rules = rules;
  for (int a = 0; a < TABLED_TYPES; a++) {
    for (int b = 0; b < TABLED_TYPES; b++) {
      scales->tabled[a][b] = cn_types_pair_value(rules, a, b, -1);
    }
  }
  return scales;
}

/* Negative if `pair` gives none. */
static double pair_scale(const PairScales *scales, const int32_t *type, Pair pair) {
  const int32_t a = type[pair.first];
  const int32_t b = type[pair.second];
  return (uint32_t)a < TABLED_TYPES && (uint32_t)b < TABLED_TYPES
             ? scales->tabled[a][b]
             : cn_types_pair_value(scales->rules, a, b, -1);
}

Contact cn_contacts_get(const CondnetOptions *options, const Particles *particles,
                        const Contacts *contacts, LocalIndex k) {
  const Pair pair = contacts->branches.pair[k];
  Contact contact;
  if (contacts->touch) {
    contact = cn_touches_contact(options, particles, pair, &contacts->touch[k]);
  } else {
    const LocalIndex a =
        particles->id[pair.first] < particles->id[pair.second] ? pair.first : pair.second;
    const LocalIndex b = pair.first + pair.second - a;
    const Vec4 *sphere = particles->sphere;
    const Vec4 branch = cn_branch(&contacts->branches, sphere, contacts->shift, k);
    contact = cn_contact_between(
        options, particles, a, b,
        cn_geometry_of_spheres(sphere[a][3], sphere[b][3], sqrt(cn_dot3(branch, branch))));
  }
  contact.force = contacts->force ? contacts->force[k] : -1;
  return contact;
}

/* A given conductance is scaled like a law without a k: by the harmonic mean of the scales. */
static double conductance_as_given(const Particles *particles, double given, Pair pair,
                                   double paired) {
  if (paired >= 0) {
    return given * paired;
  }
  if (!particles->scale) {
    return given;
  }
  const double a = particles->scale[pair.first];
  const double b = particles->scale[pair.second];
  return a + b > 0 ? given * (2 * (a * b) / (a + b)) : 0;
}

CN_KERNEL void measure_shapes(const Branches *shared, const Vec4 *sphere, const Vec4 *shift,
                              LocalIndex first, ContactShapes *shapes) {
  const Branches branches = *shared;
  const int count = shapes->count = (int)cn_min(branches.count - first, CN_SHAPES_AT_ONCE);
  const Pair *soon = cn_pairs_ahead(&branches, first + count);
  for (ptrdiff_t n = 0, k = first; n < count; n++, k++) {
    cn_stream(&branches.g[k]);
    __builtin_prefetch(&sphere[soon[k].second]);
    const Vec4 branch = cn_branch(&branches, sphere, shift, k);
    shapes->radius[0][n] = sphere[branches.pair[k].first][3];
    shapes->radius[1][n] = sphere[branches.pair[k].second][3];
    shapes->squared_distance[n] = cn_dot3(branch, branch);
  }
}

/* Without scales both ends of a contact get the same bits in either order. Returns whether all
 * conduct. Short loops let the roots and divisions of many contacts overlap. */
static bool by_law_alone(Part *part, const Terms *terms, const Vec4 *sphere, const Vec4 *shift,
                         Branches branches) {
  ContactShapes shapes;
  bool all_conduct = true;
  for (LocalIndex first = 0; first < branches.count; first += shapes.count) {
    double *g = branches.g + first;
    measure_shapes(&branches, sphere, shift, first, &shapes);
    cn_conductances_unscaled(terms, &shapes, g);
    for (int k = 0; k < shapes.count; k++) {
      if (__builtin_expect(!cn_conductance_is_usual(g[k]), 0)) {
        g[k] = cn_conductance_in_range(part, g[k]);
        all_conduct = false;
      }
    }
  }
  return all_conduct;
}

static void set_conductances(Part *part, const CondnetOptions *options, const Particles *particles,
                             const double *given, Contacts *contacts) {
  Branches *branches = &contacts->branches;
  double *g = branches->g = CN_TAKE(part, LIFE_FRAME, branches->count, double);
  contacts->changes.common_g = NAN;
  const bool alike = !given && !particles->scale && !particles->type && !contacts->force &&
                     !options->law->has_fluid;
  if (alike && cn_conductance_is_constant(options)) {
    const double all =
        cn_conductance_in_range(part, cn_conductance(options, &(ContactShape){{1, 1}, {1, 1}, 2}));
    for (LocalIndex k = 0; k < branches->count; k++) {
      g[k] = all;
    }
    contacts->all_conduct = all > 0;
    contacts->changes.common_g = all;
    return;
  }
  /* The continuum only counts its contacts. */
  const Terms terms =
      options->medium == MEDIUM_CONTACTS ? cn_terms_select(options) : (Terms){.options = options};
  if (alike && !contacts->touch) {
    contacts->all_conduct =
        by_law_alone(part, &terms, particles->sphere, contacts->shift, *branches);
    return;
  }
  const PairScales *scales = particles->type ? table_pair_scales(part, &options->pairs) : NULL;
  float *in_fluid =
      options->law->has_fluid ? CN_TAKE(part, LIFE_FRAME, branches->count, float) : NULL;
  contacts->in_fluid = in_fluid;
  contacts->all_conduct = true;
  for (LocalIndex k = 0; k < branches->count; k++) {
    const double paired = scales ? pair_scale(scales, particles->type, branches->pair[k]) : -1;
    Conductance own = {0};
    if (given) {
      own.g = conductance_as_given(particles, given[k], branches->pair[k], paired);
    } else {
      Contact contact = cn_contacts_get(options, particles, contacts, k);
      contact.pair_scale = paired;
      own = cn_contact_conductance(&terms, &contact);
    }
    g[k] = cn_conductance_in_range(part, own.g);
    if (in_fluid) {
      in_fluid[k] = own.in_fluid;
    }
    contacts->all_conduct &= g[k] > 0;
  }
}

Contacts cn_contacts_find(Part *part, const CondnetOptions *options, const Box *box,
                          const Particles *particles, const Neighbors *neighbors, Touching *last) {
  Contacts contacts = {
      .branches = neighbors->branches, .images = neighbors->images, .force = neighbors->force};
  contacts.shift = cn_image_shifts(part, LIFE_FRAME, &neighbors->images, box);
  if (particles->shape) {
    cn_touches_find(part, options->gap, box->dim, particles, neighbors, &contacts);
  } else if (!neighbors->listed) {
    cn_touching_find(part, options->gap, particles->sphere, &neighbors->branches, last, &contacts);
  }
  set_conductances(part, options, particles, neighbors->branches.g, &contacts);
  return contacts;
}

double cn_largest_scale(Part *part, const CondnetOptions *options, const Particles *particles) {
  double largest = cn_max(particles->scale ? 0 : 1, cn_types_largest(&options->pairs));
  for (LocalIndex i = 0; particles->scale && i < particles->count; i++) {
    largest = cn_max(largest, particles->scale[i]);
  }
  return cn_reduce_one(part, REDUCE_MAX, largest);
}
