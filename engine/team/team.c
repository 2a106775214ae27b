#include "engine/team/team.h"

#include "base/error.h"
#include "engine/team/errands.h"
#include "engine/team/shards.h"

#include <stdlib.h>

static const Share SHARES[] = {[SHARE_INTAKE] = shards_do_share, [SHARE_ERRANDS] = errands_do_share};

typedef struct {
    ShareKind kind;
    int threads_asked;
    int64_t revision; /* of the leader's view */
    Settings settings;
} Head;

typedef struct {
    GyreStatus status;
    GyreError error;
} Ending;

static GyreStatus take_reply(const GyreIndex *index, int rank, Packet *made, GyreStatus status,
                             GyreError *error) {
    Packet reply = {0};
    index->engine->team->receive(rank, &reply);
    Bytes rest = packet_bytes(&reply);
    const Ending *ending = bytes_take(&rest).start;
    Bytes warnings = bytes_take(&rest);
    Bytes product = bytes_take(&rest);
    while (warnings.size > 0) {
        observer_warn(&index->engine->observer, "%s", (const char *)bytes_take(&warnings).start);
    }
    packet_put(made, product.start, product.size);
    if (status == GYRE_OK && (reply.size == 0 || made->is_short)) {
        status = FAIL_MEMORY(error);
    } else if (status == GYRE_OK && ending->status != GYRE_OK) {
        status = FAIL(error, ending->status, "rank %d: %s", rank, ending->error.message);
    }
    free(reply.bytes);
    return status;
}

GyreStatus team_run(GyreIndex *index, ShareKind kind, Bytes orders, Packet *made, GyreError *error) {
    const GyreEngine *engine = index->engine;
    Head head = {kind, engine->threads_asked,
                 index->catalog != NULL ? catalog_totals(index->catalog)->revision : 0, engine->settings};
    Packet request = {0};
    packet_put(&request, &head, sizeof head);
    packet_put_text(&request, index->store->path);
    packet_put(&request, orders.start, orders.size);
    if (request.is_short) {
        free(request.bytes);
        return FAIL_MEMORY(error);
    }
    engine->team->send(packet_bytes(&request));
    free(request.bytes);

    Packet own = {0};
    GyreStatus status = SHARES[kind](index, 0, engine->team->size, orders, &own, error);
    packet_put(&made[0], own.bytes, own.size);
    free(own.bytes);
    status = status == GYRE_OK && (own.is_short || made[0].is_short) ? FAIL_MEMORY(error) : status;
    for (int rank = 1; rank < engine->team->size; rank++) {
        status = take_reply(index, rank, &made[rank], status, error);
    }
    return status;
}

static void keep_warning(void *user, const char *message) {
    packet_put_text(&((Member *)user)->warnings, message);
}

/* The others read the index with no locks, which a network file system could not give them. That is safe
 * because the leader's view keeps the file as it is: writers meanwhile only add to the log. */
static GyreStatus open_frozen(Member *member, const char *path, int64_t revision, GyreError *error) {
    GyreIndex *index = member->index;
    GyreEngine *engine = member->engine;
    GyreStatus status = GYRE_OK;
    if (index->store == NULL) {
        status = store_open(path, DATABASE_FROZEN, engine->level, engine->threads, &engine->observer,
                            &index->store, error);
    }
    if (status == GYRE_OK && index->catalog == NULL) {
        status = catalog_open(index->store, CATALOG_WORDS, &index->catalog, error);
    }
    if (status == GYRE_OK && catalog_totals(index->catalog)->revision != revision) {
        return FAIL(error, GYRE_ERROR_BUSY,
                    "index '%s' is not as the first rank sees it; wait until nothing else uses it, and "
                    "keep it where all ranks can read it",
                    path);
    }
    return status;
}

static GyreStatus prepare(Member *member, const Head *head, const char *path, GyreError *error) {
    if (member->engine == NULL) {
        GyreStatus status = gyre_engine_new(NULL, head->threads_asked, &member->engine, error);
        if (status != GYRE_OK) {
            return status;
        }
        member->engine->settings = head->settings;
        gyre_engine_listen(member->engine, NULL, keep_warning, member);
    }
    member->index = member->index != NULL ? member->index : calloc(1, sizeof *member->index);
    if (member->index == NULL) {
        return FAIL_MEMORY(error);
    }
    member->index->engine = member->engine;
    return head->kind == SHARE_ERRANDS ? open_frozen(member, path, head->revision, error) : GYRE_OK;
}

void member_serve(Member *member, int rank, int size, Bytes request, Packet *reply) {
    const Head *head = bytes_take(&request).start;
    const char *path = bytes_take(&request).start;
    Packet made = {0};
    Ending ending = {0};
    member->warnings.size = 0;
    ending.status = prepare(member, head, path, &ending.error);
    if (ending.status == GYRE_OK) {
        ending.status =
            SHARES[head->kind](member->index, rank, size, bytes_take(&request), &made, &ending.error);
    }

    packet_put(reply, &ending, sizeof ending);
    packet_put(reply, member->warnings.bytes, member->warnings.size);
    packet_put(reply, made.bytes, made.size);
    /* An empty reply says that memory ran out. */
    reply->size = reply->is_short || made.is_short ? 0 : reply->size;
    free(made.bytes);
}

void member_free(Member *member) {
    gyre_index_close(member->index);
    gyre_engine_delete(member->engine);
    free(member->warnings.bytes);
}
