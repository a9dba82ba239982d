/* The library does each job in a new process, the worker. Its host may have threads, and may be
 * using OpenMP or HDF5. A sweep could not safely fork there, and a long run would keep netCDF from
 * every other thread.
 *
 * The worker is started as `fsirom-worker JOB OPERAND... NAME=VALUE...`, and answers in these
 * messages. The socket keeps each one whole, so the processes of a sweep can share it. */
#ifndef FSI_API_WORKER_MESSAGES_H
#define FSI_API_WORKER_MESSAGES_H

#include <limits.h>

enum { FSI_WORKER_SOCKET = 3 }; /* its descriptor in the worker */

typedef enum {
    FSI_MESSAGE_WARNING,
    FSI_MESSAGE_PROGRESS, /* the task, and the fraction that is done */
    FSI_MESSAGE_RESULT,   /* its path, and the length of its JSON */
    FSI_MESSAGE_JSON,     /* the next piece of that */
    FSI_MESSAGE_END       /* any error's text, and the status */
} fsi_message_kind;

typedef struct {
    fsi_message_kind kind;
    double number;
    char text[PATH_MAX];
} fsi_message;

#endif
