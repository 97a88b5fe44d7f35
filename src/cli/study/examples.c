/* Pictures of single packings under the paper's rule. Of a 3D packing they show a slab. */
#include <math.h>

#include "cli/plot/plot.h"
#include "cli/study/study.h"

enum { MOST_BINS = 200 };

typedef struct Example {
  Realisation realisation;
  const CondnetParticles *particles;
  const CondnetContacts *contacts;
} Example;

/* The slab of a dense packing is one layer of its lattice. */
static bool is_shown(const Realisation *realisation, double z) {
  const CondnetFrame *frame = realisation->frame;
  const double height = z - frame->origin[2] - frame->cell[2][2] / 2;
  const double thickness = realisation->job.algorithm == ALGORITHM_DENSE ? M_SQRT1_2 : 2;
  return frame->dim == 2 || (height >= 0 && height < thickness);
}

static void put_particles(Plot *plot, const Example *example) {
  const CondnetFrame *frame = example->realisation.frame;
  plot_printf(plot, "$particles << EOD\n");
  for (int64_t p = 0; p < frame->count; p++) {
    const double *at = frame->position + 3 * p;
    if (is_shown(&example->realisation, at[2])) {
      plot_printf(plot, "%.6g %.6g %.4g %d\n", at[0], at[1], frame->radius[p],
                  example->particles->backbone[p]);
    }
  }
  const CondnetResult *result = example->realisation.result;
  const double *lo = result->window_lo;
  const double *hi = result->window_hi;
  plot_printf(plot, "EOD\n$window << EOD\n%g %g\n%g %g\n%g %g\n%g %g\n%g %g\nEOD\n", lo[0], lo[1],
              hi[0], lo[1], hi[0], hi[1], lo[0], hi[1], lo[0], lo[1]);
  plot_printf(plot, "unset grid\nset style fill solid noborder\nset xrange [%g:%g]\n",
              frame->origin[0] - 1, frame->origin[0] + frame->cell[0][0] + 1);
  plot_printf(plot, "set yrange [%g:%g]\n", frame->origin[1] - 1,
              frame->origin[1] + frame->cell[1][1] + 1);
}

static void put_title(Plot *plot, const Realisation *realisation) {
  const ParameterSeries *series = &study_series[realisation->job.algorithm];
  plot_printf(plot, "set title '%s, %.0f particles%s, %s = %g, z = %.2f'\n", series->name,
              (double)realisation->frame->count,
              realisation->frame->dim == 3 ? " (middle slab)" : "", series->parameter,
              realisation->job.parameter, realisation->result->z);
}

static const char CIRCLES[] =
    "$particles using ($4 > 0 ? $1 : NaN):2:3 with circles lc rgb '#56B4E9' title 'backbone', "
    "$particles using ($4 > 0 ? NaN : $1):2:3 with circles lc rgb '#CCCCCC' title 'no current', "
    "$window with lines lt 2 lw 2 title 'window'";

static void draw_network(Plot *plot, const Example *example) {
  const CondnetContacts *contacts = example->contacts;
  put_particles(plot, example);
  plot_printf(plot, "$contacts << EOD\n");
  for (int64_t c = 0; c < contacts->count; c++) {
    const double *start = contacts->start + 3 * c;
    const double *branch = contacts->branch + 3 * c;
    if (is_shown(&example->realisation, start[2]) &&
        is_shown(&example->realisation, start[2] + branch[2])) {
      plot_printf(plot, "%.6g %.6g %.4g %.4g\n", start[0], start[1], branch[0], branch[1]);
    }
  }
  plot_printf(plot, "EOD\nset size ratio -1\nset key below\n");
  put_title(plot, &example->realisation);
  plot_printf(plot, "plot %s, $contacts with vectors nohead lt 7 lw 1.5 title 'contact'\n",
              CIRCLES);
}

/* The bins are those of `window histogram`: about sqrt(N), none narrower than a particle. */
static void put_histogram(Plot *plot, const CondnetFrame *frame) {
  const double side = frame->cell[0][0];
  const int bins = (int)fmin(fmin(side, sqrt((double)frame->count)) + 0.5, MOST_BINS);
  double counts[MOST_BINS] = {0};
  double peak = 0;
  for (int64_t p = 0; p < frame->count; p++) {
    const int bin = (int)((frame->position[3 * p] - frame->origin[0]) / side * bins);
    peak = fmax(peak, ++counts[bin]);
  }
  plot_printf(plot, "peak = %g\n$histogram << EOD\n", peak);
  for (int bin = 0; bin < bins; bin++) {
    plot_printf(plot, "%g %g\n", frame->origin[0] + (bin + 0.5) * side / bins, counts[bin]);
  }
  plot_printf(plot, "EOD\n");
}

static void draw_histogram(Plot *plot, const Example *example) {
  const CondnetFrame *frame = example->realisation.frame;
  const CondnetResult *result = example->realisation.result;
  put_particles(plot, example);
  put_histogram(plot, frame);
  put_title(plot, &example->realisation);
  /* The panels share the x axis, so the packing's is made square by its ranges. */
  const double half = fmax(frame->cell[0][0], frame->cell[1][1]) / 2 + 1;
  const double x = frame->origin[0] + frame->cell[0][0] / 2;
  const double y = frame->origin[1] + frame->cell[1][1] / 2;
  plot_printf(plot,
              "set multiplot\nset lmargin at screen 0.12\nset rmargin at screen 0.96\n"
              "set tmargin at screen 0.945\nset bmargin at screen 0.315\nunset key\n"
              "set xrange [%g:%g]\nset yrange [%g:%g]\nset format x ''\nset ylabel 'y'\nplot %s\n",
              x - half, x + half, y - half, y + half, CIRCLES);
  for (int face = 0; face < 2; face++) {
    const double at = face ? result->window_hi[0] : result->window_lo[0];
    plot_printf(plot, "set arrow from %g, graph 0 to %g, graph 1 nohead front lt 2 lw 2\n", at, at);
  }
  plot_printf(plot,
              "unset title\nset tmargin at screen 0.3\nset bmargin at screen 0.07\nset format x\n"
              "set xlabel 'x'\nset ylabel 'particles'\nset yrange [0:1.3 * peak]\n"
              "set key top center\nplot $histogram with boxes lc rgb '#CCCCCC' notitle, "
              "peak / 2.0 with lines lt 7 dt 2 title 'half of the maximum'\n");
}

typedef struct Picture {
  const char *name;
  void (*draw)(Plot *plot, const Example *example);
  Job job;
  int32_t most_particles[2]; /* in 2D and in 3D */
  int width, height;
} Picture;

static const Picture pictures[] = {
    {"example_dense", draw_network, {ALGORITHM_DENSE, 0, 0, 0.15}, {400, 4000}, 720, 700},
    {"example_aggregate", draw_network, {ALGORITHM_AGGREGATE, 0, 0, 1}, {600, 10000}, 720, 760},
    {"histogram", draw_histogram, {ALGORITHM_AGGREGATE, 0, 0, 1}, {10000, 10000}, 660, 880},
};

static CondnetStatus draw_example(Example *example, const Picture *picture, const StudyPlan *plan,
                                  const char *path, CondnetError *error) {
  StudyPlan small = *plan;
  Job job = picture->job;
  job.seed = plan->seed;
  int32_t *count = &small.recipe[job.algorithm].count;
  const int32_t most = picture->most_particles[plan->dim - 2];
  *count = *count < most ? *count : most;
  CN_TRY(realisation_make(&example->realisation, &small, &job, error));
  CN_TRY(realisation_evaluate(&example->realisation, RULE_LINEAR, error));
  CN_TRY(condnet_evaluator_detail(example->realisation.evaluator, CONDNET_DETAIL_CONTACTS,
                                  &example->particles, &example->contacts, error));
  Plot plot;
  CN_TRY(plot_open(&plot, path, picture->width, picture->height, error));
  picture->draw(&plot, example);
  return plot_close(&plot, error);
}

static void name_picture(const Folder *folder, size_t picture, const char *extension,
                         char path[CN_OUTPUT_PATH]) {
  char name[64];
  snprintf(name, sizeof name, "%s.%s", pictures[picture].name, extension);
  folder_file(folder, name, path);
}

CondnetStatus figures_check_examples(const Folder *folder, const char *extension,
                                     CondnetError *error) {
  for (size_t p = 0; p < sizeof pictures / sizeof *pictures; p++) {
    char path[CN_OUTPUT_PATH];
    name_picture(folder, p, extension, path);
    CN_TRY(plot_check_file(path, error));
  }
  return CONDNET_OK;
}

CondnetStatus figures_draw_examples(const Folder *folder, const char *extension,
                                    CondnetError *error) {
  for (size_t p = 0; p < sizeof pictures / sizeof *pictures; p++) {
    if (folder->plan->packings[pictures[p].job.algorithm] == 0) {
      continue;
    }
    char path[CN_OUTPUT_PATH];
    name_picture(folder, p, extension, path);
    Example example = {0};
    const CondnetStatus status = draw_example(&example, &pictures[p], folder->plan, path, error);
    realisation_free(&example.realisation);
    CN_TRY(status);
  }
  return CONDNET_OK;
}
