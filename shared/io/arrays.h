/* What every format of trajectory is read into: named arrays. A column of a table is one too. */
#ifndef FSI_ARRAYS_H
#define FSI_ARRAYS_H

#include "shared/data/trajectory.h"

enum { FSI_MOST_AXES = 6 };

typedef struct {
    const char *name;
    const char *group;  /* the path of the struct, cell or group that holds it; NULL at the top */
    bool is_in_element; /* that group is one of an array of them, and so a series */
    const char *units, *calendar;
    int rank;
    long shape[FSI_MOST_AXES], stride[FSI_MOST_AXES];
    const char *axis_names[FSI_MOST_AXES]; /* NULL where the file does not say */
    const char **labels;                   /* of its components, if they are as many */
    long n_labels;
    double *data;          /* NULL if it holds no numbers */
    const char *unfit;     /* why the file itself shows that it is no state; or NULL */
    const char *fault;     /* the message for a bad value in it, if it is used; or NULL */
    const char *first_nan; /* "file:line" of a NaN written as such, or NULL */
    bool has_stamps;       /* it held dates or clock times, and now the seconds from the first */
    bool is_bookkeeping;   /* such as the coordinate of an axis; leaving it out needs no remark */
} fsi_array;

typedef struct {
    const char *path;
    fsi_array *arrays;
    long count, room;
    bool is_table;     /* its arrays are columns, in their order */
    bool lacks_names;  /* so it is judged by its values whether they are points */
    const long *lines; /* of a text file's rows, or NULL */
    bool may_restart;  /* a solver wrote it, which may have gone back in time */
    /* "points" or "values" in a file of ours, whose x alone holds the states; else NULL. */
    const char *components;
} fsi_contents;

/* Append a zeroed array. Earlier ones may move. */
fsi_status fsi_add_array(fsi_ctx *ctx, fsi_contents *contents, fsi_array **out);
/* Set the strides for its shape, and allocate its data. */
fsi_status fsi_lay_out_array(fsi_ctx *ctx, const char *path, bool by_columns, fsi_array *array);
/* The last array holds the real parts of a complex variable. Append its imaginary parts as another
 * array, unless they are all 0. */
fsi_status fsi_add_imaginary_parts(fsi_ctx *ctx, fsi_contents *contents, double *parts);
long fsi_array_size(const fsi_array *array);
/* Whether at most one of its axes is longer than 1. */
bool fsi_is_vector(const fsi_array *array);
/* Value k of such an array. */
double fsi_vector_at(const fsi_array *array, long k);
/* For formats without attributes: check the version of a file of ours, name the axes of its x, and
 * label it with these lines, which may be NULL. */
fsi_status fsi_recognise_ours(fsi_ctx *ctx, fsi_contents *contents, const char *labels);
/* The array of exactly this name that lies in no group; or NULL. */
const fsi_array *fsi_find_array(const fsi_contents *contents, const char *name);

#endif
