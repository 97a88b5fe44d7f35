// The two ways to add the styles to a LAMMPS: through its plugin loader, or directly.
#include <atomic>
#include <cstdio>

#include "compute_condnet.h"
#include "condnet_lammps.h"
#include "fix_condnet.h"
#include "fix_condnet_heat.h"
extern "C" {
#include "host_check.h"
}

using namespace LAMMPS_NS;

namespace {

Fix *make_fix(LAMMPS *lmp, int count, char **words) { return new FixCondnet(lmp, count, words); }

Fix *make_heat(LAMMPS *lmp, int count, char **words) {
  return new FixCondnetHeat(lmp, count, words);
}

Compute *make_compute(LAMMPS *lmp, int count, char **words) {
  return new ComputeCondnet(lmp, count, words);
}

// LAMMPS after 4 Jul 2026 has one registry for the process, which survives `clear`.
template <class Registries = Modify>
auto add_styles(LAMMPS *, int) -> decltype(Registries::fix_styles(), void()) {
  Registries::fix_styles().set_plugin("condnet", make_fix);
  Registries::fix_styles().set_plugin("condnet/heat", make_heat);
  Registries::compute_styles().set_plugin("condnet", make_compute);
}

// Before, `clear` empties the tables of styles but keeps the table of commands. The styles need a
// box, so each of the three commands that make one puts them back first.
constexpr const char *BOX_COMMANDS[] = {"create_box", "read_data", "read_restart"};

template <class Host>
void fill_tables(Host *lmp) {
  (*lmp->modify->fix_map)["condnet"] = make_fix;
  (*lmp->modify->fix_map)["condnet/heat"] = make_heat;
  (*lmp->modify->compute_map)["condnet"] = make_compute;
}

template <class Host, int Which>
struct BoxCommand {
  static inline std::atomic<Command *(*)(LAMMPS *)> original;  // the same in every instance

  static Command *make(Host *lmp) {
    fill_tables(lmp);
    return original.load()(lmp);
  }

  static void wrap(Host *lmp) {
    auto &entry = lmp->input->command_map->at(BOX_COMMANDS[Which]);
    if (entry != make) {
      original = entry;
      entry = make;
    }
  }
};

template <class Host>
void add_styles(Host *lmp, long) {
  fill_tables(lmp);
  BoxCommand<Host, 0>::wrap(lmp);
  BoxCommand<Host, 1>::wrap(lmp);
  BoxCommand<Host, 2>::wrap(lmp);
}

// LAMMPS's lammpsplugin_t, whose header it does not install.
struct PluginRecord {
  const char *version, *style, *name, *info, *author;
  void *factory;
  void *handle;
};

}  // namespace

CondnetStatus condnet_lammps_register(void *lammps, CondnetError *error) {
  const auto fail = [error](CondnetStatus status, const char *text) {
    if (error) {
      std::snprintf(error->message, sizeof error->message, "%s", text);
    }
    return status;
  };
  if (!lammps) {
    return fail(CONDNET_ERROR_USAGE, "the LAMMPS handle is NULL");
  }
  if (!cn_host_fits(lammps, error)) {
    return CONDNET_ERROR_UNSUPPORTED;
  }
  try {
    add_styles(static_cast<LAMMPS *>(lammps), 0);
  } catch (const std::exception &exception) {
    return fail(CONDNET_ERROR_MEMORY, exception.what());
  }
  return CONDNET_OK;
}

// Called by condnetplugin.so, which has checked the host.
extern "C" CONDNET_API void condnet_lammps_plugin_init(void *lammps, void *handle,
                                                       void *register_style) {
  const auto add = [=](const char *style, const char *name, const char *info, void *factory) {
    const char *version = static_cast<LAMMPS *>(lammps)->version;
    PluginRecord record = {version, style, name, info, "the condnet project", factory, handle};
    reinterpret_cast<void (*)(PluginRecord *, void *)>(register_style)(&record, lammps);
  };
  add("fix", "condnet/heat", "fix condnet/heat " CONDNET_VERSION,
      reinterpret_cast<void *>(make_heat));
  add("fix", "condnet", "fix condnet " CONDNET_VERSION, reinterpret_cast<void *>(make_fix));
  add("compute", "condnet", "compute condnet " CONDNET_VERSION,
      reinterpret_cast<void *>(make_compute));
}
