/* The evaluator: a host's step, and the results for each particle and contact. */
#ifndef CN_EVALUATOR_EVALUATOR_H
#define CN_EVALUATOR_EVALUATOR_H

#include <stdbool.h>

#include "analyses/conductivity/conductivity.h"
#include "analyses/voxels/voxels.h"
#include "checks/checks.h"
#include "condnet.h"
#include "evaluator/columns.h"
#include "evaluator/pipeline.h"
#include "evaluator/strain.h"
#include "parallel/team.h"

/* ---- Step ----
 * What an evaluator keeps between the steps of a host. */

/* Between two times that a host asks there can be three failures, a notice, a sample and a sum. */
enum { CN_MOST_MESSAGES = 6, CN_PLACE_TEXT = 512, CN_MESSAGE_TEXT = 2048 };

typedef struct HostMessage {
  CondnetMessage kind;
  char text[CN_MESSAGE_TEXT];
} HostMessage;

/* Starts as zeros. */
typedef struct Steps {
  CondnetOutcome outcome;
  bool has_started;          /* a frame with particles has been evaluated */
  unsigned kinds_of_failure; /* a bit for each CondnetStatus that `on_error warn` has let pass */
  int64_t failures, failures_told;
  CondnetError last_failure;
  char sample[256];          /* as last told */
  char place[CN_PLACE_TEXT]; /* starts each waiting warning */
  int count, told;
  HostMessage waiting[CN_MOST_MESSAGES];
  char text[CN_MESSAGE_TEXT];
} Steps;

/* Makes the number of failures wait as a message, if it has grown enough. */
void cn_steps_end_series(Steps *steps, bool is_last);

/* ---- Flow ----
 * The current in one branch, under the field that is shown. */

/* Over the stretch that is in the window; their product is its power. */
typedef struct BranchFlow {
  double current, drop;
} BranchFlow;

/* The same under the unit field along each axis. */
typedef struct BranchFlows {
  Vec4 current, drop;
} BranchFlows;

CN_INLINE BranchFlow cn_flow_under(BranchFlows flows, Vec4 field) {
  return (BranchFlow){cn_dot3(field, flows.current), cn_dot3(field, flows.drop)};
}

/* Along branch k of the circuit from its first node, or back. */
BranchFlows cn_flows_in_branch(const Conductivity *solved, LocalIndex k, bool reversed);

/* Through the conductance g, between two nodes of one cell of a grid. */
BranchFlows cn_flows_in_link(const Conductivity *solved, Pair pair, double g);

/* From the particle to the wall. */
BranchFlows cn_flows_to_wall(const Conductivity *solved, const WallContact *contact);

/* ---- Zones ----
 * A grid's results for particles and contacts. A particle's zone is all that is nearest to it.
 * Those that take a part are collective, and return scratch. */

/* In a mean over a particle: the volume of a cell over that of the smallest; 1 without a grid. */
double cn_node_weight(const Conductivity *solved, LocalIndex node);

/* For each owned particle, the sum over its zone. */
double *cn_zones_sum(Part *part, const Box *box, const Circuit *circuit, const double *of_node);

/* Of the power under the unit fields along the axes whose lanes are 1, the share that crosses
 * necks: their currents times the drops between the particles' mean potentials. */
double cn_zones_neck_share(Part *part, const Scene *scene, const Conductivity *solved, Vec4 axes);

/* For each contact, the current from the zone of its first particle into that of the second, and
 * the drop between their mean potentials. Both are 0 if either insulates. */
BranchFlows *cn_zones_flows(Part *part, const Scene *scene, const Conductivity *solved);

/* ---- Detail ----
 * Results for each particle and contact. The threads of a rank fill one set of arrays. */

/* Shared by the threads of a rank. */
typedef struct Detail {
  int flags;
  Vec4 field;
  double potential_at_origin;
  CondnetParticles particles; /* its count is set by the caller */
  bool is_in_rows;            /* the particles' results go to the host's rows, and have no arrays */
  const int *row_of;
  double *rows;
  CondnetContacts contacts;
  int64_t contacts_of_thread[CN_MAX_THREADS];
} Detail;

/* Both are collective. */
void cn_detail_particles(Part *part, const Pipeline *pipeline, Detail *detail);
void cn_detail_contacts(Part *part, const Pipeline *pipeline, Detail *detail);

/* Collective. Fills the rows, or the arrays of the particles that need no flag. */
void cn_detail_records(Part *part, const Pipeline *pipeline, const Detail *detail);
/* Collective. The potential of each owned node, where it lies; scratch. */
double *cn_detail_potentials(Part *part, const Pipeline *pipeline, const Detail *detail);

/* Collective over the ranks, after condnet_evaluator_detail and with the same frame. The phases and
 * potentials of the last run's grid, which last until the next detail; all 0 if it had none. */
CondnetStatus cn_evaluator_image(CondnetEvaluator *evaluator, const CondnetFrame *frame,
                                 Voxels *voxels, CondnetError *error);

/* ---- Evaluator ----
 * The evaluator behind the public handle. */

struct CondnetEvaluator {
  CondnetOptions options; /* with the defaults of the last frame */
  int most_threads;
  int64_t particles_a_thread; /* with fewer, a thread costs more than it saves */
  double team_particles;      /* the mean on a rank when the team was formed; -1 to form it anew */
  Team team;
  History history;
  double decays, next_decays; /* the gap of a law that finds its own; see gap_search.c */
  Pipeline *pipelines;        /* one a thread */
  CondnetFrame frame;         /* after any `strain` */
  Strained strained;
  bool solved;
  CondnetResult result;
  CondnetWarning warning_kind[CN_MOST_WARNINGS];
  const char *warning_text[CN_MOST_WARNINGS];
  bool wants_threads; /* a frame has had a costly model; the team then has all threads */
  bool may_grow;      /* in this run the team could be larger */
  RunEnd end;         /* of the last run */
  char why_zero[CN_WHY_TEXT];
  WarningTally tally;
  Steps steps;
  Detail detail;
};

/* Refuses a frame from another release's header, and a dim other than 2 or 3. */
CondnetStatus cn_frame_check(const CondnetFrame *frame, CondnetError *error);
/* The same; `copy` is all 0 if the frame cannot be read. */
CondnetStatus cn_frame_accept(const CondnetFrame *frame, CondnetFrame *copy, CondnetError *error);

/* Collective. Checks the frame against the options, and makes it the evaluator's own. */
CondnetStatus cn_evaluator_accept(CondnetEvaluator *evaluator, const CondnetFrame *frame,
                                  CondnetError *error);

/* Collective. Gives the evaluator the threads and pipelines that suit its frame. */
CondnetStatus cn_evaluator_form_team(CondnetEvaluator *evaluator, CondnetError *error);

/* What the frames so far say of the model of their series. */
typedef enum Outlook {
  OUTLOOK_OPEN,
  OUTLOOK_SETTLED, /* it began with one that suits every frame */
  OUTLOOK_BREAKS   /* its first does not suit this frame */
} Outlook;

#define CN_SERIES_NEEDS_GRID "a frame of the series needs it"

/* Collective. Takes the next frame of a series, without evaluating it. `scout` serves nothing else.
 */
CondnetStatus cn_evaluator_look_ahead(CondnetEvaluator *scout, const CondnetFrame *frame,
                                      Outlook *outlook, CondnetError *error);

/* After a run: puts its warnings, and why K is 0, into the result and the tally. */
void cn_remarks_collect(CondnetEvaluator *evaluator);

/* After a failure, when nothing in them can be trusted. */
void cn_evaluator_reset_pipelines(CondnetEvaluator *evaluator);

#endif
