/* IB2d's input2d. No key has two meanings, so the blocks matter for one key only. */
#include "ib2d/setup/input2d.h"

#include "ib2d/settings/settings.h"
#include "ib2d/setup/arithmetic.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <strings.h>

typedef struct {
    fsi_options *options;
    const char *block;
    const char *stray_concentration; /* where it is switched on outside its block */
} reader;

static bool is_off(const char *value)
{
    double number;
    return fsi_parse_number(value, '.', &number) && number == 0;
}

/* IB2d ignores what it does not know, and so do we; but not silently where it is a near miss. */
static void warn_of_unknown(const fsi_ctx *ctx, const char *origin, const char *key,
                            const char *value)
{
    for (int id = 0; id < OPT_COUNT; id++) {
        const fsi_option_spec *spec = &fsi_option_specs[id];
        const long distance = fsi_edit_distance(spec->key, key);
        const bool near = distance <= (long)strlen(key) / 5 ||
                          (id == OPT_NONINVARIANT_BEAMS && strcasecmp(key, "nonInv_beams") == 0);
        if (spec->section == FSI_IN_IB2D && near && strncmp(key, "plot_", 5) != 0 &&
            (!is_off(value) || strcmp(spec->fallback, "0") != 0)) {
            fsi_notice(ctx, "%s: the key %s is ignored, as in IB2d; did you mean %s?", origin, key,
                       spec->key);
            return;
        }
        if (spec->section == FSI_IN_FOM && distance == 0) {
            fsi_notice(ctx, "%s: the key %s is ignored here; it belongs in [fom] of case.ini",
                       origin, key);
            return;
        }
    }
}

static fsi_status take_key(fsi_ctx *ctx, reader *r, const char *origin, const char *key,
                           const char *value)
{
    if (strcmp(key, "print_Dump") == 0)
        key = "print_dump";
    if (strcmp(key, "concentration") == 0 && strcmp(r->block, "Lag_Structure_Info") == 0) {
        r->stray_concentration = is_off(value) ? NULL : origin;
        return FSI_OK;
    }
    int id = 0;
    while (id < OPT_COUNT && !(fsi_option_specs[id].section == FSI_IN_IB2D &&
                               strcmp(fsi_option_specs[id].key, key) == 0))
        id++;
    if (id == OPT_COUNT) {
        warn_of_unknown(ctx, origin, key, value);
        return FSI_OK;
    }
    double number;
    if (fsi_option_specs[id].type != FSI_TEXT && !fsi_parse_number(value, '.', &number) &&
        fsi_evaluate(value, &number))
        FSI_GOT(value = fsi_format(ctx, "%.17g", number));
    const fsi_value old = r->options->values[id];
    if (old.source != FSI_BY_INPUT2D)
        return fsi_option_set(ctx, r->options, (fsi_option)id, value, FSI_BY_INPUT2D, origin);
    if (strcmp(old.text, value) != 0)
        fsi_notice(ctx, "%s: %s was set at %s already; the first value is used, as in IB2d", origin,
                   key, old.origin);
    return FSI_OK;
}

static fsi_status take_line(fsi_ctx *ctx, reader *r, const char *origin, char *line)
{
    fsi_cut_comment(line, "%#");
    char *brace = strchr(line, '{');
    if (brace) {
        *brace = '\0';
        r->block = fsi_trim(line);
        line = brace + 1;
    }
    const bool closes = strchr(line, '}') != NULL;
    fsi_cut_comment(line, "};");
    char *equals = strchr(line, '=');
    if (equals) {
        *equals = '\0';
        FSI_TRY(take_key(ctx, r, origin, fsi_trim(line), fsi_unquote(equals + 1)));
    }
    r->block = closes ? "" : r->block;
    return FSI_OK;
}

/* Only IB2d's Python version reads the switch there; the file shows what the author meant. */
static fsi_status settle_concentration(fsi_ctx *ctx, const reader *r, const char *folder)
{
    const char *path;
    if (!r->stray_concentration || fsi_given(r->options, OPT_CONCENTRATION))
        return FSI_OK;
    FSI_TRY(fsi_case_file(ctx, r->options, folder, "concentration", &path));
    const bool on = fsi_is_file(path);
    fsi_notice(ctx,
               "%s: IB2d's Python version reads concentration in this block and its MATLAB version "
               "does not; it is %s because %s %s. A block Concentration_Info settles it",
               r->stray_concentration, on ? "on" : "off", fsi_base_name(path),
               on ? "exists" : "is missing");
    return fsi_option_set(ctx, r->options, OPT_CONCENTRATION, on ? "1" : "0", FSI_BY_INPUT2D,
                          r->stray_concentration);
}

static void warn_of_odd_values(const fsi_ctx *ctx, const fsi_options *options)
{
    for (fsi_option id = OPT_RESTART_FLAG; id <= OPT_GRAVITY; id++)
        if (fsi_real(options, id) != 0 && !fsi_on(options, id))
            fsi_notice(ctx, "%s: %s = %s counts as off; a switch is on only when it is 1",
                       fsi_origin(options, id), fsi_option_specs[id].key, fsi_string(options, id));
    if (fsi_int(options, OPT_SUPP) != 4)
        fsi_notice(ctx, "%s: supp has no effect; the kernel is always the 4-point one",
                   fsi_origin(options, OPT_SUPP));
    if (fsi_on(options, OPT_GRAVITY) && fsi_real(options, OPT_GRAVITY_X) == 0 &&
        fsi_real(options, OPT_GRAVITY_Y) == 0)
        fsi_notice(ctx, "%s: gravity has no direction and so no effect; set y_gravity_vec_comp",
                   fsi_origin(options, OPT_GRAVITY));
}

/* Its file has the same name, and blocks that IB2d's never has. */
static fsi_status refuse_ibamr(fsi_ctx *ctx, const fsi_text *text)
{
    static const char *const blocks[] = {"CartesianGeometry", "HierarchyIntegrator",
                                         "GriddingAlgorithm", "IBStandardInitializer"};
    for (long i = 0; i < text->count; i++)
        for (long k = 0; k < FSI_COUNT(blocks); k++) {
            const char *line = text->lines[i], *found = strstr(line, blocks[k]);
            if (found && found < line + strcspn(line, "%#"))
                return FSI_REFUSE(ctx,
                                  "%s:%ld: this is IBAMR's input2d, not IB2d's; give the fluid and "
                                  "the grid in a case.ini, as docs/cases.md shows",
                                  text->path, i + 1);
        }
    return FSI_OK;
}

fsi_status fsi_read_input2d(fsi_ctx *ctx, const char *folder, fsi_options *options)
{
    reader r = {options, "", NULL};
    fsi_text text;
    const char *path = fsi_format(ctx, "%s/input2d", folder);
    FSI_GOT(path);
    FSI_TRY(fsi_text_read(ctx, path, &text));
    FSI_TRY(refuse_ibamr(ctx, &text));
    for (long i = 0; i < text.count; i++) {
        const char *origin =
            strpbrk(text.lines[i], "={}") ? fsi_format(ctx, "%s:%ld", path, i + 1) : path;
        FSI_GOT(origin);
        FSI_TRY(take_line(ctx, &r, origin, text.lines[i]));
    }
    warn_of_odd_values(ctx, options);
    return settle_concentration(ctx, &r, folder);
}
