/* A plot in its page, and in figures/ as an SVG file with its numbers as CSV. */
#ifndef FSI_POSTPROC_REPORT_FIGURE_H
#define FSI_POSTPROC_REPORT_FIGURE_H

#include "postproc/report/plot.h"

/* A failure to write the files is kept, and reported when the page is closed. */
void fsi_plot_draw(const fsi_page *page, const fsi_plot *plot);

#endif
