/* The lengths of its elements are added up, as the format's specification gives them. */
#include "shared/io/matlab_size.h"

#include <stdio.h>
#include <sys/stat.h>

enum { HEADER_5 = 128, TAG_5 = 8, TAG_4 = 20 };

static double word_at(const unsigned char *bytes, bool is_little)
{
    double value = 0;
    for (int b = 0; b < 4; b++)
        value = 256 * value + bytes[is_little ? 3 - b : b];
    return value;
}

/* Five words: the type as decimal digits, rows, columns, whether complex, and the name's length. */
static double length_in_version_4(const unsigned char *tag)
{
    static const double sizes[10] = {8, 4, 4, 2, 2, 1};
    const bool is_little = word_at(tag, true) < 1000;
    const long precision = (long)word_at(tag, is_little) / 10 % 10;
    return TAG_4 + word_at(tag + 16, is_little) +
           sizes[precision] * word_at(tag + 4, is_little) * word_at(tag + 8, is_little) *
               (word_at(tag + 12, is_little) != 0 ? 2 : 1);
}

bool fsi_matlab_is_cut_short(const char *path, bool is_version_4)
{
    struct stat info;
    unsigned char tag[TAG_4];
    FILE *stream = stat(path, &info) == 0 ? fopen(path, "rb") : NULL;
    if (!stream)
        return true;
    const bool is_little = fseek(stream, HEADER_5 - 2, SEEK_SET) == 0 && fgetc(stream) == 'I';
    const size_t size = is_version_4 ? TAG_4 : TAG_5;
    double end = is_version_4 ? 0 : HEADER_5;
    while (end < (double)info.st_size && fseek(stream, (long)end, SEEK_SET) == 0 &&
           fread(tag, 1, size, stream) == size)
        end += is_version_4 ? length_in_version_4(tag) : TAG_5 + word_at(tag + 4, is_little);
    fclose(stream);
    return end != (double)info.st_size;
}
