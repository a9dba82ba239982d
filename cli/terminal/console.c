#include "cli/terminal/console.h"

#include <stdio.h>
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
