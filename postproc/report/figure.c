#include "postproc/report/figure.h"

#include "postproc/picture/svg.h"
#include "shared/io/csv.h"

#include <ctype.h>
#include <string.h>

enum { LINE = 18, HEADING = 28, FOOT = 46, MARGIN = 20, LONGEST_SLUG = 48 };

static const char *file_stem(const fsi_page *page, const char *title)
{
    char slug[LONGEST_SLUG + 1] = "";
    size_t length = 0;
    for (; *title && length < LONGEST_SLUG; title++)
        if ((unsigned char)*title < 0x80 && isalnum((unsigned char)*title))
            slug[length++] = (char)tolower((unsigned char)*title);
        else if (length > 0 && slug[length - 1] != '-')
            slug[length++] = '-';
    if (length > 0 && slug[length - 1] == '-')
        slug[length - 1] = '\0';
    return fsi_format(page->ctx, "%s-%02ld-%s", page->figures->prefix, ++page->figures->count,
                      slug);
}

static void put_legend(const fsi_page *file, const fsi_canvas *canvas, const fsi_plot *plot,
                       double left, double top)
{
    for (const fsi_curve *curve = plot->curves; curve < plot->curves + plot->count; curve++) {
        if (!curve->label)
            continue;
        top += LINE;
        fsi_path_begin(file, curve, "key");
        fprintf(file->out, curve->no_line ? "M%.0f %.0fm14 0h0\"/>" : "M%.0f %.0fh28\"/>", left,
                top - 4);
        canvas->write(canvas, (fsi_text_place){left + 36, top, FSI_FROM_LEFT, 13}, curve->label);
    }
    if (!plot->shaded)
        return;
    canvas->fill(canvas, (fsi_rectangle){left, top + 7, 28, 12}, 0xFAF7C6);
    canvas->write(canvas, (fsi_text_place){left + 36, top + LINE, FSI_FROM_LEFT, 13},
                  "training window");
}

static void put_drawing(const fsi_page *file, const fsi_plot *plot, const fsi_frame *f)
{
    long keys = plot->shaded;
    for (long k = 0; k < plot->count; k++)
        keys += plot->curves[k].label != NULL;
    const double foot = HEADING + f->height + FOOT, width = f->left + f->width + MARGIN,
                 height = foot + (double)(keys * LINE) + 8;
    const fsi_canvas canvas = fsi_svg_begin(file->ctx, file->out, (long)width, (long)height);
    canvas.fill(&canvas, (fsi_rectangle){0, 0, width, height}, FSI_WHITE);
    canvas.write(&canvas, (fsi_text_place){f->left, LINE, FSI_FROM_LEFT, 14}, plot->title);
    fprintf(file->out, "<g transform=\"translate(%.0f %d)\">", f->left, HEADING);
    fsi_plot_axes(file->out, plot, f);
    fsi_plot_curves(file, plot, f);
    fputs("</svg></g>\n", file->out);
    put_legend(file, &canvas, plot, f->left, foot - 4);
    fsi_svg_end(&canvas);
}

static void put_values(FILE *out, const fsi_plot *plot, const char *name, fsi_mat x, fsi_mat y)
{
    for (long k = 0; k < x.rows; k++) {
        const double at = FSI_AT(x, k, 0);
        fsi_csv_text(out, name);
        fputc(',', out);
        if (plot->x_names && at >= 0 && at < (double)plot->n_names)
            fsi_csv_text(out, plot->x_names[(long)at]);
        else
            fprintf(out, "%.17g", at);
        fprintf(out, isnan(FSI_AT(y, k, 0)) ? ",\n" : ",%.17g\n", FSI_AT(y, k, 0));
    }
}

/* A row for each point of each curve, since curves differ in their x. */
static fsi_status put_numbers(fsi_ctx *ctx, FILE *out, const fsi_plot *plot)
{
    fputs("curve,", out);
    fsi_csv_text(out, plot->x_label);
    fputc(',', out);
    fsi_csv_text(out, plot->y_label);
    fputc('\n', out);
    for (long k = 0; k < plot->count; k++) {
        const fsi_curve *curve = &plot->curves[k];
        const char *name = curve->label ? curve->label : fsi_format(ctx, "curve %ld", k + 1);
        FSI_GOT(name);
        const char *lower = fsi_format(ctx, "%s (lower)", name),
                   *upper = fsi_format(ctx, "%s (upper)", name);
        FSI_GOT(lower && upper);
        put_values(out, plot, curve->upper.a ? lower : name, curve->x, curve->y);
        if (curve->upper.a)
            put_values(out, plot, upper, curve->x, curve->upper);
    }
    return FSI_OK;
}

static fsi_status write_files(const fsi_page *page, const fsi_plot *plot, const fsi_frame *frame)
{
    fsi_ctx *ctx = page->ctx;
    const char *stem = file_stem(page, plot->title);
    FSI_GOT(stem);
    const char *drawing = fsi_format(ctx, "%s.svg", stem),
               *numbers = fsi_format(ctx, "%s.csv", stem);
    fsi_output *svg, *csv;
    FSI_GOT(drawing && numbers);
    FSI_TRY(fsi_make_folder(ctx, page->figures->folder));
    FSI_TRY(fsi_output_open(ctx, drawing, &svg));
    put_drawing(&(fsi_page){.ctx = ctx, .out = svg->stream}, plot, frame);
    FSI_TRY(fsi_output_commit(ctx, svg));
    FSI_TRY(fsi_output_open(ctx, numbers, &csv));
    FSI_TRY(put_numbers(ctx, csv->stream, plot));
    return fsi_output_commit(ctx, csv);
}

void fsi_plot_draw(const fsi_page *page, const fsi_plot *plot)
{
    const fsi_frame frame = fsi_plot_frame(plot);
    fsi_plot_begin(page, plot, &frame, "plot");
    fsi_plot_curves(page, plot, &frame);
    fsi_plot_end(page, plot);
    fputs("</figure>\n", page->out);
    fsi_block *mark = fsi_mark(page->ctx);
    if (page->figures && page->figures->status == FSI_OK)
        page->figures->status = write_files(page, plot, &frame);
    fsi_release(page->ctx, mark);
}
