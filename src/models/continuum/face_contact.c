#include "models/continuum/continuum.h"

static void pass_by(Visitor *visitor, const Cell *cell) {
  (void)visitor;
  (void)cell;
}

static double *carry_to_sites(Part *part, Diagram *diagram, Visitor *visitor) {
  *visitor = (Visitor){
      pass_by, .of_site = CN_TAKE(part, LIFE_SCRATCH, diagram->scene->particles->count, double)};
  cn_diagram_subscribe(diagram, visitor);
  return visitor->of_site;
}

static void list_forces(Part *part, const Scene *scene, FaceTraits *traits) {
  const Particles *particles = scene->particles;
  const Branches *contacts = &scene->contacts->branches;
  const LocalIndex owned = particles->count;
  LocalIndex *first = traits->first_force = CN_ZEROED(part, LIFE_SCRATCH, owned + 3, LocalIndex);
  for (LocalIndex k = 0; k < contacts->count; k++) {
    const Pair pair = contacts->pair[k];
    first[pair.first + 2]++;
    first[(pair.second < owned ? pair.second : owned) + 2]++;
  }
  for (LocalIndex i = 0; i < owned; i++) {
    first[i + 2] += first[i + 1];
  }
  traits->force = CN_TAKE(part, LIFE_SCRATCH, first[owned + 1], ListedForce);
  for (LocalIndex k = 0; k < contacts->count; k++) {
    const LocalIndex ends[2] = {contacts->pair[k].first, contacts->pair[k].second};
    const Vec4 branch = cn_branch(contacts, particles->sphere, scene->contacts->shift, k);
    for (int end = 0; end < cn_owned_ends(contacts->pair[k], owned); end++) {
      traits->force[first[ends[end] + 1]++] = (ListedForce){
          particles->id[ends[!end]], sqrt(cn_dot3(branch, branch)), scene->contacts->force[k]};
    }
  }
}

/* No elastic contact is a fifth of the way to the centre deep. */
void cn_find_sections(Part *part, const Scene *scene, bool cuts_particles[6]) {
  const Box *box = scene->box;
  const Window *window = &scene->window->window;
  double is_deep[6] = {0};
  for (LocalIndex i = 0; i < scene->particles->count; i++) {
    const Vec4 place = cn_box_axes(box, scene->particles->sphere[i]);
    for (int wall = 0; wall < 2 * box->dim; wall++) {
      const int k = wall / 2;
      const double height = wall % 2 ? window->hi[k] - place[k] : place[k] - window->lo[k];
      const Shape *shape = scene->particles->shape;
      const double reach =
          shape ? cn_shape_reach(&shape[i], box->gradient[k] / box->stretch[k]) : place[3];
      is_deep[wall] += fabs(height) < 0.8 * reach * box->stretch[k];
    }
  }
  cn_reduce(part, REDUCE_MAX, is_deep, 6);
  for (int wall = 0; wall < 6; wall++) {
    cuts_particles[wall] = is_deep[wall] > 0;
  }
}

const FaceTraits *cn_face_traits(Part *part, const Scene *scene, Diagram *diagram) {
  const Particles *particles = scene->particles;
  FaceTraits *traits = CN_ZEROED(part, LIFE_SCRATCH, 1, FaceTraits);
  traits->options = scene->options;
  double *type = particles->type ? carry_to_sites(part, diagram, &traits->type) : NULL;
  for (LocalIndex i = 0; type && i < particles->count; i++) {
    type[i] = particles->type[i];
  }
  double *temperature =
      particles->temperature ? carry_to_sites(part, diagram, &traits->temperature) : NULL;
  for (LocalIndex i = 0; temperature && i < particles->count; i++) {
    temperature[i] = particles->temperature[i];
  }
  if (scene->contacts->force) {
    list_forces(part, scene, traits);
  }
  cn_find_sections(part, scene, traits->cuts_particles);
  return traits;
}

/* The list has only the nearest image of a pair. */
static double force_across(const FaceTraits *traits, LocalIndex i, int64_t id, double distance) {
  for (LocalIndex k = traits->first_force[i]; k < traits->first_force[i + 1]; k++) {
    const ListedForce *listed = &traits->force[k];
    if (listed->id == id && fabs(listed->distance - distance) <= 1e-4 * distance) {
      return listed->force;
    }
  }
  return 0;
}

ContactPaths cn_face_paths(const Terms *terms, const FaceTraits *traits, const Cell *cell,
                           const Sites *sites, const double *scale, const Face *face) {
  const double r = cell->radius;
  const LocalIndex i = cell->particle;
  const bool is_wall = face->site < 0;
  const LocalIndex j = is_wall ? i : face->site;
  const double other = is_wall ? 0 : sites->site[j].sphere[3];
  const double *type = traits->type.of_site;
  const double *temperature = traits->temperature.of_site;
  const Contact contact = {.geometry = is_wall ? cn_geometry_at_wall(r, r - face->height)
                                               : cn_geometry_of_spheres(r, other, face->distance),
                           .arm = {r, other},
                           .scale = {scale[i], scale[j]},
                           .pair_scale = -1,
                           .type = {type ? (int32_t)type[i] : 1, type ? (int32_t)type[j] : 1},
                           .temperature = temperature ? (temperature[i] + temperature[j]) / 2
                                                      : traits->options->temperature,
                           .force = traits->first_force && !is_wall
                                        ? force_across(traits, i, sites->site[j].id, face->distance)
                                        : -1};
  ContactPaths paths = cn_terms_apply(terms, &contact);
  if (is_wall && ~face->site != CN_TRIM && traits->cuts_particles[~face->site]) {
    paths.neck.radius = -1;
    paths.neck.resistance = 0;
  }
  return paths;
}

typedef struct ContactSpot {
  double area, angle; /* the solid angle from the centre */
} ContactSpot;

static ContactSpot whole_spot(int dim, double radius, double height) {
  if (dim == 2) {
    return (ContactSpot){2 * radius, 2 * atan2(radius, height)};
  }
  const double area = M_PI * radius * radius;
  const double slant = hypot(radius, height);
  return (ContactSpot){area, 2 * area / cn_max(slant * (slant + height), 1e-300)};
}

/* The face holds the same share of the new spot as of the old. */
Aspect cn_face_with_spot(const Cell *cell, int f, const Patch *patch, double spot) {
  const Face *face = &cell->face[f];
  Aspect aspect = {*cell, *face, *patch};
  if (spot < 0 || (spot == 0 && face->neck_squared <= 0)) {
    return aspect;
  }
  const double height = fabs(face->height);
  const ContactSpot before = whole_spot(cell->dim, sqrt(cn_max(face->neck_squared, 0)), height);
  const ContactSpot after = whole_spot(cell->dim, spot, height);
  const bool has_foot = cell->dim == 3 ? patch->has_foot : patch->ends[0] * patch->ends[1] < 0;
  const double share = before.area > 0 ? patch->neck / before.area : has_foot;
  aspect.cell.radius = hypot(height, spot);
  aspect.face.neck_squared = spot * spot;
  aspect.patch.neck = cn_min(share * after.area, patch->area);
  aspect.patch.open_angle = cn_max(patch->open_angle + share * (before.angle - after.angle), 0);
  return aspect;
}
