/* What the unit tests share. */
#ifndef FSI_TESTS_SUPPORT_CHECK_H
#define FSI_TESTS_SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "shared/numerics/matrix.h"
#include "shared/numerics/random.h"

static fsi_ctx context, *const ctx = &context;
static fsi_random generator;

/* fail_msg does not return, which the analyser learns from the abort. */
#define REQUIRE(condition, ...) \
    do { \
        if (!(condition)) { \
            fail_msg(__VA_ARGS__); \
            abort(); \
        } \
    } while (0)
#define OK(call) REQUIRE((call) == FSI_OK, "%s", ctx->message)
#define NEAR(value, expected, tolerance) check_near(#value, value, expected, tolerance)
#define TEST(name) static void name(void **state __attribute__((unused)))
#define CASE(name) cmocka_unit_test_setup_teardown(name, reset, reset)

static inline void check_near(const char *name, double value, double expected, double tolerance)
{
    REQUIRE(fabs(value - expected) <= tolerance, "%s is %.15g, not %.15g within %g", name, value,
            expected, tolerance);
}

static inline int reset(void **state)
{
    (void)state;
    fsi_release(ctx, NULL);
    generator = fsi_random_seeded(1, FSI_STREAM_DATA);
    return 0;
}

static inline fsi_mat random_matrix(long rows, long cols, double size)
{
    const fsi_mat m = fsi_mat_new(ctx, rows, cols);
    REQUIRE(m.a, "%s", ctx->message);
    for (long k = 0; k < rows * cols; k++)
        m.a[k] = size * fsi_normal(&generator);
    return m;
}

static inline double *random_vector(long n, double size)
{
    return random_matrix(1, n, size).a;
}

#endif
