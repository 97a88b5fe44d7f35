#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "readers/formats/internal.h"
#include "readers/vtk_reader/reply.h"

extern char **environ;

/* From the folder of the program or library that holds this code: beside it, in a build folder,
 * and where it is installed. */
static const char *const PLACES[] = {"", "../bin/", CONDNET_LIB_TO_BIN "/"};

/* With a closing '/'. dladdr would give the name as it was typed, which may be relative. */
static bool find_own_folder(char folder[PATH_MAX]) {
  FILE *maps = fopen("/proc/self/maps", "re");
  if (!maps) {
    return false;
  }
  const uintptr_t here = (uintptr_t)&find_own_folder;
  char line[PATH_MAX + 128];
  bool found = false;
  while (!found && fgets(line, sizeof line, maps)) { /* START-END MODE OFFSET DEVICE INODE PATH */
    char *rest = NULL;
    const uintptr_t start = strtoumax(line, &rest, 16);
    const char *path = strchr(line, '/');
    found = path && *rest == '-' && start <= here && here < strtoumax(rest + 1, NULL, 16);
    if (found) {
      snprintf(folder, PATH_MAX, "%.*s", (int)(strrchr(path, '/') + 1 - path), path);
    }
  }
  fclose(maps);
  return found;
}

/* Its path, or else its bare name, for the PATH. */
static void find_program(char *program, size_t room) {
  char folder[PATH_MAX];
  const size_t places = find_own_folder(folder) ? sizeof PLACES / sizeof *PLACES : 0;
  for (size_t i = 0; i < places; i++) {
    snprintf(program, room, "%s%s%s", folder, PLACES[i], CN_VTK_READER);
    if (access(program, X_OK) == 0) {
      return;
    }
  }
  snprintf(program, room, "%s", CN_VTK_READER);
}

/* Returns 0 or an errno value. */
static int spawn(pid_t *id, const char *what, const char *type, const char *path, int data,
                 int messages) {
  char program[2 * PATH_MAX];
  find_program(program, sizeof program);
  const char *const command[] = {program, CN_VTK_PROTOCOL, what, type, path, NULL};
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure) {
    return failure;
  }
  /* `data` moves first: it may have the number of a standard stream that the host has closed. */
  failure = posix_spawn_file_actions_adddup2(&actions, data, STDIN_FILENO) ||
                    posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO) ||
                    posix_spawn_file_actions_adddup2(&actions, STDIN_FILENO, STDOUT_FILENO)
                ? ENOMEM
                : posix_spawnp(id, program, &actions, NULL, (char *const *)command, environ);
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

static CondnetStatus refuse(int cause, CondnetError *error) {
  if (cause == ENOENT) {
    return cn_fail(error, CONDNET_ERROR_UNSUPPORTED,
                   "that takes the program " CN_VTK_READER
                   ", which is built where there is VTK: install it (Debian: libvtk9-dev, or "
                   "paraview-dev beside ParaView 5) and build again");
  }
  char text[128] = "";
  return cn_fail(error, cause == ENOMEM ? CONDNET_ERROR_MEMORY : CONDNET_ERROR_IO,
                 "cannot start " CN_VTK_READER ": %s",
                 strerror_r(cause, text, sizeof text) == 0 ? text : "the system gave no cause");
}

/* Sockets, since a write to a pipe without a reader would signal the host. The messages are read
 * last, so writing them must not block. */
CondnetStatus cn_vtk_process_start(VtkProcess *process, const char *what, const char *type,
                                   const char *path, CondnetError *error) {
  int data[2], messages[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, data) != 0) {
    return refuse(errno, error);
  }
  int failure = 0;
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, messages) != 0) {
    failure = errno;
  } else {
    *process = (VtkProcess){.data = data[0], .messages = messages[0]};
    failure = spawn(&process->id, what, type, path, data[1], messages[1]);
    close(messages[1]);
    if (failure) {
      close(messages[0]);
    }
  }
  close(data[1]);
  if (failure) {
    close(data[0]);
  }
  return failure ? refuse(failure, error) : CONDNET_OK;
}

void cn_vtk_process_send(const VtkProcess *process, const char *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t sent = send(process->data, bytes + done, size - done, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) {
      break;
    }
    done += sent > 0 ? (size_t)sent : 0;
  }
  shutdown(process->data, SHUT_WR);
}

bool cn_vtk_process_receive(const VtkProcess *process, void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t got = read(process->data, (char *)bytes + done, size - done);
    if (got == 0 || (got < 0 && errno != EINTR)) {
      return false;
    }
    done += got > 0 ? (size_t)got : 0;
  }
  return true;
}

void cn_vtk_process_finish(const VtkProcess *process, CondnetError *error) {
  close(process->data);
  int outcome = 0;
  while (waitpid(process->id, &outcome, 0) < 0 && errno == EINTR) {
  }
  char said[320] = "";
  const bool spoke = read(process->messages, said, sizeof said - 1) > 0;
  close(process->messages);
  said[strcspn(said, "\n")] = '\0';
  const bool signalled = WIFSIGNALED(outcome);
  cn_fail(error, CONDNET_ERROR_IO, CN_VTK_READER " ended with %s %d%s%s",
          signalled ? "signal" : "status", signalled ? WTERMSIG(outcome) : WEXITSTATUS(outcome),
          spoke ? ": " : "", said);
}
