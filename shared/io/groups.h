/* Dividing a file's arrays among its series, by the structs, cells or groups that hold them. */
#ifndef FSI_GROUPS_H
#define FSI_GROUPS_H

#include "shared/io/series_view.h"

fsi_status fsi_find_series(fsi_ctx *ctx, const fsi_contents *contents, const fsi_options *options,
                           fsi_series_view **views, long *count);

#endif
