/* The ablated step  z⁺ = z + W z + R f,  x⁺ = x + Rᵀz.  Its adjoint is
 *
 *     ∂W += λz zᵀ,    ∂R += z λxᵀ + λz fᵀ,    λz ← λz + Wᵀλz + R λx,    λx ← λx + J Rᵀλz. */
#include "rom/paper/cell.h"

typedef struct {
    fsi_mat F, Lz, Lx; /* a block of n rows for each step */
    fsi_mat a, Ja;
} euler;

static fsi_status prepare(fsi_ctx *ctx, fsi_tape *tape)
{
    const long n = tape->n, all = tape->steps * n, p = tape->cell->model.p, l = tape->cell->model.l;
    euler *own;
    FSI_NEW(ctx, own, 1);
    const fsi_shape shapes[] = {{&own->F, all, l},
                                {&own->Lz, all, p},
                                {&own->Lx, all, l},
                                {&own->a, n, l},
                                {&own->Ja, n, l}};
    tape->work = own;
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

static bool forward(const fsi_tape *tape, long k)
{
    const euler *own = tape->work;
    const fsi_mat now = fsi_tape_block(tape, tape->Y, k),
                  next = fsi_tape_block(tape, tape->Y, k + 1), Z = fsi_latent_part(tape, now),
                  F = fsi_tape_block(tape, own->F, k), R = tape->cell->model.R;
    for (long s = 0; s < tape->n; s++)
        fsi_energy_force(&tape->cell->model.energy, fsi_row(now, s) + Z.cols, fsi_row(F, s));
    fsi_gemm(1, Z, fsi_t(tape->W), 1, fsi_latent_part(tape, next));
    fsi_gemm(1, F, fsi_t(R), 1, fsi_latent_part(tape, next));
    fsi_gemm(1, Z, R, 1, fsi_observed_part(tape, next));
    return true;
}

static bool backward(const fsi_tape *tape, long k)
{
    const euler *own = tape->work;
    const fsi_mat Lz = fsi_latent_part(tape, tape->adjoint),
                  Lx = fsi_observed_part(tape, tape->adjoint),
                  X = fsi_observed_part(tape, fsi_tape_block(tape, tape->Y, k)),
                  kept = fsi_tape_block(tape, own->Lz, k), R = tape->cell->model.R;
    fsi_mat_copy(Lz, kept);
    fsi_mat_copy(Lx, fsi_tape_block(tape, own->Lx, k));
    fsi_gemm(1, kept, tape->W, 1, Lz);
    fsi_gemm(1, Lx, fsi_t(R), 1, Lz);
    fsi_gemm(1, kept, R, 0, own->a);
    for (long s = 0; s < tape->n; s++)
        fsi_energy_apply(&tape->cell->model.energy, fsi_row(X, s), fsi_row(own->a, s),
                         fsi_row(own->Ja, s));
    fsi_mat_add(1, own->Ja, 1, Lx);
    return true;
}

static void gather(const fsi_tape *tape)
{
    const euler *own = tape->work;
    const fsi_mat Z = fsi_latent_part(tape, fsi_rows(tape->Y, 0, own->F.rows));
    fsi_gemm(1, fsi_t(own->Lz), Z, 0, tape->gradient.W);
    fsi_gemm(1, fsi_t(Z), own->Lx, 0, tape->gradient.R);
    fsi_gemm(1, fsi_t(own->Lz), own->F, 1, tape->gradient.R);
}

static double complex amplification(double complex rate)
{
    return 1 + rate;
}

static const char *caveat(const fsi_cell *cell, fsi_guarantee *left)
{
    (void)cell;
    *left = FSI_UNCERTIFIED;
    return "none: the forward Euler step does not inherit the stability of the continuous model";
}

const fsi_cell_rule fsi_euler_rule = {
    .name = "forward Euler",
    .exported_as = "EULER",
    .amplification = amplification,
    .caveat = caveat,
    .prepare = prepare,
    .forward = forward,
    .backward = backward,
    .gather = gather,
};
