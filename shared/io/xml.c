#include "shared/io/xml.h"

#include <expat.h>
#include <string.h>

enum { LONGEST_TEXT = 1024, CHUNK = 1 << 24 }; /* longer texts are cut */

typedef struct {
    fsi_ctx *ctx;
    const fsi_xml_reader *reader;
    fsi_status status;
    char text[LONGEST_TEXT];
    size_t length;
} parsing;

static const char *without_prefix(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *fsi_xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(without_prefix(*attributes), name) == 0)
            return attributes[1];
    return "";
}

static void on_start(void *data, const char *name, const char **attributes)
{
    parsing *p = data;
    p->length = 0;
    if (p->status == FSI_OK)
        p->status = p->reader->opens(p->ctx, p->reader->data, without_prefix(name), attributes);
}

static void on_end(void *data, const char *name)
{
    parsing *p = data;
    p->text[p->length] = '\0';
    p->length = 0;
    if (p->status == FSI_OK && p->reader->closes)
        p->status = p->reader->closes(p->ctx, p->reader->data, without_prefix(name), p->text);
}

static void on_text(void *data, const char *text, int length)
{
    parsing *p = data;
    const size_t taken = (size_t)fsi_min(length, LONGEST_TEXT - 1 - (long)p->length);
    memcpy(p->text + p->length, text, taken);
    p->length += taken;
}

fsi_status fsi_read_xml(fsi_ctx *ctx, const char *path, const char *bytes, long size,
                        const fsi_xml_reader *reader)
{
    parsing p = {.ctx = ctx, .reader = reader};
    XML_Parser parser = XML_ParserCreate(NULL);
    if (!parser)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY, "%s: out of memory; make the job smaller", path);
    XML_SetUserData(parser, &p);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    bool is_sound = true;
    for (long done = 0; is_sound && p.status == FSI_OK && done < size; done += CHUNK)
        is_sound = XML_Parse(parser, bytes + done, (int)fsi_min(CHUNK, size - done),
                             size - done <= CHUNK) == XML_STATUS_OK;
    XML_ParserFree(parser);
    FSI_TRY(p.status);
    return is_sound ? FSI_OK : FSI_REFUSE(ctx, "%s: its XML is damaged; save it again", path);
}
