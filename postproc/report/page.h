/* One self-contained HTML file. */
#ifndef FSI_PAGE_H
#define FSI_PAGE_H

#include "postproc/metrics/json.h"
#include "postproc/picture/markup.h"
#include "shared/text/files.h"

/* The files of a page's plots: figures/PAGE-NN-title, beside it. */
typedef struct {
    const char *folder, *prefix;
    long count;
    fsi_status status;
} fsi_figure_files;

typedef struct {
    fsi_ctx *ctx;
    fsi_output *output;
    FILE *out;
    fsi_figure_files *figures; /* NULL for a part of a page */
    bool animated;             /* the player's script is needed */
} fsi_page;

fsi_status fsi_page_open(fsi_ctx *ctx, const char *path, const char *title, fsi_page *page);
/* `record` lists the options; it may be NULL. */
fsi_status fsi_page_close(fsi_page *page, const char *record);
/* <tag>text</tag>, with the text escaped. */
void fsi_page_element(const fsi_page *page, const char *tag, const char *text);
/* A figure in the form that suits its name: per cent, degrees or plain; a dash for NaN. */
void fsi_page_figure(const fsi_page *page, const char *name, double value);
/* The name of a figure as a heading. */
void fsi_page_label(const fsi_page *page, const char *name);
/* A table of the numbers and texts in a JSON object. */
void fsi_page_facts(const fsi_page *page, const json_t *object);

#endif
