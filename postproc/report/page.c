#include "postproc/report/page.h"

#include "shared/io/text.h"
#include "shared/version.h"

#include <math.h>
#include <string.h>

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1a1a1a;max-width:1100px;margin:0 "
    "auto;padding:1em}"
    "h1{font-size:1.7em;line-height:1.2;overflow-wrap:anywhere}h2{font-size:1.25em;margin-top:1."
    "8em;border-bottom:1px solid #ccc}"
    "a{color:#0060a0}.scroll{overflow-x:auto}table{border-collapse:collapse;font-size:.92em}"
    "th,td{padding:.35em .7em;border-bottom:1px solid #ddd;text-align:left;vertical-align:top}"
    "thead th{border-bottom:2px solid #888}td{font-variant-numeric:tabular-nums}small{color:#555}"
    "td.text{min-width:14em;overflow-wrap:anywhere}.best{font-weight:700}.miss{color:#a33c00;font-"
    "weight:700}.note{border-left:4px solid "
    "#e69f00;padding-left:.7em;overflow-wrap:anywhere}"
    ".grid{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,440px),1fr));gap:"
    "1em 2em}"
    ".small{grid-template-columns:repeat(auto-fill,minmax(min(100%,240px),1fr))}"
    "figure{margin:.5em 0;break-inside:avoid}figcaption{font-weight:600;font-size:.95em}"
    "svg{width:100%;height:auto;font:13px system-ui,sans-serif}.film{max-width:760px}"
    ".legend span{white-space:nowrap;display:inline-block;margin-right:1em;font-size:.85em}.legend "
    "svg{width:30px;height:12px;margin-right:.3em}"
    ".controls{display:flex;gap:.7em;align-items:center}.controls "
    "input{flex:1;min-width:0}.controls output{min-width:7em}"
    "pre{white-space:pre-wrap;overflow-wrap:anywhere;font-size:.85em}footer{margin-top:2em;color:#"
    "555;font-size:.85em}"
    "@media print{.controls button,.controls "
    "input{display:none}.scroll{overflow:visible}h2{break-after:avoid}}";

/* Each film keeps its frames as JSON beside its slider. */
static const char player[] =
    "for(const film of document.querySelectorAll('.film')){"
    "const "
    "data=JSON.parse(film.querySelector('script').textContent),slider=film.querySelector('input'),"
    "button=film.querySelector('button'),paths=film.querySelectorAll('path.moving'),image=film."
    "querySelector('image');let timer=0;"
    "const show=()=>{const frame=data[slider.value];film.querySelector('output').textContent='t = "
    "'+frame.t;"
    "paths.forEach((path,k)=>path.setAttribute('d',frame.d[k]));if(image)image.setAttribute('href',"
    "frame.i);};"
    "slider.oninput=show;button.onclick=()=>{button.textContent=timer?'Play':'Pause';"
    "timer=timer?clearInterval(timer):setInterval(()=>{slider.value=(+slider.value+1)%data.length;"
    "show();},70);};show();}";

void fsi_escape(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' && *text != '\n' ? ' ' : *text, out);
    }
}

void fsi_page_element(const fsi_page *page, const char *tag, const char *text)
{
    const char *clean = fsi_to_utf8(page->ctx, text);
    fprintf(page->out, "<%s>", tag);
    fsi_escape(page->out, clean ? clean : text);
    fprintf(page->out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

fsi_status fsi_page_open(fsi_ctx *ctx, const char *path, const char *title, fsi_page *page)
{
    *page = (fsi_page){.ctx = ctx};
    FSI_TRY(fsi_output_open(ctx, path, &page->output));
    page->out = page->output->stream;
    fprintf(page->out,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
            "<meta name=\"viewport\" "
            "content=\"width=device-width,initial-scale=1\"><style>%s</style>\n",
            style);
    fsi_page_element(page, "title", title);
    fputs("</head><body>\n", page->out);
    fsi_page_element(page, "h1", title);
    return FSI_OK;
}

fsi_status fsi_page_close(fsi_page *page, const char *record)
{
    fputs("<footer>", page->out);
    if (record) {
        fputs("<details><summary>Options and seeds</summary>", page->out);
        fsi_page_element(page, "pre", record);
        fputs("</details>", page->out);
    }
    fprintf(page->out, "fsirom " FSI_VERSION ", format %d</footer>\n", FSI_FORMAT_VERSION);
    if (page->animated)
        fprintf(page->out, "<script>%s</script>\n", player);
    fputs("</body></html>\n", page->out);
    return fsi_output_commit(page->ctx, page->output);
}

static bool is_share(const char *name)
{
    static const char *const shares[] = {"relative", "perimeter", "area", "deformation",
                                         "blockage"};
    for (long k = 0; k < FSI_COUNT(shares); k++)
        if (strncmp(name, shares[k], strlen(shares[k])) == 0)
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
