/* Versions, and the record of how a file was made. */
#ifndef FSI_VERSION_H
#define FSI_VERSION_H

#include "shared/context.h"

#define FSI_VERSION "0.1.0"
/* Of trajectories, checkpoints and fields, and of models. A reader takes every version up to its
 * own. */
enum { FSI_FORMAT_VERSION = 1, FSI_MODEL_FORMAT_VERSION = 2 };

typedef struct {
    const char *program_version; /* set by readers; writers use FSI_VERSION */
    const char *options;         /* lines of "section.key = value"; may be NULL */
    long seed;
} fsi_provenance;

static inline fsi_status fsi_check_format(fsi_ctx *ctx, const char *path, double version,
                                          int newest)
{
    if (version > newest)
        return FSI_REFUSE(ctx,
                          "%s: has format version %g, newer than this program's %d; upgrade fsirom",
                          path, version, newest);
    return FSI_OK;
}

#endif
