/* The library's own source files, as an exported model holds them. */
#ifndef FSI_ROM_EXPORT_SOURCES_H
#define FSI_ROM_EXPORT_SOURCES_H

#include <stdbool.h>
#include <stdio.h>

enum { FSI_MAX_SOURCES = 128 };

typedef struct {
    FILE *out;
    bool is_written[FSI_MAX_SOURCES];
} fsi_source_writer;

/* The text of a file that CMakeLists.txt embeds, by its path in the repository; or NULL. */
const char *fsi_source_text(const char *path);
/* Write the exported part of such a file, unless it has been written. The embedded files that it
 * includes are written in their places, and its other includes of the library are dropped. */
void fsi_put_source(fsi_source_writer *writer, const char *path);

#endif
