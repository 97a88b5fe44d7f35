/* What `law continuum` refuses, and where it is less sure than its manual's table says. */
#include "models/continuum/continuum.h"

CondnetStatus cn_continuum_check(const CondnetOptions *options, CondnetError *error) {
  if (!CONDNET_HAVE_VORO) {
    return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                   "law continuum needs Voro++, which this build lacks: install it (Debian: "
                   "voro++-dev) and build again");
  }
  if (!isnan(options->section) && options->fluid > 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "law continuum takes no section where KF > 0: the fluid fills the box's whole "
                   "cross-section; use boundary cut for a bed that does not");
  }
  if (options->jump > 0 && !(options->solid > options->fluid && options->fluid > 0)) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "law continuum takes no jump unless KS > KF > 0: it is for a solid in a gas");
  }
  return CONDNET_OK;
}

void cn_continuum_check_result(Part *part, const Scene *scene, const CondnetResult *result) {
  enum { BETTER, POORER, SIGNS };
  const Particles *particles = scene->particles;
  const double solid = scene->options->solid;
  const double fluid = scene->options->fluid;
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
  const double K = result->scalar;
  if (scene->box->dim == 3 && solid < fluid && K > 0 && K < 0.01 * fluid) {
    cn_warn(part, CONDNET_WARNING_ROUGH_LAW,
            "the pores are about to close (K is %.2g of the fluid's): a few narrow throats decide "
            "K, and 1%% more in the radii can halve it or close a direction",
            K / fluid);
  }
}
