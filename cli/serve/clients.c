#include "cli/serve/clients.h"

#include "base/clock.h"

#include <sys/socket.h>

Client *clients_add(Clients *clients, int socket, double deadline) {
    pthread_mutex_lock(&clients->mutex);
    Client *client = NULL;
    for (int i = 0; client == NULL && i < CLIENT_SLOTS; i++) {
        client = clients->slots[i].is_open ? NULL : &clients->slots[i];
    }
    if (client != NULL) {
        *client = (Client){true, clients->admitted == MOST_CONNECTIONS, socket, deadline};
        clients->admitted += !client->is_surplus;
    }
    pthread_mutex_unlock(&clients->mutex);
    return client;
}

void clients_remove(Clients *clients, Client *client) {
    pthread_mutex_lock(&clients->mutex);
    client->is_open = false;
    clients->admitted -= !client->is_surplus;
    pthread_mutex_unlock(&clients->mutex);
}

void clients_drop_slow(Clients *clients) {
    double now = clock_seconds();
    pthread_mutex_lock(&clients->mutex);
    for (const Client *client = clients->slots; client < clients->slots + CLIENT_SLOTS; client++) {
        /* libmicrohttpd closes a socket only after clients_remove, so the number is still this client's. */
        if (client->is_open && client->deadline < now) {
            shutdown(client->socket, SHUT_RDWR);
        }
    }
    pthread_mutex_unlock(&clients->mutex);
}
