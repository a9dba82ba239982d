/* HDF5 files of named arrays and attributes: models, checkpoints and fields. */
#ifndef FSI_STORE_H
#define FSI_STORE_H

#include "shared/numerics/matrix.h"
#include "shared/version.h"

typedef struct fsi_store fsi_store;

/* Writing. Failures are remembered and reported by fsi_store_commit. `kind` is such as "model".
 * Names of arrays may have slashes, which make groups. No view is transposed. */
fsi_status fsi_store_create(fsi_ctx *ctx, const char *path, const char *kind, fsi_provenance made,
                            fsi_store **out);
void fsi_store_put_array(fsi_store *store, const char *name, int rank, const long *shape,
                         fsi_mat values);
void fsi_store_put_vector(fsi_store *store, const char *name, long count, const double *data);
void fsi_store_put_matrix(fsi_store *store, const char *name, fsi_mat m);
void fsi_store_put_number(fsi_store *store, const char *name, double value);
void fsi_store_put_text(fsi_store *store, const char *name, const char *text);
fsi_status fsi_store_commit(fsi_ctx *ctx, fsi_store *store);

/* Reading. A file of another kind or of a newer format is refused. */
fsi_status fsi_store_open(fsi_ctx *ctx, const char *path, const char *kind, fsi_store **out);
/* "" unless `path` is one of these files. */
fsi_status fsi_store_kind(fsi_ctx *ctx, const char *path, const char **kind);
bool fsi_store_has(const fsi_store *store, const char *name);
/* A vector is one row, and a third dimension runs along the rows. A size of −1 accepts any. */
fsi_status fsi_store_matrix(fsi_ctx *ctx, const fsi_store *store, const char *name, long rows,
                            long cols, fsi_mat *out);
/* An array of exactly this shape, into the caller's memory. */
fsi_status fsi_store_fill(fsi_ctx *ctx, const fsi_store *store, const char *name, fsi_mat out);
double fsi_store_number(const fsi_store *store, const char *name, double fallback);
/* "" where there is no such text. */
fsi_status fsi_store_text(fsi_ctx *ctx, const fsi_store *store, const char *name,
                          const char **text);
fsi_status fsi_store_provenance(fsi_ctx *ctx, const fsi_store *store, fsi_provenance *made);
/* Refuse the file, for a dataset that makes no sense. */
fsi_status fsi_store_damaged(fsi_ctx *ctx, const fsi_store *store, const char *name);
/* Close before the context is released. */
void fsi_store_close(fsi_store *store);

#endif
