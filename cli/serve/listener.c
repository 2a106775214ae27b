#include "cli/serve/listener.h"

#include "base/error.h"
#include "cli/serve/guard.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

static GyreStatus explain(const Options *options, int cause, GyreError *error) {
    return FAIL(error, GYRE_ERROR_IO, "cannot listen on %s port %zu: %s; %s", options->host, options->port,
                strerror(cause),
                cause == EADDRINUSE || cause == EACCES ? "choose another --port, or 0 for any free one"
                                                       : "give --host an address of this machine");
}

static GyreStatus listen_at(const Options *options, const struct addrinfo *address, Listener *listener,
                            GyreError *error) {
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    int descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (descriptor < 0) {
        return explain(options, errno, error);
    }
    /* A restart need not wait for the old connections to time out. */
    if (setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(descriptor, address->ai_addr, address->ai_addrlen) != 0 || listen(descriptor, SOMAXCONN) != 0 ||
        getsockname(descriptor, (struct sockaddr *)&bound, &size) != 0) {
        GyreStatus status = explain(options, errno, error);
        close(descriptor);
        return status;
    }

    char host[96] = "";
    char port[8] = "";
    getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    listener->socket = descriptor;
    snprintf(listener->url, sizeof listener->url,
             address->ai_family == AF_INET6 ? "http://[%s]:%s/" : "http://%s:%s/", host, port);
    return GYRE_OK;
}

GyreStatus listener_open(const Options *options, Listener *listener, GyreError *error) {
    char port[24];
    snprintf(port, sizeof port, "%zu", options->port);
    struct addrinfo wanted = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *address = NULL;
    const char *host = strcasecmp(options->host, "localhost") == 0 ? "127.0.0.1" : options->host;
    if (getaddrinfo(host, port, &wanted, &address) != 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "--host cannot be '%s'; give a numeric address, such as 127.0.0.1 or ::1", host);
    }
    GyreStatus status =
        options->token != NULL || is_loopback(host)
            ? listen_at(options, address, listener, error)
            : FAIL(error, GYRE_ERROR_ARGUMENT,
                   "--host %s would show the photos to other machines; set a token first, as with "
                   "`export GYRE_TOKEN=$(head -c 18 /dev/urandom | base64)`",
                   host);
    freeaddrinfo(address);
    return status;
}
