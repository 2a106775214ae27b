#include "base/path.h"
#include "cli/command.h"
#include "cli/serve/listener.h"
#include "cli/serve/server.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* G, Y, R and E on a telephone's keys. */
enum { DEFAULT_PORT = 4973, MOST_PORT = 65535 };
enum { DEFAULT_TIMEOUT = 60, MOST_TIMEOUT = 86400, SHORTEST_TOKEN = 16 };

static GyreStatus read_options(const Invocation *call, Options *options, GyreError *error) {
    /* From the environment, because every user of the machine can read a command line. */
    const char *token = getenv("GYRE_TOKEN");
    *options = (Options){.index = index_name(call),
                         .also = flag_texts(call, FLAG_ALSO),
                         .preset = call->values[FLAG_PRESET],
                         .host = has_flag(call, FLAG_HOST) ? call->values[FLAG_HOST] : "127.0.0.1",
                         .port = DEFAULT_PORT,
                         .token = token,
                         .is_reviewed = has_flag(call, FLAG_REVIEW),
                         .timeout = DEFAULT_TIMEOUT};
    if (options->is_reviewed && access(options->index, F_OK) == 0 && !path_is_replaceable(options->index)) {
        return FAIL(
            error, GYRE_ERROR_IO,
            "cannot record decisions in index '%s': it or its folder may not be written; leave out --review",
            options->index);
    }
    if (token != NULL && strlen(token) < SHORTEST_TOKEN) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "GYRE_TOKEN is short enough to guess; give it %d characters or more", SHORTEST_TOKEN);
    }
    GyreStatus status = flag_threads(call, &options->threads, error);
    if (status == GYRE_OK) {
        status = flag_whole(call, FLAG_PORT, 0, MOST_PORT, &options->port, error);
    }
    return status == GYRE_OK ? flag_real(call, FLAG_TIMEOUT, 0.1, MOST_TIMEOUT, &options->timeout, error)
                             : status;
}

static GyreStatus prepare_uploads(const char *name, char **folder, GyreError *error) {
    mkdir(name, 0777);
    char *inside = path_join(name, ".");
    bool is_usable = inside != NULL && access(inside, W_OK | X_OK) == 0;
    *folder = is_usable ? path_resolve(name) : NULL;
    GyreStatus status =
        *folder != NULL
            ? GYRE_OK
            : FAIL(error, GYRE_ERROR_IO, "cannot keep uploads in '%s': %s; name a folder that you may write",
                   name, strerror(errno));
    free(inside);
    return status;
}

static GyreStatus resolve_kept_folders(const Invocation *call, Words *folders, GyreError *error) {
    GyreTexts names = flag_texts(call, FLAG_KEEP);
    for (size_t i = 0; i < names.count; i++) {
        if (access(names.items[i], F_OK) != 0) {
            return FAIL(error, GYRE_ERROR_IO, "cannot find '%s': %s; check the path after --keep",
                        names.items[i], strerror(errno));
        }
    }
    return words_append_resolved(folders, names, error);
}

static void announce(Invocation *call, const char *url) {
    if (call->records.format == FORMAT_TEXT) {
        printf("%s\n", url);
    } else {
        records_header(&call->records, "url");
        record_begin(&call->records);
        record_text(&call->records, "url", url);
        record_end(&call->records);
    }
    fflush(stdout);
    note(call, "serving '%s'; Ctrl-C stops", index_name(call));
}

static GyreStatus serve(Invocation *call, const Options *options, const Listener *listener,
                        GyreError *error) {
    Service service;
    catch_signals();
    GyreStatus status = service_open(options, &service, error);
    if (status == GYRE_OK) {
        announce(call, listener->url);
        status = server_run(&service, listener->socket, caught_signal, error);
    }
    service_close(&service);
    return status;
}

static GyreStatus run(Invocation *call, GyreError *error) {
    Options options;
    Listener listener;
    char *uploads = NULL;
    Words kept = {0};
    GyreStatus status = read_options(call, &options, error);
    if (status == GYRE_OK) {
        status = resolve_kept_folders(call, &kept, error);
    }
    if (status == GYRE_OK) {
        options.keep = (GyreTexts){kept.items, kept.count};
        status = listener_open(&options, &listener, error);
    }
    if (status == GYRE_OK && has_flag(call, FLAG_UPLOADS)) {
        status = prepare_uploads(call->values[FLAG_UPLOADS], &uploads, error);
    }
    if (status == GYRE_OK) {
        options.uploads = uploads;
        status = serve(call, &options, &listener, error);
    }
    free(uploads);
    words_free_all(&kept);
    return status;
}

const Command command_serve = {
    .name = "serve",
    .operands = "",
    .flags = WITH(FLAG_DB) | WITH(FLAG_ALSO) | WITH(FLAG_PORT) | WITH(FLAG_HOST) | WITH(FLAG_UPLOADS) |
             WITH(FLAG_REVIEW) | WITH(FLAG_KEEP) | WITH(FLAG_TIMEOUT),
    .summary = "search in a browser, or over HTTP",
    .details = "Serves a web page at /, and a JSON API that /openapi.json describes, and prints the\n"
               "address. It sees what `gyre index` adds meanwhile. Only this machine can connect, unless\n"
               "you give --host and set GYRE_TOKEN: a browser then asks for that as its password.\n",
    .examples = "  gyre serve\n"
                "  gyre serve --review --keep ~/Pictures/archive\n"
                "  gyre serve --db trip.db --port 8000 --uploads inbox\n",
    .run = run,
};
