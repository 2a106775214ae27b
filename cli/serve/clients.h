/* The open connections, and the time that each has left. libmicrohttpd's own timeout counts only silence, so
 * a byte now and then would hold a connection for ever. Every call is safe from many threads. */
#ifndef GYRE_CLI_SERVE_CLIENTS_H
#define GYRE_CLI_SERVE_CLIENTS_H

#include "cli/serve/options.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Those past MOST_CONNECTIONS are let in only to be told so. */
enum { CLIENT_SLOTS = 2 * MOST_CONNECTIONS };

typedef struct {
    bool is_open;
    bool is_surplus;
    int socket;
    _Atomic double deadline; /* infinite while it is the server's turn */
} Client;

typedef struct {
    pthread_mutex_t mutex;
    Client slots[CLIENT_SLOTS];
    int admitted;
} Clients;

/* NULL if every slot is taken. */
Client *clients_add(Clients *clients, int socket, double deadline);
void clients_remove(Clients *clients, Client *client);

/* Ends the connections that are past their deadlines. */
void clients_drop_slow(Clients *clients);

#endif
