#include "cli/program.h"

#include "base/thread_count.h"
#include "cli/arguments.h"
#include "cli/manual/manual.h"

#include <errno.h>
#include <malloc.h>
#include <omp.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_YES = 0, EXIT_NO = 1, EXIT_TROUBLE = 2 };

/* Each image needs buffers of some megabytes. Below these sizes malloc reuses them, and does not map new
 * pages. */
enum { MMAP_THRESHOLD_BYTES = 32 << 20, TRIM_THRESHOLD_BYTES = 64 << 20 };

static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    terminal_progress(&((Invocation *)user)->terminal, stage, done, total);
    return may_go_on();
}

static void on_warning(void *user, const char *message) {
    warn(user, "%s", message);
}

static GyreStatus run_command(Invocation *call, GyreError *error) {
    size_t threads;
    GyreStatus status = flag_threads(call, &threads, error);
    if (status == GYRE_OK) {
        /* The solver takes OpenMP's default. */
        omp_set_num_threads(default_thread_count());
        status = gyre_engine_new(call->values[FLAG_PRESET], (int)threads, &call->engine, error);
    }
    if (status == GYRE_OK) {
        gyre_engine_listen(call->engine, on_progress, on_warning, call);
        if (call->prepare != NULL) {
            call->prepare(call->engine);
        }
        status = call->command->run(call, error);
    }
    if (status == GYRE_OK && has_flag(call, FLAG_STRICT) && call->warning_count > 0) {
        status =
            FAIL(error, GYRE_ERROR_IO, "%zu warning%s, and --strict makes that a failure; the rest was done",
                 call->warning_count, plural(call->warning_count));
    }
    gyre_index_close(call->index);
    gyre_engine_delete(call->engine);
    return status;
}

static GyreStatus generate(const char *kind, GyreError *error) {
    void (*write)(FILE * out) = strcmp(kind, "man") == 0    ? manual_page
                                : strcmp(kind, "bash") == 0 ? completions_for_bash
                                : strcmp(kind, "zsh") == 0  ? completions_for_zsh
                                                            : NULL;
    if (write == NULL) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--generate takes one word; give man, bash or zsh");
    }
    write(stdout);
    return GYRE_OK;
}

static GyreStatus dispatch(int count, char **words, Invocation *call, GyreError *error) {
    if (strcmp(words[0], "--generate") == 0) {
        return generate(count == 2 ? words[1] : "", error);
    }
    if (strcmp(words[0], "--version") == 0 || strcmp(words[0], "-V") == 0) {
        printf("gyre %s\n", gyre_version());
        return GYRE_OK;
    }
    bool wants_help =
        strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 || strcmp(words[0], "help") == 0;
    if (wants_help && count == 1) {
        help_overview(stdout);
        return GYRE_OK;
    }

    GyreStatus status = find_command(words[wants_help], &call->command, error);
    if (status == GYRE_OK && !wants_help) {
        status = parse_arguments(count, words, call, error);
    }
    if (status == GYRE_OK && (wants_help || has_flag(call, FLAG_HELP))) {
        help_command(stdout, call->command);
        return GYRE_OK;
    }
    call->terminal.has_bar &= !has_flag(call, FLAG_QUIET);
    return status == GYRE_OK ? run_command(call, error) : status;
}

static bool reader_has_left(void) {
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) == 1 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

/* A reader that has had enough, as `head` does, is no failure. */
static GyreStatus finish_output(GyreStatus status, GyreError *error) {
    errno = 0;
    if ((fflush(stdout) == 0 && !ferror(stdout)) || (status != GYRE_OK && status != GYRE_ERROR_CANCELLED)) {
        return status;
    }
    int cause = errno;
    return reader_has_left()
               ? GYRE_OK
               : FAIL(error, GYRE_ERROR_IO, "cannot write the results: %s; send them to a disk with room",
                      cause != 0 ? strerror(cause) : "standard output failed");
}

void program_keep_freed_memory(void) {
    mallopt(M_MMAP_THRESHOLD, MMAP_THRESHOLD_BYTES);
    mallopt(M_TRIM_THRESHOLD, TRIM_THRESHOLD_BYTES);
}

int program_run(int count, char **words, void (*prepare)(GyreEngine *engine)) {
    if (count < 2) {
        help_overview(stderr);
        return EXIT_TROUBLE;
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    setvbuf(stderr, NULL, _IOLBF, 0);
    program_keep_freed_memory();

    Invocation call = {.prepare = prepare};
    GyreError error;
    terminal_open(&call.terminal);
    GyreStatus status = finish_output(dispatch(count - 1, words + 1, &call, &error), &error);
    if (status != GYRE_OK) {
        say_line(&call, "", error.message);
    }
    terminal_close(&call.terminal);
    free_arguments(&call);

    /* Dying of the signal tells a calling script to stop too. */
    if (status == GYRE_ERROR_CANCELLED && caught_signal() != 0) {
        raise(caught_signal());
    }
    return status != GYRE_OK ? EXIT_TROUBLE : call.answer_is_no ? EXIT_NO : EXIT_YES;
}
