#include "postproc/report/page.h"

#include "shared/text/text.h"
#include "shared/version.h"

#include <fnmatch.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static const unsigned char style[] = {
#include "page.css.h"
    0};

static const unsigned char player[] = {
#include "player.js.h"
    0};

void fsi_page_element(const fsi_page *page, const char *tag, const char *text)
{
    const char *clean = fsi_to_utf8(page->ctx, text);
    fprintf(page->out, "<%s>", tag);
    fsi_escape(page->out, clean ? clean : text);
    fprintf(page->out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

/* Those of an earlier version of this page go. */
static fsi_status begin_figures(fsi_ctx *ctx, const char *path, fsi_figure_files *figures)
{
    const char *parent = fsi_parent(ctx, path), *name = fsi_base_name(path),
               *dot = strrchr(name, '.');
    const size_t length = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    char **files = NULL;
    long count = 0;
    FSI_GOT(parent && (figures->folder = fsi_resolve(ctx, parent, "figures")));
    FSI_GOT(figures->prefix = fsi_format(ctx, "%s/%.*s", figures->folder, (int)length, name));
    if (fsi_is_folder(figures->folder))
        FSI_TRY(fsi_list_folder(ctx, figures->folder, "*.[cs][sv][vg]", &files, &count));
    for (long k = 0; k < count; k++) {
        const char *own = fsi_base_name(files[k]);
        if (strncmp(own, name, length) == 0 && fnmatch("-[0-9][0-9]-[a-z]*", own + length, 0) == 0)
            unlink(files[k]);
    }
    return FSI_OK;
}

fsi_status fsi_page_open(fsi_ctx *ctx, const char *path, const char *title, fsi_page *page)
{
    *page = (fsi_page){.ctx = ctx};
    FSI_TRY(fsi_output_open(ctx, path, &page->output));
    page->out = page->output->stream;
    FSI_NEW(ctx, page->figures, 1);
    FSI_TRY(begin_figures(ctx, path, page->figures));
    fprintf(page->out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
            "<meta name=\"viewport\" "
            "content=\"width=device-width,initial-scale=1\"><style>%s</style>\n",
            (const char *)style);
    fsi_page_element(page, "title", title);
    fputs("</head><body>\n", page->out);
    fsi_page_element(page, "h1", title);
    return FSI_OK;
}

fsi_status fsi_page_close(fsi_page *page, const char *record)
{
    FSI_TRY(page->figures->status);
    fputs("<footer>", page->out);
    if (record) {
        fputs("<details><summary>Options and seeds</summary>", page->out);
        fsi_page_element(page, "pre", record);
        fputs("</details>", page->out);
    }
    fprintf(page->out, "fsirom " FSI_VERSION ", format %d</footer>\n", FSI_FORMAT_VERSION);
    if (page->animated)
        fprintf(page->out, "<script>%s</script>\n", (const char *)player);
    fputs("</body></html>\n", page->out);
    return fsi_output_commit(page->ctx, page->output);
}

static bool is_share(const char *name)
{
    static const char *const shares[] = {"normalised", "relative",    "perimeter",
                                         "area",       "deformation", "blockage"};
    for (long k = 0; k < FSI_COUNT(shares); k++)
        if (strstr(name, shares[k]))
            return true;
    return false;
}

void fsi_page_figure(const fsi_page *page, const char *name, double value)
{
    if (!isfinite(value))
        fputs(isnan(value) ? "–" : "blew up", page->out);
    else if (is_share(name))
        fprintf(page->out, value >= 1 && value < 1e3 ? "%.0f%%" : "%.3g%%", 100 * value);
    else if (strcmp(name, "angle") == 0)
        fprintf(page->out, "%.3g°", value);
    else if (value == floor(value) && fabs(value) < 1e15)
        fprintf(page->out, "%.0f", value);
    else
        fprintf(page->out, strstr(name, "radius") ? "%.7g" : "%.4g", value);
}

void fsi_page_label(const fsi_page *page, const char *name)
{
    for (; *name; name++)
        fsi_escape(page->out, (char[]){(char)(*name == '_' ? ' ' : *name), '\0'});
}

void fsi_page_facts(const fsi_page *page, const json_t *object)
{
    const char *key;
    json_t *value;
    fputs("<div class=\"scroll\"><table>\n", page->out);
    json_object_foreach((json_t *)object, key, value)
    {
        if (!json_is_string(value) && !json_is_number(value))
            continue;
        fputs("<tr><th>", page->out);
        fsi_page_label(page, key);
        fputs("</th><td>", page->out);
        if (json_is_string(value))
            fsi_escape(page->out, json_string_value(value));
        else
            fsi_page_figure(page, key, json_number_value(value));
        fputs("</td></tr>\n", page->out);
    }
    fputs("</table></div>\n", page->out);
}
