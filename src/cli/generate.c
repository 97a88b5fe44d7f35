/* condnet generate: one packing, written to one file or several. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/generate_files.h"
#include "cli/json.h"
#include "cli/messages.h"

static const char HELP[] =
    "Usage: condnet generate dense|aggregate [options] -o FILE\n\n"
    "Makes a packing by one of the two algorithms of Olsen and Kamrin.\n\n"
    "  -o FILE              .dump (LAMMPS dump), .data (for atom_style sphere), .csv or .vtp\n"
    "                       (VTK); may be repeated; '-' is a dump on standard output\n"
    "  --n N                particles (dense 400, aggregate 5000)\n"
    "  --dim 2|3            (2)\n"
    "  --seed S             the same seed gives the same packing (1)\n"
    "  --json               report as JSON\n\n"
    "dense: close-packed points 1 apart are shaken, mapped by F and grown until they touch\n"
    "  --noise AMPLITUDE    uniform, along each axis (0.05)\n"
    "  --shear F12          (0)\n"
    "  --F F11 F12 ...      the whole map, row by row\n"
    "  --overlap FRACTION   swells the final radii; 0 is the exact algorithm (0.1)\n"
    "  --periodic yes|no    'no' is the paper's walled rectangle (yes)\n\n"
    "aggregate: particles of diameter 1 move with v = -B x and stick until one cluster is left\n"
    "  --b22 B22            (1)\n"
    "  --B B11 B12 ...      the whole matrix, row by row\n"
    "  --fraction PHI       of the seeding box that the particles fill (0.1)\n"
    "  --side L             of the seeding box, in place of --fraction\n"
    "  --step LENGTH        moved by the fastest cluster in a step, at most 0.5 (0.5)\n"
    "  --brownian D0        diffusion coefficient of one particle (0)\n\n"
    "Examples:\n"
    "  condnet generate dense --n 400 --shear 0.2 -o dense.dump\n"
    "  condnet generate aggregate --n 5000 --b22 1.5 --seed 7 -o floc.data -o floc.vtp\n"
    "  condnet generate dense --dim 3 --n 4000 -o - | condnet analyze -";

enum { MOST_OUTPUTS = 8 };

typedef struct Request {
  const char *algorithm;
  const char *outputs[MOST_OUTPUTS];
  int output_count;
  bool json, dump_on_stdout;
} Request;

static CondnetStatus add_output(Request *request, int count, char **words, CondnetError *error) {
  if (count < 2) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "%s needs a file name", words[0]);
  }
  if (request->output_count == MOST_OUTPUTS) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "at most %d files can be written", MOST_OUTPUTS);
  }
  request->outputs[request->output_count++] = words[1];
  request->dump_on_stdout |= strcmp(words[1], "-") == 0;
  return CONDNET_OK;
}

static CondnetStatus read_request(Request *request, CondnetGenerator *generator, int count,
                                  char **words, CondnetError *error) {
  for (int at = 0, used = 0; at < count; at += used) {
    if (strcmp(words[at], "-o") == 0 || strcmp(words[at], "--output") == 0) {
      CN_TRY(add_output(request, count - at, words + at, error));
      used = 2;
    } else if (strcmp(words[at], "--json") == 0) {
      request->json = true;
      used = 1;
    } else {
      CN_TRY(condnet_generator_parse(generator, count - at, (const char *const *)words + at, &used,
                                     error));
    }
  }
  if (request->output_count == 0) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "name the file to write, as in '-o packing.dump'");
  }
  for (int o = 0; o < request->output_count; o++) {
    CN_TRY(cli_check_packing_path(request->outputs[o], error));
  }
  return CONDNET_OK;
}

static void report_json(FILE *file, const Request *request, const CondnetFrame *frame,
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
  json_close(&json, '}');
  fputc('\n', file);
}

static void report_text(FILE *file, const Request *request, const CondnetFrame *frame,
                        const CondnetGeneration *report) {
  fprintf(file, "%s: %" PRId64 " particles in %dD, %s\n", request->algorithm, frame->count,
          frame->dim, frame->periodic[0] ? "periodic" : "not periodic");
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

static CondnetStatus generate(CondnetGenerator *generator, int count, char **words,
                              CondnetError *error) {
  Request request = {.algorithm = words[0]};
  CN_TRY(read_request(&request, generator, count - 1, words + 1, error));
  const CondnetFrame *frame = NULL;
  CN_TRY(condnet_generator_run(generator, &frame, error));
  for (int o = 0; o < request.output_count; o++) {
    CN_TRY(cli_write_packing(frame, request.outputs[o], error));
  }
  (request.json ? report_json : report_text)(request.dump_on_stdout ? stderr : stdout, &request,
                                             frame, condnet_generator_report(generator));
  return CONDNET_OK;
}

int cli_generate(int count, char **words) {
  if (cli_wants_help(count, words)) {
    puts(HELP);
    return EXIT_OK;
  }
  if (count == 0 || words[0][0] == '-') {
    return cli_usage_error("generate needs an algorithm first: dense or aggregate");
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
