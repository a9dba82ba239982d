/* Models in HDF5. docs/files.md lists the datasets. Members of an ensemble repeat the layout under
 * ensemble/K/. */
#include "rom/model/model.h"
#include "rom/terms/fields.h"
#include "shared/data/trajectory.h"
#include "shared/energy/laws.h"
#include "shared/energy/learned.h"
#include "shared/io/store.h"
#include "shared/io/text.h"

#include <stdio.h>

typedef struct {
    fsi_store *store;
    char prefix[32], name[128];
} group;

static const char *in(group *g, const char *name)
{
    snprintf(g->name, sizeof g->name, "%s%s", g->prefix, name);
    return g->name;
}

static const char *in_energy(group *g, long term, const char *suffix)
{
    snprintf(g->name, sizeof g->name, "%senergy/%ld%s", g->prefix, term, suffix);
    return g->name;
}

static void put_vector(group *g, const char *name, long count, const double *values)
{
    if (values && count > 0)
        fsi_store_put_vector(g->store, in(g, name), count, values);
}

static void put_matrix(group *g, const char *name, fsi_mat m)
{
    if (m.rows > 0)
        fsi_store_put_matrix(g->store, in(g, name), m);
}

static const char *coupling_name(const fsi_model *m)
{
    return m->flow_degree ? "B" : "R";
}

static void put_parameters(group *g, const fsi_model *m)
{
    put_vector(g, "D", m->p, m->D);
    put_matrix(g, m->step == FSI_DMD ? "A" : "S", m->S);
    put_matrix(g, coupling_name(m), m->R);
    put_vector(g, "z_initial", m->p, m->z_initial);
    put_vector(g, "x_initial", m->l, m->x_initial);
    put_vector(g, "leak", m->flow_degree > 0, &m->leak);
    put_matrix(g, "damping", m->damping);
    put_vector(g, "drift", m->l, m->drift);
    put_vector(g, "rest", m->l, m->rest);
    put_matrix(g, "gain", m->gain);
    put_matrix(g, "prior", m->prior);
    put_vector(g, "prior_mean", m->prior.cols, m->prior_mean);
    put_vector(g, "noise", m->l, m->noise);
    for (long k = 0; k < m->energy.n_terms; k++) {
        const fsi_term *term = &m->energy.terms[k];
        if (term->table.rows > 0)
            fsi_store_put_matrix(g->store, in_energy(g, k, "_table"), term->table);
        fsi_store_put_vector(g->store, in_energy(g, k, "_box"), 2, term->box);
    }
}

static fsi_status put_lines(fsi_ctx *ctx, fsi_store *store, const char *name,
                            const char *const *lines, long count)
{
    const char *text = fsi_join_lines(ctx, lines, count);
    FSI_GOT(text);
    fsi_store_put_text(store, name, text);
    return FSI_OK;
}

fsi_status fsi_model_write(fsi_ctx *ctx, const char *path, const fsi_model *m)
{
    fsi_block *mark = fsi_mark(ctx);
    group g = {0};
    const char *laws[FSI_MAX_TERMS];
    for (long k = 0; k < m->energy.n_terms; k++)
        laws[k] = m->energy.terms[k].law->name;
    FSI_TRY(fsi_store_create(ctx, path, "model", m->made, &g.store));
    FSI_TRY(put_lines(ctx, g.store, "energy_laws", laws, m->energy.n_terms));
    FSI_TRY(put_lines(ctx, g.store, "names", m->names, m->names ? m->l : 0));
    fsi_store_put_text(g.store, "step", fsi_step_names[m->step]);
    fsi_store_put_text(g.store, "force", m->force);
    fsi_store_put_text(g.store, "description", m->description);
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"dt", m->dt},
                   {"flow_degree", (double)m->flow_degree},
                   {"flow_length", m->flow_length},
                   {"damping_energy", m->damping_energy},
                   {"moving_frame", m->moving_frame},
                   {"is_points", m->is_points},
                   {"train_steps", (double)m->train_steps},
                   {"held_back", m->held_back},
                   {"held_back_hold_last", m->held_back_hold_last},
                   {"members", (double)m->n_members}};
    for (long k = 0; k < FSI_COUNT(numbers); k++)
        fsi_store_put_number(g.store, numbers[k].name, numbers[k].value);
    put_vector(&g, "loss", m->losses.cols, m->losses.a);
    put_vector(&g, "spread", m->l, m->spread);
    put_parameters(&g, m);
    for (long k = 0; k < m->n_members; k++) {
        snprintf(g.prefix, sizeof g.prefix, "ensemble/%ld/", k);
        put_parameters(&g, &m->members[k]);
    }
    FSI_TRY(fsi_store_commit(ctx, g.store));
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* The first failure stays, and later calls do nothing. */
typedef struct {
    fsi_ctx *ctx;
    const char *path;
    group g;
    fsi_status status;
} reader;

static void refuse_unless(reader *r, bool sound, const char *what)
{
    if (r->status == FSI_OK && !sound)
        r->status = FSI_REFUSE(
            r->ctx, "%s: the model's %s is not valid, so the file is damaged; train it again",
            r->path, what);
}

static fsi_mat get(reader *r, const char *name, long rows, long cols, bool required)
{
    fsi_mat m = {0};
    if (r->status != FSI_OK || !(required || fsi_store_has(r->g.store, name)))
        return m;
    r->status = fsi_store_matrix(r->ctx, r->g.store, name, rows, cols, &m);
    refuse_unless(r, r->status == FSI_OK && fsi_all_finite(m.rows * m.cols, m.a), name);
    return m;
}

static long get_count(reader *r, const char *name, double most)
{
    const double value = fsi_store_number(r->g.store, name, 0);
    refuse_unless(r, value >= 0 && value <= most, name);
    return r->status == FSI_OK ? (long)value : 0;
}

static const char *get_text(reader *r, const char *name)
{
    const char *text = "";
    if (r->status == FSI_OK)
        r->status = fsi_store_text(r->ctx, r->g.store, name, &text);
    return r->status == FSI_OK ? text : "";
}

static bool term_is_valid(const fsi_term *term)
{
    if (term->law == &fsi_learned_law)
        return fsi_learned_is_valid(term);
    for (long i = 0; i < term->table.rows; i++)
        for (long j = 0; j < term->law->indices; j++)
            if (!(FSI_AT(term->table, i, j) >= 0 &&
                  2 * FSI_AT(term->table, i, j) + 2 <= (double)term->n_dof))
                return false;
    return true;
}

static void get_energy(reader *r, fsi_model *m)
{
    char *laws = (char *)get_text(r, "energy_laws");
    m->energy = (fsi_energy){.n_dof = m->l};
    while (r->status == FSI_OK && laws && *laws) {
        const long k = m->energy.n_terms;
        fsi_term term = {.law = fsi_law_named(strsep(&laws, "\n")), .n_dof = m->l};
        refuse_unless(r, term.law && k < FSI_MAX_TERMS, "force law");
        if (r->status != FSI_OK)
            return;
        term.table = get(r, in_energy(&r->g, k, "_table"), -1,
                         term.law->columns ? term.law->columns : -1, term.law != &fsi_identity_law);
        const double *box = get(r, in_energy(&r->g, k, "_box"), 1, 2, true).a;
        refuse_unless(r, r->status == FSI_OK && term_is_valid(&term), "energy");
        if (r->status == FSI_OK)
            fsi_copy(2, box, term.box);
        m->energy.terms[m->energy.n_terms++] = term;
    }
}

static void get_parameters(reader *r, fsi_model *m)
{
    group *g = &r->g;
    const bool dmd = m->step == FSI_DMD;
    const fsi_mat D = get(r, in(g, "D"), 1, -1, true), x = get(r, in(g, "x_initial"), 1, -1, true);
    const long p = m->p = D.cols, l = m->l = x.cols;
    refuse_unless(r,
                  p >= 1 && p <= FSI_MAX_LATENT && l >= 1 && l <= FSI_MAX_COMPONENTS &&
                      !(m->flow_degree && l % 2),
                  "size");
    m->D = D.a;
    m->x_initial = x.a;
    m->S = get(r, in(g, dmd ? "A" : "S"), p, p, true);
    m->R = get(r, in(g, coupling_name(m)), p,
               m->flow_degree ? fsi_flow_field_count(m->flow_degree) : l, true);
    m->z_initial = get(r, in(g, "z_initial"), 1, p, true).a;
    const double *leak = get(r, in(g, "leak"), 1, 1, false).a;
    m->leak = leak ? *leak : 0;
    m->damping = get(r, in(g, "damping"), p, FSI_DAMPING_TERMS, false);
    m->drift = get(r, in(g, "drift"), 1, l, false).a;
    m->rest = get(r, in(g, "rest"), 1, l, dmd).a;
    m->gain = get(r, in(g, "gain"), p, l, dmd);
    m->prior = get(r, in(g, "prior"), -1, -1, false);
    m->prior_mean = get(r, in(g, "prior_mean"), 1, m->prior.cols, m->prior.rows > 0).a;
    m->noise = get(r, in(g, "noise"), 1, l, m->prior.rows > 0).a;
    refuse_unless(r, m->prior.rows == 0 || m->prior.cols == p || m->prior.cols == p + l, "prior");
    refuse_unless(r, m->damping.rows == 0 || m->damping_energy > 0, "damping");
    get_energy(r, m);
}

static void get_settings(reader *r, fsi_model *m)
{
    const fsi_store *store = r->g.store;
    const char *step = get_text(r, "step");
    while (m->step < FSI_STEP_KINDS && strcmp(step, fsi_step_names[m->step]) != 0)
        m->step++;
    m->force = get_text(r, "force");
    m->description = get_text(r, "description");
    m->dt = fsi_store_number(store, "dt", 0);
    m->flow_degree = get_count(r, "flow_degree", FSI_MAX_FLOW_DEGREE);
    m->flow_length = fsi_store_number(store, "flow_length", 0);
    m->damping_energy = fsi_store_number(store, "damping_energy", 0);
    m->moving_frame = get_count(r, "moving_frame", 1);
    m->is_points = get_count(r, "is_points", 1);
    m->train_steps = get_count(r, "train_steps", 1e15);
    m->n_members = get_count(r, "members", 1000);
    m->held_back = fsi_store_number(store, "held_back", NAN);
    m->held_back_hold_last = fsi_store_number(store, "held_back_hold_last", NAN);
    refuse_unless(r, m->step < FSI_STEP_KINDS && m->dt > 0 && isfinite(m->dt), "step");
    refuse_unless(r,
                  m->flow_degree == 0 || (m->flow_length > 0 && m->step == FSI_DISCRETE_GRADIENT),
                  "coupling");
}

fsi_status fsi_model_read(fsi_ctx *ctx, const char *path, fsi_model *out)
{
    reader r = {.ctx = ctx, .path = path};
    *out = (fsi_model){0};
    FSI_TRY(fsi_store_open(ctx, path, "model", &r.g.store));
    FSI_TRY(fsi_store_provenance(ctx, r.g.store, &out->made));
    get_settings(&r, out);
    get_parameters(&r, out);
    out->losses = get(&r, "loss", 1, -1, false);
    out->spread = get(&r, "spread", 1, out->l, out->n_members > 0).a;
    char *names = (char *)get_text(&r, "names");
    FSI_TRY(r.status);
    FSI_TRY(fsi_default_names(ctx, out->l, out->is_points, &out->names));
    fsi_split_lines(names, out->names, out->l);
    FSI_NEW(ctx, out->members, out->n_members);
    for (long k = 0; k < out->n_members; k++) {
        fsi_model *member = &out->members[k];
        *member = *out;
        member->n_members = 0;
        snprintf(r.g.prefix, sizeof r.g.prefix, "ensemble/%ld/", k);
        get_parameters(&r, member);
        refuse_unless(&r, member->l == out->l, "ensemble");
    }
    fsi_store_close(r.g.store);
    return r.status;
}
