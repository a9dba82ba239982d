/* An XML document as the list of its elements, through Expat. */
#ifndef FSI_XML_H
#define FSI_XML_H

#include "shared/context.h"

/* Names are without their prefixes. `attributes` alternates names and values, and ends in NULL. */
typedef struct {
    void *data;
    fsi_status (*opens)(fsi_ctx *ctx, void *data, const char *name, const char **attributes);
    /* With the text directly before the closing tag. May be NULL. */
    fsi_status (*closes)(fsi_ctx *ctx, void *data, const char *name, const char *text);
} fsi_xml_reader;

fsi_status fsi_read_xml(fsi_ctx *ctx, const char *path, const char *bytes, long size,
                        const fsi_xml_reader *reader);
/* "" if it is absent. */
const char *fsi_xml_attribute(const char **attributes, const char *name);

#endif
