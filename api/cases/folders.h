/* Where cases come from, and where their results go. */
#ifndef FSI_API_CASES_FOLDERS_H
#define FSI_API_CASES_FOLDERS_H

#include "ib2d/setup/folder.h"

/* `name` is a folder, or else the name of a shipped case. */
fsi_status fsi_open_case(fsi_ctx *ctx, const char *name, const fsi_options *given, fsi_case **out);
/* --out, or out/NAME`suffix`; beside the case if that would be inside it. */
fsi_status fsi_output_folder(fsi_ctx *ctx, const fsi_case *c, const char *suffix,
                             const char **folder);

#endif
