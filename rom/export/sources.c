#include "rom/export/sources.h"

#include "shared/context.h"

#include <string.h>

static const struct {
    const char *path;
    const unsigned char *text;
} sources[] = {
#include "exported_sources.h"
};
_Static_assert(FSI_COUNT(sources) <= FSI_MAX_SOURCES, "raise FSI_MAX_SOURCES");

static const char end_of_export[] = "/* The rest is not exported. */";

static long find_source(const char *path)
{
    for (long k = 0; k < FSI_COUNT(sources); k++)
        if (strcmp(sources[k].path, path) == 0)
            return k;
    return -1;
}

const char *fsi_source_text(const char *path)
{
    const long k = find_source(path);
    return k < 0 ? NULL : (const char *)sources[k].text;
}

static bool starts_with(const char *line, const char *start)
{
    return strncmp(line, start, strlen(start)) == 0;
}

/* Pragmas only tune the library's loops, and other compilers would warn of them. */
void fsi_put_source(fsi_source_writer *writer, const char *path)
{
    const long k = find_source(path);
    if (k < 0 || writer->is_written[k])
        return;
    writer->is_written[k] = true;
    const char *line = (const char *)sources[k].text;
    while (*line && !starts_with(line, end_of_export)) {
        const int length = (int)strcspn(line, "\n");
        char included[128];
        if (starts_with(line, "#include \"") && sscanf(line, "#include \"%127[^\"]", included) == 1)
            fsi_put_source(writer, included);
        else if (!starts_with(line, "#pragma"))
            fprintf(writer->out, "%.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
    const bool has_open_guard = *line && path[strlen(path) - 1] == 'h';
    if (has_open_guard)
        fputs("#endif\n", writer->out);
}
