/* condnet electrode: from the last frame of a packing to the values of a cell model. */
#include <stdlib.h>
#include <string.h>

#include "analyses/electrode/handle.h"
#include "cli/cli.h"
#include "cli/commands.h"
#include "readers/reader.h"

static bool prints_output(const AnalyzeRequest *request) {
  return request->output && strcmp(request->output, "-") == 0;
}

static CondnetStatus check_request(const AnalyzeRequest *request, CondnetError *error) {
  const char *into = request->electrode->settings.into;
  const char *fault =
      into[0] && !request->output               ? "--into writes a copy: name it with -o FILE.json"
      : request->json && prints_output(request) ? "--json and -o - both need standard output"
                                                : NULL;
  return fault ? cn_fail(error, CONDNET_ERROR_USAGE, "%s", fault) : CONDNET_OK;
}

static CondnetStatus spare_inputs(const AnalyzeRequest *request, CondnetError *error) {
  const char *output = prints_output(request) ? NULL : request->output;
  CN_TRY(cli_spare_inputs(request->reader, output, error));
  return cli_spare_input(request->electrode->settings.into, output, error);
}

static CondnetStatus write_output(const AnalyzeRequest *request, CondnetError *error) {
  if (prints_output(request)) {
    const char *text = NULL;
    CN_TRY(condnet_electrode_json(request->electrode, &text, error));
    fputs(cli_rank() == 0 ? text : "", stdout);
    return CONDNET_OK;
  }
  CondnetError notice = {""};
  const CondnetStatus status =
      condnet_electrode_save(request->electrode, request->output, &notice, error);
  cli_note(notice.message);
  return status;
}

static CondnetStatus run(const AnalyzeRequest *request, LastFrame *last, CondnetError *error) {
  CN_TRY(check_request(request, error));
  CN_TRY(condnet_reader_set_comm(request->reader, cli_comm(), error));
  CN_TRY(condnet_electrode_set_comm(request->electrode, cli_comm(), error));
  CN_TRY(condnet_reader_open(request->reader, request->file_count, request->files, error));
  CN_TRY(cn_ranks_agree(&request->electrode->ranks, spare_inputs(request, error), error));
  if (request->output && !prints_output(request)) {
    CN_TRY(condnet_electrode_save(request->electrode, request->output, NULL, error));
  }
  CN_TRY(cli_read_last_frame(request->reader, last, error));
  condnet_electrode_set_threads(request->electrode, request->threads);
  const CondnetElectrodeReport *report = NULL;
  CondnetError cause;
  const CondnetStatus status =
      condnet_electrode_run(request->electrode, &last->frame, &report, &cause);
  if (status != CONDNET_OK) {
    const char *into = request->electrode->settings.into;
    const bool is_of_cell = into[0] && strstr(cause.message, into);
    return cn_fail(error, status, "%s%s", is_of_cell ? "" : last->place.message, cause.message);
  }
  for (int k = 0; k < report->warning_count; k++) {
    cli_warn("%s", report->warning_text[k]);
  }
  if (cli_rank() == 0 && !prints_output(request)) {
    (request->json ? cli_electrode_json : cli_electrode_text)(stdout, report);
  }
  return request->output ? write_output(request, error) : CONDNET_OK;
}

int cli_electrode(int count, char **words) {
  if (cli_wants_help(count, words)) {
    return cli_help(&electrode_syntax);
  }
  AnalyzeRequest request;
  LastFrame last = {0};
  CondnetError error;
  CondnetStatus status = electrode_request_parse(&request, count, words, &error);
  status = status == CONDNET_OK ? run(&request, &last, &error) : status;
  free(last.storage);
  analyze_request_free(&request);
  return cli_exit_status(status, &error);
}
