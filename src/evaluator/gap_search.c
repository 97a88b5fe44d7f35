/* With the potentials held, the pairs beyond the gap would add the sum of g drop^2 to the power,
 * and they can add no more. None has a larger g than a pair at the gap itself, and their drops are
 * like those of the branches that are there, or else the field times a hop. */
#include "checks/checks.h"
#include "evaluator/pipeline.h"
#include "models/contacts/contacts.h"
#include "models/laws/law.h"
#include "options/options.h"

static const double most_loss = 0.01;
/* A crystal's next shell can have twice the pairs, with twice the squared drop. */
static const double next_shell = 4;

enum {
  MOST_CONTRAST = 40, /* decays below the strongest contact, down to which `tol` can be proven */
  MOST_DECAYS = 340,  /* a conductance below 1e-150 counts as 0 */
  CROWDED = 100,      /* contacts a particle: what is still not spanned lies across a void */
  SLACK = 3           /* a gap that is no more than this too wide is kept */
};

typedef struct Extremes {
  double scale;     /* the largest `material` or `pair` */
  double strongest; /* contact */
  double hops;      /* the sum over the particles of (diameter + gap)^2 */
} Extremes;

static Extremes find_extremes(Part *part, const Pipeline *pipeline, const CondnetOptions *options) {
  const Particles *particles = pipeline->scene.particles;
  const Branches *contacts = &pipeline->scene.contacts->branches;
  double strongest = 0;
  double hops = 0;
  for (LocalIndex k = 0; k < contacts->count; k++) {
    strongest = cn_max(strongest, contacts->g[k]);
  }
  for (LocalIndex i = 0; i < particles->count; i++) {
    const double hop = 2 * particles->sphere[i][3] + options->gap;
    hops += hop * hop;
  }
  return (Extremes){cn_largest_scale(part, options, particles),
                    cn_reduce_one(part, REDUCE_MAX, strongest),
                    cn_reduce_one(part, REDUCE_SUM, hops)};
}

double cn_gap_needed(Part *part, const Pipeline *pipeline, const CondnetOptions *options,
                     const CondnetResult *result, double decays) {
  const Extremes extremes = find_extremes(part, pipeline, options);
  if (result->particles == 0 || extremes.scale == 0) {
    return decays;
  }
  const double touching = cn_conductance(options, &(ContactShape){{1, 1}, {1, 1}, 2});
  const double at_contact = touching * extremes.scale;
  const Sharing sharing = cn_sharing_measure(part, &pipeline->conductivity.potentials);
  const bool is_crowded = 2 * result->contacts > CROWDED * result->particles;
  double needed = 0;
  bool is_dead = false;
  for (int k = 0; k < result->dim; k++) {
    if (cn_has_terminals(options->boundary) && k != options->plate_axis) {
      continue;
    }
    if (result->spans[k] && sharing.power[k] > 0) {
      const double squares = next_shell * (sharing.squared_drop[k] + extremes.hops);
      needed = cn_max(needed, log(at_contact * squares / (most_loss * sharing.power[k])));
    } else {
      is_dead = true;
    }
  }
  needed = is_dead ? cn_max(needed, is_crowded ? decays : 1.5 * decays) : needed;
  const double widest = extremes.strongest > 0
                            ? MOST_CONTRAST + round(log(at_contact / extremes.strongest))
                            : MOST_DECAYS;
  const double wanted = cn_min(ceil(needed), cn_min(widest, MOST_DECAYS));
  if (wanted > decays) {
    return wanted;
  }
  if (needed > decays && !is_dead) {
    cn_warn(part, CONDNET_WARNING_ROUGH_LAW,
            "the hops that limit the current are nearly as long as the widest gap that can be "
            "solved, %.3g, so K may read over 1%% low: `gap G` says which pairs are to count",
            options->gap);
  }
  return wanted + SLACK < decays ? cn_max(wanted + 1, CN_FIRST_DECAYS) : decays;
}
