#include "cli/cli.h"

#include <unistd.h>

void fsi_console_clear(fsi_console *console)
{
    if (console->bar_is_up)
        fputs("\r\033[K", stderr);
    console->bar_is_up = false;
}

static void show_notice(void *listener, const char *text)
{
    fsi_console *console = listener;
    fsi_console_clear(console);
    if (!console->mute)
        fprintf(stderr, "warning: %s\n", text);
}

/* A bar on a terminal, and a line every ten seconds elsewhere. Short work shows nothing. */
static void show_progress(void *listener, const char *task, double fraction)
{
    static const char bar[] = "##############################";
    fsi_console *console = listener;
    const double now = fsi_seconds();
    if (console->task != task || fraction == 0) {
        console->task = task;
        console->started = console->shown = now;
    }
    if (fraction >= 1)
        fsi_console_clear(console);
    if (console->quiet || fraction <= 0 || fraction >= 1 || now - console->shown < 0.2)
        return;
    const double left = (now - console->started) * (1 - fraction) / fraction;
    console->bar_is_up = isatty(STDERR_FILENO);
    if (console->bar_is_up)
        fprintf(stderr, "\r\033[K%s [%-30.*s] %3.0f%%, %.0f s left", task, (int)(30 * fraction),
                bar, 100 * fraction, left);
    else if (now - console->shown >= 10)
        fprintf(stderr, "%s: %.0f%%, %.0f s left\n", task, 100 * fraction, left);
    else
        return;
    console->shown = now;
}

void fsi_console_attach(fsi_console *console, fsi_ctx *ctx)
{
    ctx->listener = console;
    ctx->on_notice = show_notice;
    ctx->on_progress = show_progress;
}

void fsi_print_body(const char *name, const char *summary)
{
    printf("[body %s] %s\n", name, summary);
}

static void print_value(const json_t *value, int indent)
{
    enum { MOST_SHOWN = 8 };
    if (json_is_number(value))
        printf(json_is_integer(value) ? "%.0f" : "%.7g", json_number_value(value));
    else if (json_is_boolean(value) || json_is_null(value))
        fputs(json_is_null(value) ? "blew up" : json_is_true(value) ? "yes" : "no", stdout);
    for (const char *c = json_string_value(value); c && *c; c++)
        printf(*c == '\n' ? "\n%*s" : "%.*s", *c == '\n' ? indent + 2 : 1,
               *c == '\n'                ? ""
               : (unsigned char)*c < ' ' ? " "
                                         : c);
    for (size_t k = 0; k < json_array_size(value) && k < MOST_SHOWN; k++) {
        fputs(k ? ", " : "", stdout);
        print_value(json_array_get(value, k), indent);
    }
    if (json_array_size(value) > MOST_SHOWN)
        printf(", ... (%zu in all)", json_array_size(value));
}

static void print_lines(const json_t *object, int indent)
{
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)object, key, value)
    {
        printf("%*s%s: ", indent, "", key);
        print_value(value, indent);
        putchar('\n');
        print_lines(value, indent + 2);
    }
}

void fsi_print(fsi_ctx *ctx, const json_t *object, bool as_json)
{
    fsi_console_clear(ctx->listener);
    if (as_json && json_dumpf(object, stdout, JSON_INDENT(2)) == 0)
        putchar('\n');
    else
        print_lines(object, 0);
}
