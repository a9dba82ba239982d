/* Watches every allocation of the process, the libraries' too. */
#ifndef FSI_ALLOCATIONS_H
#define FSI_ALLOCATIONS_H

#include <stdatomic.h>
#include <stdlib.h>

static atomic_long allocations;

#ifdef __SANITIZE_ADDRESS__
__attribute__((visibility("default"))) void __sanitizer_malloc_hook(const void *block, size_t size)
{
    (void)block, (void)size;
    allocations++;
}
#else
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

#define COUNTED(name, parameters, arguments) \
    __attribute__((visibility("default"))) void *name parameters \
    { \
        allocations++; \
        return __libc_##name arguments; \
    }
COUNTED(malloc, (size_t size), (size))
COUNTED(calloc, (size_t count, size_t size), (count, size))
COUNTED(realloc, (void *block, size_t size), (block, size))
COUNTED(memalign, (size_t alignment, size_t size), (alignment, size))
#endif

#endif
