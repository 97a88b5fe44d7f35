#include "evaluator/detail.h"

/* Of the two edges of a contact, the one from the smaller id is reported. */
static bool is_reported(const Pipeline *pipeline, LocalIndex i, LocalIndex e) {
  const Contacts *contacts = &pipeline->contacts;
  const LocalIndex j = contacts->graph.to[e];
  return j == i ? contacts->image[e] > cn_image_home(&contacts->images)
                : pipeline->particles.id[i] < pipeline->particles.id[j];
}

static int64_t count_reported(const Pipeline *pipeline) {
  const Graph *graph = &pipeline->contacts.graph;
  int64_t count = 0;
  for (LocalIndex i = 0; i < graph->count; i++) {
    for (LocalIndex e = graph->start[i]; e < graph->start[i + 1]; e++) {
      count += is_reported(pipeline, i, e);
    }
  }
  return count;
}

static void take_arrays(Part *part, Detail *detail) {
  CondnetContacts *all = &detail->contacts;
  for (int thread = 0; thread < part->team->threads; thread++) {
    all->count += detail->contacts_of_thread[thread];
  }
  all->ids = CN_TAKE(part, LIFE_DETAIL, 2 * all->count, int64_t);
  all->start = CN_TAKE(part, LIFE_DETAIL, 3 * all->count, double);
  all->branch = CN_TAKE(part, LIFE_DETAIL, 3 * all->count, double);
  all->conductance = CN_TAKE(part, LIFE_DETAIL, all->count, double);
  all->current = CN_TAKE(part, LIFE_DETAIL, all->count, double);
  all->power = CN_TAKE(part, LIFE_DETAIL, all->count, double);
}

/* The drop along the stretch of edge e that is in the window, for each field. */
static Vec4 drop_along(const Pipeline *pipeline, LocalIndex i, LocalIndex e, Stretch stretch,
                       Vec4 branch) {
  const Region *region = &pipeline->region;
  const LocalIndex ends[2] = {i, pipeline->contacts.graph.to[e]};
  const Vec4 *p = pipeline->potentials.p;
  const Vec4 along = cn_along_fields(region, branch);
  const Vec4 applied = cn_applied(region, pipeline->particles.sphere[i]);
  bool inside[2];
  for (int k = 0; k < 2; k++) {
    inside[k] = region->role[ends[k]] != ROLE_OUTSIDE;
    if (inside[k] && !pipeline->topology.backbone[ends[k]]) {
      return (Vec4){0};
    }
  }
  const Vec4 begin = inside[0] ? p[i] : applied + stretch.begin * along;
  const Vec4 shift = pipeline->network.shift[pipeline->contacts.image[e]];
  return inside[1] ? (p[ends[1]] - begin) + shift : applied + stretch.end * along - begin;
}

static void report(const Pipeline *pipeline, const Detail *detail, LocalIndex i, LocalIndex e,
                   int64_t place) {
  const CondnetContacts *all = &detail->contacts;
  const Contacts *contacts = &pipeline->contacts;
  const LocalIndex j = contacts->graph.to[e];
  const Vec4 start = cn_box_wrap(&pipeline->box, pipeline->particles.sphere[i]);
  const Vec4 branch = cn_branch(contacts, pipeline->particles.sphere, i, e);
  const Stretch stretch = cn_region_cut(&pipeline->region, i, j);
  double current = 0;
  double drop = 0;
  if (stretch.end > stretch.begin) {
    drop = cn_dot3(detail->field, drop_along(pipeline, i, e, stretch, branch));
    current = contacts->g[e] * stretch.weight / (stretch.end - stretch.begin) * drop;
  }
  for (int k = 0; k < 3; k++) {
    ((double *)all->start)[3 * place + k] = start[k];
    ((double *)all->branch)[3 * place + k] = branch[k];
  }
  ((int64_t *)all->ids)[2 * place] = pipeline->particles.id[i];
  ((int64_t *)all->ids)[2 * place + 1] = pipeline->particles.id[j];
  ((double *)all->conductance)[place] = contacts->g[e];
  ((double *)all->current)[place] = current;
  ((double *)all->power)[place] = current * drop;
}

void cn_detail_contacts(Part *part, const Pipeline *pipeline, Detail *detail) {
  detail->contacts_of_thread[part->thread] = count_reported(pipeline);
  cn_sync(part);
  if (part->thread == 0) {
    take_arrays(part, detail);
  }
  cn_sync(part);
  int64_t place = 0;
  for (int thread = 0; thread < part->thread; thread++) {
    place += detail->contacts_of_thread[thread];
  }
  const Graph *graph = &pipeline->contacts.graph;
  for (LocalIndex i = 0; i < graph->count; i++) {
    for (LocalIndex e = graph->start[i]; e < graph->start[i + 1]; e++) {
      if (is_reported(pipeline, i, e)) {
        report(pipeline, detail, i, e, place++);
      }
    }
  }
}
