/* Threads (OpenMP) and vector instructions. */
#ifndef FSI_PARALLEL_H
#define FSI_PARALLEL_H

#include "shared/context.h"

/* Compile a hot function twice and let the loader pick: AVX2 with FMA where the processor has
 * them, plain x86-64 elsewhere. Other processors and compilers get one version. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define FSI_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
/* With AVX-512 too, for a kernel that is bound by its loads. */
#define FSI_WIDELY_VECTORISED __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define FSI_WIDELY_VECTORISED
#define FSI_VECTORISED
#endif
/* For helpers of such functions, which must be inlined to be compiled both ways. */
#define FSI_INLINE static inline __attribute__((always_inline))

/* Four doubles, for the loops that the compiler does not vectorise well by itself. */
enum { FSI_LANES = 4 };
typedef double fsi_lanes __attribute__((vector_size(32), aligned(8), may_alias));
#define FSI_LANES_AT(address) (*(fsi_lanes *)(address))

/* A worker's part [begin, end) of a range. */
typedef struct {
    long begin, end;
    int worker;
} fsi_share;

/* Split [0, count) evenly among `workers` and run `work` on each part, in threads. */
void fsi_parallel(int workers, long count, void (*work)(void *data, fsi_share share), void *data);

/* Run job(child context, data, index) for every index, handed out as threads fall free, and
 * report progress under `task`. What the jobs allocate passes to ctx. The error of the lowest
 * failed index is returned, and later ones are not started. */
typedef fsi_status (*fsi_job)(fsi_ctx *ctx, void *data, long index);
fsi_status fsi_run_jobs(fsi_ctx *ctx, const char *task, long count, fsi_job job, void *data);

#endif
