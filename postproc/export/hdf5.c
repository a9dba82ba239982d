#include "postproc/export/fields.h"
#include "shared/io/store.h"
#include "shared/text/files.h"

/* Vectors have a third component of zero, which ParaView needs for glyphs and streamlines. */
static const struct {
    const char *name;
    fsi_field first;
    long components;
} fields[] = {{"velocity", FSI_FIELD_U, 3},
              {"force", FSI_FIELD_FX, 3},
              {"pressure", FSI_FIELD_PRESSURE, 1},
              {"vorticity", FSI_FIELD_VORTICITY, 1},
              {"concentration", FSI_FIELD_CONCENTRATION, 1}};

fsi_status fsi_dump_hdf5(fsi_ctx *ctx, const char *folder, long dump, const fsi_snapshot *s,
                         fsi_provenance made)
{
    const long cells = s->nx * s->ny;
    fsi_block *mark = fsi_mark(ctx);
    const char *path = fsi_format(ctx, "%s/fields/flow.%04ld.h5", folder, dump);
    fsi_store *store;
    fsi_mat plane, vectors;
    double *numbers;
    FSI_GOT(path);
    FSI_NEW_MAT(ctx, plane, cells, 1);
    FSI_NEW_MAT(ctx, vectors, cells, 3);
    FSI_TRY(fsi_store_create(ctx, path, "fields", made, &store));
    fsi_store_put_number(store, "time", s->time);
    fsi_store_put_number(store, "step", (double)s->step);
    fsi_store_put_number(store, "dx", s->lx / (double)s->nx);
    fsi_store_put_number(store, "dy", s->ly / (double)s->ny);
    for (long k = 0; k < FSI_COUNT(fields); k++) {
        const bool vector = fields[k].components > 1;
        for (unsigned c = 0; vector && c < 2 && s->field(s->source, fields[k].first + c, plane.a);
             c++)
            fsi_mat_copy(plane, fsi_cols(vectors, c, 1));
        if (vector || s->field(s->source, fields[k].first, plane.a))
            fsi_store_put_array(store, fields[k].name, 2 + vector, (long[]){s->ny, s->nx, 3},
                                vector ? vectors : plane);
    }
    fsi_store_put_matrix(store, "points", fsi_view(s->points, s->n_points, 2));
    FSI_NEW(ctx, numbers, s->n_points);
    for (long k = 0; k < s->n_points; k++)
        numbers[k] = (double)k;
    fsi_store_put_vector(store, "point_numbers", s->n_points, numbers); /* Xdmf3's cells */
    fsi_store_put_matrix(store, "point_forces", fsi_view(s->forces, s->n_points, 2));
    if (s->tracers)
        fsi_store_put_matrix(store, "tracers", fsi_view(s->tracers, s->n_tracers, 2));
    FSI_TRY(fsi_store_commit(ctx, store));
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* A grid one node thick, which puts the fields in ParaView's x-y plane. */
static void describe_grid(FILE *out, long dump, const fsi_snapshot *s, bool has_concentration)
{
    fprintf(out,
            "<Topology TopologyType=\"3DCoRectMesh\" Dimensions=\"1 %ld %ld\"/>\n<Geometry "
            "GeometryType=\"ORIGIN_DXDYDZ\">"
            "<DataItem Dimensions=\"3\" Format=\"XML\">0 0 0</DataItem><DataItem Dimensions=\"3\" "
            "Precision=\"8\" Format=\"XML\">1 %.17g %.17g</DataItem></Geometry>\n",
            s->ny, s->nx, s->ly / (double)s->ny, s->lx / (double)s->nx);
    for (long k = 0; k < FSI_COUNT(fields) - !has_concentration; k++)
        fprintf(out,
                "<Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"Node\"><DataItem "
                "Dimensions=\"1 %ld %ld%s\" NumberType=\"Float\" Precision=\"8\" "
                "Format=\"HDF\">flow.%04ld.h5:/%s</DataItem></Attribute>\n",
                fields[k].name, fields[k].components > 1 ? "Vector" : "Scalar", s->ny, s->nx,
                fields[k].components > 1 ? " 3" : "", dump, fields[k].name);
}

static void describe_points(FILE *out, long dump, const fsi_snapshot *s)
{
    fprintf(out,
            "<Topology TopologyType=\"Polyvertex\" NumberOfElements=\"%ld\" "
            "NodesPerElement=\"1\"><DataItem Dimensions=\"%ld\" NumberType=\"Int\" "
            "Format=\"HDF\">flow.%04ld.h5:/point_numbers</DataItem></Topology>\n<Geometry "
            "GeometryType=\"XY\">"
            "<DataItem Dimensions=\"%ld 2\" NumberType=\"Float\" Precision=\"8\" "
            "Format=\"HDF\">flow.%04ld.h5:/points</DataItem></Geometry>\n",
            s->n_points, s->n_points, dump, s->n_points, dump);
}

fsi_status fsi_write_xdmf(fsi_ctx *ctx, const char *folder, long count, double start,
                          double interval, const fsi_snapshot *s, bool has_concentration)
{
    for (int points = 0; points <= (s->n_points > 0); points++) {
        const char *path = fsi_format(ctx, "%s/fields/%s.xdmf", folder, points ? "points" : "flow");
        fsi_output *output;
        FSI_GOT(path);
        FSI_TRY(fsi_output_open(ctx, path, &output));
        fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\"><Domain><Grid "
              "GridType=\"Collection\" CollectionType=\"Temporal\">\n",
              output->stream);
        for (long dump = 0; dump < count; dump++) {
            fprintf(output->stream, "<Grid><Time Value=\"%.12g\"/>\n",
                    start + (double)dump * interval);
            if (points)
                describe_points(output->stream, dump, s);
            else
                describe_grid(output->stream, dump, s, has_concentration);
            fputs("</Grid>\n", output->stream);
        }
        fputs("</Grid></Domain></Xdmf>\n", output->stream);
        FSI_TRY(fsi_output_commit(ctx, output));
    }
    return FSI_OK;
}
