/* condnet generate: one packing, written to one file or several. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "cli/cli.h"
#include "cli/commands.h"
#include "generators/recipe.h"

static const char OPENING[] =
    "Usage: condnet generate random|dense|aggregate [options] -o FILE\n\n"
    "Makes a random packing, or a packing by one of the two algorithms of Olsen and Kamrin.";

static const char CLOSING[] =
    "Examples:\n"
    "  condnet generate random --n 5000 --lognormal 10 1.4 --porosity 0.3 -o powder.dump\n"
    "  condnet generate random --aspect 0.25 --align --porosity 0.3 -o flakes.dump\n"
    "  condnet generate dense --n 400 --shear 0.2 -o dense.dump\n"
    "  condnet generate aggregate --n 5000 --b22 1.5 --seed 7 -o floc.data -o floc.vtp\n"
    "  condnet generate dense --dim 3 --n 4000 -o - | condnet analyze -";

enum { MOST_OUTPUTS = 8 };

typedef struct GenerateRequest {
  const char *algorithm;
  const char *outputs[MOST_OUTPUTS];
  int output_count;
  bool json, dump_on_stdout;
} GenerateRequest;

static CondnetStatus read_output(void *target, Words *words) {
  GenerateRequest *request = target;
  const char *path = NULL;
  CN_TRY(cn_words_take(words, "FILE", &path));
  if (request->output_count == MOST_OUTPUTS) {
    return cn_fail(words->error, CONDNET_ERROR_USAGE, "at most %d files can be written",
                   MOST_OUTPUTS);
  }
  request->outputs[request->output_count++] = path;
  request->dump_on_stdout |= strcmp(path, "-") == 0;
  return CONDNET_OK;
}

static const Keyword KEYWORDS[] = {{"output", "FILE",
                                    ".dump (LAMMPS dump), .data (LAMMPS data file), .csv or "
                                    ".vtp (VTK); may be repeated; '-' is a dump on standard output",
                                    .read = read_output, .letter = 'o'},
                                   {"json", "", "report as JSON", CN_FLAG(GenerateRequest, json)},
                                   {0}};

enum { REQUEST, RECIPE, RANDOM, DENSE, AGGREGATE };

static const KeywordGroup GROUPS[] = {
    {KEYWORDS, REQUEST, .heading = "Options:"},
    {cn_recipe_keywords, .object = RECIPE},
    {cn_mixture_keywords, RANDOM,
     "random: a periodic, disordered packing; without TYPE, an option is for all types",
     .refusal = "only 'generate random' takes it"},
    {cn_dense_keywords, DENSE,
     "dense: close-packed points 1 apart are shaken, mapped by F and grown until they touch",
     .refusal = "only 'generate dense' takes it"},
    {cn_aggregate_keywords, AGGREGATE,
     "aggregate: particles of diameter 1 move with v = -B x and stick until one cluster is left",
     .refusal = "only 'generate aggregate' takes it"},
    {0}};

static const Syntax SYNTAX = {{GROUPS, "generate"}, OPENING, CLOSING, NULL};

static CondnetStatus read_request(GenerateRequest *request, CondnetGenerator *generator, int count,
                                  char **words, CondnetError *error) {
  Recipe *recipe = cn_generator_recipe(generator);
  void *const objects[] = {[REQUEST] = request,
                           [RECIPE] = recipe,
                           [RANDOM] = cn_recipe_mixture(recipe),
                           [DENSE] = cn_recipe_if(recipe, ALGORITHM_DENSE),
                           [AGGREGATE] = cn_recipe_if(recipe, ALGORITHM_AGGREGATE)};
  CN_TRY(cli_parse(&SYNTAX, objects, count, words, error));
  if (request->output_count == 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "name the file to write, as in '-o packing.dump'");
  }
  for (int o = 0; o < request->output_count; o++) {
    CN_TRY(cli_check_packing_path(request->outputs[o],
                                  cn_mixture_has(&recipe->mixture, SHAPE_FIBRE), error));
  }
  return CONDNET_OK;
}

static void report_json(FILE *file, const GenerateRequest *request, const CondnetFrame *frame,
                        const CondnetGeneration *report) {
  Json json = {.file = file};
  json_open(&json, NULL, '{');
  json_text(&json, "algorithm", request->algorithm);
  json_integer(&json, "dim", frame->dim);
  json_integer(&json, "particles", frame->count);
  json_boolean(&json, "periodic", frame->periodic[0]);
  json_integer(&json, "vacancies", report->vacancies);
  json_integer(&json, "steps", report->steps);
  json_integer(&json, "caged", report->caged);
  json_number(&json, "box_dimension", report->box_dimension);
  json_number(&json, "smallest_box", report->smallest_box);
  json_number(&json, "largest_box", report->largest_box);
  json_number(&json, "porosity", report->porosity);
  json_number(&json, "coordination", report->coordination);
  json_number(&json, "order", report->order);
  json_number(&json, "d10", report->d10);
  json_number(&json, "d50", report->d50);
  json_number(&json, "d90", report->d90);
  json_number(&json, "coarsened", report->coarsened);
  json_number(&json, "length_unit", report->length_unit);
  json_close(&json, '}');
  fputc('\n', file);
}

static void report_random(FILE *file, const CondnetFrame *frame, const CondnetGeneration *report) {
  fprintf(file, "box side %.6g, porosity %.4f, solid fraction %.4f, %.2f contacts per particle\n",
          frame->cell[0][0], report->porosity, 1 - report->porosity, report->coordination);
  if (report->d10 < report->d90) {
    fprintf(file, "diameters by volume: D10 %.4g, D50 %.4g, D90 %.4g\n", report->d10, report->d50,
            report->d90);
  }
  if (frame->dim == 2 && !frame->quaternion && report->d10 == report->d90) {
    fputs("equal discs form patches of crystal; --lognormal 1 1.2 prevents that\n", file);
  }
  if (report->coarsened > 0) {
    fprintf(file,
            "the finest %.2g%% of the volume was given one size, to save particles; a larger --n "
            "lessens that\n",
            100 * report->coarsened);
  }
  if (!isnan(report->length_unit)) {
    fprintf(file, "length unit %g m\n", report->length_unit);
  }
  if (!isnan(report->order)) {
    fprintf(file, "order parameter %.3f\n", report->order);
  }
}

static void report_text(FILE *file, const GenerateRequest *request, const CondnetFrame *frame,
                        const CondnetGeneration *report) {
  fprintf(file, "%s: %" PRId64 " particles in %dD, %s\n", request->algorithm, frame->count,
          frame->dim, frame->periodic[0] ? "periodic" : "not periodic");
  if (!isnan(report->porosity)) {
    report_random(file, frame, report);
    return;
  }
  if (report->vacancies > 0) {
    fprintf(file, "lattice sites left empty: %" PRId64 "\n", report->vacancies);
  }
  if (report->steps == 0) {
    return;
  }
  fprintf(file, "one cluster after %" PRId64 " steps\n", report->steps);
  if (report->caged > 0) {
    fprintf(file, "clusters moved out of pores: %" PRId64 "\n", report->caged);
  }
  if (isnan(report->box_dimension)) {
    fputs("box-counting dimension: none, the aggregate is under 8 diameters wide\n", file);
  } else {
    fprintf(file, "box-counting dimension %.3f, over boxes of %g to %g diameters\n",
            report->box_dimension, report->smallest_box, report->largest_box);
  }
}

static void show_progress(void *progress, int64_t steps, double share) {
  cli_progress_update(progress, steps, share);
}

static CondnetStatus generate(CondnetGenerator *generator, int count, char **words,
                              CondnetError *error) {
  GenerateRequest request = {.algorithm = words[0]};
  CN_TRY(read_request(&request, generator, count - 1, words + 1, error));
  const CondnetFrame *frame = NULL;
  Progress progress = cli_progress_start("steps", 0);
  condnet_generator_set_progress(generator, show_progress, &progress);
  const CondnetStatus status = condnet_generator_run(generator, &frame, error);
  cli_progress_clear();
  CN_TRY(status);
  for (int o = 0; o < request.output_count; o++) {
    CN_TRY(cli_write_packing(frame, request.outputs[o], error));
  }
  (request.json ? report_json : report_text)(request.dump_on_stdout ? stderr : stdout, &request,
                                             frame, condnet_generator_report(generator));
  return CONDNET_OK;
}

int cli_generate(int count, char **words) {
  if (cli_wants_help(count, words)) {
    return cli_help(&SYNTAX);
  }
  if (count == 0 || words[0][0] == '-') {
    return cli_usage_error("generate needs an algorithm first: random, dense or aggregate");
  }
  CondnetError error;
  CondnetGenerator *generator = NULL;
  CondnetStatus status = condnet_generator_create(&generator, words[0], &error);
  if (status == CONDNET_OK) {
    status = generate(generator, count, words, &error);
  }
  condnet_generator_destroy(generator);
  return cli_exit_status(status, &error);
}
