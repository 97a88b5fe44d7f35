/* What the words of condnet analyze ask for, and those of condnet electrode. */
#ifndef CN_CLI_ANALYZE_H
#define CN_CLI_ANALYZE_H

#include <stdbool.h>

#include "cli/arguments.h"

typedef struct AnalyzeRequest {
  CondnetOptions *options;
  CondnetElectrode *electrode; /* NULL for analyze. It holds the options */
  const char *output;          /* of an electrode; NULL: none */
  CondnetReader *reader;       /* has its keywords, and is not yet open */
  const char **files;
  int file_count;
  bool json;
  int threads;
} AnalyzeRequest;

/* The objects that the keywords set. */
enum { OF_REQUEST, OF_OPTIONS, OF_READER, OF_ELECTRODE, OF_NOTHING };
extern const Syntax analyze_syntax, electrode_syntax;

/* Free the request after a failure too. */
CondnetStatus analyze_request_parse(AnalyzeRequest *request, int count, char **words,
                                    CondnetError *error);
CondnetStatus electrode_request_parse(AnalyzeRequest *request, int count, char **words,
                                      CondnetError *error);
void analyze_request_free(AnalyzeRequest *request);

#endif
