/* Our counterparts of the paper's figures, drawn by each case for the front page. */
#ifndef FSI_PAPER_FIGURES_H
#define FSI_PAPER_FIGURES_H

#include "postproc/report/contents.h"

#define FSI_FIGURES_FILE ".figures.html" /* in the folder of a case's results */

/* Write a piece of HTML with the figures of `list`, such as "7 loss, 8 shapes". `origin` starts a
 * message about the list. */
fsi_status fsi_write_paper_figures(fsi_ctx *ctx, const char *path, const char *list,
                                   const char *origin, const fsi_report *report);

#endif
