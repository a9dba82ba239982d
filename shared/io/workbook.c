#include "shared/io/workbook.h"

#include "shared/io/xml.h"
#include "shared/text/files.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_FORMATS = 1024, SHORTEST_TAG = 4 };

typedef struct {
    fsi_workbook *book;
    const fsi_zip_member *members;
    long count;
    const char *wanted, *name, *link, *target; /* of the sheet */
    const char *sheets;                        /* the names of all */
    long n_sheets, room;
    bool is_date_format[MOST_FORMATS], in_cell_styles, in_phonetics;
} workbook_parser;

static const fsi_zip_member *find_member(const workbook_parser *o, const char *name)
{
    for (long k = 0; k < o->count; k++)
        if (strcasecmp(fsi_base_name(o->members[k].name), fsi_base_name(name)) == 0)
            return &o->members[k];
    return NULL;
}

static fsi_status take_sheet(fsi_ctx *ctx, workbook_parser *o, const char **attributes)
{
    const char *name = fsi_xml_attribute(attributes, "name");
    const bool is_shown = !strstr(fsi_xml_attribute(attributes, "state"), "idden");
    o->n_sheets += is_shown;
    FSI_GOT(o->sheets = fsi_format(ctx, "%.300s '%.40s'", o->sheets, name));
    if (o->link || !(*o->wanted ? strcasecmp(name, o->wanted) == 0 : is_shown))
        return FSI_OK;
    FSI_GOT(o->name = fsi_format(ctx, "%s", name));
    FSI_GOT(o->link = fsi_format(ctx, "%s", fsi_xml_attribute(attributes, "id")));
    return FSI_OK;
}

/* Outside quotes and colours, a format of a date has one of these letters. */
static bool formats_a_date(const char *code)
{
    for (bool is_quoted = false; *code; code++) {
        is_quoted = (is_quoted != (*code == '"' || *code == '[')) && *code != ']';
        if (*code == '\\' && code[1])
            code++;
        else if (!is_quoted && strchr("dhsyDHSY", *code))
            return true;
    }
    return false;
}

/* The specification's own formats 14 to 22 and 45 to 47 are dates and times. */
static void take_style(workbook_parser *o, const char *name, const char **attributes)
{
    const long format = strtol(fsi_xml_attribute(attributes, "numFmtId"), NULL, 10);
    const bool is_listed = format >= 0 && format < MOST_FORMATS;
    if (strcmp(name, "numFmt") == 0 && is_listed)
        o->is_date_format[format] = formats_a_date(fsi_xml_attribute(attributes, "formatCode"));
    o->in_cell_styles = o->in_cell_styles || strcmp(name, "cellXfs") == 0;
    if (strcmp(name, "xf") == 0 && o->in_cell_styles && o->book->n_styles < o->room)
        o->book->is_date[o->book->n_styles++] = (format >= 14 && format <= 22) ||
                                                (format >= 45 && format <= 47) ||
                                                (is_listed && o->is_date_format[format]);
}

static fsi_status opens(fsi_ctx *ctx, void *data, const char *name, const char **attributes)
{
    workbook_parser *o = data;
    if (strcmp(name, "sheet") == 0)
        return take_sheet(ctx, o, attributes);
    if (strcmp(name, "Relationship") == 0 && o->link &&
        strcmp(fsi_xml_attribute(attributes, "Id"), o->link) == 0)
        FSI_GOT(o->target = fsi_format(ctx, "%s", fsi_xml_attribute(attributes, "Target")));
    if (strcmp(name, "si") == 0 && o->book->n_strings < o->room)
        o->book->strings[o->book->n_strings++] = "";
    o->in_phonetics = o->in_phonetics || strcmp(name, "rPh") == 0;
    take_style(o, name, attributes);
    return FSI_OK;
}

static fsi_status closes(fsi_ctx *ctx, void *data, const char *name, const char *text)
{
    workbook_parser *o = data;
    o->in_cell_styles = o->in_cell_styles && strcmp(name, "cellXfs") != 0;
    o->in_phonetics = o->in_phonetics && strcmp(name, "rPh") != 0;
    if (strcmp(name, "t") != 0 || o->book->n_strings == 0 || o->in_phonetics)
        return FSI_OK;
    const char **last = &o->book->strings[o->book->n_strings - 1];
    FSI_GOT(*last = fsi_format(ctx, "%.1000s%s", *last, text));
    return FSI_OK;
}

fsi_status fsi_open_workbook(fsi_ctx *ctx, const char *path, const char *sheet, fsi_workbook *out)
{
    static const char *const parts[] = {"workbook.xml", "workbook.xml.rels", "sharedStrings.xml",
                                        "styles.xml"};
    workbook_parser o = {.book = out, .wanted = sheet, .sheets = ""};
    fsi_zip_member *members;
    *out = (fsi_workbook){.path = path};
    FSI_TRY(fsi_unzip(ctx, path, ".xml", &members, &o.count));
    o.members = members;
    for (long k = 0; k < FSI_COUNT(parts); k++)
        o.room += find_member(&o, parts[k]) ? find_member(&o, parts[k])->size / SHORTEST_TAG : 0;
    FSI_NEW(ctx, out->strings, o.room);
    FSI_NEW(ctx, out->is_date, o.room);
    for (long k = 0; k < FSI_COUNT(parts); k++) {
        const fsi_zip_member *part = find_member(&o, parts[k]);
        if (part)
            FSI_TRY(fsi_read_xml(ctx, path, part->bytes, part->size,
                                 &(fsi_xml_reader){&o, opens, closes}));
    }
    out->sheet = o.target ? find_member(&o, o.target) : NULL;
    if (!out->sheet && *sheet && !o.link)
        return FSI_REFUSE(ctx, "%s: has no sheet '%.40s'; give --sheet one of%s", path, sheet,
                          o.sheets);
    if (!out->sheet)
        return FSI_REFUSE(ctx, "%s: is damaged or not a workbook; save it again as .xlsx", path);
    if (o.n_sheets > 1 && !*sheet)
        fsi_notice(ctx, "%s: has %ld sheets, and the first, %.40s, is read; --sheet names another",
                   path, o.n_sheets, o.name);
    return FSI_OK;
}
