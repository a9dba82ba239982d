#include "shared/io/numpy_types.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool fsi_parse_numpy_type(const char *text, fsi_numpy_type *out)
{
    char *end;
    if (!*text || !strchr("<>|=", *text) || !text[1])
        return false;
    *out = (fsi_numpy_type){.kind = text[1], .is_big_endian = *text == '>'};
    const long count = strtol(text + 2, &end, 10);
    if (count < 0 || count > INT32_MAX / 4)
        return false;
    out->size = count * (out->kind == 'U' ? 4 : 1);
    const size_t length = *end == '[' ? strcspn(end + 1, "]") : 0;
    if (length > 0 && length < sizeof out->unit)
        memcpy(out->unit, end + 1, length);
    return true;
}

bool fsi_holds_numbers(const fsi_numpy_type *type)
{
    const long size = type->kind == 'c' ? type->size / 2 : type->size;
    if (strchr("fc", type->kind))
        return size == 2 || size == 4 || size == 8 ||
               (size == sizeof(long double) && !type->is_big_endian);
    return strchr("iubMm", type->kind) && (size == 1 || size == 2 || size == 4 || size == 8);
}

static uint64_t bits_of(const char *bytes, long size, bool is_big_endian)
{
    uint64_t bits = 0;
    for (long k = 0; k < size; k++)
        bits = bits << 8U | (unsigned char)bytes[is_big_endian ? k : size - 1 - k];
    return bits;
}

static double half_precision(uint64_t bits)
{
    const int exponent = (int)(bits >> 10U & 31U);
    const double fraction = (double)(bits & 1023U),
                 size = exponent == 31  ? (fraction > 0 ? NAN : INFINITY)
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15U ? -size : size;
}

static double floating(const char *bytes, long size, bool is_big_endian)
{
    const uint64_t bits = bits_of(bytes, size <= 8 ? size : 0, is_big_endian);
    const uint32_t narrow = (uint32_t)bits;
    long double extended;
    double value;
    float single;
    memcpy(&value, &bits, sizeof value);
    memcpy(&single, &narrow, sizeof single);
    if (size <= 8)
        return size == 8 ? value : size == 4 ? single : half_precision(bits);
    memcpy(&extended, bytes, sizeof extended);
    return (double)extended;
}

double fsi_numpy_value(const fsi_numpy_type *type, const char *bytes, bool is_imaginary,
                       const char *origin)
{
    if (type->kind == 'c')
        return floating(bytes + is_imaginary * type->size / 2, type->size / 2, type->is_big_endian);
    if (type->kind == 'f')
        return floating(bytes, type->size, type->is_big_endian);
    const uint64_t sign = UINT64_C(1) << (unsigned)(8 * type->size - 1),
                   bits = bits_of(bytes, type->size, type->is_big_endian);
    if (type->kind == 'u' || type->kind == 'b')
        return (double)bits;
    if (type->kind != 'i' && bits == sign) /* NumPy's NaT, a missing time */
        return NAN;
    const uint64_t from = type->kind == 'M' ? bits_of(origin, type->size, type->is_big_endian) : 0;
    return (double)(int64_t)((bits ^ sign) - sign - from);
}
