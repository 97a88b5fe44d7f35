/* Runs paraview_states/view.py in pvbatch, without a shell. */
#ifndef CN_CLI_PARAVIEW_H
#define CN_CLI_PARAVIEW_H

#include "condnet.h"

/* Gives the script CONDNET_VIEW_`name`. */
CondnetStatus cli_paraview_request(const char *name, const char *value, CondnetError *error);

/* Saves a picture (.png) or a state (.pvsm), without a display. An earlier one is set aside once
 * this one is whole. */
CondnetStatus cli_paraview_save(const char *script, const char *path, CondnetError *error);
/* Opens ParaView's window, and waits until it is closed. */
CondnetStatus cli_paraview_open(const char *script, CondnetError *error);

#endif
