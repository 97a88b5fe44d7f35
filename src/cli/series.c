/* condnet series: statistics and plots of CSV series. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "cli/commands.h"
#include "cli/flags.h"
#include "cli/messages.h"
#include "cli/series_report.h"
#include "output/files.h"
#include "plot/plot.h"
#include "series/figure.h"

static const char HELP[] =
    "Usage: condnet series FILE.csv... [options]\n\n"
    "Summarises the CSV of fix condnet or condnet analyze: means with standard errors that allow\n"
    "for autocorrelation, the anisotropy of K and A and the angle between them, how far each "
    "model\n"
    "is from K, and when percolation is gained or lost. '-' reads standard input.\n\n"
    "Options:\n"
    "  --steps FIRST:LAST   only these steps; either end may be left out\n"
    "  --stretch N|all      where the step goes back: only the Nth stretch of rows, or all as one\n"
    "  --weight rows|steps  where rows are unevenly spaced: each counts once, or by its steps\n"
    "  -o, --output PLOT    draw the series as .png, .svg or .pdf; several files are overlaid\n"
    "  --x step|time|strain what to draw against (default step); any column will do\n"
    "  --columns A,B,...    draw these columns, a panel each, and average them too\n"
    "  --label TEXT         names a run in place of its file; give it once for each file\n"
    "  --json               print one JSON object a file, with every column\n\n"
    "Examples:\n"
    "  condnet series k.csv --steps 20000:\n"
    "  condnet series k.csv --x strain -o k.png\n"
    "  condnet series slow.csv fast.csv --columns Kxx,Kyy,z --x strain -o rates.pdf";

enum {
  FLAG_STEPS,
  FLAG_STRETCH,
  FLAG_WEIGHT,
  FLAG_OUTPUT,
  FLAG_X,
  FLAG_COLUMNS,
  FLAG_LABEL,
  FLAG_JSON
};
static const Flag FLAGS[] = {{"--steps", "FIRST:LAST"},
                             {"--stretch", "N|all"},
                             {"--weight", "rows|steps"},
                             {"--output", "PLOT.png"},
                             {"--x", "step|time|strain"},
                             {"--columns", "A,B,..."},
                             {"--label", "TEXT"},
                             {"--json", NULL},
                             {NULL, NULL}};

typedef struct Request {
  SeriesRun *runs; /* room for one a word */
  int run_count, label_count;
  SeriesChoice choice;
  const char *output, *x;
  const char *columns[SERIES_MAX_PANELS + 1];
  bool json;
} Request;

static CondnetStatus read_steps(Request *request, char *text, CondnetError *error) {
  char *colon = strchr(text, ':');
  if (colon) {
    *colon = '\0';
    const bool numbers = (!text[0] || cn_parse_double(text, &request->choice.first)) &&
                         (!colon[1] || cn_parse_double(colon + 1, &request->choice.last));
    *colon = ':';
    if (numbers && request->choice.first <= request->choice.last) {
      return CONDNET_OK;
    }
  }
  return cn_fail(
      error, CONDNET_ERROR_USAGE,
      "--steps '%s': expected FIRST:LAST with FIRST <= LAST, such as 1000:5000 or 1000:", text);
}

static CondnetStatus read_stretch(SeriesChoice *choice, const char *text, CondnetError *error) {
  choice->stretch = STRETCH_ALL;
  const bool is_valid =
      strcmp(text, "all") == 0 || (cn_parse_integer(text, &choice->stretch) && choice->stretch > 0);
  return is_valid ? CONDNET_OK
                  : cn_fail(error, CONDNET_ERROR_USAGE,
                            "--stretch '%s': expected a number from 1, or all", text);
}

static CondnetStatus read_weight(SeriesChoice *choice, const char *text, CondnetError *error) {
  static const char *const WEIGHTS[] = {"rows", "steps", NULL};
  for (int k = 0; WEIGHTS[k]; k++) {
    if (strcmp(text, WEIGHTS[k]) == 0) {
      choice->weight = WEIGHT_ROWS + k;
      return CONDNET_OK;
    }
  }
  return cn_fail_unknown(error, "weight", text, WEIGHTS);
}

static CondnetStatus read_columns(Request *request, char *text, CondnetError *error) {
  int count = 0;
  while (request->columns[count]) {
    count++;
  }
  while (text) {
    if (count == SERIES_MAX_PANELS) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "--columns takes at most %d", SERIES_MAX_PANELS);
    }
    request->columns[count++] = strsep(&text, ",");
  }
  return CONDNET_OK;
}

static CondnetStatus read_words(Request *request, int count, char **words, CondnetError *error) {
  for (int at = 0, flag = 0; at < count;) {
    char *value = NULL;
    CN_TRY(cli_next_flag(FLAGS, count, words, &at, &flag, &value, error));
    if (flag == CLI_OPERAND) {
      request->runs[request->run_count++].path = value;
    } else if (flag == FLAG_STEPS) {
      CN_TRY(read_steps(request, value, error));
    } else if (flag == FLAG_STRETCH) {
      CN_TRY(read_stretch(&request->choice, value, error));
    } else if (flag == FLAG_WEIGHT) {
      CN_TRY(read_weight(&request->choice, value, error));
    } else if (flag == FLAG_OUTPUT) {
      request->output = value;
    } else if (flag == FLAG_X) {
      request->x = value;
    } else if (flag == FLAG_COLUMNS) {
      CN_TRY(read_columns(request, value, error));
    } else if (flag == FLAG_LABEL) {
      request->runs[request->label_count++].label = value;
    } else {
      request->json = true;
    }
  }
  if (request->run_count == 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "no CSV file given; see 'condnet series --help'");
  }
  if (request->label_count > 0 && request->label_count != request->run_count) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "--label: %d given for %d files",
                   request->label_count, request->run_count);
  }
  return CONDNET_OK;
}

static CondnetStatus check_columns(const Request *request, const SeriesRun *run,
                                   CondnetError *error) {
  const char *const *names = (const char *const *)run->table.names;
  char what[300];
  snprintf(what, sizeof what, "column of '%.250s':", run->path);
  for (const char *const *name = request->columns; *name; name++) {
    if (!series_table_find(&run->table, *name)) {
      return cn_fail_unknown(error, what, *name, names);
    }
  }
  const double *x = series_table_find(&run->table, request->x);
  if (!x) {
    return cn_fail_unknown(error, what, request->x, names);
  }
  for (int64_t row = 0; row < run->table.rows; row++) {
    if (isfinite(x[row])) {
      return CONDNET_OK;
    }
  }
  return cn_fail(error, CONDNET_ERROR_DATA, "%s: --x %s: the column holds no numbers", run->path,
                 request->x);
}

static void warn_of_cut_row(const SeriesRun *run) {
  if (run->table.cut_line) {
    cli_warn("%s:%" PRId64 ": the last row is cut short, and is left out", run->path,
             run->table.cut_line);
  }
}

static CondnetStatus load_run(const Request *request, SeriesRun *run, CondnetError *error) {
  if (request->output && cn_same_file(request->output, run->path)) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "-o '%s' would overwrite the input '%s'",
                   request->output, run->path);
  }
  run->label = run->label ? run->label : run->path;
  CN_TRY(series_run_load(run, &request->choice, error));
  warn_of_cut_row(run);
  return check_columns(request, run, error);
}

static CondnetStatus summarise(Request *request, int count, char **words, CondnetError *error) {
  CN_TRY(read_words(request, count, words, error));
  if (request->output) {
    CN_TRY(plot_check(request->output, error));
  }
  for (int i = 0; i < request->run_count; i++) {
    CN_TRY(load_run(request, &request->runs[i], error));
  }
  CN_TRY(request->output ? plot_check_file(request->output, error) : CONDNET_OK);
  for (int i = 0; i < request->run_count; i++) {
    if (request->json) {
      cli_series_json(&request->runs[i]);
    } else {
      fputs(i > 0 ? "\n" : "", stdout);
      cli_series_text(&request->runs[i], request->columns);
    }
  }
  if (!request->output) {
    return CONDNET_OK;
  }
  return series_figure(request->output, request->runs, request->run_count, request->x,
                       request->columns, error);
}

int cli_series(int count, char **words) {
  if (cli_wants_help(count, words)) {
    puts(HELP);
    return EXIT_OK;
  }
  CondnetError error;
  SeriesRun *runs = calloc((size_t)count + 1, sizeof *runs);
  if (!runs) {
    return cli_exit_status(cn_fail(&error, CONDNET_ERROR_MEMORY, "out of memory"), &error);
  }
  Request request = {.runs = runs, .choice = {.first = -INFINITY, .last = INFINITY}, .x = "step"};
  const CondnetStatus status = summarise(&request, count, words, &error);
  for (int i = 0; i < request.run_count; i++) {
    series_run_free(&runs[i]);
  }
  free(runs);
  return cli_exit_status(status, &error);
}
