/* Keywords that have no effect on this frame. One that spells out a default draws no warning. */
#include "doubts/doubts.h"
#include "options/law_table.h"

/* Particles that carry the very radius that was asked for lose nothing. */
static void doubt_radius(Part *part, const Evidence *evidence) {
  const CondnetOptions *options = evidence->options;
  if (isnan(options->radius) || !cn_evidence_is_spherical(evidence)) {
    return;
  }
  const CondnetFrame *frame = evidence->frame;
  const int64_t end = evidence->share_first + evidence->particles->share_count;
  /* One particle settles it: one that differs if they carry their own, and else one that agrees. */
  const bool sought = !frame->radius;
  int64_t i = evidence->share_first;
  while (i < end &&
         (fabs(cn_radius_of(options, frame, i) / options->radius - 1) < 1e-6) != sought) {
    i++;
  }
  enum { OVERRULED, IN_EFFECT };
  double any[2] = {frame->radius && i < end, frame->radius ? end > evidence->share_first : i < end};
  cn_reduce(part, REDUCE_MAX, any, 2);
  if (any[OVERRULED] > 0) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`radius %g` is not used, since the particles carry their own: to override those, give "
            "`type_radius * %g`",
            options->radius, options->radius);
  } else if (any[IN_EFFECT] == 0) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`radius %g` is not used, since `type_radius` covers every particle", options->radius);
  }
}

static void doubt_shapes(Part *part, const Evidence *evidence) {
  const CondnetOptions *options = evidence->options;
  const CondnetFrame *frame = evidence->frame;
  const Particles *particles = evidence->particles;
  const bool has_axis = options->axis[0] != 0 || options->axis[1] != 0 || options->axis[2] != 0;
  const bool has_radius = !isnan(options->radius) && particles->shape;
  const bool has_variable = options->radius_variable[0] && particles->shape;
  if (!cn_has_axial(options) && !has_axis && !has_radius && !has_variable) {
    return;
  }
  enum { FIBRES, NOT_ELLIPSOIDS, ROUNDED, OWN_AXES, CHECKS };
  const bool gives = particles->share_count > 0;
  double any[CHECKS] = {[OWN_AXES] = gives && (frame->axis || frame->quaternion)};
  for (LocalIndex i = 0; particles->shape && i < particles->count; i++) {
    any[FIBRES] += particles->shape[i].kind == SHAPE_FIBRE;
    any[NOT_ELLIPSOIDS] += particles->shape[i].kind != SHAPE_ELLIPSOID;
    any[ROUNDED] += fabs(particles->shape[i].radius / options->radius - 1) < 1e-6;
  }
  cn_reduce(part, REDUCE_MAX, any, CHECKS);
  if (cn_has_axial(options) && any[FIBRES] == 0) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`axial` is not used, since no particle is a fibre: `shape TYPES fibre` makes fibres "
            "of prolate ellipsoids, and `length TYPES L` of spheres");
  }
  if (has_axis && (any[FIBRES] == 0 || any[OWN_AXES] > 0)) {
    cn_warn(part, CONDNET_WARNING_UNUSED, "`axis` is not used, since %s",
            any[FIBRES] == 0 ? "no particle is a fibre" : "the fibres carry their own");
  }
  if (has_variable && any[NOT_ELLIPSOIDS] == 0) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`radius v_%s` is not used, since every particle is an ellipsoid: `gap` gives them a "
            "coating, and `shape TYPES sphere` or `fibre` a radius",
            options->radius_variable);
  }
  if (has_radius && any[ROUNDED] == 0) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`radius %g` is not used, since every particle has its size already: `type_radius` "
            "overrides a fibre's or a sphere's, and `shape TYPES sphere` sets the semi-axes aside",
            options->radius);
  }
}

static void doubt_law(Part *part, const Evidence *evidence) {
  const CondnetOptions *options = evidence->options;
  const bool is_default = options->law == cn_laws[0] && options->law_values[0] == 1;
  if (cn_evidence_gives_conductances(evidence) && !is_default) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`law %s`%s not used, since the list of contacts gives their conductances: leave out "
            "the one or the other",
            options->law->name, options->bulk > 0 ? " and `bulk` are" : " is");
  }
  if (options->law->needs_gap && options->gap == 0 && !evidence->neighbors->listed) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`law %s` conducts across gaps, but without `gap` only pairs that touch are contacts: "
            "give `gap G`, the widest gap that is to count",
            options->law->name);
  }
}

static void doubt_faces(Part *part, const Evidence *evidence) {
  const CondnetOptions *options = evidence->options;
  const bool *bounded = evidence->region->window.bounded;
  const bool has_real_faces =
      options->boundary == BOUNDARY_WALLS || options->boundary == BOUNDARY_ELECTRODES;
  bool has_faces = false;
  bool has_free_faces = false;
  for (int k = 0; k < evidence->box->dim; k++) {
    has_faces |= bounded[k];
    has_free_faces |= bounded[k] && !options->window_given[k] && !has_real_faces;
    if (options->window_given[k] && bounded[k] && has_real_faces) {
      cn_warn(part, CONDNET_WARNING_UNUSED,
              "`window %c` is not used: the walls or electrodes bound the sample along %c",
              "xyz"[k], "xyz"[k]);
    }
    if (options->window_given[k] && !bounded[k]) {
      cn_warn(part, CONDNET_WARNING_UNUSED,
              "the numbers of `window %c` are not used: between plates that side insulates and "
              "drops no particle. `section AREA` sets the cross-section",
              "xyz"[k]);
    }
  }
  if (options->boundary == BOUNDARY_LINEAR && !has_faces) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`boundary linear` is not used, since a periodic box has no faces: `window x|y|z LO "
            "HI` opens an axis");
  }
  if (options->window != WINDOW_AUTO && !has_free_faces) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`window %s` is not used, since it has no face to place: each axis is periodic or has "
            "its faces already. `window x|y|z LO HI` opens a periodic axis",
            options->window == WINDOW_BOX ? "box" : "histogram");
  }
}

static void doubt_output(Part *part, const CondnetOptions *options) {
  if (options->vtk_every > 1 && !options->vtk[0]) {
    cn_warn(part, CONDNET_WARNING_UNUSED, "`vtk_every` is not used without `vtk PREFIX`");
  }
  if (options->vtk_small && !options->vtk[0]) {
    cn_warn(part, CONDNET_WARNING_UNUSED, "`vtk_size` is not used without `vtk PREFIX`");
  }
  if (options->append == WISH_YES && !options->vtk[0] && !options->csv[0]) {
    cn_warn(part, CONDNET_WARNING_UNUSED,
            "`append yes` is not used without `csv PATH` or `vtk PREFIX`");
  }
}

void cn_doubt_keywords(Part *part, const Evidence *evidence) {
  doubt_radius(part, evidence);
  doubt_shapes(part, evidence);
  doubt_law(part, evidence);
  doubt_faces(part, evidence);
  doubt_output(part, evidence->options);
}
