#include "base/scramble.h"
#include "models/census/internal.h"
#include "models/grid/grid.h"

enum { PROBES = 8000, SAMPLED = 256 };

static void mark_probes(const Lattice *probes, Vec4 centre, double radius, double *is_near) {
  const Vec4 steps = cn_lattice_steps(probes, centre - probes->origin);
  int from[3] = {0};
  int to[3] = {0};
  for (int a = 0; a < probes->dim; a++) {
    const double reach = cn_min(radius * cn_norm(probes->dual[a]), probes->count[a]);
    from[a] = (int)ceil(steps[a] - reach);
    to[a] = (int)floor(steps[a] + reach);
  }
  for (int k = from[2]; k <= to[2]; k++) {
    for (int j = from[1]; j <= to[1]; j++) {
      for (int i = from[0]; i <= to[0]; i++) {
        Point point = {{i, j, k}};
        const Vec4 offset =
            (cn_lattice_place(probes, point) - centre) * cn_lane_mask(probes->dim == 3 ? 7 : 3);
        Winding winding = 0;
        if (cn_dot3(offset, offset) < radius * radius &&
            cn_lattice_wrap(probes, &point, &winding)) {
          is_near[cn_lattice_index(probes, point)] = 1;
        }
      }
    }
  }
}

double cn_hollow_share(Part *part, const Scene *scene, const Census *census, double reach) {
  Window window = scene->window->window;
  window.bounded[0] = window.bounded[1] = window.bounded[2] = false;
  const Lattice probes = cn_lattice_fit(scene->box, &window,
                                        pow(scene->window->volume / PROBES, 1.0 / scene->box->dim));
  const LocalIndex count = cn_local_count(part, cn_lattice_size(&probes), "points");
  double *is_near = CN_ZEROED(part, LIFE_SCRATCH, count, double);
  for (LocalIndex i = 0; i < scene->particles->count; i++) {
    const Vec4 sphere = scene->particles->sphere[i];
    const double radius = sphere[3] + reach;
    if (2 * sphere[3] >= census->dust && cn_beyond_window(scene, sphere) < radius) {
      mark_probes(&probes, cn_box_wrap(scene->box, sphere), radius, is_near);
    }
  }
  cn_reduce(part, REDUCE_MAX, is_near, count);
  double near = 0;
  for (LocalIndex k = 0; k < count; k++) {
    near += is_near[k];
  }
  cn_give(part, is_near);
  return 1 - near / count;
}

/* Collective. Each slot gets the sphere with the highest hash of those whose ids fall into it. */
static void sample_spheres(Part *part, const Scene *scene, const Census *census,
                           Vec4 sample[SAMPLED]) {
  const Particles *particles = scene->particles;
  double highest[SAMPLED] = {0};
  for (int pass = 0; pass < 2; pass++) {
    for (LocalIndex i = 0; i < particles->count; i++) {
      const uint64_t hash = cn_scramble((uint64_t)particles->id[i]);
      const double rank = (double)(hash >> 12) + 1;
      if (rank >= highest[hash % SAMPLED] && cn_is_counted(scene, census, i)) {
        highest[hash % SAMPLED] = rank;
        sample[hash % SAMPLED] = pass ? particles->sphere[i] : (Vec4){0};
      }
    }
    cn_reduce(part, pass ? REDUCE_SUM : REDUCE_MAX, pass ? (double *)sample : highest,
              pass ? 4 * SAMPLED : SAMPLED);
  }
}

double cn_crowded_share(Part *part, const Scene *scene, const Census *census) {
  const Particles *particles = scene->particles;
  Vec4 sample[SAMPLED] = {{0}};
  sample_spheres(part, scene, census, sample);
  double near[SAMPLED] = {0}; /* itself too */
  for (int s = 0; s < SAMPLED; s++) {
    for (LocalIndex i = 0; i < particles->count && sample[s][3] > 0; i++) {
      Vec4 branch = particles->sphere[i] - sample[s];
      branch -= cn_box_shift(scene->box, cn_box_periods(scene->box, branch));
      const double reach = particles->sphere[i][3] + 1.25 * sample[s][3];
      near[s] +=
          cn_dot3(branch, branch) < reach * reach && 2 * particles->sphere[i][3] >= census->dust;
    }
  }
  cn_reduce(part, REDUCE_SUM, near, SAMPLED);
  double shortest = INFINITY;
  for (int k = 0; k < scene->box->dim; k++) {
    shortest = scene->box->periodic[k] ? cn_min(shortest, cn_norm(scene->box->cell[k])) : shortest;
  }
  double sampled = 0;
  double crowded = 0;
  for (int s = 0; s < SAMPLED; s++) {
    sampled += near[s] > 0;
    crowded += near[s] > 1 || (near[s] > 0 && 2.25 * sample[s][3] > shortest);
  }
  return crowded / cn_max(sampled, 1);
}

BesideFaces cn_share_beside_faces(Part *part, const Scene *scene, const Census *census) {
  const Window *window = &scene->window->window;
  double passed[6] = {0}; /* 1 if a centre lies beyond the face; 2 if its sphere reaches in */
  for (LocalIndex i = 0; i < scene->particles->count; i++) {
    const Vec4 place = cn_box_axes(scene->box, scene->particles->sphere[i]);
    const double rank =
        cn_is_counted(scene, census, i) ? 2 : 2 * scene->particles->sphere[i][3] >= census->dust;
    for (int k = 0; k < 3; k++) {
      passed[k] = cn_max(passed[k], place[k] < window->lo[k] ? rank : 0);
      passed[3 + k] = cn_max(passed[3 + k], place[k] > window->hi[k] ? rank : 0);
    }
  }
  cn_reduce(part, REDUCE_MAX, passed, 6);
  BesideFaces share = {0};
  for (int k = 0; k < scene->box->dim; k++) {
    const int walls = scene->box->periodic[k] ? 0 : (passed[k] < 2) + (passed[3 + k] < 2);
    const double layer = census->typical * scene->box->stretch[k] / (window->hi[k] - window->lo[k]);
    share.walls += walls * layer;
    if (scene->options->boundary == BOUNDARY_PLATES && k == scene->options->plate_axis) {
      share.plates = ((passed[k] > 0) + (passed[3 + k] > 0)) * layer;
    }
  }
  return share;
}
