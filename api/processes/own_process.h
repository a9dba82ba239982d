/* Settings for a process that is all ours: the program's, or the library's worker's. */
#ifndef FSI_API_PROCESSES_OWN_PROCESS_H
#define FSI_API_PROCESSES_OWN_PROCESS_H

#include "shared/context.h"

/* Call it first. `allocate` serves Jansson and must not return NULL, since Jansson's callers are
 * many and a figure that it dropped would go unnoticed. Returns the flag that SIGINT and SIGTERM
 * set. */
const volatile sig_atomic_t *fsi_set_up_process(void *(*allocate)(size_t size));

#endif
