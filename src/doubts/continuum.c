/* Where `law continuum` is less sure than its manual's table says. */
#include "doubts/doubts.h"

void cn_doubt_continuum(Part *part, const Evidence *evidence) {
  enum { BETTER, POORER, SIGNS };
  const Particles *particles = evidence->particles;
  const double solid = evidence->options->law_values[0];
  const double fluid = evidence->options->law_values[1];
  double any[SIGNS] = {0};
  for (LocalIndex i = 0; i < particles->count && particles->scale; i++) {
    any[BETTER] += solid * particles->scale[i] > fluid;
    any[POORER] += solid * particles->scale[i] < fluid;
  }
  cn_reduce(part, REDUCE_SUM, any, SIGNS);
  if (any[BETTER] > 0 && any[POORER] > 0) {
    cn_warn(part, CONDNET_WARNING_ROUGH_LAW,
            "%.0f particles conduct better than the fluid and %.0f worse: `law continuum` can be "
            "20%% off for such a mixture, and more where the poor ones close the pores",
            any[BETTER], any[POORER]);
  }
  const double K = evidence->result->scalar;
  if (evidence->box->dim == 3 && solid < fluid && K > 0 && K < 0.01 * fluid) {
    cn_warn(part, CONDNET_WARNING_ROUGH_LAW,
            "the pores are about to close (K is %.2g of the fluid's): a few narrow throats decide "
            "K, and 1%% more in the radii can halve it or close a direction",
            K / fluid);
  }
}
