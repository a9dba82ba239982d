#include "postproc/report/paper_figures.h"

#include "postproc/report/curves.h"
#include "postproc/report/shapes.h"
#include "postproc/report/training.h"

#include <string.h>

typedef struct {
    const char *name, *heading;
    fsi_status (*draw)(const fsi_page *page, const fsi_report *report);
    const char *ablation; /* the label of the one to show */
    bool needs_points, has_own_grid;
} figure;

static const figure figures[] = {
    {"forecast", "the forecast", .draw = fsi_draw_values},
    {"euler", "the forward-Euler cell", fsi_draw_ablations, .ablation = FSI_EULER_LABEL},
    {"unconstrained", "D unconstrained", fsi_draw_ablations, .ablation = FSI_UNCONSTRAINED_LABEL},
    {"loss", "the loss in training", .draw = fsi_draw_adams_losses},
    {"eigenvalues", "the eigenvalues", .draw = fsi_draw_spectra},
    {"shapes", "snapshots", fsi_draw_snapshots, .needs_points = true, .has_own_grid = true},
    {"perimeter", "the perimeter", fsi_draw_perimeter, .needs_points = true},
    {"angle", "the angle", fsi_draw_angle, .needs_points = true},
    {"centre", "the centre", fsi_draw_centre, .needs_points = true}};

static const figure *find_figure(const char *name, const fsi_report *report)
{
    for (const figure *f = figures; name && f < figures + FSI_COUNT(figures); f++)
        if (strcmp(f->name, name) == 0 && (!f->needs_points || report->trajectory->is_points))
            return f;
    return NULL;
}

/* The paper has no DMD, and shows its ODE peer only by its loss. */
static bool is_shown(const figure *f, const fsi_shown_model *c)
{
    if (c->is_ablation)
        return f->ablation && strcmp(c->label, f->ablation) == 0;
    return !c->is_peer || f->draw == fsi_draw_adams_losses;
}

static fsi_status draw_figure(const fsi_page *page, const char *number, const figure *f,
                              const fsi_report *all)
{
    fsi_report shown = *all;
    shown.n_models = 0;
    for (long k = 0; k < all->n_models; k++)
        if (is_shown(f, &all->models[k]))
            shown.models[shown.n_models++] = all->models[k];
    const char *heading = fsi_format(page->ctx, "Figure %s: %s", number, f->heading);
    FSI_GOT(heading);
    fputs(f->has_own_grid ? "<section class=\"wide\">" : "<section>", page->out);
    fsi_page_element(page, "h3", heading);
    FSI_TRY(f->draw(page, &shown));
    fputs("</section>\n", page->out);
    return FSI_OK;
}

fsi_status fsi_write_paper_figures(fsi_ctx *ctx, const char *path, const char *list,
                                   const char *origin, const fsi_report *report)
{
    fsi_page page = {.ctx = ctx};
    char *words = fsi_format(ctx, "%s", list), *rest;
    FSI_GOT(words);
    FSI_TRY(fsi_output_open(ctx, path, &page.output));
    page.out = page.output->stream;
    for (char *number = strtok_r(words, " ,", &rest); number;
         number = strtok_r(NULL, " ,", &rest)) {
        const figure *f = find_figure(strtok_r(NULL, " ,", &rest), report);
        if (!f)
            return FSI_REFUSE(ctx,
                              "%s: figure %.20s is not one that these data have; `fsirom help "
                              "keys` lists the kinds",
                              origin, number);
        FSI_TRY(draw_figure(&page, number, f, report));
    }
    return fsi_output_commit(ctx, page.output);
}
