/* NumPy's types, such as <f8, and their values as doubles. */
#ifndef FSI_NUMPY_TYPES_H
#define FSI_NUMPY_TYPES_H

#include <stdbool.h>

typedef struct {
    char kind; /* NumPy's letter */
    long size; /* in bytes */
    bool is_big_endian;
    char unit[4]; /* of a date or a duration */
} fsi_numpy_type;

/* Read a type from the start of the text. False if it is no simple type. */
bool fsi_parse_numpy_type(const char *text, fsi_numpy_type *out);
bool fsi_holds_numbers(const fsi_numpy_type *type);
/* The value at `bytes`, or one part of it if it is complex. A date is counted from the date at
 * `origin`. */
double fsi_numpy_value(const fsi_numpy_type *type, const char *bytes, bool is_imaginary,
                       const char *origin);

#endif
