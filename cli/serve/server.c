#include "cli/serve/server.h"

#include "base/clock.h"
#include "cli/serve/clients.h"
#include "cli/serve/guard.h"
#include "cli/serve/routes.h"
#include "cli/serve/uploads.h"

#include <math.h>
#include <string.h>

enum { TICK_NANOSECONDS = 50000000 };

/* For the answers under way when the server is told to stop. */
static const double GRACE_SECONDS = 3;

/* libmicrohttpd's buffer for one connection, which must hold a request's address and all its headers. */
enum { CONNECTION_BYTES = 128 << 10 };

typedef struct {
    Service *service;
    Clients clients;
    atomic_int open_requests;
    atomic_bool is_stopping;
} Server;

static double next_deadline(const Server *server) {
    return clock_seconds() + server->service->options.timeout;
}

static Client *client_of(struct MHD_Connection *connection) {
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **client,
                          enum MHD_ConnectionNotificationCode event) {
    Server *server = context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        *client = clients_add(&server->clients, socket, next_deadline(server));
    } else if (*client != NULL) {
        clients_remove(&server->clients, *client);
    }
}

static GyreStatus admit(const Server *server, const Client *client, const char *method, Request *request,
                        GyreError *error) {
    if (client->is_surplus || server->is_stopping) {
        request_add_header(request, "Connection", "close");
        return server->is_stopping
                   ? FAIL_CANCELLED(error)
                   : FAIL(error, GYRE_ERROR_BUSY,
                          "%d connections are open, which is the limit; close some, or try again later",
                          MOST_CONNECTIONS);
    }
    GyreStatus status = guard_admit(request, error);
    if (status == GYRE_OK) {
        status = routes_find(request, method, error);
    }
    return status == GYRE_OK ? uploads_begin(request, error) : status;
}

static enum MHD_Result answer(const Server *server, Client *client, Request *request) {
    client->deadline = INFINITY;
    if (request->status == GYRE_OK) {
        request->status = uploads_end(request, &request->error);
    }
    if (request->status == GYRE_OK) {
        request->status = request->route->answer(request, &request->error);
    }
    uploads_free(request);
    client->deadline = next_deadline(server);
    return request_send(request);
}

/* Called for the headers, for each piece of the body, and at its end. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *body, size_t *size,
                                  void **state) {
    (void)version;
    Server *server = context;
    Client *client = client_of(connection);
    Request *request = *state;
    if (request == NULL) {
        request = *state = client != NULL ? request_new(server->service, connection, url) : NULL;
        if (request == NULL) {
            return MHD_NO;
        }
        server->open_requests++;
        request->status = admit(server, client, method, request, &request->error);
        /* A client that is sending does not listen. So a refused body is read and dropped, unless it asks
         * first. */
        bool asks_first = request_header(request, "Expect") != NULL;
        return request->status != GYRE_OK && asks_first ? answer(server, client, request) : MHD_YES;
    }
    if (*size == 0) {
        return answer(server, client, request);
    }
    if (request->status == GYRE_OK) {
        request->status = uploads_take(request, body, *size, &request->error);
    }
    if (request->status != GYRE_OK) {
        uploads_free(request);
    }
    *size = 0;
    return MHD_YES;
}

static void on_completion(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_RequestTerminationCode cause) {
    (void)cause;
    Server *server = context;
    if (*state != NULL) {
        client_of(connection)->deadline = next_deadline(server);
        uploads_free(*state);
        request_delete(*state);
        *state = NULL;
        server->open_requests--;
    }
}

static void tick(Server *server) {
    nanosleep(&(struct timespec){.tv_nsec = TICK_NANOSECONDS}, NULL);
    clients_drop_slow(&server->clients);
}

GyreStatus server_run(Service *service, int socket, int (*should_stop)(void), GyreError *error) {
    Server server = {.service = service, .clients.mutex = PTHREAD_MUTEX_INITIALIZER};
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, on_request,
        &server, MHD_OPTION_LISTEN_SOCKET, socket, MHD_OPTION_CONNECTION_LIMIT, (unsigned)CLIENT_SLOTS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_BYTES, MHD_OPTION_NOTIFY_CONNECTION,
        on_connection, &server, MHD_OPTION_NOTIFY_COMPLETED, on_completion, &server, MHD_OPTION_END);
    if (daemon == NULL) {
        return FAIL_MEMORY(error);
    }
    while (should_stop() == 0) {
        tick(&server);
    }

    server.is_stopping = true;
    service_interrupt(service);
    for (double end = clock_seconds() + GRACE_SECONDS; server.open_requests > 0 && clock_seconds() < end;) {
        tick(&server);
    }
    MHD_stop_daemon(daemon);
    return GYRE_OK;
}
