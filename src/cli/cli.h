/* What all commands share. */
#ifndef CN_CLI_CLI_H
#define CN_CLI_CLI_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"
#include "base/keywords.h"
#include "condnet.h"
#include "output/files/files.h"

/* ---- Arguments ----
 * A command's words and its help, both from its tables of keywords. */

typedef struct Syntax {
  Vocabulary vocabulary;
  const char *opening, *closing; /* of the help, before and after the keywords */
  /* Takes a word that is no keyword into the first object. NULL: there are none. */
  CondnetStatus (*add_operand)(void *request, const char *word, CondnetError *error);
} Syntax;

/* A word that starts with '-' is a keyword, but for "-" itself and all words after "--". */
CondnetStatus cli_parse(const Syntax *syntax, void *const *objects, int count, char **words,
                        CondnetError *error);

/* Whether the command that is running takes the keyword of `length` bytes at `name`. */
bool cli_has_keyword(const char *name, size_t length);

/* True if --help or -h is among the words. */
bool cli_wants_help(int count, char *const *words);
/* Prints on rank 0, and returns the exit status. */
int cli_help(const Syntax *syntax);

/* ---- Frames ----
 * Frames from a reader, whose warnings are shown. */

/* As condnet_reader_next. */
CondnetStatus cli_read_frame(CondnetReader *reader, const CondnetFrame **frame,
                             CondnetError *error);

/* A copy, since the reader keeps none. Starts as zeros. */
typedef struct LastFrame {
  int64_t frames;     /* that were read */
  CondnetFrame frame; /* its box and its particles' places, sizes, shapes and types */
  CondnetError place; /* its file, line and step, to go before a message */
  void *storage;
} LastFrame;

/* Reads to the end, and warns if there were several. The caller frees the storage. */
CondnetStatus cli_read_last_frame(CondnetReader *reader, LastFrame *last, CondnetError *error);

/* Refuses an input, or any of an open reader's, that is standard output or the file `output`, which
 * may be NULL. */
CondnetStatus cli_spare_input(const char *path, const char *output, CondnetError *error);
CondnetStatus cli_spare_inputs(const CondnetReader *reader, const char *output,
                               CondnetError *error);

/* ---- Json ----
 * Writes JSON on one line. A key is NULL inside an array and for the outermost value. */

typedef struct Json {
  FILE *file;
  bool needs_comma;
} Json;

/* `bracket` is '{' or '[', and then '}' or ']'. */
void json_open(Json *json, const char *key, char bracket);
void json_close(Json *json, char bracket);

/* NULL is null. A byte that is not UTF-8 becomes U+FFFD. */
void json_text(Json *json, const char *key, const char *text);
/* What is not finite is null. */
void json_number(Json *json, const char *key, double value);
void json_numbers(Json *json, const char *key, const double *values, int count);
void json_integer(Json *json, const char *key, int64_t value);
void json_boolean(Json *json, const char *key, bool value);

/* ---- Launch ----
 * The ranks and threads of this process. MPI starts only where it is needed: it costs a second. */

/* Starts MPI if mpirun, mpiexec or srun launched this process, unless CONDNET_MPI=0.
 * main calls it for a command that uses ranks, and cli_leave_ranks at the end. */
CondnetStatus cli_join_ranks(CondnetError *error);
void cli_leave_ranks(void);

/* The `mpi_comm` argument of the library: NULL unless MPI has started. */
const void *cli_comm(void);
int cli_rank(void);
int cli_rank_count(void);

/* OpenMP's maximum; under a launcher 1, unless OMP_NUM_THREADS is set. */
int cli_threads(void);

/* ---- Messages ----
 * What the command says on standard error. Only rank 0 speaks, so all ranks may call these. */

/* Prints the message unless `status` is CONDNET_OK, and returns the exit status for it. */
int cli_exit_status(CondnetStatus status, const CondnetError *error);
/* Prints the message and returns EXIT_USAGE. */
int cli_usage_error(const char *format, ...) CN_PRINTF(1, 2);
void cli_warn(const char *format, ...) CN_PRINTF(1, 2);
/* Says nothing for NULL or an empty text. */
void cli_note(const char *text);
/* As cn_draft_close, and says what was set aside. */
CondnetStatus cli_close_draft(Draft *draft, CondnetStatus status, CondnetError *error);

/* ---- Paraview ----
 * Runs paraview_states/view.py in pvbatch, without a shell. */

/* Gives the script CONDNET_VIEW_`name`. */
CondnetStatus cli_paraview_request(const char *name, const char *value, CondnetError *error);

/* Saves a picture (.png) or a state (.pvsm), without a display. An earlier one is set aside once
 * this one is whole. */
CondnetStatus cli_paraview_save(const char *script, const char *path, CondnetError *error);
/* Opens ParaView's window, and waits until it is closed. */
CondnetStatus cli_paraview_open(const char *script, CondnetError *error);

/* ---- Progress ----
 * One line of progress on standard error: only on a terminal, and only for work that lasts. */

typedef struct Progress {
  const char *unit;
  bool visible;
  double started, drawn; /* seconds */
  double first_share;
} Progress;

/* `unit` names what is counted, such as "frames". `share` of the work was done before this run. */
Progress cli_progress_start(const char *unit, double share);
/* `share` is the part of all the work that is done, from 0 to 1; NaN if that is not known.
 * Cheap enough to call for every item, from one thread at a time. */
void cli_progress_update(Progress *progress, int64_t done, double share);
/* A CondnetTaskProgress, for the work within one frame. The context is a Progress. */
void cli_progress_of_task(void *context, const char *task, double share, int64_t count);
/* Wipes the line: call it before printing, and at the end. */
void cli_progress_clear(void);

#endif
