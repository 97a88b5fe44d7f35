#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "cli/plot/internal.h"

extern char **environ;

/* Returns 0 or an errno value. The user's start-up files are not read. */
static int start(pid_t *process, int input, const int output[2], int messages) {
  char name[] = "gnuplot";
  char no_startup_files[] = "--default-settings";
  char *arguments[] = {name, no_startup_files, NULL};
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure) {
    return failure;
  }
  if (posix_spawn_file_actions_addclose(&actions, output[0]) ||
      posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO) ||
      posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO) ||
      posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO)) {
    failure = ENOMEM;
  } else {
    failure = posix_spawnp(process, name, &actions, NULL, arguments, environ);
  }
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

/* gnuplot ignores its own failed writes, so the picture passes through us. */
static void copy(int from, FILE *to) {
  char block[16384];
  ssize_t size = 0;
  while ((size = read(from, block, sizeof block)) > 0 || (size < 0 && errno == EINTR)) {
    if (to && size > 0) {
      (void)fwrite(block, 1, (size_t)size, to);
    }
  }
}

static CondnetStatus finish(pid_t process, FILE *messages, CondnetError *error) {
  int outcome = -1;
  while (waitpid(process, &outcome, 0) < 0 && errno == EINTR) {
  }
  if (WIFEXITED(outcome) && WEXITSTATUS(outcome) == 0) {
    return CONDNET_OK;
  }
  char line[512];
  char last[sizeof line] = "no message";
  rewind(messages);
  while (fgets(line, sizeof line, messages)) {
    line[strcspn(line, "\n")] = '\0';
    const char *text = line + strspn(line, " \t");
    if (*text) {
      memcpy(last, text, strlen(text) + 1);
    }
  }
  return cn_fail(error, CONDNET_ERROR_IO, "gnuplot failed: %s", last);
}

CondnetStatus gnuplot_run(FILE *script, FILE *picture, CondnetError *error) {
  if (fflush(script) || ferror(script) || lseek(fileno(script), 0, SEEK_SET)) {
    return cn_fail(error, CONDNET_ERROR_IO, "cannot write the plot script to a temporary file: %s",
                   strerror(errno));
  }
  int output[2];
  FILE *messages = tmpfile();
  CondnetStatus status = CONDNET_OK;
  if (!messages || pipe(output)) {
    status = cn_fail(error, CONDNET_ERROR_IO, "cannot start gnuplot: %s", strerror(errno));
  } else {
    pid_t process = 0;
    const int failure = start(&process, fileno(script), output, fileno(messages));
    close(output[1]);
    if (failure) {
      status = cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                       "figures need gnuplot, which cannot be run (%s); on Debian or Ubuntu "
                       "install the package gnuplot-nox",
                       strerror(failure));
    } else {
      copy(output[0], picture);
      status = finish(process, messages, error);
    }
    close(output[0]);
  }
  if (messages) {
    (void)fclose(messages);
  }
  return status;
}
