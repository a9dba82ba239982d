#include "postproc/report/labels.h"

#include <string.h>
#include <strings.h>

/* Names that do not speak for themselves. */
static const char *const glossary[][2] = {{"mu", "viscosity (mu)"},
                                          {"rho", "fluid density (rho)"},
                                          {"dt", "time step (dt)"},
                                          {"Nx", "cells along x (Nx)"},
                                          {"Ny", "cells along y (Ny)"},
                                          {"Lx", "box length (Lx)"},
                                          {"Ly", "box height (Ly)"},
                                          {"Tfinal", "end time (Tfinal)"},
                                          {"latent", "latent size"},
                                          {"rms", "RMS"},
                                          {"mean_fx", "mean force along x"},
                                          {"strouhal", "Strouhal number"},
                                          {"amplitude_fx", "amplitude of the force along x"},
                                          {"amplitude_fy", "amplitude of the force along y"},
                                          {"amplitude_x", "amplitude along x"},
                                          {"amplitude_y", "amplitude along y"}};

/* The NAME of body.NAME.key, "body NAME.key" and bodies.NAME.figure, and its length. */
static int find_body(const char *path, const char *leaf, const char **name)
{
    *name = path + strcspn(path, ". ") + 1;
    return strncasecmp(path, "bod", strlen("bod")) == 0 && *name < leaf ? (int)(leaf - 1 - *name)
                                                                        : 0;
}

const char *fsi_label_of(fsi_ctx *ctx, const char *path)
{
    const char *dot = strrchr(path, '.'), *leaf = dot ? dot + 1 : path, *words = leaf, *body;
    const int length = find_body(path, leaf, &body);
    for (long k = 0; k < FSI_COUNT(glossary); k++)
        words = strcasecmp(leaf, glossary[k][0]) == 0 ? glossary[k][1] : words;
    char *text =
        fsi_format(ctx, "%.*s%s%s%s", length, length ? body : "", length ? ": " : "", words,
                   strncmp(path, "errors.", strlen("errors.")) == 0 ? " error" : "");
    for (char *c = text ? text + length : NULL; c && *c; c++)
        if (*c == '_')
            *c = ' ';
    return text;
}
