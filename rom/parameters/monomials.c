#include "rom/parameters/monomials.h"

static bool has_three_values(const fsi_dataset *data, int j)
{
    const double first = data->series->given.parameters[j];
    double second = first;
    FSI_EACH_SERIES (series, data) {
        const double value = series->given.parameters[j];
        if (value != first && second != first && value != second)
            return true;
        second = value != first ? value : second;
    }
    return false;
}

int fsi_list_monomials(const fsi_dataset *data, int degree, fsi_monomial *out)
{
    int count = 1;
    out[0] = (fsi_monomial){-1, -1};
    for (int j = 0; degree >= 1 && j < data->n_parameters; j++)
        out[count++] = (fsi_monomial){-1, j};
    for (int j = 0; degree >= 2 && j < data->n_parameters; j++)
        for (int i = 0; i < j + has_three_values(data, j); i++)
            out[count++] = (fsi_monomial){1 + i, j};
    return count;
}

int fsi_count_monomials(const fsi_dataset *data, int degree)
{
    fsi_monomial monomials[FSI_MAX_MONOMIALS];
    return fsi_list_monomials(data, degree, monomials);
}
