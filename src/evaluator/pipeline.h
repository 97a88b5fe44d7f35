/* The stages of an evaluation, as one part goes through them. */
#ifndef CN_EVALUATOR_PIPELINE_H
#define CN_EVALUATOR_PIPELINE_H

#include "analyses/potentials.h"
#include "continuum/continuum.h"
#include "doubts/doubts.h"
#include "tensors/result.h"

/* What a series has decided. It outlasts a failure and a change of team. */
typedef struct History {
  bool has_started; /* a frame with particles has been evaluated */
  Bed bed;
  bool is_deformed; /* the periodic box has been, so a gap in it is no bed's end */
  Vec4 cell[3];     /* of the last frame, as are the next two */
  int64_t step, particles;
} History;

/* Starts as zeros. All that it points to is in its part's pool, but for the solver's SetupCache and
 * the continuum's polyhedron. */
typedef struct Pipeline {
  /* Kept from frame to frame. */
  int64_t frames;
  History history; /* the evaluator lends it for each run */
  Particles particles;
  Neighbors neighbors;
  Listing listed_contacts, listed_bonds;
  double skin;
  int age;     /* frames since the layout */
  bool steady; /* the particles drift so slowly that a layout lasts for several frames */
  bool dense;  /* most of the last frame was backbone */
  StNumbering block;
  Memory memory;
  Solver solver;
  Settled settled;
  bool described; /* the last frame needed all its potentials, so the next is not pruned */

  /* Of this frame. */
  Box box;
  int64_t share_first;
  Contacts contacts, bonds;
  Circuit circuit;
  Region region;
  Continuum continuum;
  Walls walls;
  Network network;
  Topology topology;
  Subnetwork subnetwork;
  Potentials potentials;
} Pipeline;

/* Collective. Every part fills its own copy of the same result. */
void cn_pipeline_run(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                     const CondnetFrame *frame, CondnetResult *result);

/* Collective. Gives every particle a potential; if `accurately`, with currents right to tol. */
void cn_pipeline_complete(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                          bool accurately);

/* Of the last run. */
Evidence cn_pipeline_evidence(const Pipeline *pipeline, const CondnetOptions *options,
                              const CondnetFrame *frame, const CondnetResult *result);

/* Frees everything, as after a failure, when nothing in it can be trusted. */
void cn_pipeline_reset(Part *part, Pipeline *pipeline);

#endif
