#include <math.h>

#include "cli/plot/plot.h"
#include "cli/study/study.h"

enum { DEVIATOR_BINS = 10, ANGLE_BIN_DEGREES = 2 };

static const char *const LEGEND[ALGORITHMS] = {"dense (Algorithm 1)", "aggregate (Algorithm 2)"};

typedef struct FigureData {
  const Sample *samples;
  int dim;
  const char *rule;
  Invariant invariant;
} FigureData;

static double dot_size(const Sample *sample) { return sample->count > 1000 ? 0.2 : 0.6; }

static void put_pair(Plot *plot, double x, double y) {
  if (isfinite(x) && isfinite(y)) {
    plot_printf(plot, "%.6g %.6g\n", x, y);
  }
}

/* Dots, and a larger one for the key, where a small one shows no colour. */
static void put_dots(Plot *plot, const char *block, int index, const Sample *sample, int colour,
                     const char *title) {
  plot_printf(plot,
              ", $%s%d with points pt 7 ps %g lt %d notitle, "
              "NaN with points pt 7 ps 1 lt %d title '%s'",
              block, index, dot_size(sample), colour, colour, title);
}

static void plot_traces(Plot *plot, const FigureData *scene) {
  plot_printf(plot, "plot NaN notitle");
  for (int a = 0; a < ALGORITHMS; a++) {
    if (scene->samples[a].count > 0) {
      put_dots(plot, "points", a, &scene->samples[a], a + 1, LEGEND[a]);
    }
  }
  plot_printf(plot, ", model(x) with lines lt 7 lw 2 title 'lattice model'\n");
}

static void draw_trace(Plot *plot, const FigureData *scene) {
  double least = 1.8;
  double most = 2.4;
  double inset_top = scene->dim == 2 ? 0.8 : 0.3;
  for (int a = 0; a < ALGORITHMS; a++) {
    const Sample *sample = &scene->samples[a];
    plot_printf(plot, "$points%d << EOD\n", a);
    for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
      put_pair(plot, point->z, point->scaled_trace);
      least = fmin(least, point->z - 0.1);
      most = fmax(most, point->z + 0.1);
      inset_top = point->z < 2.3 ? fmax(inset_top, point->scaled_trace) : inset_top;
    }
    plot_printf(plot, "EOD\n");
  }
  plot_printf(plot,
              "model(z) = z > 2 ? z * (z - 2)**%d : 0\nset samples 600\nset multiplot\n"
              "set title 'Trace relation, %dD, boundary %s'\nset xlabel 'z = tr A'\n"
              "set ylabel '%sR_c tr K det A'\nset key bottom right\nset xrange [%g:%g]\n"
              "set yrange [0:*]\n",
              scene->dim - 1, scene->dim, scene->rule, scene->dim == 3 ? "4 D " : "", least, most);
  plot_traces(plot, scene);
  plot_printf(plot,
              "unset title\nunset xlabel\nunset ylabel\nunset key\nset origin 0.12,0.47\n"
              "set size 0.42,0.42\nclear\nset xrange [1.8:2.3]\nset yrange [0:%g]\nset xtics 0.1\n",
              inset_top);
  plot_traces(plot, scene);
}

/* Mean and standard deviation in equal bins of |A0|. Returns the end of the last bin. */
static double put_deviator_bins(Plot *plot, const Sample *sample) {
  double end = 1e-9;
  const StudyPoint *last = sample->point + sample->count;
  for (const StudyPoint *point = sample->point; point < last; point++) {
    end = isnan(point->scaled_deviator) ? end : fmax(end, 1.001 * point->fabric_deviator);
  }
  RunningMean x[DEVIATOR_BINS] = {{0}};
  RunningMean y[DEVIATOR_BINS] = {{0}};
  for (const StudyPoint *point = sample->point; point < last; point++) {
    if (!isnan(point->scaled_deviator)) {
      const int bin = (int)(point->fabric_deviator / end * DEVIATOR_BINS);
      tally_add(&x[bin], point->fabric_deviator);
      tally_add(&y[bin], point->scaled_deviator);
    }
  }
  plot_printf(plot, "$bins << EOD\n");
  for (int bin = 0; bin < DEVIATOR_BINS; bin++) {
    if (y[bin].count > 0) {
      plot_printf(plot, "%g %g %g\n", tally_mean(&x[bin]), tally_mean(&y[bin]),
                  y[bin].count > 1 ? tally_deviation(&y[bin]) : 0);
    }
  }
  plot_printf(plot, "EOD\n");
  return end;
}

static void start_panels(Plot *plot, const FigureData *scene, const char *title) {
  plot_printf(plot, "set multiplot layout 1,%d title '%s, %dD, boundary %s'\n",
              (scene->samples[0].count > 0) + (scene->samples[1].count > 0), title, scene->dim,
              scene->rule);
}

static void draw_deviator(Plot *plot, const FigureData *scene) {
  start_panels(plot, scene, "Deviator relation for z > 2");
  plot_printf(plot,
              "set key top left reverse Left\nset xlabel '|A_0|'\n"
              "set ylabel '%sR_c (K_0 : A_0 / |A_0|) det A / (z - 2)%s'\n",
              scene->dim == 3 ? "4 D " : "", scene->dim == 3 ? "^2" : "");
  for (int a = 0; a < ALGORITHMS; a++) {
    if (scene->samples[a].count > 0) {
      const double end = put_deviator_bins(plot, &scene->samples[a]);
      plot_printf(plot,
                  "set title '%s'\nplot [0:%g] x with lines lt 7 lw 2 title 'lattice model', "
                  "$bins with yerrorbars pt 7 lt %d lw 1.5 title 'mean ± 1σ'\n",
                  LEGEND[a], end, a + 1);
    }
  }
}

static void put_angle_density(Plot *plot, const Sample *sample, int index) {
  enum { BINS = 180 / ANGLE_BIN_DEGREES };
  const double first = sample->dim == 2 ? -90 : 0;
  const double width = (90 - first) / BINS;
  double counts[BINS] = {0};
  double total = 0;
  for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
    if (!isnan(point->angle)) {
      counts[(int)fmax(0, fmin((point->angle - first) / width, BINS - 1))]++;
      total++;
    }
  }
  plot_printf(plot, "$density%d << EOD\n", index);
  for (int bin = 0; bin < BINS; bin++) {
    put_pair(plot, first + (bin + 0.5) * width, counts[bin] / fmax(total, 1) / width);
  }
  plot_printf(plot, "EOD\n");
}

static void draw_angle(Plot *plot, const FigureData *scene) {
  for (int a = 0; a < ALGORITHMS; a++) {
    put_angle_density(plot, &scene->samples[a], a);
  }
  plot_printf(plot,
              "set title 'Angle between the major axes of A and K, %dD, boundary %s'\n"
              "set xlabel 'Δθ (degrees)'\nset ylabel 'probability density (per degree)'\n"
              "set xtics 30\nplot [%d:90] [0:*] %s with lines lt 8 dt 2 lw 2 title 'by chance'",
              scene->dim, scene->rule, scene->dim == 2 ? -90 : 0,
              scene->dim == 2 ? "1 / 180.0" : "sin(x * pi / 180) * pi / 180");
  for (int a = 0; a < ALGORITHMS; a++) {
    if (scene->samples[a].count > 0) {
      plot_printf(plot, ", $density%d with histeps lt %d lw 2 title '%s'", a, a + 1, LEGEND[a]);
    }
  }
  plot_printf(plot, "\n");
}

/* The errors run from -1 to many thousands, so the axis is linear near 0 and logarithmic beyond. */
static double on_error_axis(double error) { return asinh(2 * error); }

static void put_error_axis(Plot *plot, double highest) {
  plot_printf(plot, "set yrange [%g:%g]\nset ytics ('-1' %g, '-0.5' %g, '0' 0, '0.5' %g",
              on_error_axis(-1.1), 1.3 * on_error_axis(highest), on_error_axis(-1),
              on_error_axis(-0.5), on_error_axis(0.5));
  for (int power = 0; power < 12; power++) {
    plot_printf(plot, ", '%g' %g", pow(10, power), on_error_axis(pow(10, power)));
    if (highest < 1000) {
      plot_printf(plot, ", '%g' %g", 3 * pow(10, power), on_error_axis(3 * pow(10, power)));
    }
  }
  plot_printf(plot, ")\n");
}

static void draw_error_panel(Plot *plot, const Sample *sample, Invariant invariant) {
  static const char *const names[MODELS] = {"lattice model", "Jagota-Hui as printed",
                                            "Jagota-Hui, true bound (Kaff)"};
  static const int colours[MODELS] = {3, 5, 4};
  double highest = 1;
  double least_z = INFINITY;
  double most_z = 0;
  for (Prediction model = 0; model < MODELS; model++) {
    plot_printf(plot, "$errors%d << EOD\n", (int)model);
    for (const StudyPoint *point = sample->point; point < sample->point + sample->count; point++) {
      const double error = point_error(point, model, invariant);
      put_pair(plot, point->z, on_error_axis(error));
      highest = fmax(highest, error);
      least_z = fmin(least_z, point->z);
      most_z = fmax(most_z, point->z);
    }
    plot_printf(plot, "EOD\n");
  }
  put_error_axis(plot, highest);
  plot_printf(plot, "set title '%s'\nplot [%g:%g] NaN notitle", LEGEND[sample->algorithm],
              fmin(least_z, most_z) - 0.01, most_z + 0.01);
  for (int model = MODELS - 1; model >= 0; model--) {
    put_dots(plot, "errors", model, sample, colours[model], names[model]);
  }
  plot_printf(plot, ", 0 with lines lt 7 notitle\n");
}

static void draw_errors(Plot *plot, const FigureData *scene) {
  start_panels(
      plot, scene,
      scene->invariant == INVARIANT_TRACE ? "Relative error in tr K" : "Relative error in det K");
  plot_printf(plot, "set xlabel 'z = tr A'\nset ylabel '(model - measured) / measured'\n");
  for (int a = 0; a < ALGORITHMS; a++) {
    if (scene->samples[a].count > 0) {
      draw_error_panel(plot, &scene->samples[a], scene->invariant);
    }
  }
}

static const struct {
  const char *name;
  void (*draw)(Plot *plot, const FigureData *scene);
  Invariant invariant;
  int width, height;
} figures[] = {
    {"trace", draw_trace, INVARIANT_TRACE, 800, 600},
    {"deviator", draw_deviator, INVARIANT_TRACE, 1000, 480},
    {"angle", draw_angle, INVARIANT_TRACE, 800, 500},
    {"trace_error", draw_errors, INVARIANT_TRACE, 1000, 500},
    {"determinant_error", draw_errors, INVARIANT_DETERMINANT, 1000, 500},
};

static void name_figure(const Folder *folder, Rule rule, size_t figure, const char *extension,
                        char path[CN_OUTPUT_PATH]) {
  char name[64];
  snprintf(name, sizeof name, "%s_%s.%s", study_rules[rule], figures[figure].name, extension);
  folder_file(folder, name, path);
}

CondnetStatus figures_check_data(const Folder *folder, Rule rule, const char *extension,
                                 CondnetError *error) {
  for (size_t f = 0; f < sizeof figures / sizeof *figures; f++) {
    char path[CN_OUTPUT_PATH];
    name_figure(folder, rule, f, extension, path);
    CN_TRY(plot_check_file(path, error));
  }
  return CONDNET_OK;
}

CondnetStatus figures_draw_data(const Folder *folder, const Sample samples[ALGORITHMS], Rule rule,
                                const char *extension, CondnetError *error) {
  for (size_t f = 0; f < sizeof figures / sizeof *figures; f++) {
    char path[CN_OUTPUT_PATH];
    name_figure(folder, rule, f, extension, path);
    Plot plot;
    CN_TRY(plot_open(&plot, path, figures[f].width, figures[f].height, error));
    figures[f].draw(&plot,
                    &(FigureData){samples, samples->dim, study_rules[rule], figures[f].invariant});
    CN_TRY(plot_close(&plot, error));
  }
  return CONDNET_OK;
}
