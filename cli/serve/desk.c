#include "cli/serve/desk.h"

#include "base/clock.h"
#include "base/error.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A writer that ends waits for the desks to let go of older commits, so they look often. */
static const double TIDY_SECONDS = 0.2;

struct Desk {
    const Options *options;
    GyreOpenMode mode;
    GyreEngine *engine;
    GyreIndex *index;
    struct stat opened;
    Packet *warnings;
    atomic_bool is_interrupted;

    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t posted, finished;
    Chore *first, **last;
    bool is_closing;
};

GyreEngine *desk_engine(const Desk *desk) {
    return desk->engine;
}

const Options *desk_options(const Desk *desk) {
    return desk->options;
}

void desk_close_index(Desk *desk) {
    gyre_index_close(desk->index);
    desk->index = NULL;
}

static void close_replaced_index(Desk *desk) {
    struct stat named;
    if (stat(desk->options->index, &named) != 0 || named.st_dev != desk->opened.st_dev ||
        named.st_ino != desk->opened.st_ino) {
        desk_close_index(desk);
    }
}

GyreStatus desk_index(Desk *desk, GyreIndex **index, GyreError *error) {
    close_replaced_index(desk);
    GyreStatus status = GYRE_OK;
    if (desk->index == NULL) {
        /* Looking first, it cannot take a file that arrives meanwhile for the one that it has open. */
        bool existed = stat(desk->options->index, &desk->opened) == 0;
        status = gyre_index_open(desk->engine, desk->options->index, desk->mode, &desk->index, error);
        if (!existed) {
            stat(desk->options->index, &desk->opened);
        }
        for (size_t i = 0; status == GYRE_OK && i < desk->options->also.count; i++) {
            status = gyre_index_also(desk->index, desk->options->also.items[i], error);
        }
        if (status != GYRE_OK) {
            desk_close_index(desk);
        }
    }
    *index = desk->index;
    return status;
}

/* An idle reader must not keep a writer's log growing, nor commits out of the index file. */
static void let_go_of_old_commits(Desk *desk) {
    const GyreInfo *info;
    close_replaced_index(desk);
    if (desk->index != NULL) {
        gyre_index_info(desk->index, &info, NULL);
    }
}

static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    (void)stage, (void)done, (void)total;
    return !desk_is_interrupted(user);
}

static void on_warning(void *user, const char *message) {
    const Desk *desk = user;
    if (desk->warnings != NULL) {
        packet_put_text(desk->warnings, message);
    }
}

static Chore *pop(Desk *desk) {
    Chore *chore = desk->first;
    if (chore != NULL) {
        desk->first = chore->next;
        desk->last = desk->first != NULL ? desk->last : &desk->first;
    }
    return chore;
}

static void *attend(void *context) {
    Desk *desk = context;
    for (;;) {
        pthread_mutex_lock(&desk->mutex);
        if (desk->first == NULL && !desk->is_closing) {
            struct timespec until = clock_moment(clock_seconds() + TIDY_SECONDS);
            pthread_cond_clockwait(&desk->posted, &desk->mutex, CLOCK_MONOTONIC, &until);
        }
        Chore *chore = pop(desk);
        bool is_closing = desk->is_closing;
        pthread_mutex_unlock(&desk->mutex);

        if (chore != NULL) {
            desk->warnings = chore->warnings;
            gyre_engine_listen(desk->engine, on_progress, on_warning, desk);
            chore->work(desk, chore);
            gyre_engine_listen(desk->engine, NULL, NULL, NULL);
        } else if (is_closing) {
            return NULL;
        } else {
            let_go_of_old_commits(desk);
        }
    }
}

GyreStatus desk_new(const Options *options, GyreOpenMode mode, Desk **result, GyreError *error) {
    Desk *desk = *result = malloc(sizeof *desk);
    if (desk == NULL) {
        return FAIL_MEMORY(error);
    }
    *desk = (Desk){.options = options,
                   .mode = mode,
                   .mutex = PTHREAD_MUTEX_INITIALIZER,
                   .posted = PTHREAD_COND_INITIALIZER,
                   .finished = PTHREAD_COND_INITIALIZER,
                   .last = &desk->first};
    GyreStatus status = gyre_engine_new(options->preset, (int)options->threads, &desk->engine, error);
    if (status == GYRE_OK && pthread_create(&desk->thread, NULL, attend, desk) != 0) {
        status = FAIL_MEMORY(error);
    }
    if (status != GYRE_OK) {
        gyre_engine_delete(desk->engine);
        free(desk);
        *result = NULL;
    }
    return status;
}

void desk_interrupt(Desk *desk) {
    desk->is_interrupted = true;
}

bool desk_is_interrupted(const Desk *desk) {
    return desk->is_interrupted;
}

void desk_delete(Desk *desk) {
    if (desk == NULL) {
        return;
    }
    pthread_mutex_lock(&desk->mutex);
    desk->is_closing = true;
    pthread_cond_signal(&desk->posted);
    pthread_mutex_unlock(&desk->mutex);
    pthread_join(desk->thread, NULL);
    desk_close_index(desk);
    gyre_engine_delete(desk->engine);
    free(desk);
}

void desk_post(Desk *desk, Chore *chore) {
    pthread_mutex_lock(&desk->mutex);
    chore->is_done = false;
    chore->next = NULL;
    *desk->last = chore;
    desk->last = &chore->next;
    pthread_cond_signal(&desk->posted);
    pthread_mutex_unlock(&desk->mutex);
}

GyreStatus desk_await(Desk *desk, Chore *chore, GyreError *error) {
    pthread_mutex_lock(&desk->mutex);
    while (!chore->is_done) {
        pthread_cond_wait(&desk->finished, &desk->mutex);
    }
    pthread_mutex_unlock(&desk->mutex);
    return chore->status == GYRE_OK ? GYRE_OK : FAIL(error, chore->status, "%s", chore->error.message);
}

Chore *desk_take_if(Desk *desk, const Chore *first, bool (*go_together)(const Chore *, const Chore *)) {
    pthread_mutex_lock(&desk->mutex);
    Chore *chore = desk->first != NULL && go_together(first, desk->first) ? pop(desk) : NULL;
    pthread_mutex_unlock(&desk->mutex);
    return chore;
}

void desk_finish(Desk *desk, Chore *chore, GyreStatus status) {
    pthread_mutex_lock(&desk->mutex);
    chore->status = status;
    chore->is_done = true;
    pthread_cond_broadcast(&desk->finished);
    pthread_mutex_unlock(&desk->mutex);
}

typedef struct {
    DeskCall *call;
    void *context;
} Call;

static void make_call(Desk *desk, Chore *chore) {
    const Call *call = chore->context;
    desk_finish(desk, chore,
                desk_is_interrupted(desk) ? FAIL_CANCELLED(&chore->error)
                                          : call->call(desk, call->context, &chore->error));
}

GyreStatus desk_call(Desk *desk, DeskCall *call, void *context, Packet *warnings, GyreError *error) {
    Chore chore = {.work = make_call, .context = &(Call){call, context}, .warnings = warnings};
    desk_post(desk, &chore);
    return desk_await(desk, &chore, error);
}
