/* The models that the `auto` recipe tries. */
#ifndef FSI_CANDIDATE_H
#define FSI_CANDIDATE_H

#include "rom/fit/hankel.h"
#include "rom/fit/problem.h"

typedef enum {
    FSI_PASSIVE,    /* identified from series at rest */
    FSI_MODAL,      /* identified from any series; may gain a nonlinear energy */
    FSI_FREE_MODES, /* z oscillates by itself */
    FSI_PERIODIC,
    FSI_CONSTANT, /* a known energy, with R in the leading POD modes */
    FSI_FLOW      /* a known energy, with flow coupling */
} fsi_family;

typedef struct {
    fsi_family family;
    long size;   /* order of the identified system, number of harmonics, or p */
    long degree; /* of the learned energy, or of the stream functions */
    bool fast, odd, leak, state_damping, slack;
    double ridge;
} fsi_candidate;

/* The training data in the forms that candidates need, whole or without the held-back end. */
typedef struct {
    const fsi_problem *problem;
    const fsi_reduction *reduction;
    fsi_dataset data, reduced;
    fsi_hankel hankel;
    fsi_mat modes;      /* of the displacements */
    double area_change; /* the largest, relative, over the whole window */
} fsi_window;

enum { FSI_MOST_CANDIDATES = 96 };

long fsi_list_candidates(const fsi_window *window, fsi_candidate *list);
/* Whether the candidate is a model of the reduced coordinates. */
bool fsi_is_reduced(const fsi_candidate *candidate);
/* Start and refine it. If `fitted` holds an earlier fit, that is refined further instead. */
fsi_status fsi_fit_candidate(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                             bool from_earlier, fsi_fitted *fitted, long *n_parameters);
/* Restate it in x, with the problem's energy and a description. */
fsi_status fsi_finish_candidate(fsi_ctx *ctx, const fsi_window *window,
                                const fsi_candidate *candidate, fsi_fitted *fitted);

#endif
