#include "shared/text/text.h"

#include "shared/text/files.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

enum { PIECE_BYTES = 4 << 20 };

static long size_of_file(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 ? info.st_size : 0;
}

static fsi_status read_range(fsi_ctx *ctx, const char *path, long from, long size, char **bytes)
{
    FSI_TRY(fsi_require_file(ctx, path));
    FSI_TRY(fsi_check_memory(ctx, 4 * (double)size, path));
    FSI_NEW(ctx, *bytes, fsi_max(0, size) + 1);
    FILE *file = fopen(path, "rb");
    const bool whole = file && size >= 0 && fseek(file, from, SEEK_SET) == 0 &&
                       fread(*bytes, 1, (size_t)size, file) == (size_t)size;
    if (file)
        fclose(file);
    return whole
               ? FSI_OK
               : FSI_REFUSE(ctx, "%s: cannot be read (%s); check the file", path, strerror(errno));
}

fsi_status fsi_read_bytes(fsi_ctx *ctx, const char *path, char **bytes, long *size)
{
    *size = size_of_file(path);
    return read_range(ctx, path, 0, *size, bytes);
}

/* Convert to UTF-8 in `out`, which holds `room` bytes. Returns the length, or −1. */
static long convert(const char *encoding, const char *bytes, long size, char *out, long room)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return -1;
    char *from = (char *)bytes, *to = out;
    size_t left = (size_t)size, space = (size_t)room;
    const size_t result = iconv(converter, &from, &left, &to, &space);
    iconv_close(converter);
    return result == (size_t)-1 ? -1 : to - out;
}

/* A wide encoding shows in its byte-order mark, or in the zero bytes of its first character. */
static const char *wide_encoding(const char *bytes, long size)
{
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

static bool is_ascii(const char *bytes, long size)
{
    unsigned char any = 0;
    for (long i = 0; i < size; i++)
        any |= (unsigned char)bytes[i];
    return any < 128 && !memchr(bytes, 0, (size_t)size);
}

/* Latin-1 comes last because it accepts every byte. */
static long convert_narrow(const char *bytes, long size, char *out, long room)
{
    static const char *const encodings[] = {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
    long length = -1;
    for (long i = 0; length < 0 && i < FSI_COUNT(encodings); i++)
        length = convert(encodings[i], bytes, size, out, room);
    return length;
}

char *fsi_to_utf8(fsi_ctx *ctx, const char *string)
{
    const long size = (long)strlen(string);
    char *out = fsi_alloc(ctx, 3 * size + 1, 1);
    if (out)
        out[fsi_max(0, convert_narrow(string, size, out, 3 * size))] = '\0';
    return out;
}

static fsi_status decode(fsi_ctx *ctx, const char *path, char **bytes, long size)
{
    if (is_ascii(*bytes, size))
        return FSI_OK;
    char *out;
    FSI_NEW(ctx, out, 3 * size + 1);
    const char *wide = wide_encoding(*bytes, size);
    const long length = wide ? convert(wide, *bytes, size, out, 3 * size)
                             : convert_narrow(*bytes, size, out, 3 * size);
    if (length < 0 || memchr(out, 0, (size_t)length))
        return FSI_REFUSE(
            ctx, "%s: is not a text file, or is damaged; save it as plain text in UTF-8", path);
    out[length] = '\0';
    *bytes = out;
    return FSI_OK;
}

/* In place: every replacement is no longer than what it replaces. */
static void simplify(char *text)
{
    static const struct {
        const char *from;
        char to; /* 0 drops it */
    } forms[] = {{"\r\r\n", '\n'}, {"\r\n", '\n'},  {"\r", '\n'},    {"\x1A", 0},
                 {"\uFEFF", 0},    {"\u200B", 0},   {"\u2212", '-'}, {"\u2013", '-'},
                 {"\u00A0", ' '},  {"\u202F", ' '}, {"\u201C", '"'}, {"\u201D", '"'}};
    char *out = text;
    while (*text) {
        long k = *text >= ' ' && *text <= '~' ? FSI_COUNT(forms) : 0;
        while (k < FSI_COUNT(forms) && strncmp(text, forms[k].from, strlen(forms[k].from)) != 0)
            k++;
        if (k == FSI_COUNT(forms)) {
            *out++ = *text++;
            continue;
        }
        if (forms[k].to)
            *out++ = forms[k].to;
        text += strlen(forms[k].from);
    }
    *out = '\0';
}

static fsi_status split_text(fsi_ctx *ctx, char *bytes, long size, fsi_text *text)
{
    const char *raw = bytes;
    long count = 1;
    FSI_TRY(decode(ctx, text->path, &bytes, size));
    if (bytes != raw || strpbrk(bytes, "\r\x1A"))
        simplify(bytes);
    for (const char *c = strchr(bytes, '\n'); c; c = strchr(c + 1, '\n'))
        count++;
    FSI_NEW(ctx, text->lines, count);
    while (*bytes) {
        char *end = strchrnul(bytes, '\n');
        if (end - bytes > FSI_MAX_LINE)
            return FSI_REFUSE(ctx,
                              "%s:%ld: the line is longer than the limit of 16 MiB; check the file",
                              text->path, text->skipped + text->count + 1);
        text->lines[text->count++] = bytes;
        bytes = *end ? end + 1 : end;
        *end = '\0';
    }
    return FSI_OK;
}

fsi_status fsi_text_read(fsi_ctx *ctx, const char *path, fsi_text *text)
{
    char *bytes;
    long size;
    *text = (fsi_text){.path = path};
    FSI_TRY(fsi_read_bytes(ctx, path, &bytes, &size));
    return split_text(ctx, bytes, size, text);
}

/* A piece ends with a line. In a wide encoding, or without a line's end, it is all the rest. */
fsi_status fsi_text_read_piece(fsi_ctx *ctx, const char *path, fsi_text *text)
{
    const long from = text->end, left = size_of_file(path) - from;
    long size = fsi_min(left, PIECE_BYTES);
    char *bytes;
    *text = (fsi_text){.path = path, .skipped = text->skipped + text->count};
    FSI_TRY(read_range(ctx, path, from, size, &bytes));
    const char *last =
        size < left && !wide_encoding(bytes, size) ? memrchr(bytes, '\n', (size_t)size) : NULL;
    if (!last && size < left)
        FSI_TRY(read_range(ctx, path, from, size = left, &bytes));
    size = last ? last + 1 - bytes : size;
    bytes[size] = '\0';
    text->end = from + size;
    text->has_more = size < left;
    return split_text(ctx, bytes, size, text);
}

char *fsi_trim(char *string)
{
    if (*string <= ' ')
        string += strspn(string, " \t\f\v");
    size_t length = strlen(string);
    while (length > 0 && string[length - 1] <= ' ' && strchr(" \t\f\v", string[length - 1]))
        string[--length] = '\0';
    return string;
}

char *fsi_unquote(char *string)
{
    string = fsi_trim(string);
    const size_t length = strlen(string);
    if (length < 2 || !strchr("\"'", *string) || string[length - 1] != *string)
        return string;
    string[length - 1] = '\0';
    return fsi_trim(string + 1);
}

int fsi_spreadsheet_error_length(const char *string)
{
    const size_t length = strspn(string, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?");
    return *string == '#' && length > 3 && strcspn(string, "/!?") < length ? (int)length : 0;
}

void fsi_cut_comment(char *line, const char *markers)
{
    bool quoted = false;
    for (; *line && (quoted || !strchr(markers, *line)); line++)
        quoted = quoted != (*line == '"');
    *line = '\0';
}

char *fsi_join_lines(fsi_ctx *ctx, const char *const *lines, long count)
{
    long room = 1;
    for (long j = 0; j < count; j++)
        room += (long)strlen(lines[j]) + 1;
    char *text = fsi_alloc(ctx, room, 1);
    for (long j = 0, used = 0; text && j < count; j++)
        used += snprintf(text + used, (size_t)(room - used), "%s%s", j ? "\n" : "", lines[j]);
    return text;
}

void fsi_split_lines(char *text, const char **lines, long count)
{
    for (long j = 0; text && *text && j < count; j++)
        lines[j] = strsep(&text, "\n");
}

long fsi_edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 63 };
    long row[LONGEST + 1];
    const long m = (long)strnlen(a, LONGEST), n = (long)strnlen(b, LONGEST);
    for (long j = 0; j <= LONGEST; j++)
        row[j] = j;
    for (long i = 1; i <= m; i++) {
        long diagonal = row[0]++;
        for (long j = 1; j <= n; j++) {
            const long changed =
                diagonal + (tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = fsi_min(changed, 1 + fsi_min(row[j], row[j - 1]));
        }
    }
    return row[n];
}
