#include "evaluator/pipeline.h"
#include "models/contacts/contacts.h"
#include "parallel/team.h"

enum { BYTES_A_PARTICLE = 600, STEADY_FRAMES = 3 };

/* A thin skin serves one frame; a thick one serves a series of close frames. */
static const double thin_skin = 0.02;
static const double thick_skin = 0.15;

/* Whether the layout still holds, in which case the particles have been moved. If not, the skin is
 * chosen for the next by how fast they drift. */
static bool follow_particles(Part *part, Layout *layout, const CondnetFrame *frame,
                             const Share *share, double gap) {
  /* A shape that turns leaves any skin at once. */
  const bool has_shapes = share->shape || layout->particles.shape;
  if (!layout->particles.sphere || has_shapes ||
      (frame->has_pairs != 0) != layout->neighbors.listed) {
    layout->skin = thin_skin;
    layout->is_steady = false;
    return false;
  }
  if (!cn_particles_are_same(part, &layout->particles, &layout->box, share)) {
    layout->skin = layout->age > 0 ? thick_skin : thin_skin;
    layout->is_steady &= layout->age >= STEADY_FRAMES;
    return false;
  }
  const double drift = cn_particles_move(part, &layout->particles, &layout->box, share, gap);
  layout->age++;
  layout->is_steady = drift / layout->age < thick_skin / STEADY_FRAMES;
  if (drift < layout->skin - 1e-6) {
    return true;
  }
  layout->skin = drift / layout->age < thick_skin / 2 ? thick_skin : thin_skin;
  return false;
}

static int64_t *ids_of_nodes(const Particles *particles, LocalIndex *count) {
  *count = particles->member ? particles->bodies.count : particles->count;
  return particles->member ? particles->bodies.id : particles->id;
}

static void lay_out(Part *part, Layout *layout, const CondnetFrame *frame, Share *share, double gap,
                    Conductivity *warm) {
  LocalIndex old_count = 0;
  int64_t *old_ids = ids_of_nodes(&layout->particles, &old_count);
  cn_arena_relabel(&part->arena, LIFE_LAYOUT, LIFE_IDLE);
  if (old_ids) {
    cn_arena_set_lifetime(old_ids, LIFE_SCRATCH);
  }
  Particles *particles = &layout->particles;
  *particles = cn_particles_lay_out(part, &layout->box, share);
  LocalIndex count = 0;
  const int64_t *ids = ids_of_nodes(particles, &count);
  cn_conductivity_carry(part, warm, old_count, old_ids, count, ids);
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  if (!frame->has_pairs) {
    layout->neighbors = cn_neighbors_search(part, &layout->box, particles, gap, layout->skin);
  }
  layout->listed_contacts = layout->listed_bonds = (Listing){.count = 0};
  layout->touching = (Touching){0};
  layout->age = 0;
}

void cn_layout_update(Part *part, Layout *layout, const CondnetOptions *options,
                      const CondnetFrame *frame, const Bed *bed, bool is_start,
                      Conductivity *warm) {
  cn_arena_release(&part->arena, LIFE_FRAME);
  cn_arena_trim(&part->arena);
  part->arena.expected =
      frame->count > 0 ? BYTES_A_PARTICLE * (size_t)frame->count / part->team->threads : 0;
  if (options->contacts_compute[0] && !frame->has_pairs) {
    cn_raise(part, CONDNET_ERROR_USAGE, "contacts c_%s: the frame has no pairs",
             options->contacts_compute);
  }
  layout->box = cn_box_from_frame(part, options, frame);
  cn_box_open_round(&layout->box, bed);
  Share share = cn_share_read(part, options, frame, &layout->box);
  layout->share_first = share.first;
  if (is_start) {
    cn_share_check_types(part, options, frame, &share);
  }
  if (!follow_particles(part, layout, frame, &share, options->gap)) {
    lay_out(part, layout, frame, &share, options->gap, warm);
  }
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  if (frame->has_pairs) {
    layout->neighbors = cn_neighbors_listed(part, options, &layout->box, &layout->particles, frame,
                                            &layout->listed_contacts);
  }
  if (options->bonds.count > 0) {
    layout->bonds = cn_bonds_find(part, options, frame, &layout->box, &layout->particles,
                                  &layout->neighbors, &layout->listed_bonds);
  }
  cn_arena_release(&part->arena, LIFE_SCRATCH);
  layout->contacts = cn_contacts_find(part, options, &layout->box, &layout->particles,
                                      &layout->neighbors, &layout->touching);
}
