/* What an evaluator keeps between the steps of a host. */
#ifndef CN_EVALUATOR_STEP_H
#define CN_EVALUATOR_STEP_H

#include <stdbool.h>

#include "condnet.h"

/* Between two times that a host asks there can be three failures, a notice, a sample and a sum. */
enum { CN_MOST_MESSAGES = 6, CN_PLACE_TEXT = 512, CN_MESSAGE_TEXT = 2048 };

typedef struct HostMessage {
  CondnetMessage kind;
  char text[CN_MESSAGE_TEXT];
} HostMessage;

/* Starts as zeros. */
typedef struct Steps {
  CondnetOutcome outcome;
  bool has_started;          /* a frame with particles has been evaluated */
  unsigned kinds_of_failure; /* a bit for each CondnetStatus that `on_error warn` has let pass */
  int64_t failures, failures_told;
  CondnetError last_failure;
  char sample[256];          /* as last told */
  char place[CN_PLACE_TEXT]; /* starts each waiting warning */
  int count, told;
  HostMessage waiting[CN_MOST_MESSAGES];
  char text[CN_MESSAGE_TEXT];
} Steps;

/* Makes the number of failures wait as a message, if it has grown enough. */
void cn_steps_end_series(Steps *steps, bool is_last);

#endif
