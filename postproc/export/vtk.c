/* IB2d's legacy ASCII VTK files. Analysis scripts count on their names and on their line layout. */
#include "postproc/export/fields.h"
#include "shared/energy/energy.h"
#include "shared/text/files.h"

typedef struct {
    fsi_ctx *ctx;
    const char *folder;
    long dump;
    const fsi_snapshot *s;
    fsi_output *output;
    FILE *out;
} writer;

static fsi_status open_file(writer *w, const char *subfolder, const char *stem, const char *title,
                            bool is_grid)
{
    const char *path =
        fsi_format(w->ctx, "%s/%s/%s.%04ld.vtk", w->folder, subfolder, stem, w->dump);
    FSI_GOT(path);
    FSI_TRY(fsi_output_open(w->ctx, path, &w->output));
    w->out = w->output->stream;
    fprintf(w->out,
            "# vtk DataFile Version 2.0\n%s\nASCII\n%s\nFIELD FieldData 1\nTIME 1 1 double\n%.8f\n",
            title, is_grid ? "\nDATASET STRUCTURED_POINTS" : "DATASET UNSTRUCTURED_GRID\n",
            w->s->time);
    return FSI_OK;
}

/* `second` is NULL for a scalar. */
static fsi_status write_grid(writer *w, const char *stem, const char *name, const double *first,
                             const double *second)
{
    const fsi_snapshot *s = w->s;
    FSI_TRY(open_file(w, "viz_IB2d", stem, name, true));
    fprintf(w->out,
            "DIMENSIONS %ld %ld 1\n\nORIGIN 0 0 0\nSPACING %.15g %.15g 1\n\nPOINT_DATA %ld\n",
            s->nx, s->ny, s->lx / (double)s->nx, s->ly / (double)s->ny, s->nx * s->ny);
    fprintf(w->out,
            second ? "VECTORS %s double\n\n" : "SCALARS %s double\nLOOKUP_TABLE default\n\n", name);
    for (long k = 0; k < s->nx * s->ny; k++) {
        if (second)
            fprintf(w->out, "%.9e %.9e 0 ", first[k], second[k]);
        else
            fprintf(w->out, "%.9e ", first[k]);
        if ((k + 1) % s->nx == 0)
            fputc('\n', w->out);
    }
    return fsi_output_commit(w->ctx, w->output);
}

/* The options of a vector are consecutive: its magnitude, then its components. */
static fsi_status write_vector(writer *w, const fsi_options *options, fsi_field field,
                               fsi_option magnitude, double *const planes[2])
{
    for (unsigned c = 0; c < 2; c++)
        w->s->field(w->s->source, field + c, planes[c]);
    if (field == FSI_FIELD_U && fsi_on(options, OPT_SAVE_UVEC))
        FSI_TRY(write_grid(w, "u", "u", planes[0], planes[1]));
    for (int k = 2; k >= 0; k--) {
        const char *stem = fsi_option_specs[(int)magnitude + k].key + strlen("save_");
        for (long i = 0; k == 0 && i < w->s->nx * w->s->ny; i++)
            planes[0][i] = hypot(planes[0][i], planes[1][i]);
        if (fsi_on(options, magnitude + (unsigned)k))
            FSI_TRY(write_grid(w, stem, stem, planes[k / 2], NULL));
    }
    return FSI_OK;
}

static fsi_status write_fields(writer *w, const fsi_options *options)
{
    const fsi_snapshot *s = w->s;
    double *planes[2];
    FSI_NEW(w->ctx, planes[0], s->nx * s->ny);
    FSI_NEW(w->ctx, planes[1], s->nx * s->ny);
    FSI_TRY(write_vector(w, options, FSI_FIELD_U, OPT_SAVE_UMAG, planes));
    FSI_TRY(write_vector(w, options, FSI_FIELD_FX, OPT_SAVE_FMAG, planes));
    const struct {
        const char *stem, *name;
        fsi_field field;
        bool wanted;
    } scalars[] = {{"Omega", "Omega", FSI_FIELD_VORTICITY, fsi_on(options, OPT_SAVE_VORTICITY)},
                   {"P", "P", FSI_FIELD_PRESSURE, fsi_on(options, OPT_SAVE_PRESSURE)},
                   {"concentration", "Concentration", FSI_FIELD_CONCENTRATION, true},
                   {"Brink", "Brink", FSI_FIELD_BRINKMAN, w->dump == 0}};
    for (long k = 0; k < FSI_COUNT(scalars); k++) {
        if (!scalars[k].wanted || !s->field(s->source, scalars[k].field, planes[0]))
            continue;
        for (long i = 0; scalars[k].field == FSI_FIELD_CONCENTRATION && i < s->nx * s->ny; i++)
            planes[0][i] = planes[0][i] < 1e-15 ? 0 : planes[0][i];
        FSI_TRY(write_grid(w, scalars[k].stem, scalars[k].name, planes[0], NULL));
    }
    return FSI_OK;
}

/* Folded into the box, as IB2d has them. */
static fsi_status begin_points(writer *w, const char *subfolder, const char *stem,
                               const char *title, long n, const double *x)
{
    const double lx = w->s->lx, ly = w->s->ly;
    FSI_TRY(open_file(w, subfolder, stem, title, false));
    fprintf(w->out, "POINTS %ld float\n", n);
    for (long i = 0; i < n; i++, x += 2)
        fprintf(w->out, "%.15e %.15e 0\n", x[0] - lx * floor(x[0] / lx),
                x[1] - ly * floor(x[1] / ly));
    fputc('\n', w->out);
    return FSI_OK;
}

/* With no links, a vertex cell for each point. */
static fsi_status write_cells(writer *w, const char *stem, const char *title, long n,
                              const double *x, fsi_mat links)
{
    long count = links.a ? 0 : n;
    for (long i = 0; i < links.rows; i++)
        count += FSI_AT(links, i, 0) >= 0;
    FSI_TRY(begin_points(w, "viz_IB2d", stem, title, n, x));
    fprintf(w->out, "CELLS %ld %ld\n", count, (links.a ? 3 : 2) * count);
    for (long i = 0; !links.a && i < n; i++)
        fprintf(w->out, "1 %ld\n", i);
    for (long i = 0; i < links.rows; i++)
        if (FSI_AT(links, i, 0) >= 0)
            fprintf(w->out, "2 %.0f %.0f\n", FSI_AT(links, i, 0), FSI_AT(links, i, 1));
    fprintf(w->out, "\nCELL_TYPES %ld\n", count);
    for (long i = 0; i < count; i++)
        fputs(links.a ? "3 " : "1 ", w->out);
    fputc('\n', w->out);
    return fsi_output_commit(w->ctx, w->output);
}

/* The tangent takes the whole list of points as one loop. */
static fsi_status write_point_forces(writer *w)
{
    static const char *const stems[] = {"fX_Lag", "fY_Lag", "fMag", "fNorm", "fTan"};
    const fsi_snapshot *s = w->s;
    const long n = s->n_points;
    for (long k = 0; k < (n > 5 ? 5 : 3); k++) {
        FSI_TRY(begin_points(w, "hier_IB2d_data", stems[k], stems[k], n, s->points));
        fprintf(w->out, "POINT_DATA %ld\nSCALARS %s double\nLOOKUP_TABLE default\n\n", n, stems[k]);
        for (long a = 0; a < n; a++) {
            const double *F = s->forces + 2 * a, *next = s->points + 2 * ((a + 1) % n),
                         *previous = s->points + 2 * ((a + n - 1) % n);
            const double tx = fsi_nearest_image(next[0] - previous[0], s->lx),
                         ty = fsi_nearest_image(next[1] - previous[1], s->ly),
                         size = fmax(1e-300, hypot(tx, ty));
            const double values[] = {F[0], F[1], hypot(F[0], F[1]),
                                     fabs(F[0] * ty - F[1] * tx) / size,
                                     fabs(F[0] * tx + F[1] * ty) / size};
            fprintf(w->out, "%.9e\n", values[k]);
        }
        FSI_TRY(fsi_output_commit(w->ctx, w->output));
    }
    return FSI_OK;
}

fsi_status fsi_dump_vtk(fsi_ctx *ctx, const char *folder, long dump, const fsi_snapshot *s,
                        const fsi_options *options)
{
    static const char *const linked[FSI_LINK_KINDS][2] = {{"lagPtsConnect", "lagPtsConnected"},
                                                          {"damp_Connect", "dampConnected"},
                                                          {"Coag_Connect", "CoagConnected"}};
    fsi_block *mark = fsi_mark(ctx);
    writer w = {.ctx = ctx, .folder = folder, .dump = dump, .s = s};
    FSI_TRY(write_fields(&w, options));
    FSI_TRY(write_cells(&w, "lagsPts", "lagPts", s->n_points, s->points, (fsi_mat){0}));
    for (long k = 0; k < FSI_LINK_KINDS; k++)
        if (s->links[k].a)
            FSI_TRY(
                write_cells(&w, linked[k][0], linked[k][1], s->n_points, s->points, s->links[k]));
    if (s->tracers)
        FSI_TRY(write_cells(&w, "tracer", "tracers", s->n_tracers, s->tracers, (fsi_mat){0}));
    if (fsi_on(options, OPT_SAVE_HIER))
        FSI_TRY(write_point_forces(&w));
    fsi_release(ctx, mark);
    return FSI_OK;
}
