/* condnet study: the paper's campaign, its figures and its claims. */
#include <inttypes.h>
#include <string.h>

#include "base/suggest.h"
#include "cli/commands.h"
#include "cli/launch.h"
#include "cli/messages.h"
#include "options/words.h"
#include "plot/plot.h"
#include "study/campaign.h"
#include "study/claims.h"
#include "study/figures.h"

static const char HELP[] =
    "Usage: condnet study [options] -o DIR\n\n"
    "Repeats the study of Olsen and Kamrin: dense packings with F12 from 0 to 0.5 and aggregates\n"
    "with B22 from 1.0 to 1.9. Writes a row for each packing, the paper's figures, and a table of\n"
    "its claims. The same command resumes an interrupted study, or redraws a finished one.\n\n"
    "The study (defaults in 2D; in 3D):\n"
    "  --dense COUNT        dense packings (50000; 2040)\n"
    "  --aggregate COUNT    aggregates (10000; 500)\n"
    "  --dense-n N          particles in each (400; 2048)\n"
    "  --aggregate-n N      (5000; 10000)\n"
    "  --dim 2|3            (2)\n"
    "  --seed S             (1)\n"
    "  --noise, --overlap, --fraction, --step, --brownian   as in condnet generate\n\n"
    "What changes no row:\n"
    "  --boundary linear|cut|both   whose figures and table are made; 'linear' is the paper's\n"
    "                               rule, and every row holds both (both)\n"
    "  --figures png|svg|pdf|none   drawn by gnuplot (png)\n"
    "  --threads N                  on each rank (all cores; 1 under mpirun)\n"
    "  --json                       the table as JSON, one line for each rule\n\n"
    "Examples:\n"
    "  condnet study -o paper\n"
    "  condnet study --dense 510 --aggregate 20 -o quick\n"
    "  mpirun -np 8 condnet study --dim 3 -o paper3d";

static const char *const OPTIONS[] = {
    "-o",     "--dense",    "--aggregate", "--dense-n", "--aggregate-n",
    "--dim",  "--seed",     "--noise",     "--overlap", "--fraction",
    "--step", "--brownian", "--boundary",  "--figures", "--threads",
    "--json", NULL};
static const char *const BOUNDARIES[] = {"linear", "cut", "both", NULL};
static const char *const FIGURES[] = {"none", "png", "svg", "pdf", NULL};

enum { BOTH_RULES = RULES, NO_FIGURES = 0, MOST_THREADS = 1024 };

typedef struct Request {
  Plan plan;
  char folder[CN_PATH_TEXT];
  int boundary, figures; /* among the names above */
  int64_t threads;
  bool json;
} Request;

static CondnetStatus read_option(Request *request, Words *words) {
  const char *name = words->word[0];
  if (strcmp(name, "-o") == 0 || strcmp(name, "--output") == 0) {
    return cn_words_text(words, "the folder", request->folder, sizeof request->folder);
  }
  if (strcmp(name, "--boundary") == 0) {
    return cn_words_choice(words, "the rule", BOUNDARIES, &request->boundary);
  }
  if (strcmp(name, "--figures") == 0) {
    return cn_words_choice(words, "the format", FIGURES, &request->figures);
  }
  if (strcmp(name, "--threads") == 0) {
    return cn_words_integer(words, "the count", 1, MOST_THREADS, &request->threads);
  }
  if (strcmp(name, "--json") == 0) {
    request->json = true;
    return CONDNET_OK;
  }
  CN_TRY(plan_parse(&request->plan, words->count, words->word, &words->used, words->error));
  return words->used > 0 ? CONDNET_OK : cn_fail_unknown(words->error, "option", name, OPTIONS);
}

static CondnetStatus read_request(Request *request, int count, char **words, CondnetError *error) {
  *request = (Request){.boundary = BOTH_RULES, .figures = 1, .threads = cli_threads()};
  plan_start(&request->plan);
  for (int at = 0; at < count;) {
    Words values = {(const char *const *)words + at, count - at, 1, "VALUE", error};
    CN_TRY(read_option(request, &values));
    at += values.used;
  }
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

static bool reports(const Request *request, Rule rule) {
  return request->boundary == BOTH_RULES || request->boundary == (int)rule;
}

static CondnetStatus check_outputs(const Request *request, CondnetError *error) {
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

static CondnetStatus prepare(const Request *request, Folder *folder, CondnetError *error) {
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

static CondnetStatus report_rule(const Request *request, const Folder *folder, Rule rule,
                                 Sample samples[ALGORITHMS], CondnetError *error) {
  CN_TRY(samples_gather(samples, folder, rule, error));
  CN_TRY(write_claims(folder, samples, rule, error));
  if (request->figures != NO_FIGURES) {
    CN_TRY(figures_draw_data(folder, samples, rule, FIGURES[request->figures], error));
  }
  (request->json ? claims_print_json : claims_print_table)(stdout, samples, rule);
  return CONDNET_OK;
}

static CondnetStatus report(const Request *request, const Folder *folder, CondnetError *error) {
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

static CondnetStatus study(const Request *request, const Ranks *ranks, Folder *folder,
                           CondnetError *error) {
  const bool leads = ranks->rank == 0;
  CN_TRY(cn_ranks_agree(ranks, leads ? prepare(request, folder, error) : CONDNET_OK, error));
  CN_TRY(campaign_run(&request->plan, folder, ranks, (int)request->threads, error));
  return cn_ranks_agree(ranks, leads ? report(request, folder, error) : CONDNET_OK, error);
}

int cli_study(int count, char **words) {
  if (cli_wants_help(count, words)) {
    if (cli_rank() == 0) {
      puts(HELP);
    }
    return EXIT_OK;
  }
  CondnetError error;
  Request request;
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
