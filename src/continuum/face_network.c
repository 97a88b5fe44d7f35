/* The network from centre to centre, through the faces of the power diagram. The particles are the
 * first nodes; the junctions are their feet on the held walls. */
#include "continuum/continuum.h"
#include "continuum/overshoot.h"

/* The lower site's half of a branch. The higher files the conductivity of its own. */
typedef struct Half {
  LocalIndex particle;
  double area, distance, bypass, parallel;
  double height, conductivity; /* of its tube */
} Half;

typedef struct Halves {
  Pile halves, others; /* a CellKey for each */
  Pile resistors;
} Halves;

static void join_to_wall(CellCollector *survey, const Cell *cell, int f, Halves *all) {
  Part *part = survey->part;
  const Face *face = &cell->face[f];
  const Vec4 foot = face->height * face->normal;
  const double g = survey->tube[f].conductivity * survey->patch[f].area / face->height +
                   survey->tube[f].parallel;
  cn_survey_tile(survey, cell, (Vec4){0}, foot, survey->patch[f].area);
  if (g > 0) {
    const LocalIndex node =
        cn_local_count(part, (int64_t)survey->sites->owned + survey->junctions.count, "nodes");
    CN_PILE_ADD(part, &all->resistors, Resistor) =
        (Resistor){{cn_key(part->index, cell->particle), cn_key(part->index, node)}, 0, g};
    /* Above the ids in use, so that a cluster is labelled by a particle. */
    const int64_t id =
        INT64_MAX - (int64_t)(cn_diagram_name(survey->diagram, cell, &f, 1).key >> 3);
    CN_PILE_ADD(part, &survey->junctions, Junction) = (Junction){
        survey->sites->site[cell->particle].sphere + foot, id, {cell->particle, -1, -1, -1}};
  }
}

static void visit(CellCollector *survey, const Cell *cell, void *context) {
  Halves *all = context;
  Phases phases = survey->phases;
  phases.solid = cn_survey_solid(survey, cell->particle);
  cn_tubes_conduct(cell, survey->sites, survey->patch, survey->diagram->measures[cell->particle],
                   phases, survey->tube);
  cn_overshoot_limit(survey, cell, cn_max(phases.solid, phases.fluid));
  for (int f = 0; f < cell->face_count; f++) {
    const Face *face = &cell->face[f];
    if (face->site < 0) {
      if (cn_survey_is_held(survey, face)) {
        join_to_wall(survey, cell, f, all);
      }
      continue;
    }
    const CellKey name = cn_diagram_name(survey->diagram, cell, &f, 1);
    const double area = survey->patch[f].area;
    if (name.site == cell->particle) {
      cn_survey_tile(survey, cell, (Vec4){0}, face->distance * face->normal, area);
    }
    const double parallel = survey->tube[f].parallel;
    if (!(survey->tube[f].conductivity > 0 || parallel > 0)) {
      continue;
    }
    const double conductivity = survey->tube[f].conductivity;
    if (name.site == cell->particle) {
      const double other = cn_survey_solid(survey, face->site);
      const double bypass = cn_tube_bypass(&survey->patch[f], phases.solid, other);
      CN_PILE_ADD(survey->part, &all->halves, Half) =
          (Half){cell->particle,       area,        face->distance, bypass, parallel,
                 cn_tube_height(face), conductivity};
      CN_PILE_ADD(survey->part, &all->others, CellKey) = (CellKey){name.key, face->site};
    } else {
      cn_catalogue_file(survey->part, &survey->catalogue, (CellKey){name.key, cell->particle},
                        conductivity);
    }
  }
}

/* As cn_tube_bypass, for the fluid round a poor conductor beside a good one. The factor
 * makes a random mixture right to second order in the contrast. Neither lifts the branch above its
 * better half. */
static double in_series(const Half *half, double other, double fluid) {
  if (!(half->conductivity > 0 && other > 0)) {
    return 0;
  }
  double k[2] = {half->conductivity, other};
  const int poor = k[1] < k[0];
  if (k[poor] < fluid && fluid < k[!poor]) {
    k[poor] *= 1 + (1 - k[poor] / fluid) * (1 - fluid / k[!poor]);
  }
  const double resistance = half->height / k[0] + (half->distance - half->height) / k[1];
  return half->area * cn_min(half->bypass / resistance, k[!poor] / half->distance);
}

static void *subscribe(Part *part, const Scene *scene, Diagram *diagram) {
  Halves *all = CN_ZEROED(part, LIFE_SCRATCH, 1, Halves);
  cn_pile_reserve(part, &all->halves, 8 * (int64_t)scene->particles->count, sizeof(Half));
  cn_pile_reserve(part, &all->others, all->halves.room, sizeof(CellKey));
  return cn_survey_subscribe(part, scene, diagram, visit, all);
}

static Pile join_halves(Part *part, CellCollector *survey) {
  Halves all = *(const Halves *)survey->context;
  const double *beyond = cn_catalogue_look_up(part, &survey->catalogue, survey->sites, &all.others);
  cn_pile_reserve(part, &all.resistors, (int64_t)all.resistors.count + all.halves.count,
                  sizeof(Resistor));
  const Half *half = all.halves.items;
  const CellKey *name = all.others.items;
  for (LocalIndex k = 0; k < all.halves.count; k++) {
    const Site *other = &survey->sites->site[name[k].site];
    const double g =
        half[k].parallel +
        in_series(&half[k], beyond[k], survey->phases.terms->count > 0 ? 0 : survey->phases.fluid);
    if (g > 0) {
      CN_PILE_ADD(part, &all.resistors, Resistor) =
          (Resistor){{cn_key(part->index, half[k].particle), cn_key(other->owner, other->index)},
                     other->image,
                     g};
    }
  }
  return all.resistors;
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
static const Origin *find_origins(Part *part, const Circuit *circuit) {
  const Branches *branches = &circuit->wiring.branches;
  const Branches *contacts = &circuit->contacts->branches;
  Origin *origin = CN_TAKE(part, LIFE_FRAME, branches->count, Origin);
  for (LocalIndex k = 0, first = 0; k < branches->count; k++) {
    const Pair pair = branches->pair[k];
    const bool is_foot =
        pair.second >= circuit->particles->count && pair.second < circuit->nodes.count;
    origin[k] =
        is_foot ? (Origin){CONDNET_KIND_WALL, pair.first} : (Origin){CONDNET_KIND_FLUID, -1};
    while (first < contacts->count && contacts->pair[first].first < pair.first) {
      first++;
    }
    const GlobalIndex key = far_key(&circuit->nodes, branches, k);
    for (LocalIndex c = first; c < contacts->count && contacts->pair[c].first == pair.first; c++) {
      if (far_key(circuit->particles, contacts, c) != key) {
        continue;
      }
      const Winding own = far_image(&circuit->wiring, k);
      const Winding other = far_image(circuit->contacts, c);
      if (own == other || (pair.first == pair.second && own == -other)) {
        origin[k] = (Origin){CONDNET_KIND_CONTACT, c};
      }
    }
  }
  return origin;
}

static Circuit build(Part *part, const Scene *scene, void *survey) {
  Pile resistors = join_halves(part, survey);
  Circuit circuit = cn_continuum_circuit(scene, survey, &resistors, true);
  circuit.origin = find_origins(part, &circuit);
  return circuit;
}

const Model cn_model_faces = {
    "faces",        MEDIUM_CONTINUUM,           .check = cn_continuum_check, .subscribe = subscribe,
    .build = build, .doubt = cn_continuum_doubt};
