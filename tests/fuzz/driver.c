/* The entry for libFuzzer; or, without it, a replay of the files that are named. */
#include "shared/text/text.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

#ifdef FSI_LIBFUZZER
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz(getenv("FUZZ_TARGET"), bytes, size);
    return 0;
}
#else
int main(int argc, char **argv)
{
    for (int k = 2; k < argc; k++) {
        fsi_ctx ctx = {0};
        char *bytes;
        long size;
        if (fsi_read_bytes(&ctx, argv[k], &bytes, &size) != FSI_OK)
            abort();
        fuzz(argv[1], (const uint8_t *)bytes, (size_t)size);
        fsi_release(&ctx, NULL);
    }
    return argc < 3;
}
#endif
