#include "ib2d/structure/parts/contacts.h"

#include "ib2d/structure/gaps.h"
#include "ib2d/structure/parts/elastic.h"

#include <stdio.h>

/* γ V may close this share of the gap g at the base of the step. With equal steps that makes
 * g⁺ = g − g_old/4, whose double root is ½: the gap halves, and does not overshoot. */
static const double closing_share = 0.25;
/* In cells. */
static const double clear_violation = 1e-4, round_off = 1e-12; /* of a gap's limit, in a step */
static const double idle_overlap = 0.01;                       /* that is not pushed out again */
static const double meeting_overlap = 0.05, crushing_overlap = 0.5; /* at which the run ends */
/* Of the farthest travel of a marker in the step. A violation this large also calls for a contact,
 * and an overlap is pushed out no faster. So a short step makes no violent contact. */
static const double travel_share = 0.1;
/* Contacts may repeat each other, as along a flat side. So each yields a little to a change of its
 * force, by this multiple of the least compliance. */
static const double yielding = 1000;
static const double squeezing_share = 0.05; /* of the prescribed speed, at which a contact yields */
enum { MOST_SQUEEZED_STEPS = 40 };

typedef struct {
    bool is_active;
    double allowed;   /* the most by which γ V may close the gap */
    double violation; /* of that, by an inactive contact in the last solve */
    double force;     /* of the last solve */
} contact;

/* The table has the force of each marker's contacts in the last step. */
typedef struct {
    const fsi_structure *structure;
    const fsi_fluid *fluid;
    fsi_gap_finder finder;
    contact (*contacts)[FSI_GAP_KINDS];
    double *motion;      /* of the points */
    double travel;       /* the farthest that a marker is expected to go in this step */
    long squeezed_steps; /* in a row */
    char why_must_stop[256];
} contacts_data;

fsi_status fsi_add_contacts(fsi_ctx *ctx, fsi_structure *structure)
{
    fsi_part *part;
    contacts_data *data;
    long markers = 0;
    for (long b = 0; b < structure->n_bodies; b++)
        markers += structure->bodies[b].markers.count;
    FSI_TRY(fsi_add_part(ctx, structure, &fsi_contacts, markers, FSI_GAP_KINDS, &part));
    FSI_NEW(ctx, data, 1);
    data->structure = structure;
    part->data = data;
    part->is_of_bodies = true;
    return FSI_OK;
}

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    contacts_data *data = part->data;
    data->fluid = around->fluid;
    FSI_NEW(ctx, data->contacts, part->table.rows);
    FSI_NEW(ctx, data->motion, 2 * data->structure->n_points);
    return fsi_gap_finder_new(ctx, data->structure, &around->fluid->grid, &data->finder);
}

static long most_rows(const fsi_part *part)
{
    return FSI_GAP_KINDS * part->table.rows;
}

static double cell_of(const contacts_data *data)
{
    return fsi_shorter_cell_side(&data->fluid->grid);
}

/* The greater virtual mass among the two bodies of a gap that a force can move; 0 if it can move
 * neither. */
static double movable_mass(const contacts_data *data, long m, const fsi_gap *gap)
{
    const fsi_body *own = &data->structure->bodies[data->finder.markers[m].body];
    const fsi_body *other = gap->other_body < 0 ? NULL : &data->structure->bodies[gap->other_body];
    return fmax(own->is_prescribed ? 0 : own->virtual_mass,
                !other || other->is_prescribed ? 0 : other->virtual_mass);
}

static bool can_push(const contacts_data *data, long m, const fsi_gap *gap)
{
    return gap->exists && movable_mass(data, m, gap) > 0;
}

/* Within its margin a gap may not close further, and only an overlap is pushed open. So a body that
 * stands on a wall from the start needs no force. */
static double allowed_closing(const contacts_data *data, const fsi_gap *gap, double distance)
{
    const double least = gap->is_unsigned ? gap->margin / 2 : -idle_overlap * cell_of(data);
    return distance > gap->margin
               ? closing_share * (distance - gap->margin)
               : -fmin(closing_share * fmax(0, least - distance), travel_share * data->travel);
}

static double farthest_travel(const fsi_gap_finder *finder, const fsi_step_points *now)
{
    double farthest = 0;
    for (const fsi_marker *m = finder->markers; m < finder->markers + finder->count; m++)
        for (long i = 2 * m->point; i < 2 * m->point + 2; i++)
            farthest = fmax(farthest, fabs(now->X_guess[i] - now->X[i]));
    return farthest;
}

static void predict(fsi_part *part, const fsi_step_points *now, fsi_bdf bdf)
{
    contacts_data *data = part->data;
    fsi_find_gaps(&data->finder, now->X);
    data->travel = farthest_travel(&data->finder, now);

    for (long i = 0; i < 2 * now->n; i++)
        data->motion[i] = fsi_bdf_base(bdf, now->X[i], now->X_old[i]) - now->X[i];
    for (long m = 0; m < data->finder.count; m++)
        for (int kind = 0; kind < FSI_GAP_KINDS; kind++) {
            const fsi_gap *gap = &data->finder.gaps[m][kind];
            const double force = FSI_AT(part->table, m, kind);
            data->contacts[m][kind] = (contact){0};
            if (!can_push(data, m, gap))
                continue;
            const double at_base =
                gap->distance + fsi_widening(&data->finder.markers[m], gap, data->motion);
            data->contacts[m][kind] =
                (contact){force > 0, allowed_closing(data, gap, at_base), 0, force};
        }
}

static double compliance_of(const contacts_data *data, long m, const fsi_gap *gap, double gamma)
{
    return yielding * fsi_least_compliance(movable_mass(data, m, gap), data->fluid->mu, gamma);
}

/* The points whose motion along the normal closes the gap, and by what share. Returns how many. */
static int list_points(const contacts_data *data, long m, const fsi_gap *gap, long *points,
                       double *shares)
{
    const bool is_wall = gap->other_body < 0;
    points[0] = gap->edge[0];
    points[1] = gap->edge[1];
    points[2] = is_wall ? 0 : data->finder.markers[m].point;
    shares[0] = is_wall ? gap->share - 1 : 1 - gap->share;
    shares[1] = is_wall ? -gap->share : gap->share;
    shares[2] = -1;
    return !is_wall ? 3 : gap->share > 0 ? 2 : 1;
}

/* Its strain is the closing of the gap, so that a positive multiplier pushes. */
static fsi_constraint_row row_of(const fsi_part *part, long m, int kind, double gamma)
{
    const contacts_data *data = part->data;
    const fsi_gap *gap = &data->finder.gaps[m][kind];
    double shares[FSI_ROW_POINTS];

    const double compliance = compliance_of(data, m, gap, gamma);
    fsi_constraint_row row = {.frame = FSI_NO_FRAME,
                              .strain = compliance * FSI_AT(part->table, m, kind) -
                                        data->contacts[m][kind].allowed,
                              .compliance = compliance,
                              .is_on_velocity = true,
                              .is_transient = true,
                              .guess = data->contacts[m][kind].force};
    row.n_points = list_points(data, m, gap, row.point, shares);
    for (int k = 0; k < row.n_points; k++)
        for (int c = 0; c < 2; c++)
            row.slope[k][c] = shares[k] * gap->normal[c];

    return row;
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    const contacts_data *data = part->data;
    long count = 0;
    for (long m = 0; m < data->finder.count; m++)
        for (int kind = 0; kind < FSI_GAP_KINDS; kind++)
            if (data->contacts[m][kind].is_active)
                rows[count++] = row_of(part, m, kind, about->bdf->gamma);
    return count;
}

static void take_solution(const fsi_part *part, const fsi_solved_rows *solved)
{
    const contacts_data *data = part->data;
    const double *force = solved->multipliers;
    for (long m = 0; m < data->finder.count; m++)
        for (int kind = 0; kind < FSI_GAP_KINDS; kind++) {
            const fsi_gap *gap = &data->finder.gaps[m][kind];
            contact *c = &data->contacts[m][kind];
            c->force = c->is_active ? *force++ : 0;
            c->violation = 0;
            if (!c->is_active && can_push(data, m, gap))
                c->violation = -solved->bdf.gamma *
                                   fsi_widening(&data->finder.markers[m], gap, solved->velocity) -
                               c->allowed;
        }
}

/* Of a stretch of outline that comes too close, one contact at the worst place often holds all. */
static bool is_worst_nearby(const contacts_data *data, long m, int kind)
{
    const fsi_marker *marker = &data->finder.markers[m];
    const double violation = data->contacts[m][kind].violation;
    const double least = fmin(clear_violation * cell_of(data),
                              travel_share * data->travel + round_off * cell_of(data));
    return violation > least && violation >= data->contacts[marker->after][kind].violation &&
           (marker->before == m || violation > data->contacts[marker->before][kind].violation);
}

static bool revise(fsi_part *part, const fsi_solved_rows *solved, bool last_chance)
{
    const contacts_data *data = part->data;
    bool changes = false;
    take_solution(part, solved);
    for (long m = 0; m < data->finder.count; m++)
        for (int kind = 0; kind < FSI_GAP_KINDS; kind++) {
            contact *c = &data->contacts[m][kind];
            const bool is_wanted =
                c->is_active ? c->force >= 0 : !last_chance && is_worst_nearby(data, m, kind);
            changes = changes || is_wanted != c->is_active;
            c->is_active = is_wanted;
        }
    return changes;
}

static void ask_to_stop(contacts_data *data, long m, const fsi_gap *gap)
{
    const fsi_body *bodies = data->structure->bodies;
    const bool is_wall = gap->other_body < 0;
    snprintf(data->why_must_stop, sizeof data->why_must_stop, "[body %.60s] has %s %s%.60s%s",
             bodies[data->finder.markers[m].body].name,
             can_push(data, m, gap) ? "been forced into" : "run into",
             is_wall ? "a wall" : "[body ", is_wall ? "" : bodies[gap->other_body].name,
             is_wall ? "" : "]");
}

static void check_overlap(contacts_data *data, long m, const fsi_gap *gap)
{
    const bool yields = can_push(data, m, gap),
               is_past_the_end = gap->other_body >= 0 && (gap->share == 0 || gap->share == 1);
    const double widening = fsi_widening(&data->finder.markers[m], gap, data->motion);
    const double most =
        (yields && !gap->is_unsigned ? crushing_overlap : meeting_overlap) * cell_of(data);
    if (is_past_the_end || widening >= 0 || gap->distance + widening > -most)
        return;
    ask_to_stop(data, m, gap);
}

static double farthest_prescribed_move(const contacts_data *data)
{
    double farthest = 0;
    for (const fsi_marker *m = data->finder.markers; m < data->finder.markers + data->finder.count;
         m++)
        if (data->structure->bodies[m->body].is_prescribed)
            farthest = fmax(farthest, fsi_distance((double[2]){0}, data->motion + 2 * m->point));
    return farthest;
}

/* Between a prescribed body and an obstacle, contacts yield step after step, and their forces grow
 * without bound. */
static void check_squeezing(const fsi_part *part, const fsi_solved_rows *solved)
{
    contacts_data *data = part->data;
    const double gamma = solved->bdf.gamma,
                 least = squeezing_share * farthest_prescribed_move(data);
    for (long m = 0; least > 0 && m < data->finder.count; m++)
        for (int kind = 0; kind < FSI_GAP_KINDS; kind++) {
            const fsi_gap *gap = &data->finder.gaps[m][kind];
            const double growth = data->contacts[m][kind].force - FSI_AT(part->table, m, kind);
            if (growth > 0 && growth * compliance_of(data, m, gap, gamma) > least) {
                if (++data->squeezed_steps >= MOST_SQUEEZED_STEPS)
                    ask_to_stop(data, m, gap);
                return;
            }
        }
    data->squeezed_steps = 0;
}

static void commit(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved)
{
    contacts_data *data = part->data;
    take_solution(part, solved);

    for (long i = 0; i < 2 * now->n; i++)
        data->motion[i] = now->X[i] - now->X_old[i];
    check_squeezing(part, solved);

    for (long m = 0; m < data->finder.count; m++)
        for (int kind = 0; kind < FSI_GAP_KINDS; kind++) {
            FSI_AT(part->table, m, kind) = data->contacts[m][kind].force;
            if (data->finder.gaps[m][kind].exists)
                check_overlap(data, m, &data->finder.gaps[m][kind]);
        }
}

static const char *why_must_stop(const fsi_part *part)
{
    const contacts_data *data = part->data;
    return *data->why_must_stop ? data->why_must_stop : NULL;
}

const fsi_part_kind fsi_contacts = {
    .name = "of_bodies/contacts",
    .start = start,
    .most_rows = most_rows,
    .linearise = linearise,
    .predict = predict,
    .revise = revise,
    .commit = commit,
    .why_must_stop = why_must_stop,
};
