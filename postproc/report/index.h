/* The front page of `fsirom paper`. */
#ifndef FSI_INDEX_H
#define FSI_INDEX_H

#include "postproc/report/page.h"

/* From an array of its cases' metrics. */
fsi_status fsi_index_write(fsi_ctx *ctx, const char *path, const json_t *cases);

#endif
