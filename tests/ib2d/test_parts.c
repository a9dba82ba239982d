/* A part states its force twice: directly, and as rows. The two must agree for every kind. */
#include "ib2d/structure/parts/file_kinds.h"
#include "ib2d/structure/parts/kinds.h"
#include "ib2d/structure/rows.h"
#include "tests/support/check.h"

enum { POINTS = 3, COORDINATES = 2 * POINTS };

/* One record on the points 0, 1 and 2, whose other columns are between 1 and 2. */
static fsi_structure one_record(const fsi_part_kind *kind)
{
    static fsi_options options;
    fsi_structure structure = {.n_points = POINTS};
    fsi_part *part;
    OK(fsi_options_init(ctx, &options));
    OK(fsi_option_assign(ctx, &options, "fom.beam_law=energy"));
    OK(fsi_add_part(ctx, &structure, kind, 1, 0, &part));
    for (long j = 0; j < part->table.cols; j++)
        part->table.a[j] = j < kind->indices ? (double)j : fsi_uniform(&generator, 1, 2);
    if (kind->start)
        OK(kind->start(ctx, &(fsi_surroundings){.options = &options}, part));
    return structure;
}

static void check_rows(const fsi_part_kind *kind)
{
    double x[COORDINATES] = {0, 0.1, 3, 0.7, 4, 3.5}, F[COORDINATES] = {0}, lambda[2];
    const fsi_step_points now = {
        .n = POINTS, .spacing = 0.25, .lag = 1, .X = x, .H = x, .H_old = x};
    const fsi_structure structure = one_record(kind);
    fsi_row_set set;
    REQUIRE(kind->linearise, "%s has an energy, but no rows", kind->name);
    OK(kind->force(ctx, structure.parts, &now, &(fsi_loads){.F = F}));
    assert_true(fsi_dot(COORDINATES, F, F) > 1e-3);
    OK(fsi_row_set_new(ctx, &structure, fsi_has_rows, &set));
    fsi_gather_rows(&set, (fsi_linearisation){.now = &now, .x = x});
    assert_true(set.count <= FSI_COUNT(lambda));
    for (long r = 0; r < set.count; r++)
        lambda[r] = set.rows[r].strain / set.rows[r].compliance;
    fsi_add_row_forces(&set, lambda, 1 / now.spacing, F);
    NEAR(fsi_dot(COORDINATES, F, F), 0, 1e-22);
}

TEST(the_rows_of_each_elastic_part_give_its_force)
{
    check_rows(&fsi_bending);
    for (const fsi_part_kind *const *kind = fsi_kinds_with_files; *kind; kind++)
        if ((*kind)->law)
            check_rows(*kind);
}

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(the_rows_of_each_elastic_part_give_its_force)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
