/* What the command says on standard error. Only rank 0 speaks, so all ranks may call these. */
#ifndef CN_CLI_MESSAGES_H
#define CN_CLI_MESSAGES_H

#include "base/error.h"
#include "output/files/draft.h"

/* Prints the message unless `status` is CONDNET_OK, and returns the exit status for it. */
int cli_exit_status(CondnetStatus status, const CondnetError *error);
/* Prints the message and returns EXIT_USAGE. */
int cli_usage_error(const char *format, ...) CN_PRINTF(1, 2);
void cli_warn(const char *format, ...) CN_PRINTF(1, 2);
/* Says nothing for NULL or an empty text. */
void cli_note(const char *text);
/* As cn_draft_close, and says what was set aside. */
CondnetStatus cli_close_draft(Draft *draft, CondnetStatus status, CondnetError *error);

#endif
