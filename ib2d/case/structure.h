/* The immersed structure of a case: its points and the fibre models that act on them. */
#ifndef FSI_STRUCTURE_H
#define FSI_STRUCTURE_H

#include "shared/energy/energy.h"
#include "shared/io/table.h"
#include "shared/options/options.h"

typedef struct fsi_sim fsi_sim;
typedef struct fsi_fibre fsi_fibre;

/* A fibre model. To add one, write a file in fibres/ and list it in fibres/models.c. */
typedef struct {
    const char *name;       /* in messages and checkpoints */
    const char *extension;  /* of its file */
    fsi_option enabled_by;  /* its switch; OPT_COUNT if the file's presence is enough */
    bool uncounted;         /* the file has no count on line 1 */
    bool count_is_honoured; /* lines past the count are not used */
    int indices;            /* leading columns that are point numbers */
    int indexed_rows;       /* if positive, only so many rows have them */
    int required;           /* columns that every line has */
    int optional;           /* further ones that it may have; 1 if absent */
    /* The table's columns as hooks see them, ending in NULL: the file's, then any state. Without
     * them the table is as wide as the file. */
    const char *const *columns;
    const fsi_law *law;     /* the energy whose stiffness limits the time step, if any */
    const char *beyond_rom; /* what a reduced model cannot represent; NULL if `law` is all of it */
    /* Each may be NULL. */
    fsi_status (*prepare)(fsi_ctx *ctx, const double *points, long n_points, fsi_fibre *fibre);
    fsi_status (*start)(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre);
    fsi_status (*force)(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre); /* stage 3, at H */
    void (*move)(fsi_sim *sim, fsi_fibre *fibre);                      /* stage 8 */
} fsi_fibre_model;

struct fsi_fibre {
    const fsi_fibre_model *model;
    fsi_mat table;  /* point numbers count from 0; checkpoints hold it whole */
    fsi_table file; /* as read, for line numbers; empty for a made shape */
    void *data;     /* the model's own, which does not change in time */
};

/* In the order in which their forces are evaluated; ends in NULL. */
extern const fsi_fibre_model *const fsi_fibre_models[];

enum { FSI_MAX_FIBRES = 24 };

typedef struct {
    long n_points, n_fibres;
    double *points; /* at t = 0, interleaved */
    fsi_fibre fibres[FSI_MAX_FIBRES];
} fsi_structure;

/* From `shape`, or from the files in `folder`. `series` picks among several starting shapes. */
fsi_status fsi_structure_load(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              long series, fsi_structure *out);
/* NULL if the structure has no such model. */
fsi_fibre *fsi_find_fibre(const fsi_structure *structure, const fsi_fibre_model *model);
/* Append a model with a zeroed table; `width` 0 takes that of its named columns. */
fsi_status fsi_add_fibre(fsi_ctx *ctx, fsi_structure *structure, const fsi_fibre_model *model,
                         long rows, long width, fsi_fibre **out);
/* The energy of its conservative models on the points that are saved, for a reduced model. Notices
 * name what is left out. */
fsi_status fsi_structure_energy(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                fsi_energy *out);

#endif
