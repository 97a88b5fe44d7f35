/* The pipeline, and what it keeps between frames. */
#ifndef CN_EVALUATOR_PIPELINE_H
#define CN_EVALUATOR_PIPELINE_H

#include "analyses/conductivity/conductivity.h"
#include "analyses/fabric/fabric.h"
#include "checks/checks.h"
#include "models/contacts/contacts.h"
#include "models/model.h"
#include "options/options.h"
#include "parallel/ranks.h"

/* ---- Defaults ----
 * The defaults that depend on the frame: `bodies` and `gap`. */

/* Collective. Sets `bodies`, `gap` and `rounding` for this frame. `decays` is the gap of a law that
 * chooses its own, in its decay lengths. */
CondnetStatus cn_defaults_resolve(CondnetOptions *options, const CondnetFrame *frame,
                                  const Ranks *ranks, double decays, CondnetError *error);

/* Collective. Part of that: sets `metres`, `temperature` and `pressure`, and a named gas's `fluid`,
 * where the keywords need them. Fails if one is missing or out of range. */
CondnetStatus cn_conditions_resolve(CondnetOptions *options, const CondnetFrame *frame,
                                    const Ranks *ranks, CondnetError *error);

/* Whether the law chooses the gap of this frame. */
bool cn_defaults_seek_gap(const CondnetOptions *options, const CondnetFrame *frame);

/* ---- History ----
 * What a series has decided: its model, and whether its particles are a bed in their periodic box.
 */

/* It outlasts a failure and a change of team. */
typedef struct History {
  bool has_started; /* a frame with particles has been evaluated */
  Bed bed;
  const Model *model; /* of the last frame with a particle in its window; NULL before that */
  bool has_advanced;  /* it has had more than one step */
  bool is_deformed;   /* the periodic box has been, so a gap in it is no bed's end */
  Vec4 cell[3];       /* of the last frame, as are the next two */
  int64_t step, particles;
} History;

/* The search for one frame's bed. */
typedef struct BedSearch {
  History *history;
  enum { BED_KNOWN, BED_CLOSED, BED_FOUND } stage; /* what the frame is evaluated round */
  bool is_void;                                    /* a gap has opened in a deformed box */
} BedSearch;

BedSearch cn_bed_search_begin(History *history, const CondnetFrame *frame);

/* Collective, after each evaluation. True if it has changed the history's bed, so that the frame
 * has to be evaluated again. */
bool cn_bed_search_revise(Part *part, BedSearch *search, const SolvedFrame *solved_frame,
                          CheckCache *check_cache);

/* Warns of a void, and enters the frame in the history. */
void cn_bed_search_end(Part *part, const BedSearch *search, const SolvedFrame *solved);

/* ---- Layout ----
 * From a frame to the particles that a part owns, and their contacts. Who owns what, and the list
 * of neighbours, last from frame to frame while the particles stay within a skin. */

/* Starts as zeros. */
typedef struct Layout {
  Particles particles;
  Neighbors neighbors;
  Touching touching;
  Listing listed_contacts, listed_bonds;
  double skin;
  int age;        /* frames since it was made */
  bool is_steady; /* see Scene */

  /* Of this frame. */
  Box box;
  int64_t share_first;
  Contacts contacts, bonds;
} Layout;

/* Collective. Starts a frame: all that had LIFE_FRAME is released. The box is opened round the bed.
 * If the layout has to be made anew, the warm start is carried over to it. */
void cn_layout_update(Part *part, Layout *layout, const CondnetOptions *options,
                      const CondnetFrame *frame, const Bed *bed, bool is_start, Conductivity *warm);

/* ---- Pipeline ----
 * The stages of an evaluation, as one part goes through them:
 * frame -> scene -> model -> circuit -> analysis -> checks. */

/* Starts as zeros. All that it points to is in its part's arena, but for the solver's SetupCache.
 */
typedef struct Pipeline {
  History history;      /* the evaluator lends it for each run */
  bool is_short_handed; /* its team could have more threads */
  Layout layout;
  Conductivity conductivity;
  CheckCache check_cache;
  struct KeptCells *kept_cells;
  struct KeptPaths *kept_paths;

  /* Of this frame. */
  Region window;
  Scene scene;
} Pipeline;

/* Collective. Builds circuits of the pipeline's scene and reads them. The checks judge the last
 * that it gives to the pipeline's conductivity, by `result`. In the search for a bed it runs again.
 */
typedef void Analysis(Part *part, Pipeline *pipeline, void *context, CondnetResult *result);

/* K of the contacts alone, whatever the model. */
Analysis cn_analysis_of_contacts;

/* Only the first leaves a result. */
typedef enum RunEnd {
  RUN_DONE,
  RUN_WANTS_THREADS, /* the model is costly, and the pipeline short-handed */
  RUN_BREAKS_SERIES  /* see cn_model_check_series */
} RunEnd;

/* Collective. Every part fills its own copy of the same result. */
RunEnd cn_pipeline_analyse(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                           const CondnetFrame *frame, Analysis *analysis, void *context,
                           CondnetResult *result);

/* Collective. For an analysis without K: only sets the scene, in a box that no bed opens. The input
 * of a series' first frame with particles is checked. */
void cn_pipeline_set_scene(Part *part, Pipeline *pipeline, const CondnetOptions *options,
                           const CondnetFrame *frame);

/* Collective. Fills in the shares of the power, once K is measured. */
void cn_shares_measure(Part *part, Pipeline *pipeline, CondnetResult *result);

/* Collective. See `simulated_overlap` in CondnetResult. */
double cn_simulated_overlap(Part *part, const Scene *scene, const CondnetResult *result);

/* Of the last run. */
SolvedFrame cn_pipeline_solved_frame(const Pipeline *pipeline, const CondnetResult *result);

/* Frees everything, as after a failure, when nothing in it can be trusted. */
void cn_pipeline_reset(Part *part, Pipeline *pipeline);

/* ---- Gap search ----
 * The gap that a law needs whose conductance falls as exp(-h / its decay length). Gaps are whole
 * numbers of decay lengths. */

enum { CN_FIRST_DECAYS = 10 };

/* Collective, after a run with a gap of `decays`. If that loses under 1% of K, or no wider gap can
 * be solved, returns one that is no wider, for the next frame. Else a wider one, to run again. */
double cn_gap_needed(Part *part, const Pipeline *pipeline, const CondnetOptions *options,
                     const CondnetResult *result, double decays);

#endif
