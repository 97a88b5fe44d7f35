/* condnetplugin.so: checks the host, and only then opens the library with the styles. Linked
 * directly, that library would fail in the wrong host before it could say why, or would bring a
 * second MPI into the process. */
#include <dlfcn.h>
#include <library.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host_check.h"

#define STYLES "libcondnet_lammps.so"

typedef void PluginInit(void *lammps, void *handle, void *register_style);
CONDNET_API PluginInit lammpsplugin_init;

/* LAMMPS takes a plugin that fails to load as a warning, and stops at the first use of a style. */
static void refuse(void *lammps, const char *reason) {
  if (lammps_extract_setting(lammps, "world_rank") != 0) {
    return;
  }
  char text[sizeof(CondnetError) + 64];
  snprintf(text, sizeof text, "condnetplugin.so is not loaded: %s", reason);
  void (*report)(void *, int, const char *) = dlsym(RTLD_DEFAULT, "lammps_error"); /* since 2022 */
  if (report) {
    report(lammps, 0, text); /* 0 is LMP_ERROR_WARNING */
  } else {
    fprintf(stderr, "WARNING: %s\n", text);
  }
}

/* Beside this file (as built), above it (as installed), or on its run path (if it was copied). */
static void *open_styles(void) {
  static const char *const places[] = {"/", "/../"};
  Dl_info self;
  char folder[PATH_MAX];
  if (dladdr(places, &self) && realpath(self.dli_fname, folder)) {
    *strrchr(folder, '/') = '\0';
    for (int i = 0; i < 2; i++) {
      char path[PATH_MAX + 64];
      snprintf(path, sizeof path, "%s%s" STYLES, folder, places[i]);
      if (access(path, F_OK) == 0) {
        return dlopen(path, RTLD_NOW);
      }
    }
  }
  return dlopen(STYLES, RTLD_NOW);
}

void lammpsplugin_init(void *lammps, void *handle, void *register_style) {
  CondnetError error;
  if (!cn_host_fits(lammps, &error)) {
    refuse(lammps, error.message);
    return;
  }
  void *styles = open_styles(); /* never closed: another instance may still use it */
  PluginInit *init = styles ? dlsym(styles, "condnet_lammps_plugin_init") : NULL;
  if (init) {
    init(lammps, handle, register_style);
  } else {
    refuse(lammps, dlerror());
  }
}
