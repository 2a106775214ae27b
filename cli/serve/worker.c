#include "cli/serve/worker.h"

#include "base/clock.h"
#include "base/error.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A writer that ends waits for the workers to let go of older commits, so they look often. */
static const double IDLE_CHECK_SECONDS = 0.2;

struct Worker {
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
    WorkItem *first, **last;
    bool is_closing;
};

GyreEngine *worker_engine(const Worker *worker) {
    return worker->engine;
}

const Options *worker_options(const Worker *worker) {
    return worker->options;
}

void worker_close_index(Worker *worker) {
    gyre_index_close(worker->index);
    worker->index = NULL;
}

static void close_replaced_index(Worker *worker) {
    struct stat named;
    if (stat(worker->options->index, &named) != 0 || named.st_dev != worker->opened.st_dev ||
        named.st_ino != worker->opened.st_ino) {
        worker_close_index(worker);
    }
}

GyreStatus worker_index(Worker *worker, GyreIndex **index, GyreError *error) {
    close_replaced_index(worker);
    GyreStatus status = GYRE_OK;
    if (worker->index == NULL) {
        /* Looking first, it cannot take a file that arrives meanwhile for the one that it has open. */
        bool existed = stat(worker->options->index, &worker->opened) == 0;
        status = gyre_index_open(worker->engine, worker->options->index, worker->mode, &worker->index, error);
        if (!existed) {
            stat(worker->options->index, &worker->opened);
        }
        for (size_t i = 0; status == GYRE_OK && i < worker->options->also.count; i++) {
            status = gyre_index_also(worker->index, worker->options->also.items[i], error);
        }
        if (status != GYRE_OK) {
            worker_close_index(worker);
        }
    }
    *index = worker->index;
    return status;
}

/* An idle reader must not keep a writer's log growing, nor commits out of the index file. */
static void let_go_of_old_commits(Worker *worker) {
    const GyreInfo *info;
    close_replaced_index(worker);
    if (worker->index != NULL) {
        gyre_index_info(worker->index, &info, NULL);
    }
}

static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    (void)stage, (void)done, (void)total;
    return !worker_is_interrupted(user);
}

static void on_warning(void *user, const char *message) {
    const Worker *worker = user;
    if (worker->warnings != NULL) {
        packet_put_text(worker->warnings, message);
    }
}

static WorkItem *pop(Worker *worker) {
    WorkItem *item = worker->first;
    if (item != NULL) {
        worker->first = item->next;
        worker->last = worker->first != NULL ? worker->last : &worker->first;
    }
    return item;
}

static void *run_queue(void *context) {
    Worker *worker = context;
    for (;;) {
        pthread_mutex_lock(&worker->mutex);
        if (worker->first == NULL && !worker->is_closing) {
            struct timespec until = clock_moment(clock_seconds() + IDLE_CHECK_SECONDS);
            pthread_cond_clockwait(&worker->posted, &worker->mutex, CLOCK_MONOTONIC, &until);
        }
        WorkItem *item = pop(worker);
        bool is_closing = worker->is_closing;
        pthread_mutex_unlock(&worker->mutex);

        if (item != NULL) {
            worker->warnings = item->warnings;
            gyre_engine_listen(worker->engine, on_progress, on_warning, worker);
            item->work(worker, item);
            gyre_engine_listen(worker->engine, NULL, NULL, NULL);
        } else if (is_closing) {
            return NULL;
        } else {
            let_go_of_old_commits(worker);
        }
    }
}

GyreStatus worker_new(const Options *options, GyreOpenMode mode, Worker **result, GyreError *error) {
    Worker *worker = *result = malloc(sizeof *worker);
    if (worker == NULL) {
        return FAIL_MEMORY(error);
    }
    *worker = (Worker){.options = options,
                       .mode = mode,
                       .mutex = PTHREAD_MUTEX_INITIALIZER,
                       .posted = PTHREAD_COND_INITIALIZER,
                       .finished = PTHREAD_COND_INITIALIZER,
                       .last = &worker->first};
    GyreStatus status = gyre_engine_new(options->preset, (int)options->threads, &worker->engine, error);
    if (status == GYRE_OK && pthread_create(&worker->thread, NULL, run_queue, worker) != 0) {
        status = FAIL_MEMORY(error);
    }
    if (status != GYRE_OK) {
        gyre_engine_delete(worker->engine);
        free(worker);
        *result = NULL;
    }
    return status;
}

void worker_interrupt(Worker *worker) {
    worker->is_interrupted = true;
}

bool worker_is_interrupted(const Worker *worker) {
    return worker->is_interrupted;
}

void worker_delete(Worker *worker) {
    if (worker == NULL) {
        return;
    }
    pthread_mutex_lock(&worker->mutex);
    worker->is_closing = true;
    pthread_cond_signal(&worker->posted);
    pthread_mutex_unlock(&worker->mutex);
    pthread_join(worker->thread, NULL);
    worker_close_index(worker);
    gyre_engine_delete(worker->engine);
    free(worker);
}

void worker_post(Worker *worker, WorkItem *item) {
    pthread_mutex_lock(&worker->mutex);
    item->is_done = false;
    item->next = NULL;
    *worker->last = item;
    worker->last = &item->next;
    pthread_cond_signal(&worker->posted);
    pthread_mutex_unlock(&worker->mutex);
}

GyreStatus worker_await(Worker *worker, WorkItem *item, GyreError *error) {
    pthread_mutex_lock(&worker->mutex);
    while (!item->is_done) {
        pthread_cond_wait(&worker->finished, &worker->mutex);
    }
    pthread_mutex_unlock(&worker->mutex);
    return item->status == GYRE_OK ? GYRE_OK : FAIL(error, item->status, "%s", item->error.message);
}

WorkItem *worker_take_if(Worker *worker, const WorkItem *first,
                         bool (*go_together)(const WorkItem *, const WorkItem *)) {
    pthread_mutex_lock(&worker->mutex);
    WorkItem *item = worker->first != NULL && go_together(first, worker->first) ? pop(worker) : NULL;
    pthread_mutex_unlock(&worker->mutex);
    return item;
}

void worker_finish(Worker *worker, WorkItem *item, GyreStatus status) {
    pthread_mutex_lock(&worker->mutex);
    item->status = status;
    item->is_done = true;
    pthread_cond_broadcast(&worker->finished);
    pthread_mutex_unlock(&worker->mutex);
}

typedef struct {
    WorkerCall *call;
    void *context;
} Call;

static void make_call(Worker *worker, WorkItem *item) {
    const Call *call = item->context;
    worker_finish(worker, item,
                  worker_is_interrupted(worker) ? FAIL_CANCELLED(&item->error)
                                                : call->call(worker, call->context, &item->error));
}

GyreStatus worker_call(Worker *worker, WorkerCall *call, void *context, Packet *warnings, GyreError *error) {
    WorkItem item = {.work = make_call, .context = &(Call){call, context}, .warnings = warnings};
    worker_post(worker, &item);
    return worker_await(worker, &item, error);
}
