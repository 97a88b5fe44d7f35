/* condnet view: opens a ParaView state on the VTK series of a run. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/number.h"
#include "base/path.h"
#include "base/suggest.h"
#include "cli/commands.h"
#include "cli/flags.h"
#include "cli/messages.h"
#include "cli/paraview.h"
#include "output/files.h"

static const char HELP[] =
    "Usage: condnet view PREFIX [options]\n\n"
    "Opens ParaView on the output of `vtk PREFIX`, or draws a picture of it.\n\n"
    "Options:\n"
    "  --state NAME          overview   the next three side by side (default)\n"
    "                        potential  particles coloured by potential\n"
    "                        current    contacts as tubes scaled by current\n"
    "                        backbone   the backbone against dead ends and floating clusters\n"
    "                        branches   contacts, bonds and wall contacts, coloured by kind\n"
    "                        tensors    K, Klat and A as ellipsoids, and charts over time\n"
    "  --step N              the step to show (default: the last)\n"
    "  -o, --output FILE.png draw a picture in place of opening a window; needs no display.\n"
    "                        FILE.pvsm saves the state, set up for your files\n"
    "  --size WIDTHxHEIGHT   of the picture, in pixels\n\n"
    "Examples:\n"
    "  condnet view out/net\n"
    "  condnet view out/net --state current --step 5000 -o current.png";

/* About what ParaView's window leaves for the views; cameras and text are fitted to it. */
static const char WINDOW_SIZE[] = "1100x800";

enum { SMALLEST_SIDE = 200, LARGEST_SIDE = 8000 };
enum { FLAG_STATE, FLAG_STEP, FLAG_OUTPUT, FLAG_SIZE, FLAG_COUNT };
static const Flag FLAGS[] = {{"--state", "NAME"},
                             {"--step", "N"},
                             {"--output", "FILE.png"},
                             {"--size", "WIDTHxHEIGHT"},
                             {NULL, NULL}};
static const char *const STATES[] = {"overview", "potential", "current", "backbone",
                                     "branches", "tensors",   NULL};
static const char *const INDEXES[] = {"_particles.pvd", "_contacts.pvd", "_tensors.pvd", NULL};

static bool ends_with(const char *text, const char *end) {
  return strlen(text) >= strlen(end) && strcasecmp(text + strlen(text) - strlen(end), end) == 0;
}

static CondnetStatus request_integer(const char *name, int64_t value, CondnetError *error) {
  char text[CN_NUMBER_TEXT];
  snprintf(text, sizeof text, "%" PRId64, value);
  return cli_paraview_request(name, text, error);
}

static CondnetStatus request_step(const char *text, CondnetError *error) {
  int64_t step = 0;
  if (!text) {
    return cli_paraview_request("STEP", "", error);
  }
  return cn_parse_integer(text, &step)
             ? request_integer("STEP", step, error)
             : cn_fail(error, CONDNET_ERROR_USAGE, "--step '%s': expected a whole number", text);
}

static CondnetStatus request_size(const char *text, CondnetError *error) {
  if (!text) {
    return cli_paraview_request("WIDTH", "", error);
  }
  int64_t width = 0, height = 0;
  const char *rest = cn_scan_integer(text, &width);
  if (!rest || *rest != 'x' || !cn_parse_integer(rest + 1, &height) || width < SMALLEST_SIDE ||
      height < SMALLEST_SIDE || width > LARGEST_SIDE || height > LARGEST_SIDE) {
    return cn_fail(error, CONDNET_ERROR_USAGE,
                   "--size '%s': expected WIDTHxHEIGHT, each from %d to %d, such as 1600x1200",
                   text, SMALLEST_SIDE, LARGEST_SIDE);
  }
  CN_TRY(request_integer("WIDTH", width, error));
  return request_integer("HEIGHT", height, error);
}

/* A file of the states' folder, which has the same place beside the program wherever that is. */
static CondnetStatus find_file(const char *name, const char *extension, char path[CN_OUTPUT_PATH],
                               CondnetError *error) {
  char program[CN_PATH_TEXT] = "";
  if (readlink("/proc/self/exe", program, sizeof program - 1) < 0) {
    return cn_fail_file(error, "find the ParaView states through", "/proc/self/exe");
  }
  snprintf(path, CN_OUTPUT_PATH, "%.*s../share/condnet/paraview_states/%s%s",
           (int)(cn_path_name(program) - program), program, name, extension);
  return access(path, R_OK) == 0 ? CONDNET_OK : cn_fail_file(error, "read", path);
}

static CondnetStatus request_state(const char *name, CondnetError *error) {
  for (const char *const *state = STATES; *state; state++) {
    if (!name || strcmp(name, *state) == 0) {
      char path[CN_OUTPUT_PATH];
      CN_TRY(find_file(*state, ".pvsm", path, error));
      return cli_paraview_request("STATE", path, error);
    }
  }
  return cn_fail_unknown(error, "state", name, STATES);
}

/* The name of one of the three .pvd files stands for its prefix. */
static CondnetStatus request_prefix(char *prefix, CondnetError *error) {
  for (const char *const *index = INDEXES; *index; index++) {
    if (ends_with(prefix, *index)) {
      prefix[strlen(prefix) - strlen(*index)] = '\0';
    }
  }
  char path[CN_OUTPUT_PATH];
  for (const char *const *index = INDEXES; *index; index++) {
    snprintf(path, sizeof path, "%s%s", prefix, *index);
    if (access(path, R_OK) != 0) {
      return cn_fail_file(error, "view the output of `vtk PREFIX` without", path);
    }
  }
  CN_TRY(cn_path_absolute(prefix, path, error));
  return cli_paraview_request("PREFIX", path, error);
}

static CondnetStatus view(int count, char **words, CondnetError *error) {
  char *values[FLAG_COUNT] = {NULL}, *prefix = NULL;
  for (int at = 0, flag = 0; at < count;) {
    char *value = NULL;
    CN_TRY(cli_next_flag(FLAGS, count, words, &at, &flag, &value, error));
    if (flag == CLI_OPERAND && prefix) {
      return cn_fail(error, CONDNET_ERROR_USAGE, "'%s' after '%s': give one PREFIX", value, prefix);
    }
    *(flag == CLI_OPERAND ? &prefix : &values[flag]) = value;
  }
  const char *output = values[FLAG_OUTPUT];
  if (!prefix) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "no PREFIX given; see 'condnet view --help'");
  }
  CN_TRY(request_step(values[FLAG_STEP], error));
  CN_TRY(request_size(values[FLAG_SIZE] || output ? values[FLAG_SIZE] : WINDOW_SIZE, error));
  CN_TRY(request_state(values[FLAG_STATE], error));
  CN_TRY(request_prefix(prefix, error));
  char script[CN_OUTPUT_PATH];
  CN_TRY(find_file("view", ".py", script, error));
  return output ? cli_paraview_save(script, output, error) : cli_paraview_open(script, error);
}

int cli_view(int count, char **words) {
  if (cli_wants_help(count, words)) {
    puts(HELP);
    return EXIT_OK;
  }
  CondnetError error;
  return cli_exit_status(view(count, words, &error), &error);
}
