/* The other files of fsirom. They are found from the place of the running code, which is the
 * program, the library or its worker, so an installation can be moved. */
#ifndef FSI_API_CASES_INSTALLATION_H
#define FSI_API_CASES_INSTALLATION_H

#include "shared/context.h"

/* The folder of the shipped cases; "cases" if there is none. */
fsi_status fsi_shipped_cases(fsi_ctx *ctx, const char **folder);
/* The program in which the library does its jobs. */
fsi_status fsi_find_worker(fsi_ctx *ctx, const char **path);

#endif
