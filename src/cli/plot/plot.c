#include "cli/plot/plot.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "base/utf8.h"
#include "cli/cli.h"
#include "cli/plot/internal.h"

typedef struct Terminal {
  const char *extension, *name, *style;
  double unit; /* of its size, in pixels */
  FileKind kind;
} Terminal;

static const Terminal terminals[] = {
    {".png", "pngcairo", "font 'sans,11'", 1, {"a PNG picture", .start = "\x89PNG"}},
    {".svg",
     "svg",
     "font 'sans,14' background 'white'",
     1,
     {"an SVG picture", "<", .holds = "<svg"}},
    {".pdf", "pdfcairo", "font 'sans,15'", 96, {"a PDF document", .start = "%PDF-"}},
};

/* Okabe and Ito's palette. */
static const char *const colours[] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                      "E69F00", "56B4E9", "000000", "999999"};

static const Terminal *find_terminal(const char *path) {
  const char *extension = strrchr(path, '.');
  for (size_t t = 0; extension && t < sizeof terminals / sizeof *terminals; t++) {
    if (strcasecmp(extension, terminals[t].extension) == 0) {
      return &terminals[t];
    }
  }
  return NULL;
}

CondnetStatus plot_open(Plot *plot, const char *path, int width, int height, CondnetError *error) {
  const Terminal *terminal = find_terminal(path);
  *plot = (Plot){.path = path};
  if (!terminal) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "%s: a figure's name ends in .png, .svg or .pdf",
                   path);
  }
  plot->script = tmpfile();
  if (!plot->script) {
    return cn_fail(error, CONDNET_ERROR_IO, "cannot make a temporary file for the plot script: %s",
                   strerror(errno));
  }
  plot_printf(plot, "set encoding utf8\nset terminal %s size %g,%g enhanced %s\n", terminal->name,
              width / terminal->unit, height / terminal->unit, terminal->style);
  const int count = sizeof colours / sizeof *colours;
  for (int c = 0; c < count; c++) {
    plot_printf(plot, "set linetype %d linecolor rgb '#%s'\n", c + 1, colours[c]);
  }
  plot_printf(plot, "set linetype cycle %d\nset grid linetype 1 linecolor rgb '#E6E6E6'\n", count);
  return CONDNET_OK;
}

CondnetStatus plot_check(const char *path, CondnetError *error) {
  Plot plot;
  CN_TRY(plot_open(&plot, path, 100, 100, error));
  const CondnetStatus status = gnuplot_run(plot.script, NULL, error);
  (void)fclose(plot.script);
  return status;
}

CondnetStatus plot_check_file(const char *path, CondnetError *error) {
  return cn_kind_check(&find_terminal(path)->kind, path, error);
}

void plot_printf(Plot *plot, const char *format, ...) {
  va_list values;
  va_start(values, format);
  (void)vfprintf(plot->script, format, values);
  va_end(values);
}

void plot_text(Plot *plot, const char *text) {
  plot_printf(plot, "\"");
  for (const char *at = text; *at;) {
    const int size = (unsigned char)*at < ' ' ? 0 : cn_utf8_length(at);
    if (size == 0) {
      plot_printf(plot, "?");
    } else if (strchr("\"'`\\@#;$", *at)) {
      plot_printf(plot, "\\0%03o", (unsigned)*at);
    } else if (at[0] == '&' && at[1] == '#') {
      plot_printf(plot, "&\u200B"); /* the SVG terminal would take "&#" for a character's code */
    } else {
      plot_printf(plot, "%.*s", size, at);
    }
    at += size ? size : 1;
  }
  plot_printf(plot, "\" noenhanced");
}

static CondnetStatus draw(const Plot *plot, CondnetError *error) {
  Draft picture;
  CN_TRY(cn_draft_open(&picture, plot->path, &find_terminal(plot->path)->kind, error));
  return cli_close_draft(&picture, gnuplot_run(plot->script, picture.file, error), error);
}

CondnetStatus plot_close(Plot *plot, CondnetError *error) {
  plot_printf(plot, "\nunset multiplot\nunset output\n");
  const CondnetStatus status = draw(plot, error);
  (void)fclose(plot->script);
  plot->script = NULL;
  return status;
}
