/* condnet: conductivity and fabric tensors of particle contact networks.
 * SPDX-License-Identifier: GPL-2.0-or-later
 *
 * The whole public interface. The library never exits, prints or keeps global state; distinct
 * objects may be used from distinct threads.
 *
 * How this header grows: objects are opaque, and settings are keywords. Enumerations, and the
 * structs that the library fills and hands out by pointer, gain members only at their end. A struct
 * that the caller fills starts with its own size, and one of another size is refused. So such a
 * struct changes only with the major version, which is the number in the library's soname.
 *
 * Symmetric tensors are six numbers in the order xx yy zz xy xz yz. */
#ifndef CONDNET_H
#define CONDNET_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define CONDNET_API __attribute__((visibility("default")))
#else
#define CONDNET_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

typedef enum CondnetStatus {
  CONDNET_OK = 0,
  CONDNET_ERROR_USAGE,       /* a bad keyword, value or call */
  CONDNET_ERROR_DATA,        /* bad particles, box or file */
  CONDNET_ERROR_MEMORY,      /* an allocation failed */
  CONDNET_ERROR_IO,          /* a file could not be opened, read or written */
  CONDNET_ERROR_SOLVER,      /* the tolerance was not reached */
  CONDNET_ERROR_UNSUPPORTED, /* this build lacks a library; the message names it */
  CONDNET_ERROR_LIMIT        /* past a documented limit */
} CondnetStatus;

/* Receives the place and cause of a failure. Every function accepts NULL for it. */
typedef struct CondnetError {
  char message[1024];
} CondnetError;

/* "MAJOR.MINOR.PATCH" */
CONDNET_API const char *condnet_version(void);
/* The back ends built in, separated by spaces, such as "klu cholmod mpi openmp vtk". */
CONDNET_API const char *condnet_backends(void);

/* ---- Options: the keywords of fix condnet and condnet analyze ---- */

typedef struct CondnetOptions CondnetOptions;

CONDNET_API CondnetStatus condnet_options_create(CondnetOptions **options, CondnetError *error);
/* Reads the one keyword words[0] and its values, and sets *used, unless it is NULL, to the number
 * of words taken. The keyword may start with "--" and end with "=value", and '-' and '_' in it are
 * alike. A failure changes nothing. */
CONDNET_API CondnetStatus condnet_options_parse(CondnetOptions *options, int count,
                                                const char *const *words, int *used,
                                                CondnetError *error);
/* Reads any number of keywords from one line, such as "law hertz 2.5 gap 0.01". */
CONDNET_API CondnetStatus condnet_options_set(CondnetOptions *options, const char *line,
                                              CondnetError *error);
CONDNET_API void condnet_options_destroy(CondnetOptions *options);

/* ---- Hosts: simulations that hand on their users' keywords ---- */

/* What a host knows before its first frame. */
typedef struct CondnetHost {
  size_t size; /* sizeof(CondnetHost) */
  int dim;
  int has_radius;          /* its particles carry their size */
  int32_t type_count;      /* types run from 1 to this; 0: any */
  int32_t bond_type_count; /* likewise; 0: it has no bonds */
  int has_molecules;
} CondnetHost;

/* Refuses keywords that contradict each other, this build or the host. */
CONDNET_API CondnetStatus condnet_options_check(const CondnetOptions *options,
                                                const CondnetHost *host, CondnetError *error);
/* Fails if `csv` or `vtk` could write over the file `input`. */
CONDNET_API CondnetStatus condnet_options_spare(const CondnetOptions *options, const char *input,
                                                CondnetError *error);

/* What a keyword may name in the host, which then puts the values in each frame. */
typedef enum CondnetReference {
  CONDNET_REFERENCE_MATERIAL = 0, /* `material v_NAME`, for `scale` */
  CONDNET_REFERENCE_RADIUS,      /* `radius v_NAME`, for `radius`, in place of the particles' own */
  CONDNET_REFERENCE_WALL_LO,     /* `boundary walls AXIS v_NAME HI`, for `wall[0]` */
  CONDNET_REFERENCE_WALL_HI,     /* `boundary walls AXIS LO v_NAME`, for `wall[1]` */
  CONDNET_REFERENCE_VOLTAGE,     /* `voltage v_NAME`, for `voltage` */
  CONDNET_REFERENCE_CONTACTS,    /* `contacts c_NAME`, for the pairs */
  CONDNET_REFERENCE_ELECTRODE_1, /* `boundary electrodes AXIS NAME GROUP2`, for `electrode` */
  CONDNET_REFERENCE_ELECTRODE_2, /* `boundary electrodes AXIS GROUP1 NAME` */
  CONDNET_REFERENCE_TEMPERATURE, /* `temperature v_NAME`, for `temperature` */
  CONDNET_REFERENCE_PRESSURE,    /* `pressure v_NAME`, for `pressure` */
  CONDNET_REFERENCE_FORCE,       /* `force c_NAME`, for `pair_force`; NAME may end in [COLUMN] */
  CONDNET_REFERENCE_STRAIN_X,    /* `strain v_NAME EYY EZZ`, for `strain[0]` */
  CONDNET_REFERENCE_STRAIN_Y,
  CONDNET_REFERENCE_STRAIN_Z
} CondnetReference;

/* The NAME, or NULL. It belongs to the options. */
CONDNET_API const char *condnet_options_reference(const CondnetOptions *options,
                                                  CondnetReference which);

enum {
  CONDNET_NEEDS_MOLECULES = 1, /* `molecule` and `image` */
  CONDNET_NEEDS_BONDS = 2      /* `bond_ids` and `bond_type`; `image` if it is known */
};

/* The optional arrays of a frame that these options read: a sum of CONDNET_NEEDS_ flags. */
CONDNET_API int condnet_options_needs(const CondnetOptions *options);
/* The value of a keyword that a host acts on: `on_error`, `peratom`, `local`, `append`, `csv` or
 * `vtk`. NULL for any other, and for a path that was not given. It belongs to the options. */
CONDNET_API const char *condnet_options_value(const CondnetOptions *options, const char *keyword);

/* The metres in one length of a style of LAMMPS's `units`, such as "cgs"; 0 if it has none. */
CONDNET_API double condnet_lammps_length_unit(const char *style);

/* Collective. Gives every rank the status and message of the first rank that failed. `mpi_comm` is
 * NULL or points to an MPI_Comm. */
CONDNET_API CondnetStatus condnet_agree(const void *mpi_comm, CondnetStatus status,
                                        CondnetError *error);

/* ---- Frames: particles and their box at one instant ---- */

/* Start from CONDNET_FRAME_INIT. The arrays stay with whoever filled the struct. With several
 * ranks each gives any share of the particles and pairs, and all give the same box. */
typedef struct CondnetFrame {
  size_t size; /* sizeof(CondnetFrame) */
  int dim;     /* 2 or 3; in 2D every z is ignored */
  int64_t step;
  double time;

  int has_box;       /* 0: no box is known, and no axis is periodic */
  int periodic[3];   /* along each cell vector */
  double origin[3];  /* the box's corner */
  double cell[3][3]; /* its edge vectors: LAMMPS has (lx 0 0), (xy ly 0), (xz yz lz) */

  int64_t count;
  const double *position; /* x y z of each particle; may lie outside a periodic box */
  const double *radius;   /* NULL: the `radius` keyword gives it */
  const int64_t *id;      /* unique; NULL: 1, 2, ... through the ranks */
  const int32_t *type;    /* NULL: all 1 */
  const double *scale;    /* factor on each particle's conductivity; NULL: all 1 */

  int has_pairs; /* 1: these are the contacts (to the nearest image), and none is searched for */
  int64_t pair_count;
  const int64_t *pair_ids;        /* two ids a pair; each pair once */
  const double *pair_conductance; /* NULL: the law gives it */

  /* 1: a pair may be listed more than once, in either order and on any ranks; and a pair or bond
   * that names a particle outside the frame is left out. 0: both are errors. */
  int loose_lists;
  /* The types that exist run from 1 to these. 0: not known, so up to the largest in the frame. */
  int32_t type_count, bond_type_count;

  const int64_t *molecule; /* a particle with an id below 1 is in no molecule */
  /* Three a particle: position + image . cell is its place in its molecule. NULL: the image nearest
   * to the molecule's smallest id, which must be within a third of the box. Under `bond` they
   * only show a bond that is stretched past half the box. */
  const int32_t *image;

  int64_t bond_count;
  const int64_t *bond_ids;  /* two ids a bond, joined by nearest images; each bond once */
  const int32_t *bond_type; /* NULL: all 1. A type below 1 never conducts */

  const uint8_t *electrode; /* 1 in GROUP1, 2 in GROUP2, 3 in both (an error), 0 in neither */
  double wall[2], voltage;  /* the values of the variables, where LO, HI or V names one */

  /* The same on every rank. */
  /* 1: bonds join some of the particles, whether or not the frame holds them. The options must then
   * have `bond`, if only `bond * 0`. */
  int is_bonded;
  /* 1: some are parts of rigid bodies, and `molecule` says of which. Each body is then one
   * conductor, and to give no `molecule` is an error, unless the options have `bodies none`. */
  int is_rigid;

  /* A particle with a semi-axis other than 0 is an ellipsoid, and its radius is not read. Else one
   * with a length other than 0 is a fibre: all within its radius of a segment. Else a sphere. */
  const double *semi_axes;  /* a b c of each, along its own x y z: half of LAMMPS's `set shape` */
  const double *quaternion; /* w i j k, turning its own axes to the box's; NULL: not turned */
  const double *length;     /* of the segment, so without the two caps */
  const double *axis;       /* x y z along the segment, of any size; NULL: its own x */

  /* The same on every rank. */
  double rounding; /* how far a file's digits can have parted two surfaces that touch */
  int is_granular; /* 1: forces act only where particles overlap, so no gap is meant */
  double metres;   /* in one length; 0: not known. `length_unit` overrides it */
  double pressure; /* the value of the variable, where `pressure` names one */

  const double *temperature; /* of each particle, in kelvin; `temperature T` overrides it */
  /* The normal force of each pair, positive in compression. Under `modulus` it gives the spot.
   * NULL: the force is Hertz's. */
  const double *pair_force;

  double strain[3]; /* the values of the variables, where `strain` names one; on every rank alike */
} CondnetFrame;

#ifdef __cplusplus
#define CONDNET_FRAME_INIT \
  { sizeof(CondnetFrame), 3 }
#else
#define CONDNET_FRAME_INIT \
  { .size = sizeof(CondnetFrame), .dim = 3 }
#endif

/* ---- Evaluation ---- */

/* In the first frame with particles, COINCIDENT, BONDS_IGNORED, RIGID_OVERLAPS, LISTED_APART,
 * UNLISTED, LONG_BOND and OVERFILLED are errors. So are UNUSED and ROUGH_LAW where the frame
 * overrules a keyword or the law. Later all are warnings, so that they do not end a long run. */
typedef enum CondnetWarning {
  CONDNET_WARNING_EMPTY_FACE = 0, /* a face of the window is mostly in empty space */
  CONDNET_WARNING_NO_BULK,        /* the sample is too small to have a bulk */
  CONDNET_WARNING_NEAR_MISSES,    /* many pairs nearly touch: a gap may be meant */
  CONDNET_WARNING_COINCIDENT,     /* two particles share a centre */
  CONDNET_WARNING_SECTION,        /* the plates' cross-section is in doubt */
  CONDNET_WARNING_UNUSED,         /* a keyword has no effect on this frame */
  CONDNET_WARNING_BEYOND_WALLS,   /* particles behind a wall are left out */
  CONDNET_WARNING_NO_PARTICLES,   /* the frame is empty */
  CONDNET_WARNING_PART_FILLED,    /* the bed fills only part of its periodic box */
  CONDNET_WARNING_LISTED_APART,   /* listed pairs do not touch */
  CONDNET_WARNING_UNLISTED,       /* touching pairs are not listed */
  CONDNET_WARNING_BONDS_IGNORED,  /* there are bonds, and no `bond` keyword */
  CONDNET_WARNING_RIGID_OVERLAPS, /* overlaps inside rigid bodies count as contacts */
  CONDNET_WARNING_ROUGH_LAW,      /* the law is less accurate for this frame than usual */
  CONDNET_WARNING_LONG_BOND,      /* by the image flags, a bond may be past half the box */
  CONDNET_WARNING_OVERFILLED,     /* the particles have several times the volume that they lie in */
  CONDNET_WARNING_ABOVE_SOLID,    /* K is more than the solid could conduct */
  CONDNET_WARNING_FEW_CONTACTS    /* K hangs on a few contacts */
} CondnetWarning;

/* The same on every rank. */
typedef struct CondnetResult {
  int dim;
  int64_t step;
  double time;
  int64_t particles; /* of the whole frame */
  int64_t contacts;  /* of the whole frame */
  int64_t sampled;   /* particles, or bodies, that A averages over */
  double z;
  double volume;
  double K[6], A[6], Klat[6], Kaff[6];
  int spans[3];
  double error; /* proven: each K_kl is within error * sqrt(K_kk K_ll) of the exact solution */

  double scalar;            /* tr K / dim; between plates, the one component of K */
  double solid_fraction;    /* volume of the sampled particles / volume */
  int64_t clusters;         /* conducting clusters in the window, single particles included */
  int64_t backbone;         /* sampled particles that some field drives a current through */
  double backbone_share;    /* backbone / sampled */
  double plate_conductance; /* between plates, walls or electrodes; else NaN */
  double K_values[3], A_values[3];   /* principal values, largest first; in 2D the last is 0 */
  double K_axes[3][3], A_axes[3][3]; /* their unit directions */
  double angle; /* degrees from A's major axis to K's, signed in 2D; NaN if either has none */

  int periodic[3];                   /* after windows and plates have opened axes */
  double window_lo[3], window_hi[3]; /* the box's extent on an axis without a window */
  const char *boundary; /* "bulk", "cut", "linear", "plates", "walls" or "electrodes" */
  const char *solver;   /* what ran */
  int iterations;
  int64_t messages, message_bytes; /* sent between ranks in this evaluation, all ranks together */

  int warning_count;
  const CondnetWarning *warning_kind; /* a kind may stand more than once */
  const char *const *warning_text;

  int64_t bonds, wall_contacts; /* that are branches; `contacts`, z and A count neither */
  double voltage;               /* NaN without the keyword */

  const char *why_zero; /* such as "nothing touches", if K is 0 along some axis; else empty */
  const char *sample; /* what was measured, if that is a bed inside its periodic box; else empty */

  /* The shares of the power, summed over unit fields along the axes, that cross the spots where
   * particles touch (with bonds and fibres), cross the fluid, and are radiated. NaN if K is 0. */
  double spot_share, fluid_share, radiation_share;
  /* After condnet_evaluator_explain, if most of the power crosses spots whose size is that of the
   * overlaps as simulated: the mean overlap, in diameters. Else NaN. */
  double simulated_overlap;

  const char *method;   /* "contacts"; under `law continuum`, "network" or "grid" */
  const char *why_grid; /* such as "the sizes differ widely"; else empty */
  double grid_error;    /* estimated from two spacings, and measured as `error` is; else NaN */
  double grid_spacing;  /* the finer of the two; else NaN */
  int64_t grid_cells;   /* else 0 */

  double applied_strain[3]; /* by the `strain` keyword; else 0 */
} CondnetResult;

/* For this rank's particles, in the order of the frame, under `field` or `voltage`. */
typedef struct CondnetParticles {
  int64_t count;
  const double *potential;
  const double *power; /* half of each branch's; all of one to a wall or cut by the window */
  const int32_t *coordination; /* all its contacts, in the window or not */
  const int64_t *cluster;      /* smallest id in its conducting cluster; -1 outside the window */
  const uint8_t *backbone;     /* 0 or 1 */
  const double *fabric;        /* six a particle; NULL without CONDNET_DETAIL_FABRIC */
  const double *position;      /* wrapped into the box; NULL without CONDNET_DETAIL_CONTACTS */
} CondnetParticles;

typedef enum CondnetKind {
  CONDNET_KIND_CONTACT = 0,
  CONDNET_KIND_BOND,
  CONDNET_KIND_WALL, /* its second id is 0, and its branch ends on the wall */
  /* Under `axial`, a length of one fibre, whose id stands twice. Every branch to a fibre then
   * starts or ends at its place on the axis, and not at the centre. */
  CONDNET_KIND_AXIAL,
  /* Under `law continuum`, between two particles that do not touch; or from pore to pore, with both
   * ids 0. */
  CONDNET_KIND_FLUID,
  CONDNET_KIND_RADIATION /* between two particles that see each other */
} CondnetKind;

/* Each contact, conducting bond and wall contact of the frame is on exactly one rank. */
typedef struct CondnetContacts {
  int64_t count;
  const int64_t *ids;        /* two a contact */
  const double *start;       /* x y z of the first particle, wrapped into the box */
  const double *branch;      /* from there to the image of the second that it touches */
  const double *conductance; /* by the law, before any cut */
  const double *current;     /* along the branch; 0 outside the window */
  const double *power;       /* of its share inside the window */
  const uint8_t *kind;       /* a CondnetKind */
} CondnetContacts;

enum {
  CONDNET_DETAIL_ACCURATE = 1, /* solve on until the rms error of the currents is within `tol`;
                                  otherwise it is within sqrt(tol) */
  CONDNET_DETAIL_FABRIC = 2,
  CONDNET_DETAIL_CONTACTS = 4
};

/* The kind and text of one of a result's warnings, for a binding that has no copy of the struct.
 * NULL past the last. */
CONDNET_API const char *condnet_result_warning(const CondnetResult *result, int index,
                                               CondnetWarning *kind);

/* Keeps its contact list and potentials from frame to frame, so a series is cheap. */
typedef struct CondnetEvaluator CondnetEvaluator;

/* Copies the options. */
CONDNET_API CondnetStatus condnet_evaluator_create(CondnetEvaluator **evaluator,
                                                   const CondnetOptions *options,
                                                   CondnetError *error);
/* Spreads the work over a communicator; `mpi_comm` points to an MPI_Comm, which is duplicated.
 * From here on run, detail and destroy are collective, and a failure on one rank gives every rank
 * the same status and message. Destroy the evaluator before MPI_Finalize. */
CONDNET_API CondnetStatus condnet_evaluator_set_comm(CondnetEvaluator *evaluator,
                                                     const void *mpi_comm, CondnetError *error);
/* The most threads that a rank may use; 1 by default. */
CONDNET_API void condnet_evaluator_set_threads(CondnetEvaluator *evaluator, int threads);
/* Called often during a long run, on the thread that began it, with what it is doing, such as
 * "solving". `share` is how much of that is done, or NaN; `count` is of the steps so far. */
typedef void CondnetTaskProgress(void *context, const char *task, double share, int64_t count);
CONDNET_API void condnet_evaluator_set_progress(CondnetEvaluator *evaluator,
                                                CondnetTaskProgress *progress, void *context);
/* *result belongs to the evaluator until its next run. After a failure it is usable again, and
 * *result has the step, the time and NaN for every measure. */
CONDNET_API CondnetStatus condnet_evaluator_run(CondnetEvaluator *evaluator,
                                                const CondnetFrame *frame,
                                                const CondnetResult **result, CondnetError *error);
/* In place of a run, when the host could not fill the frame beyond its step, time and box. Returns
 * the result of a failed run, which can be recorded. Call it on every rank. */
CONDNET_API const CondnetResult *condnet_evaluator_skip(CondnetEvaluator *evaluator,
                                                        const CondnetFrame *frame);
/* Results for each particle and contact of the last run, whose CondnetResult does not change.
 * `detail` is a sum of CONDNET_DETAIL_ flags. Either pointer may be NULL. The arrays belong to the
 * evaluator until its next run or detail. */
CONDNET_API CondnetStatus condnet_evaluator_detail(CondnetEvaluator *evaluator, int detail,
                                                   const CondnetParticles **particles,
                                                   const CondnetContacts **contacts,
                                                   CondnetError *error);
/* Sets the last result's simulated_overlap, and adds to its why_zero how near the frame is to
 * conducting. That can cost as much as a run, so ask only where it is shown. Collective. */
CONDNET_API CondnetStatus condnet_evaluator_explain(CondnetEvaluator *evaluator,
                                                    CondnetError *error);
/* The warnings to show a user: hands out each waiting one once, and then NULL. Ask after every run
 * and after end_series. A cause waits when it is first seen. The text lasts until the next call,
 * and is the same on every rank. Not collective. */
CONDNET_API const char *condnet_evaluator_warning(CondnetEvaluator *evaluator);
/* Makes each cause wait again that still holds or has come back, with the number of runs that it
 * has touched. More series may follow unless `is_last`; of many short ones, ever fewer do so. */
CONDNET_API void condnet_evaluator_end_series(CondnetEvaluator *evaluator, int is_last);
/* Bytes that the evaluator holds on this rank now, and (if not NULL) at its peak. */
CONDNET_API size_t condnet_evaluator_memory(const CondnetEvaluator *evaluator, size_t *peak);
CONDNET_API void condnet_evaluator_destroy(CondnetEvaluator *evaluator);

/* ---- Recording: the CSV and VTK series that the options name ---- */

typedef struct CondnetRecorder CondnetRecorder;

/* Checks the output paths at once, and refuses a file of another kind. `mpi_comm` is NULL or as for
 * the evaluator, and then makes create, write and destroy collective. */
CONDNET_API CondnetStatus condnet_recorder_create(CondnetRecorder **recorder,
                                                  const CondnetOptions *options,
                                                  const void *mpi_comm, CondnetError *error);
/* Records the evaluator's last run, which was of `frame`; after a failed run, a row of nan. Every
 * call gives a row, also for a step that has one; but the first does not repeat the stored row that
 * it goes on from. After a failure the recorder is usable again. */
CONDNET_API CondnetStatus condnet_recorder_write(CondnetRecorder *recorder,
                                                 CondnetEvaluator *evaluator,
                                                 const CondnetFrame *frame,
                                                 const CondnetResult *result, CondnetError *error);
CONDNET_API void condnet_recorder_destroy(CondnetRecorder *recorder);
/* Shows the recorder the box between rows, so that the shear strain misses no flip however far
 * apart the rows are. Reads no particle, and is not collective. */
CONDNET_API void condnet_recorder_follow_box(CondnetRecorder *recorder, const CondnetFrame *frame);
/* One line for the user on what the last write has set aside, or NULL. Only rank 0 has one. */
CONDNET_API const char *condnet_recorder_notice(const CondnetRecorder *recorder);

/* A stored series is continued if the first frame is one of its own. A host can know of two more
 * cases, and tells them before the first write. These calls matter on rank 0 alone. */

typedef enum CondnetSeries { CONDNET_SERIES_CSV = 0, CONDNET_SERIES_VTK } CondnetSeries;

/* Stands for the series' file as it is now; 0 if it has none. A host keeps the mark from after each
 * write, and has a later recorder that starts with the same mark adopt the series. */
CONDNET_API uint64_t condnet_recorder_mark(const CondnetRecorder *recorder, CondnetSeries series);
CONDNET_API void condnet_recorder_adopt(CondnetRecorder *recorder, CondnetSeries series);
/* The present place in both series, as a short text that lasts until the next call. A host stores
 * it in its checkpoint, and hands it to the recorder of a run that starts from there. */
CONDNET_API const char *condnet_recorder_bookmark(CondnetRecorder *recorder);
CONDNET_API void condnet_recorder_resume(CondnetRecorder *recorder, const char *bookmark);

/* ---- A host's step: to evaluate, apply `on_error`, record, and tell the user ---- */

enum {
  CONDNET_TASK_EVALUATE = 1,
  CONDNET_TASK_RECORD = 2 /* the last evaluation, which was of the same frame */
};

/* How a step went. A status here also shows a failure that `on_error warn` has let pass. */
typedef struct CondnetOutcome {
  const CondnetResult *result;
  CondnetStatus evaluation, recording; /* CONDNET_OK for a task that was not done */
} CondnetOutcome;

/* Does the `tasks`, a sum of CONDNET_TASK_ flags, and treats a failure of either as
 * condnet_evaluator_tolerate does. `recorder` may be NULL. `place` starts each failure and warning,
 * as in "run.dump: line 7: "; NULL stands for "step N: ". *outcome belongs to the evaluator until
 * its next step, and is set after a failure too. Collective. */
CONDNET_API CondnetStatus condnet_evaluator_step(CondnetEvaluator *evaluator,
                                                 CondnetRecorder *recorder,
                                                 const CondnetFrame *frame, int tasks,
                                                 const char *place, const CondnetOutcome **outcome,
                                                 CondnetError *error);
/* Applies `on_error` to a failure in the present step, whose cause is in `error`: one of detail,
 * say, or the host's own after a skip. Under `warn` it gives CONDNET_OK, and the first failure of
 * each status waits as a message. But USAGE and UNSUPPORTED never pass before a step has evaluated
 * a frame with particles. Give every rank the same status. */
CONDNET_API CondnetStatus condnet_evaluator_tolerate(CondnetEvaluator *evaluator,
                                                     CondnetStatus status, const char *place,
                                                     CondnetError *error);

typedef enum CondnetMessage {
  CONDNET_MESSAGE_WARNING = 0, /* one of condnet_evaluator_warning */
  CONDNET_MESSAGE_FAILURE,     /* one that has passed; at the end of a series, how many have */
  CONDNET_MESSAGE_SET_ASIDE,   /* the recorder's notice, on rank 0 alone */
  CONDNET_MESSAGE_SAMPLE       /* the result's `sample`, when that changes */
} CondnetMessage;

/* All that there is to tell a user: hands out each waiting message once, and then NULL. Ask after
 * step and tolerate, also if they fail, and after end_series. The text lasts until the next call.
 * Not collective. */
CONDNET_API const char *condnet_evaluator_message(CondnetEvaluator *evaluator,
                                                  CondnetMessage *kind);

/* ---- Columns: the members of the results, for a host that hands on all of them ---- */

typedef enum CondnetTable {
  CONDNET_TABLE_RESULT = 0, /* CondnetResult, whose members hold their values */
  CONDNET_TABLE_PARTICLES,  /* CondnetParticles, which starts with its count and points to them */
  CONDNET_TABLE_CONTACTS    /* CondnetContacts, likewise */
} CondnetTable;

typedef enum CondnetType {
  CONDNET_TYPE_REAL = 0, /* double */
  CONDNET_TYPE_INT64,
  CONDNET_TYPE_INT32,
  CONDNET_TYPE_UINT8,
  CONDNET_TYPE_TEXT /* const char * */
} CondnetType;

/* Each stands for its number of values. */
typedef enum CondnetLayout {
  CONDNET_LAYOUT_SCALAR = 1,
  CONDNET_LAYOUT_PAIR = 2,   /* one for each end of a contact */
  CONDNET_LAYOUT_VECTOR = 3, /* in 2D the last has no meaning */
  CONDNET_LAYOUT_TENSOR = 6,
  CONDNET_LAYOUT_AXES = 9 /* three vectors */
} CondnetLayout;

typedef struct CondnetColumn {
  const char *name; /* of the member */
  size_t offset;    /* in its struct */
  CondnetType type;
  CondnetLayout layout;
  int is_flag; /* each value is 0 or 1 */
  int place;   /* of its first value in a row of condnet_table_fill, from 1; 0: it has none */
} CondnetColumn;

/* NULL past the last. Every member has a column, except `count` and those of the warnings. */
CONDNET_API const CondnetColumn *condnet_column(CondnetTable table, int index);
/* The numbers in a row of LAMMPS's vector, per-atom array or local array. Later releases add to
 * them at the end. */
CONDNET_API int condnet_table_width(CondnetTable table);
/* Writes such rows from `source`, which is the table's struct: one for a result, or else one for
 * each particle or contact. Item i goes to row row_of[i], or to row i if `row_of` is NULL. */
CONDNET_API void condnet_table_fill(CondnetTable table, const void *source, const int *row_of,
                                    double *rows);
/* As condnet_evaluator_detail, but the particles' results go straight into such rows, which is
 * faster. `rows` may be NULL on a rank without particles. */
CONDNET_API CondnetStatus condnet_evaluator_rows(CondnetEvaluator *evaluator, int detail,
                                                 const int *row_of, double *rows,
                                                 const CondnetContacts **contacts,
                                                 CondnetError *error);

/* ---- Reading particle files ---- */

typedef struct CondnetReader CondnetReader;

CONDNET_API CondnetStatus condnet_reader_create(CondnetReader **reader, CondnetError *error);
/* One keyword on what a file leaves unsaid (format, columns, ...), as condnet_options_parse. */
CONDNET_API CondnetStatus condnet_reader_parse(CondnetReader *reader, int count,
                                               const char *const *words, int *used,
                                               CondnetError *error);
/* Names the files, which are read one after another; "-" is standard input. */
CONDNET_API CondnetStatus condnet_reader_open(CondnetReader *reader, int count,
                                              const char *const *paths, CondnetError *error);
/* *frame belongs to the reader until the next call, and is NULL after the last frame. */
CONDNET_API CondnetStatus condnet_reader_next(CondnetReader *reader, const CondnetFrame **frame,
                                              CondnetError *error);
CONDNET_API void condnet_reader_destroy(CondnetReader *reader);

/* Before open: gives each rank a share of every frame. `mpi_comm` is as for the evaluator, and
 * makes open, next and destroy collective. */
CONDNET_API CondnetStatus condnet_reader_set_comm(CondnetReader *reader, const void *mpi_comm,
                                                  CondnetError *error);

/* Where a frame came from, and how it was understood. */
typedef struct CondnetSource {
  const char *path;
  int64_t line;        /* where the frame starts; 0 in a binary file */
  int64_t index;       /* among the frames of all files, from 0 */
  double progress;     /* the share of the input that has been read; NaN for a pipe */
  const char *format;  /* as the `format` keyword names it */
  const char *columns; /* such as "id,type,x,y,z,-,radius" */
  const char *details; /* units, type names, rescaling and the like; may be empty */
} CondnetSource;

/* Of the last frame, until the next call of next; NULL before the first. */
CONDNET_API const CondnetSource *condnet_reader_source(const CondnetReader *reader);
/* Hands out each waiting warning once, and then NULL. Ask on rank 0 after every call of next, the
 * last too: a cut-off last frame is a warning. The text lasts until the next call of next. */
CONDNET_API const char *condnet_reader_warning(CondnetReader *reader);

/* ---- Reading a CSV series, as condnet series does ---- */

typedef struct CondnetSeriesTable CondnetSeriesTable;

/* Reads the whole file; "-" is standard input. A file of another kind gives CONDNET_ERROR_USAGE. */
CONDNET_API CondnetStatus condnet_series_table_create(CondnetSeriesTable **table, const char *path,
                                                      CondnetError *error);
/* The name of a column, or NULL past the last. It and the *rows *values belong to the table. */
CONDNET_API const char *condnet_series_table_column(const CondnetSeriesTable *table, int index,
                                                    const double **values, int64_t *rows);
/* Tells of a last row that was cut short and left out; else NULL. */
CONDNET_API const char *condnet_series_table_warning(const CondnetSeriesTable *table);
CONDNET_API void condnet_series_table_destroy(CondnetSeriesTable *table);

/* ---- Generating packings ---- */

typedef struct CondnetGenerator CondnetGenerator;

/* `algorithm` is "random", "dense" or "aggregate". */
CONDNET_API CondnetStatus condnet_generator_create(CondnetGenerator **generator,
                                                   const char *algorithm, CondnetError *error);
/* One keyword of condnet generate (n, dim, seed, ...), as condnet_options_parse. */
CONDNET_API CondnetStatus condnet_generator_parse(CondnetGenerator *generator, int count,
                                                  const char *const *words, int *used,
                                                  CondnetError *error);
/* Gets the steps taken so far, and an estimate of the share of the work that is done. */
typedef void CondnetProgress(void *data, int64_t steps, double share);
/* A "random" run calls `progress`, unless it is NULL, after each step. */
CONDNET_API void condnet_generator_set_progress(CondnetGenerator *generator,
                                                CondnetProgress *progress, void *data);
/* *frame belongs to the generator until its next run. */
CONDNET_API CondnetStatus condnet_generator_run(CondnetGenerator *generator,
                                                const CondnetFrame **frame, CondnetError *error);
CONDNET_API void condnet_generator_destroy(CondnetGenerator *generator);

/* How the last run went. A member that belongs to another algorithm is 0 or NaN. */
typedef struct CondnetGeneration {
  int64_t vacancies;    /* dense: lattice sites left empty, to give exactly n particles */
  int64_t steps;        /* aggregate: time steps; random: steps of the minimiser */
  int64_t caged;        /* aggregate: clusters that came to rest in a pore and were moved out */
  double box_dimension; /* aggregate: by box counting; NaN if it is too small to have one */
  double smallest_box, largest_box; /* the sides that were counted, in diameters */

  /* random */
  double porosity;      /* overlaps count once */
  double coordination;  /* contacts per particle */
  double order;         /* the nematic order parameter; NaN for spheres */
  double d10, d50, d90; /* by volume, of the spheres of equal volume */
  double coarsened;     /* the share of the volume that is fines, which were given a larger size */
  double length_unit;   /* in metres, if a table of sizes names it; else NaN */
} CondnetGeneration;

/* Belongs to the generator. */
CONDNET_API const CondnetGeneration *condnet_generator_report(const CondnetGenerator *generator);

/* ---- Electrodes: from a packing to the values of a cell model ---- */

typedef struct CondnetElectrode CondnetElectrode;

enum { CONDNET_MOST_MATERIALS = 8 };

/* In SI. Fractions and surfaces are for each volume of the window, and count overlaps
 * once. Arrays are along x, y and z. */
typedef struct CondnetElectrodeReport {
  int axis;           /* through the thickness: 0, 1 or 2 */
  int is_solid_state; /* particles are the electrolyte; otherwise it fills the pores */
  int64_t step;
  int64_t particles, sampled; /* of the frame, and in the window */

  double porosity; /* outside all particles and binder, and in the binder's own pores */
  double electrolyte_fraction, active_fraction;
  double connected_share; /* of the active material: electrons reach it, and ions from a solid */
  double free_surface;    /* of the particles, outside each other */
  double shared_surface;  /* between the active material and the electrolyte */
  double sphere_radius; /* of the active particles as spheres of equal volume: sum r^3 / sum r^2 */

  double transport_efficiency[3]; /* the electrolyte's effective conductivity over its own */
  double tortuosity[3];           /* factor: electrolyte_fraction / transport_efficiency */
  double bruggeman[3];            /* ln transport_efficiency / ln electrolyte_fraction */
  double conductivity[3];         /* electronic, effective */
  double ionic_conductivity[3];   /* effective; NaN without `ionic-conductivity` */

  /* For the cell model, whose active fraction is reacting_surface x particle_radius / 3. */
  double reacting_surface, particle_radius, thickness;

  int warning_count;
  const char *const *warning_text;

  int has_surfaces; /* the axis is not periodic */
  int is_thin;      /* the window runs from collector to surface, and is not only the bulk */

  /* All 0 for bare particles. The last three are as given or assumed, or found by `tortuosity`. */
  double binder_fraction; /* with its pores */
  double covered_share;   /* of the active material's surface */
  double binder_porosity, binder_efficiency, binder_conductivity;

  /* The materials of a blend: each entry of `active` if it has several, and else each active type.
   * None if there are too many. */
  int material_count;
  int32_t material_type[CONDNET_MOST_MATERIALS]; /* the lowest of each */
  double material_surface[CONDNET_MOST_MATERIALS], material_radius[CONDNET_MOST_MATERIALS];

  int profile_count;            /* equal slices, from the lower surface up */
  const double *profile_height; /* of the middle of each */
  const double *profile_porosity;

  /* Has, in place of each measured value, its sampling error: two standard errors, from the scatter
   * among parts of the window, together with the error of a grid. Its own pointers are NULL. */
  const struct CondnetElectrodeReport *error;
} CondnetElectrodeReport;

CONDNET_API CondnetStatus condnet_electrode_create(CondnetElectrode **electrode,
                                                   CondnetError *error);
/* One keyword of condnet electrode (axis, conductivity, length-unit, active, into, window, ...), as
 * condnet_options_parse. */
CONDNET_API CondnetStatus condnet_electrode_parse(CondnetElectrode *electrode, int count,
                                                  const char *const *words, int *used,
                                                  CondnetError *error);
/* The most threads to use; 1 by default. */
CONDNET_API void condnet_electrode_set_threads(CondnetElectrode *electrode, int threads);
CONDNET_API void condnet_electrode_set_progress(CondnetElectrode *electrode,
                                                CondnetTaskProgress *progress, void *context);
/* As condnet_evaluator_set_comm. Each rank then brings its share of the frame, and all get the same
 * report; run and save are collective, and the first rank writes. */
CONDNET_API CondnetStatus condnet_electrode_set_comm(CondnetElectrode *electrode,
                                                     const void *mpi_comm, CondnetError *error);
/* Ignores the frame's pairs and bonds. *report belongs to the electrode until its next run, and is
 * NULL after a failure. */
CONDNET_API CondnetStatus condnet_electrode_run(CondnetElectrode *electrode,
                                                const CondnetFrame *frame,
                                                const CondnetElectrodeReport **report,
                                                CondnetError *error);
/* The last run's six values as a flat JSON object under BPX's names; with `into`, that BPX file
 * with them in place, which fails if one is 0 or no larger than its error. *text belongs to the
 * electrode until its next run.
 */
CONDNET_API CondnetStatus condnet_electrode_json(CondnetElectrode *electrode, const char **text,
                                                 CondnetError *error);
/* Writes that text to a file. An earlier file of its kind is set aside, and *notice is then a line
 * for the user, else empty; any other file is refused. With `notice` NULL it only checks the path,
 * for use before a run. */
CONDNET_API CondnetStatus condnet_electrode_save(CondnetElectrode *electrode, const char *path,
                                                 CondnetError *notice, CondnetError *error);
CONDNET_API void condnet_electrode_destroy(CondnetElectrode *electrode);

/* ---- Heat through time: capacity dT/dt = what the network conducts + source ---- */

typedef struct CondnetHeat CondnetHeat;

enum { CONDNET_MOST_HOLDS = 32 };

/* The arrays are in the order of the frame. The rest is the same on every rank. With radiation or
 * a named gas, all is in SI. */
typedef struct CondnetHeatStep {
  size_t size;            /* sizeof(CondnetHeatStep) */
  double duration;        /* 0 only holds the groups, and gives the present flows */
  const double *capacity; /* of each whole particle */
  const double *source;   /* the power into each; NULL: none */
  int hold_count;
  const int32_t *held;            /* the group that holds each, from 1, or 0; NULL: all are free */
  const double *held_temperature; /* read for held particles; NULL: they keep their own */
  double wall_temperature[2];     /* under `boundary walls`; NaN insulates */
} CondnetHeatStep;

/* The same on every rank. */
typedef struct CondnetHeatReport {
  double mean_temperature; /* weighted by capacity */
  double stored_heat;      /* the sum of capacity times temperature, with the held particles */
  int flow_count;
  /* The mean power that each held group has given in the step, and then any two walls. */
  const double *flow;
  int64_t substeps; /* of this step; more than 1 only where conductances follow the temperatures */
  int64_t builds;   /* of the network, in all steps so far */
} CondnetHeatReport;

/* `mpi_comm` is as for the evaluator, and makes create, advance and destroy collective. */
CONDNET_API CondnetStatus condnet_heat_create(CondnetHeat **heat, const CondnetOptions *options,
                                              const void *mpi_comm, CondnetError *error);
CONDNET_API void condnet_heat_set_threads(CondnetHeat *heat, int threads);
/* Moves each particle's `temperature` on by a step of any length. A failure changes none. *report
 * belongs to `heat` until its next step, and is NULL after a failure. */
CONDNET_API CondnetStatus condnet_heat_advance(CondnetHeat *heat, const CondnetFrame *frame,
                                               const CondnetHeatStep *step, double *temperature,
                                               const CondnetHeatReport **report,
                                               CondnetError *error);
/* Hands out each warning once, and then NULL. */
CONDNET_API const char *condnet_heat_warning(CondnetHeat *heat);
CONDNET_API void condnet_heat_destroy(CondnetHeat *heat);

/* Writes the `csv` and `vtk` of such steps. All its calls but notice are collective. */
typedef struct CondnetHeatRecorder CondnetHeatRecorder;

CONDNET_API CondnetStatus condnet_heat_recorder_create(CondnetHeatRecorder **recorder,
                                                       const CondnetOptions *options,
                                                       const void *mpi_comm, CondnetError *error);
/* `is_resumed`: the run starts from a checkpoint, so the stored entries of earlier steps stay. */
CONDNET_API CondnetStatus condnet_heat_recorder_write(CondnetHeatRecorder *recorder,
                                                      const CondnetFrame *frame,
                                                      const double *temperature,
                                                      const CondnetHeatReport *report,
                                                      int is_resumed, CondnetError *error);
/* As condnet_recorder_notice. */
CONDNET_API const char *condnet_heat_recorder_notice(const CondnetHeatRecorder *recorder);
CONDNET_API void condnet_heat_recorder_destroy(CondnetHeatRecorder *recorder);

#ifdef __cplusplus
}
#endif

#endif
