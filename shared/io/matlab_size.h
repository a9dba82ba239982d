/* Whether a MATLAB file of version 4 or 5 has its end, which matio would read as zeros. */
#ifndef FSI_MATLAB_SIZE_H
#define FSI_MATLAB_SIZE_H

#include <stdbool.h>

bool fsi_matlab_is_cut_short(const char *path, bool is_version_4);

#endif
