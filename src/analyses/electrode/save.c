/* An electrode's values as a file. */
#include "analyses/electrode/handle.h"
#include "output/files/files.h"

static const FileKind VALUES = {"the JSON of an electrode's values", "{", "\"Thickness [m]\"",
                                .lacks = "\"Parameterisation\""};
static const FileKind CELL = {"a BPX file", .holds = "\"Parameterisation\""};

static CondnetStatus save(CondnetElectrode *electrode, const char *path, CondnetError *notice,
                          CondnetError *error) {
  /* A whole cell may take the place of six values, but not the reverse. */
  const bool is_over_cell =
      electrode->settings.into[0] && cn_kind_check(&VALUES, path, NULL) != CONDNET_OK;
  const FileKind *kind = is_over_cell ? &CELL : &VALUES;
  if (!notice) {
    return cn_draft_check(path, kind, error);
  }
  const char *text = NULL;
  CN_TRY(condnet_electrode_json(electrode, &text, error));
  Draft draft;
  CN_TRY(cn_draft_open(&draft, path, kind, error));
  const bool held = cn_size_signal_hold();
  fputs(text, draft.file);
  const CondnetStatus status = cn_draft_close(&draft, CONDNET_OK, error);
  cn_size_signal_release(held);
  cn_fail(notice, CONDNET_OK, "%s", draft.notice.text);
  return status;
}

CondnetStatus condnet_electrode_save(CondnetElectrode *electrode, const char *path,
                                     CondnetError *notice, CondnetError *error) {
  if (!electrode || !path) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "condnet_electrode_save: an argument is NULL");
  }
  if (notice) {
    notice->message[0] = '\0';
  }
  const Ranks *ranks = &electrode->ranks;
  CondnetError own = {""};
  const CondnetStatus status = cn_ranks_agree(
      ranks, ranks->rank == 0 ? save(electrode, path, notice, &own) : CONDNET_OK, &own);
  return status == CONDNET_OK ? status : cn_fail(error, status, "%s", own.message);
}
