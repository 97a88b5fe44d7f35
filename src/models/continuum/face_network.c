/* The network from centre to centre, through the faces of the power diagram. The particles are the
 * first nodes; the junctions are their feet on the held walls. */
#include "models/census/census.h"
#include "models/continuum/continuum.h"

/* Below this solid fraction, in 2D and in 3D, the cells reach far into hollows. */
static const double mostly_empty[2] = {0.5, 0.3};

enum { BATCH = 64 };

/* The lower site's half of a branch. The higher files the conductivity of its own, under the key
 * of the lower. */
typedef struct Half {
  LocalIndex particle;
  float in_fluid;
  double area, distance, bypass, parallel;
  double height, conductivity; /* of its tube */
} Half;

typedef struct Halves {
  ScratchArray halves, others; /* a CellKey for each */
  ScratchArray global_branches;
} Halves;

static void join_to_wall(CellCollector *collector, const Cell *cell, int f, Halves *all) {
  Part *part = collector->part;
  const Face *face = &cell->face[f];
  const Vec4 foot = face->height * face->normal;
  const double g = collector->tube[f].conductivity * collector->patch[f].area / face->height +
                   collector->tube[f].parallel;
  cn_collector_tile(collector, cell, (Vec4){0}, foot, collector->patch[f].area);
  if (g > 0) {
    const LocalIndex node = cn_local_count(
        part, (int64_t)collector->sites->owned + collector->junctions.count, "nodes");
    CN_ARRAY_ADD(part, &all->global_branches, GlobalBranch) =
        (GlobalBranch){{cn_key(part->index, cell->particle), cn_key(part->index, node)},
                       0,
                       g,
                       (float)(1 - collector->tube[f].in_spot)};
    /* Above the ids in use, so that a cluster is labelled by a particle. */
    const int64_t id =
        INT64_MAX -
        (int64_t)(cn_diagram_name(collector->diagram, cell, &f, 1, cell->particle).key >> 3);
    CN_ARRAY_ADD(part, &collector->junctions, Junction) = (Junction){
        collector->sites->site[cell->particle].sphere + foot, id, {cell->particle, -1, -1, -1}};
  }
}

static void add_half(CellCollector *collector, const Cell *cell, int f, Halves *all) {
  const Face *face = &cell->face[f];
  const Tube *tube = &collector->tube[f];
  const Patch *patch = &collector->patch[f];
  const Site *site = collector->sites->site;
  const double bypass = cn_tube_bypass(patch, cn_collector_solid(collector, cell->particle),
                                       cn_collector_solid(collector, face->site));
  CN_ARRAY_ADD(collector->part, &all->halves, Half) = (Half){.particle = cell->particle,
                                                             .in_fluid = (float)(1 - tube->in_spot),
                                                             .area = patch->area,
                                                             .distance = face->distance,
                                                             .bypass = bypass,
                                                             .parallel = tube->parallel,
                                                             .height = cn_tube_height(face),
                                                             .conductivity = tube->conductivity};
  CN_ARRAY_ADD(collector->part, &all->others, CellKey) =
      (CellKey){cn_site_key(&site[cell->particle], &site[face->site]), face->site};
}

static void file_half(CellCollector *collector, const Cell *cell, int f) {
  const Site *site = collector->sites->site;
  const CellKey name = {cn_site_key(&site[cell->face[f].site], &site[cell->particle]),
                        cell->particle};
  const double area = collector->domain->is_trimmed ? collector->patch[f].area : 1;
  cn_cell_table_put(collector->part, &collector->table, name,
                    collector->tube[f].conductivity * area);
}

/* The faces are first sorted by who is in charge, since no processor can guess that. */
static void add_faces(CellCollector *collector, const Cell *cell, int first, int end, Halves *all) {
  const Site *site = collector->sites->site;
  int own[BATCH];
  int filed[BATCH];
  int owned = 0;
  int others = 0;
  for (int f = first; f < end; f++) {
    const Face *face = &cell->face[f];
    if (face->site < 0) {
      if (cn_collector_is_held(collector, face)) {
        join_to_wall(collector, cell, f, all);
      }
      continue;
    }
    const bool is_lower = cn_site_is_lower(&site[cell->particle], &site[face->site]);
    if (cn_collector_tiles(collector)) {
      cn_collector_tile(collector, cell, (Vec4){0}, face->distance * face->normal,
                        is_lower * collector->patch[f].area);
    }
    const bool conducts = (collector->tube[f].conductivity > 0) | (collector->tube[f].parallel > 0);
    own[owned] = filed[others] = f;
    owned += conducts & is_lower;
    others += conducts & !is_lower;
  }
  for (int k = 0; k < owned; k++) {
    add_half(collector, cell, own[k], all);
  }
  for (int k = 0; k < others; k++) {
    file_half(collector, cell, filed[k]);
  }
}

static void visit(CellCollector *collector, const Cell *cell, void *context) {
  Phases phases = collector->phases;
  phases.solid = cn_collector_solid(collector, cell->particle);
  cn_tubes_conduct(collector, cell, phases);
  cn_overshoot_limit(collector, cell, cn_max(phases.solid, phases.fluid));
  for (int first = 0; first < cell->face_count; first += BATCH) {
    const int end = first + BATCH < cell->face_count ? first + BATCH : cell->face_count;
    add_faces(collector, cell, first, end, context);
  }
}

/* As cn_tube_bypass, for the fluid round a poor conductor beside a good one. The factor
 * makes a random mixture right to second order in the contrast. Neither lifts the branch above its
 * better half. */
static double in_series(const Half *half, double other, double fluid) {
  if (!(half->conductivity > 0 && other > 0)) {
    return 0;
  }
  const double poor = cn_min(half->conductivity, other);
  const double good = cn_max(half->conductivity, other);
  double k[2] = {half->conductivity, other};
  if (poor < fluid && fluid < good) {
    k[other < half->conductivity] *= 1 + (1 - poor / fluid) * (1 - fluid / good);
  }
  const double resistance = half->height / k[0] + (half->distance - half->height) / k[1];
  return half->area * cn_min(half->bypass / resistance, good / half->distance);
}

static void *subscribe(Part *part, const Scene *scene, Diagram *diagram) {
  Halves *all = CN_ZEROED(part, LIFE_SCRATCH, 1, Halves);
  cn_array_reserve(part, &all->halves, 8 * (int64_t)scene->particles->count, sizeof(Half));
  cn_array_reserve(part, &all->others, all->halves.room, sizeof(CellKey));
  CellCollector *collector = cn_collector_subscribe(part, scene, diagram, visit, all);
  /* In a vacuum only the necks conduct, and the tubes' constants are those of compact cells. */
  collector->visitor.allows_trimming =
      scene->options->fluid == 0 && !scene->options->fitted &&
      cn_census_take(part, scene).all.volume < mostly_empty[scene->box->dim - 2];
  return collector;
}

static ScratchArray join_halves(Part *part, CellCollector *collector) {
  Halves all = *(const Halves *)collector->context;
  const double *beyond =
      cn_cell_table_look_up(part, &collector->table, collector->sites, &all.others);
  cn_array_reserve(part, &all.global_branches,
                   (int64_t)all.global_branches.count + all.halves.count, sizeof(GlobalBranch));
  const Half *half = all.halves.items;
  const CellKey *name = all.others.items;
  for (LocalIndex k = 0; k < all.halves.count; k++) {
    __builtin_prefetch(&collector->sites->site[name[cn_ahead(k, all.halves.count)].site].index);
    const Site *other = &collector->sites->site[name[k].site];
    /* Trimmed cells differ on the area of their face. */
    const double far_half = beyond[k] / (collector->domain->is_trimmed ? half[k].area : 1);
    const double g = half[k].parallel +
                     in_series(&half[k], far_half,
                               collector->phases.terms->count > 0 ? 0 : collector->phases.fluid);
    if (g > 0) {
      CN_ARRAY_ADD(part, &all.global_branches, GlobalBranch) = (GlobalBranch){
          {cn_key(part->index, half[k].particle), cn_key(other->owner, other->index)},
          other->image,
          g,
          half[k].in_fluid};
    }
  }
  return all.global_branches;
}

/* These name the far end of entry k alike in any list: which particle, and which image of it. */
CN_INLINE GlobalIndex far_key(const Particles *ends, const Branches *list, LocalIndex k) {
  return ends->key ? ends->key[list->pair[k].second] : list->pair[k].second;
}

CN_INLINE Winding far_image(const Contacts *list, LocalIndex k) {
  const Image image = list->branches.image[k];
  return image == cn_image_home(&list->images)
             ? 0
             : cn_winding_pack(cn_image_periods(&list->images, image));
}

/* Both lists go by rising first particle, and a particle may meet its own image either way. */
static void find_branch(const Circuit *circuit, LocalIndex c, Pair row, Origin *origin) {
  const Branches *branches = &circuit->branch_set.branches;
  const Branches *contacts = &circuit->contacts->branches;
  const GlobalIndex key = far_key(circuit->particles, contacts, c);
  const Winding image = far_image(circuit->contacts, c);
  const bool is_loop = contacts->pair[c].first == contacts->pair[c].second;
  for (LocalIndex k = row.first; k < row.second; k++) {
    if (far_key(&circuit->nodes, branches, k) == key) {
      const Winding own = far_image(&circuit->branch_set, k);
      if (own == image || (is_loop && own == -image)) {
        origin[k].kind = CONDNET_KIND_CONTACT;
        origin[k].index = c;
        return;
      }
    }
  }
}

static const Origin *find_origins(Part *part, const Circuit *circuit) {
  const Branches *branches = &circuit->branch_set.branches;
  const Branches *contacts = &circuit->contacts->branches;
  const float *in_fluid = circuit->branch_set.in_fluid;
  const LocalIndex particles = circuit->particles->count;
  Origin *origin = CN_TAKE(part, LIFE_FRAME, branches->count, Origin);
  LocalIndex *start = CN_ZEROED(part, LIFE_SCRATCH, circuit->nodes.count + 1, LocalIndex);
  for (LocalIndex k = 0; k < branches->count; k++) {
    const Pair pair = branches->pair[k];
    const bool is_foot = pair.second >= particles && pair.second < circuit->nodes.count;
    origin[k] = (Origin){is_foot ? CONDNET_KIND_WALL : CONDNET_KIND_FLUID,
                         is_foot ? pair.first : -1, in_fluid ? in_fluid[k] : 0};
    start[pair.first + 1] = k + 1;
  }
  for (LocalIndex i = 0; i < particles; i++) {
    start[i + 1] = start[i + 1] > start[i] ? start[i + 1] : start[i];
  }
  for (LocalIndex c = 0; c < contacts->count; c++) {
    const LocalIndex i = contacts->pair[c].first;
    find_branch(circuit, c, (Pair){start[i], start[i + 1]}, origin);
  }
  return origin;
}

static Circuit build(Part *part, const Scene *scene, void *collector) {
  ScratchArray global_branches = join_halves(part, collector);
  Circuit circuit = cn_continuum_circuit(scene, collector, &global_branches, true);
  circuit.origin = find_origins(part, &circuit);
  return circuit;
}

const Model cn_model_faces = {"faces",
                              MEDIUM_CONTINUUM,
                              FEATURE_FILM | FEATURE_TEMPERATURES,
                              .check = cn_continuum_check,
                              .subscribe = subscribe,
                              .build = build};
