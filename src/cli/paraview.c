#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "cli/cli.h"

extern char **environ;

/* How view.py starts a message that is meant for the user. */
static const char MARK[] = "condnet view: ";

/* What view.py can save, and what stands near the end of a whole file of that kind. */
typedef struct Product {
  const char *extension, *tail;
  FileKind kind;
} Product;

static const Product PRODUCTS[] = {
    {".png", "IEND", {"a PNG picture", .start = "\x89PNG"}},
    {".pvsm", "</ServerManagerState>", {"a ParaView state", "<", .holds = "<ServerManagerState"}}};

static const Product *find_product(const char *path) {
  const char *extension = strrchr(path, '.');
  for (size_t i = 0; extension && i < sizeof PRODUCTS / sizeof *PRODUCTS; i++) {
    if (strcasecmp(extension, PRODUCTS[i].extension) == 0) {
      return &PRODUCTS[i];
    }
  }
  return NULL;
}

CondnetStatus cli_paraview_request(const char *name, const char *value, CondnetError *error) {
  char variable[64];
  snprintf(variable, sizeof variable, "CONDNET_VIEW_%s", name);
  return setenv(variable, value, 1) == 0 ? CONDNET_OK
                                         : cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory");
}

static bool is_installed(const char *program) {
  for (const char *folder = getenv("PATH"); folder && *folder;) {
    const int length = (int)strcspn(folder, ":");
    char path[CN_OUTPUT_PATH];
    snprintf(path, sizeof path, "%.*s/%s", length, folder, program);
    if (access(path, X_OK) == 0) {
      return true;
    }
    folder += length + (folder[length] == ':');
  }
  return false;
}

static CondnetStatus need(const char *program, CondnetError *error) {
  return is_installed(program)
             ? CONDNET_OK
             : cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                       "%s is not on the PATH; install ParaView with Python (on Debian or Ubuntu "
                       "the packages paraview, python3-paraview, python3-numpy, xvfb and xauth)",
                       program);
}

static bool has_display(void) {
  const char *x11 = getenv("DISPLAY"), *wayland = getenv("WAYLAND_DISPLAY");
  return (x11 && *x11) || (wayland && *wayland);
}

/* True if the command ran and succeeded. All that it prints goes to `log`, unless NULL. */
static bool run(const char *const *command, FILE *log) {
  posix_spawn_file_actions_t actions;
  if (posix_spawn_file_actions_init(&actions) != 0) {
    return false;
  }
  pid_t process = 0;
  const bool started =
      (!log || (!posix_spawn_file_actions_adddup2(&actions, fileno(log), STDOUT_FILENO) &&
                !posix_spawn_file_actions_adddup2(&actions, fileno(log), STDERR_FILENO))) &&
      !posix_spawnp(&process, command[0], &actions, NULL, (char *const *)command, environ);
  posix_spawn_file_actions_destroy(&actions);
  int outcome = -1;
  while (started && waitpid(process, &outcome, 0) < 0 && errno == EINTR) {
  }
  return started && outcome == 0;
}

/* Fails with the script's own message, or else passes on what ParaView said. */
static CondnetStatus explain(FILE *log, bool had_screen, CondnetError *error) {
  char line[sizeof error->message];
  rewind(log);
  while (fgets(line, sizeof line, log)) {
    if (strncmp(line, MARK, strlen(MARK)) == 0) {
      line[strcspn(line, "\n")] = '\0';
      return cn_fail(error, CONDNET_ERROR_DATA, "%s", line + strlen(MARK));
    }
  }
  rewind(log);
  while (fgets(line, sizeof line, log)) {
    fputs(line, stderr);
  }
  return cn_fail(error, CONDNET_ERROR_IO, "ParaView failed%s",
                 had_screen ? "" : "; without a display it needs the packages xvfb and xauth");
}

static bool is_whole(const char *path, const Product *product) {
  char tail[64];
  FILE *file = fopen(path, "rb");
  if (!file) {
    return false;
  }
  const bool has_tail =
      fseek(file, -(long)sizeof tail, SEEK_END) == 0 && fread(tail, sizeof tail, 1, file) == 1;
  fclose(file);
  const size_t length = strlen(product->tail);
  for (size_t at = 0; has_tail && at + length <= sizeof tail; at++) {
    if (memcmp(tail + at, product->tail, length) == 0) {
      return true;
    }
  }
  return false;
}

static CondnetStatus draw(const char *script, const char *draft, CondnetError *error) {
  CN_TRY(cli_paraview_request("OUTPUT", draft, error));
  FILE *log = tmpfile();
  if (!log) {
    return cn_fail_file(error, "make a temporary file for", "pvbatch");
  }
  /* A screen of its own is preferred to the user's, which may be gone or have no OpenGL. */
  const bool own_screen = is_installed("xvfb-run");
  /* ParaView connects twice, and a server that resets in between refuses the second time. */
  const char *const command[] = {
      "xvfb-run", "-a",       "--server-args=-screen 0 1280x1024x24 -noreset",
      "pvbatch",  "--no-mpi", "--disable-registry",
      script,     NULL};
  const bool drawn =
      run(command + (own_screen ? 0 : 3), log) && is_whole(draft, find_product(draft));
  const CondnetStatus status =
      drawn ? CONDNET_OK : explain(log, own_screen || has_display(), error);
  fclose(log);
  return status;
}

/* A folder of our own, and what ParaView has saved in it. */
typedef struct Scratch {
  char folder[CN_PATH_TEXT], file[CN_OUTPUT_PATH];
} Scratch;

/* Remove the scratch after a failure too. */
static CondnetStatus draw_in_scratch(const char *script, const char *extension, Scratch *scratch,
                                     CondnetError *error) {
  const char *temporary = getenv("TMPDIR");
  scratch->file[0] = '\0';
  snprintf(scratch->folder, sizeof scratch->folder, "%s/condnet-XXXXXX",
           temporary && *temporary ? temporary : P_tmpdir);
  if (!mkdtemp(scratch->folder)) {
    return cn_fail_file(error, "create", scratch->folder);
  }
  snprintf(scratch->file, sizeof scratch->file, "%s/view%s", scratch->folder, extension);
  return draw(script, scratch->file, error);
}

static void remove_scratch(const Scratch *scratch) {
  if (scratch->file[0]) {
    unlink(scratch->file);
    rmdir(scratch->folder);
  }
}

static bool copy_file(const char *path, FILE *to) {
  const int from = open(path, O_RDONLY | O_CLOEXEC);
  const bool copied = from >= 0 && cn_file_copy(from, 0, lseek(from, 0, SEEK_END), fileno(to));
  return from >= 0 && close(from) == 0 && copied;
}

CondnetStatus cli_paraview_save(const char *script, const char *path, CondnetError *error) {
  const Product *product = find_product(path);
  if (!product) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "-o '%s': the name must end in .png or .pvsm", path);
  }
  CN_TRY(need("pvbatch", error));
  Draft draft;
  CN_TRY(cn_draft_open(&draft, path, &product->kind, error));
  Scratch scratch;
  CondnetStatus status = draw_in_scratch(script, product->extension, &scratch, error);
  if (status == CONDNET_OK && !copy_file(scratch.file, draft.file)) {
    status = cn_fail_file(error, "write", path);
  }
  remove_scratch(&scratch);
  return cli_close_draft(&draft, status, error);
}

/* The window gets a finished state: a script run there would race with its start-up dialogs. */
CondnetStatus cli_paraview_open(const char *script, CondnetError *error) {
  CN_TRY(need("paraview", error));
  if (!has_display()) {
    return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                   "there is no display for ParaView's window; -o FILE.png draws without one");
  }
  CN_TRY(need("pvbatch", error));
  Scratch scratch;
  CondnetStatus status = draw_in_scratch(script, ".pvsm", &scratch, error);
  if (status == CONDNET_OK &&
      !run((const char *[]){"paraview", "--state", scratch.file, NULL}, NULL)) {
    status = cn_fail(error, CONDNET_ERROR_IO, "ParaView ended with an error");
  }
  remove_scratch(&scratch);
  return status;
}
