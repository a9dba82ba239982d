/* Over a short window a leak moves the points far less than the misfit of their oscillation, so
 * least squares on positions hardly sees it. The area shows it plainly, since flow coupling keeps
 * the area. A leak through the solver's smoothed boundary is carried by currents that build up from
 * rest, so the loss is fitted as c t², and γ is matched to its rate at the end of the window. The
 * area of a coarse polygon also swings with its shape, most of all at first: the perimeter takes
 * that part up, and the first fifth of the window is left out. */
#include "rom/dissipative/families/leak_rate.h"

#include "shared/data/outline.h"
#include "shared/numerics/decompose.h"

enum { CONSTANT, TREND, PERIMETER, AREA, COLUMNS }; /* of the regression */
static const double cutoff = 1e-3; /* a perimeter that follows the trend is left out of it */

/* dA/dγ: the change of the area when the points move along the force. `work` holds 2l. */
static double area_response(const fsi_outline *outline, const fsi_energy *energy, const double *x,
                            double *work)
{
    const long l = 2 * outline->n_points;
    const double area = fsi_area(outline, x);
    fsi_energy_force(energy, x, work);
    const double difference_step = 1e-6 * sqrt(area / (fsi_dot(l, work, work) + 1e-200));
    fsi_copy(l, x, work + l);
    fsi_axpy(l, difference_step, work, work + l);
    return (fsi_area(outline, work + l) - area) / difference_step;
}

fsi_status fsi_estimate_leak(fsi_ctx *ctx, const fsi_dataset *data, const fsi_energy *energy,
                             bool at_rest, fsi_leak *out)
{
    const double power = at_rest ? 2 : 1;
    double *work, loss = 0, response = 0;
    fsi_outline outline;
    FSI_NEW(ctx, work, 2 * data->l);
    FSI_TRY(fsi_outline_of(ctx, data->l / 2, data->series->x.a, &outline));
    *out = (fsi_leak){0};
    FSI_EACH_SERIES (series, data) {
        const double first = fsi_area(&outline, series->x.a),
                     length = fsi_perimeter(&outline, series->x.a), span = fsi_last_step(series);
        double pull = 0;
        fsi_mat table, fit;
        FSI_NEW_MAT(ctx, table, series->x.rows, COLUMNS);
        table.rows = 0;
        for (long k = series->x.rows / 5; k < series->x.rows; k++) {
            const double *x = fsi_row(series->x, k), change = fsi_area(&outline, x) / first - 1;
            if (!isfinite(change))
                continue;
            out->area_change = fmax(out->area_change, fabs(change));
            fsi_copy(COLUMNS,
                     (double[]){1, pow(series->at[k] / span, power),
                                fsi_perimeter(&outline, x) / length - 1, change},
                     fsi_row(table, table.rows++));
            pull += area_response(&outline, energy, x, work);
        }
        if (table.rows < COLUMNS)
            continue;
        FSI_TRY(fsi_least_squares(ctx, fsi_cols(table, 0, AREA), fsi_cols(table, AREA, 1), cutoff,
                                  &fit));
        loss += first * fit.a[TREND] * power / span;
        response += pull / (double)table.rows;
    }
    out->gamma = isfinite(loss / response) ? fmax(0, loss / response) : 0;
    return FSI_OK;
}
