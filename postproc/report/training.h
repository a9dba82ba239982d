/* How the models were trained, and their spectra. */
#ifndef FSI_TRAINING_H
#define FSI_TRAINING_H

#include "postproc/report/contents.h"
#include "postproc/report/page.h"

fsi_status fsi_draw_refinement(const fsi_page *page, const fsi_report *report);
/* Against iteration and, if there are several to compare, against time. */
fsi_status fsi_draw_adams_losses(const fsi_page *page, const fsi_report *report);
/* Of our model and of the paper's recipe. */
fsi_status fsi_draw_spectra(const fsi_page *page, const fsi_report *report);

#endif
