/* Full and reduced outlines, for the first series of a comparison of points. */
#ifndef FSI_SHAPES_H
#define FSI_SHAPES_H

#include "postproc/report/contents.h"
#include "postproc/report/page.h"

fsi_status fsi_draw_shape_film(fsi_page *page, const fsi_report *report);
/* Four of them, from the training window to the end. */
fsi_status fsi_draw_snapshots(const fsi_page *page, const fsi_report *report);

#endif
