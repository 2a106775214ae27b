#include "index/readers.h"

#include "base/error.h"
#include "base/numbers.h"

#include <pthread.h>
#include <stdlib.h>

enum { MAX_CONNECTIONS = 32 };

struct Readers {
    Totals totals;
    pthread_mutex_t mutex;
    pthread_cond_t returned;
    int idle_count;
    Database *idle[MAX_CONNECTIONS];
};

GyreStatus readers_open(const Store *store, Readers **result, GyreError *error) {
    *result = NULL;
    Readers *readers = malloc(sizeof *readers);
    if (readers == NULL) {
        return FAIL_MEMORY(error);
    }
    *readers = (Readers){.mutex = PTHREAD_MUTEX_INITIALIZER, .returned = PTHREAD_COND_INITIALIZER};
    GyreStatus status = store_open_view(store, &readers->idle[0], &readers->totals, error);
    if (status != GYRE_OK) {
        free(readers);
        return status;
    }

    /* More connections only add speed. If a writer commits meanwhile, the threads share those there are. */
    for (readers->idle_count = 1; readers->idle_count < min_int(store->threads, MAX_CONNECTIONS);
         readers->idle_count++) {
        Database **next = &readers->idle[readers->idle_count];
        Totals totals;
        if (store_open_view(store, next, &totals, NULL) != GYRE_OK ||
            totals.revision != readers->totals.revision) {
            database_close(*next);
            break;
        }
    }
    *result = readers;
    return GYRE_OK;
}

void readers_close(Readers *readers) {
    for (int i = 0; readers != NULL && i < readers->idle_count; i++) {
        database_close(readers->idle[i]);
    }
    free(readers);
}

const Totals *readers_totals(const Readers *readers) {
    return &readers->totals;
}

Database *readers_take(Readers *readers) {
    pthread_mutex_lock(&readers->mutex);
    while (readers->idle_count == 0) {
        pthread_cond_wait(&readers->returned, &readers->mutex);
    }
    Database *database = readers->idle[--readers->idle_count];
    pthread_mutex_unlock(&readers->mutex);
    return database;
}

void readers_give_back(Readers *readers, Database *database) {
    pthread_mutex_lock(&readers->mutex);
    readers->idle[readers->idle_count++] = database;
    pthread_cond_signal(&readers->returned);
    pthread_mutex_unlock(&readers->mutex);
}
