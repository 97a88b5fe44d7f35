/* The paper's figures. `extension` is png, svg or pdf. */
#ifndef CN_CLI_STUDY_FIGURES_H
#define CN_CLI_STUDY_FIGURES_H

#include "cli/study/sample.h"

/* RULE_trace, RULE_deviator, RULE_angle, RULE_trace_error and RULE_determinant_error. */
CondnetStatus figures_draw_data(const Folder *folder, const Sample samples[ALGORITHMS], Rule rule,
                                const char *extension, CondnetError *error);

/* example_dense, example_aggregate and histogram, for the algorithms that the plan has. */
CondnetStatus figures_draw_examples(const Folder *folder, const char *extension,
                                    CondnetError *error);

/* Before the study runs: these fail if a figure's name belongs to a file of another kind. */
CondnetStatus figures_check_data(const Folder *folder, Rule rule, const char *extension,
                                 CondnetError *error);
CondnetStatus figures_check_examples(const Folder *folder, const char *extension,
                                     CondnetError *error);

#endif
