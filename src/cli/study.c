/* condnet study: the paper's campaign, its figures and its claims. */
#include "cli/study/study.h"

#include <inttypes.h>

#include "cli/cli.h"
#include "cli/commands.h"
#include "cli/plot/plot.h"

static const char OPENING[] =
    "Usage: condnet study [options] -o DIR\n\n"
    "Repeats the study of Olsen and Kamrin: dense packings with F12 from 0 to 0.5 and aggregates\n"
    "with B22 from 1.0 to 1.9. Writes a row for each packing, the paper's figures, and a table of\n"
    "its claims. The same command resumes an interrupted study, or redraws a finished one.";

static const char CLOSING[] =
    "Examples:\n"
    "  condnet study -o paper\n"
    "  condnet study --dense 510 --aggregate 20 -o quick\n"
    "  mpirun -np 8 condnet study --dim 3 -o paper3d";

static const char *const BOUNDARIES[] = {"linear", "cut", "both", NULL};
static const char *const FIGURES[] = {"none", "png", "svg", "pdf", NULL};

enum { BOTH_RULES = RULES, NO_FIGURES = 0, MOST_THREADS = 1024 };

typedef struct StudyRequest {
  StudyPlan plan;
  char folder[CN_PATH_TEXT];
  int boundary, figures; /* among the names above */
  int64_t threads;
  bool json;
} StudyRequest;

static const Keyword KEYWORDS[] = {
    {"output", "DIR", "the study's folder", CN_TEXT(StudyRequest, folder), .letter = 'o'},
    {"boundary", "linear|cut|both",
     "whose figures and table are made; 'linear' is the paper's rule, and every row holds both "
     "(both)",
     CN_CHOICE(StudyRequest, boundary, BOUNDARIES)},
    {"figures", "png|svg|pdf|none", "drawn by gnuplot (png)",
     CN_CHOICE(StudyRequest, figures, FIGURES)},
    {"threads", "N", "on each rank (all cores; 1 under mpirun)",
     CN_INTEGER(StudyRequest, threads, 1, MOST_THREADS)},
    {"json", "", "the table as JSON, one line for each rule", CN_FLAG(StudyRequest, json)},
    {0}};

static const char *const OF_GENERATE[] = {"noise", "overlap", "fraction", "step", "brownian", NULL};

enum { REQUEST, PLAN, DENSE, AGGREGATE };

static const KeywordGroup GROUPS[] = {
    {plan_keywords, PLAN, .heading = "The study (defaults in 2D; in 3D):"},
    {cn_dense_keywords, DENSE, "As in condnet generate:", OF_GENERATE, .detail = HELP_NAMES},
    {cn_aggregate_keywords, AGGREGATE, .only = OF_GENERATE, .detail = HELP_NAMES},
    {KEYWORDS, REQUEST, .heading = "What changes no row:"},
    {0}};

static const Syntax SYNTAX = {{GROUPS, "study"}, OPENING, CLOSING, NULL};

static CondnetStatus read_request(StudyRequest *request, int count, char **words,
                                  CondnetError *error) {
  *request = (StudyRequest){.boundary = BOTH_RULES, .figures = 1, .threads = cli_threads()};
  plan_start(&request->plan);
  void *const objects[] = {[REQUEST] = request,
                           [PLAN] = &request->plan,
                           [DENSE] = &request->plan.recipe[ALGORITHM_DENSE],
                           [AGGREGATE] = &request->plan.recipe[ALGORITHM_AGGREGATE]};
  CN_TRY(cli_parse(&SYNTAX, objects, count, words, error));
  if (request->folder[0] == '\0') {
    return cn_fail(error, CONDNET_ERROR_USAGE, "name the study's folder, as in '-o paper'");
  }
  return plan_finish(&request->plan, error);
}

static const FileKind CLAIMS = {"a study's table of claims", "## ", .holds = "| Claim "};

static void name_claims(const Folder *folder, Rule rule, char path[CN_OUTPUT_PATH]) {
  char name[64];
  snprintf(name, sizeof name, "%s_claims.md", study_rules[rule]);
  folder_file(folder, name, path);
}

static bool reports(const StudyRequest *request, Rule rule) {
  return request->boundary == BOTH_RULES || request->boundary == (int)rule;
}

static CondnetStatus check_outputs(const StudyRequest *request, CondnetError *error) {
  const Folder folder = {.path = request->folder};
  const char *extension = request->figures == NO_FIGURES ? NULL : FIGURES[request->figures];
  for (Rule rule = 0; rule < RULES; rule++) {
    if (reports(request, rule)) {
      char path[CN_OUTPUT_PATH];
      name_claims(&folder, rule, path);
      CN_TRY(cn_kind_check(&CLAIMS, path, error));
      CN_TRY(extension ? figures_check_data(&folder, rule, extension, error) : CONDNET_OK);
    }
  }
  return extension ? figures_check_examples(&folder, extension, error) : CONDNET_OK;
}

static CondnetStatus prepare(const StudyRequest *request, Folder *folder, CondnetError *error) {
  CondnetError cause;
  char figure[16];
  snprintf(figure, sizeof figure, "trace.%s", FIGURES[request->figures]);
  if (request->figures != NO_FIGURES && plot_check(figure, &cause) != CONDNET_OK) {
    return cn_fail(error, CONDNET_ERROR_UNSUPPORTED, "%.900s, or give --figures none",
                   cause.message);
  }
  CN_TRY(check_outputs(request, error));
  CN_TRY(folder_open(folder, request->folder, &request->plan, error));
  if (folder->done > 0) {
    fprintf(stderr, "resuming: %" PRId64 " of %" PRId64 " packings are done\n", folder->done,
            plan_total(&request->plan));
  }
  return CONDNET_OK;
}

static CondnetStatus write_claims(const Folder *folder, const Sample samples[ALGORITHMS], Rule rule,
                                  CondnetError *error) {
  char path[CN_OUTPUT_PATH];
  name_claims(folder, rule, path);
  Draft draft;
  CN_TRY(cn_draft_open(&draft, path, &CLAIMS, error));
  claims_print_table(draft.file, samples, rule);
  return cli_close_draft(&draft, CONDNET_OK, error);
}

static CondnetStatus report_rule(const StudyRequest *request, const Folder *folder, Rule rule,
                                 Sample samples[ALGORITHMS], CondnetError *error) {
  CN_TRY(samples_gather(samples, folder, rule, error));
  CN_TRY(write_claims(folder, samples, rule, error));
  if (request->figures != NO_FIGURES) {
    CN_TRY(figures_draw_data(folder, samples, rule, FIGURES[request->figures], error));
  }
  (request->json ? claims_print_json : claims_print_table)(stdout, samples, rule);
  return CONDNET_OK;
}

static CondnetStatus report(const StudyRequest *request, const Folder *folder,
                            CondnetError *error) {
  if (request->figures != NO_FIGURES) {
    CN_TRY(figures_draw_examples(folder, FIGURES[request->figures], error));
  }
  for (Rule rule = 0; rule < RULES; rule++) {
    if (reports(request, rule)) {
      Sample samples[ALGORITHMS];
      const CondnetStatus status = report_rule(request, folder, rule, samples, error);
      samples_free(samples);
      CN_TRY(status);
    }
  }
  if (!request->json) {
    printf(
        "Klat is the lattice model. JH is Jagota and Hui's model, and Kaff its true bound.\n"
        "Everything is in %s\n",
        request->folder);
  }
  return CONDNET_OK;
}

static CondnetStatus study(const StudyRequest *request, const Ranks *ranks, Folder *folder,
                           CondnetError *error) {
  const bool leads = ranks->rank == 0;
  CN_TRY(cn_ranks_agree(ranks, leads ? prepare(request, folder, error) : CONDNET_OK, error));
  CN_TRY(campaign_run(&request->plan, folder, ranks, (int)request->threads, error));
  return cn_ranks_agree(ranks, leads ? report(request, folder, error) : CONDNET_OK, error);
}

int cli_study(int count, char **words) {
  if (cli_wants_help(count, words)) {
    return cli_help(&SYNTAX);
  }
  CondnetError error;
  StudyRequest request;
  Ranks ranks;
  CondnetStatus status = read_request(&request, count, words, &error);
  if (status == CONDNET_OK) {
    status = cn_ranks_open(&ranks, cli_comm(), &error);
  }
  if (status == CONDNET_OK) {
    Folder folder = {.table = -1};
    status = study(&request, &ranks, &folder, &error);
    folder_close(&folder);
    cn_ranks_close(&ranks);
  }
  return cli_exit_status(status, &error);
}
