/* The condnet command: finds the subcommand and runs it. */
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/suggest.h"
#include "cli/cli.h"
#include "cli/commands.h"

typedef struct Command {
  const char *name;
  int (*run)(int count, char **words);
  bool uses_ranks; /* shares its work among the ranks of mpirun */
  const char *summary;
} Command;

static const Command commands[] = {
    {"analyze", cli_analyze, true, "K and A of the particles in files from a DEM code"},
    {"electrode", cli_electrode, true, "porosity, tortuosity and more for a battery's cell model"},
    {"voxels", cli_voxels, false, "a labelled image of the particles, as for TauFactor"},
    {"generate", cli_generate, false, "make a random packing, a dense packing or an aggregate"},
    {"study", cli_study, true, "repeat the study of Olsen and Kamrin, with its figures"},

    {"series", cli_series, false, "means, errors and plots of a CSV series"},
    {"view", cli_view, false, "open ParaView on the VTK output, or draw a picture of it"},

    {NULL, NULL, false, NULL},
};

static void print_help(void) {
  puts(
      "condnet: conductivity and fabric tensors of particle contact networks\n\n"
      "Usage: condnet COMMAND [arguments]\n"
      "       condnet --help | --version\n\n"
      "Commands:");
  for (const Command *command = commands; command->name; command++) {
    printf("  %-10s %s\n", command->name, command->summary);
  }
  puts(
      "\nExamples:\n"
      "  condnet generate dense --n 400 -o packing.dump\n"
      "  condnet analyze packing.dump --csv k.csv --vtk out/net\n"
      "  condnet view out/net -o net.png\n"
      "  condnet series k.csv -o k.png\n\n"
      "'condnet COMMAND --help' describes a command.\n"
      "Exit status: 0 success, 1 bad data or a failed run, 2 bad usage.");
}

static const Command *find_command(const char *name) {
  for (const Command *command = commands; command->name; command++) {
    if (strcmp(command->name, name) == 0) {
      return command;
    }
  }
  return NULL;
}

static int refuse_command(const char *word) {
  static const char *const flags[] = {"--help", "--version", NULL};
  const char *names[sizeof commands / sizeof *commands];
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
    names[i] = commands[i].name;
  }
  CondnetError error;
  const bool is_flag = word[0] == '-';
  return cli_exit_status(
      cn_fail_unknown(&error, is_flag ? "option" : "command", word, is_flag ? flags : names),
      &error);
}

static int run_command(const char *name, int count, char **words) {
  const Command *command = find_command(name);
  if (!command) {
    return refuse_command(name);
  }
  if (command->uses_ranks) {
    CondnetError error;
    const CondnetStatus status = cli_join_ranks(&error);
    if (status != CONDNET_OK) {
      return cli_exit_status(status, &error);
    }
  }
  return command->run(count, words);
}

static int dispatch(int count, char **words) {
  if (count == 0) {
    return cli_usage_error("no command given; 'condnet --help' lists them");
  }
  if (strcmp(words[0], "help") == 0 && count > 1) {
    char flag[] = "--help";
    return run_command(words[1], 1, (char *[]){flag, NULL});
  }
  if (strcmp(words[0], "help") == 0 || cli_wants_help(1, words)) {
    print_help();
    return EXIT_OK;
  }
  if (strcmp(words[0], "--version") == 0) {
    printf("condnet %s\nback ends: %s\n", condnet_version(), condnet_backends());
    return EXIT_OK;
  }
  return run_command(words[0], count - 1, words + 1);
}

/* A report that did not reach its file is a failed run. */
static int flush_output(int exit_status) {
  errno = 0;
  if ((fflush(stdout) == 0 && !ferror(stdout)) || exit_status != EXIT_OK) {
    return exit_status;
  }
  CondnetError error;
  return cli_exit_status(cn_fail(&error, CONDNET_ERROR_IO, "cannot write standard output: %s",
                                 errno ? strerror(errno) : "a write failed"),
                         &error);
}

int main(int argc, char **argv) {
  /* Past a file-size limit a write then fails with a message, and does not end the process. */
  signal(SIGXFSZ, SIG_IGN);
  /* One write a line: Open MPI 5 puts an unfinished line of one stream into the other. */
  static char long_lines[1 << 16];
  if (isatty(STDOUT_FILENO)) {
    setvbuf(stdout, long_lines, _IOLBF, sizeof long_lines);
  }
  setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
  const int exit_status = flush_output(dispatch(argc - 1, argv + 1));
  cli_leave_ranks();
  return exit_status;
}
