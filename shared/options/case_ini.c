/* case.ini, through inih; declared in options.h. */
#include "shared/options/options.h"
#include "shared/text/text.h"

#include <ini.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    fsi_ctx *ctx;
    fsi_options *options;
    fsi_text text;
    long line;
    char *value; /* of the current line */
    fsi_status status;
} reader;

static void cut_inline_comment(char *line)
{
    bool quoted = false;
    for (char *c = line; *c; c++) {
        quoted = quoted != (*c == '"');
        if (!quoted && (*c == ';' || *c == '#') && (c == line || c[-1] == ' ' || c[-1] == '\t')) {
            *c = '\0';
            return;
        }
    }
}

/* inih gets each line without its indent, which it would take for a continuation, and without the
 * value, which may be longer than its buffer. */
static char *next_line(char *buffer, int room, void *stream)
{
    reader *r = stream;
    if (r->line == r->text.count || r->status != FSI_OK)
        return NULL;
    char *line = r->text.lines[r->line++];
    cut_inline_comment(line);
    line = fsi_trim(line);
    if (strcasecmp(line, "[rom]") == 0)
        r->options->has_rom = true;
    const size_t key_length = strcspn(line, "=:");
    r->value = line + key_length + (line[key_length] != '\0');
    snprintf(buffer, (size_t)room, "%.*s\n", (int)(r->value - line), line);
    return buffer;
}

static int take_key(void *user, const char *section, const char *key, const char *unused)
{
    (void)unused;
    reader *r = user;
    const char *origin = fsi_format(r->ctx, "%s:%ld", r->text.path, r->line);
    char *name = fsi_format(r->ctx, "%s", section);
    if (!origin || !name)
        r->status = FSI_FAILED;
    else if (!*section)
        r->status = FSI_REFUSE(
            r->ctx, "%s: '%s' comes before any section; put it under [fom] or [rom]", origin, key);
    else
        r->status = fsi_option_set_key(r->ctx, r->options, fsi_trim(name), key,
                                       fsi_unquote(r->value), FSI_BY_CASE, origin);
    return 1;
}

fsi_status fsi_options_read_ini(fsi_ctx *ctx, fsi_options *options, const char *path)
{
    reader r = {.ctx = ctx, .options = options};
    FSI_TRY(fsi_text_read(ctx, path, &r.text));
    for (long i = 0; i < r.text.count && !strpbrk(r.text.lines[i], "[="); i++)
        *r.text.lines[i] = '\0'; /* a title */
    const int bad_line = ini_parse_stream(next_line, &r, take_key, &r);
    if (bad_line != 0)
        return FSI_REFUSE(ctx, "%s:%d: the line is not understood; write [section] or key = value",
                          path, bad_line);
    return r.status;
}
