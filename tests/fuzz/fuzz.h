/* Fuzz targets: one for each parser that we wrote. `./run fuzz` drives them with libFuzzer, and
 * the tests replay corpus/. */
#ifndef FSI_FUZZ_H
#define FSI_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/* Give `bytes` to the target of that name, as its usual file. A line "@ NAME" starts another file
 * of the same folder. Aborts if a failure comes without a message. */
void fuzz(const char *target, const uint8_t *bytes, size_t size);

#endif
