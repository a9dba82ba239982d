/* Counts the allocations of the process, those of its libraries too, but for the scratch memory of
 * OpenBLAS and FFTW: whether they take any depends on the processor's kernels and on the prime
 * factors of the grid. */
#ifndef FSI_TESTS_SUPPORT_ALLOCATIONS_H
#define FSI_TESTS_SUPPORT_ALLOCATIONS_H

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static atomic_long allocations;
static atomic_bool watching; /* set once the loader has finished */

static void count_allocation(const void *caller)
{
    Dl_info place;
    if (!watching)
        return;
    const char *library = dladdr(caller, &place) ? place.dli_fname : "";
    allocations += !strstr(library, "openblas") && !strstr(library, "libfftw3");
}

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

#pragma GCC visibility push(default)
void *malloc(size_t size)
{
    count_allocation(__builtin_return_address(0));
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    count_allocation(__builtin_return_address(0));
    return __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
    count_allocation(__builtin_return_address(0));
    return __libc_realloc(block, size);
}

void *memalign(size_t alignment, size_t size)
{
    count_allocation(__builtin_return_address(0));
    return __libc_memalign(alignment, size);
}

#pragma GCC visibility pop

#endif
