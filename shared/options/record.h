/* Records of how something was made: lines of "name = value", compared when a run is resumed. */
#ifndef FSI_RECORD_H
#define FSI_RECORD_H

#include "shared/context.h"

#include <stdint.h>

/* A checksum, continued from `hash` eight bytes at a time; start from FSI_HASH_START. It tells
 * files apart, no more. */
#define FSI_HASH_START 0xCBF29CE484222325U
uint64_t fsi_hash(uint64_t hash, const void *bytes, size_t size);
/* "" if the record, which may be NULL, has no line of that name. */
fsi_status fsi_record_value(fsi_ctx *ctx, const char *record, const char *name, const char **value);
/* Remove the line of that name, in place. */
void fsi_drop_line(char *record, const char *name);
/* Refuse to resume from `path` unless the records agree, naming the first difference. */
fsi_status fsi_require_same_record(fsi_ctx *ctx, const char *path, const char *before,
                                   const char *now);

#endif
