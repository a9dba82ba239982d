/* Warnings and progress on standard error. */
#ifndef FSI_CLI_TERMINAL_CONSOLE_H
#define FSI_CLI_TERMINAL_CONSOLE_H

#include "shared/context.h"

typedef struct {
    bool quiet; /* shows no progress */
    bool mute;  /* shows no warnings either */
    const char *task;
    double started, shown;
    bool bar_is_up;
} fsi_console;

void fsi_console_attach(fsi_console *console, fsi_ctx *ctx);
/* Take down the progress bar, before anything else is printed. */
void fsi_console_clear(fsi_console *console);

#endif
