#include "engine/indexing/portions.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/indexing/intake.h"
#include "engine/indexing/merge.h"
#include "engine/indexing/survey_packet.h"
#include "engine/task_table.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A task's input. */
typedef struct {
    int rank, rank_count;
    char path[PATH_MAX + 32];
} Portion;

static Portion portion_of(const GyreIndex *index, int rank) {
    Portion portion = {rank, index->engine->rank_count, ""};
    snprintf(portion.path, sizeof portion.path, "%s-shard-%d", index->store->path, rank);
    return portion;
}

/* It stops at the first number that has no file. So portions are made from the first up, and deleted from the
 * last down. */
GyreStatus portions_collect(GyreIndex *index, GyreError *error) {
    int count = 0;
    GyreStatus status = GYRE_OK;
    for (; status == GYRE_OK && access(portion_of(index, count).path, F_OK) == 0; count++) {
        status = merge_index(index, portion_of(index, count).path, MERGE_PORTION, error);
        status = status == GYRE_OK ? store_commit(index->store, error) : status;
    }
    while (status == GYRE_OK && count > 0) {
        store_delete_files(portion_of(index, --count).path);
    }
    return status;
}

static GyreStatus open_portion(GyreEngine *engine, const Portion *portion, GyreIndex **index,
                               GyreError *error) {
    Store *store;
    *index = NULL;
    GyreStatus status =
        store_open_exclusive(portion->path, engine->level, engine->threads, &engine->observer, &store, error);
    if (status != GYRE_OK) {
        return status;
    }
    store->is_portion = true;
    return index_of_store(engine, store, index, error);
}

static GyreStatus read_portion(const Collection *collection, const void *common, const void *input,
                               void *result, GyreError *error) {
    const Survey *survey = common;
    const Portion *portion = input;
    FileList files = {.items = array_new(survey->files.count, sizeof(FileRecord))}; /* with borrowed paths */
    if (files.items == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = (size_t)portion->rank; i < survey->files.count; i += (size_t)portion->rank_count) {
        files.items[files.count++] = survey->files.items[i];
    }
    GyreIndex *index;
    GyreStatus status = open_portion(collection->index->engine, portion, &index, error);
    if (status == GYRE_OK) {
        status = store_begin(index->store, error);
        status = store_end(index->store,
                           status == GYRE_OK ? intake_files(index, survey, &files, error) : status, error);
        *(GyreChanges *)result = index->changes;
    }
    gyre_index_close(index);
    free(files.items);
    return status;
}

static void pack_survey(const void *value, Packet *packet) {
    survey_pack(value, packet);
}

static bool unpack_survey(const GyreEngine *engine, Bytes *bytes, void *value) {
    (void)engine;
    return survey_unpack(bytes, value);
}

static void release_survey(void *value) {
    survey_free(value);
}

const Task TASK_PORTION = {.run = read_portion,
                           .common = {sizeof(Survey), pack_survey, unpack_survey, release_survey},
                           .result.size = sizeof(GyreChanges),
                           .is_writer = true};

static int compare_stamps(const void *first, const void *second) {
    const FileStamp *a = &((const FileRecord *)first)->stamp;
    const FileStamp *b = &((const FileRecord *)second)->stamp;
    return a->size != b->size ? ORDER(a->size, b->size) : ORDER(a->modified, b->modified);
}

/* Changed files stay too: they are few, and only the leader knows what they were. */
static GyreStatus take_new_files(Plan *plan, FileList *taken, GyreError *error) {
    FileList *gone = &plan->to_forget;
    array_sort(gone->items, gone->count, sizeof *gone->items, compare_stamps);
    if (!array_reserve(&taken->items, &taken->capacity, plan->to_read.count + 1, sizeof(FileRecord))) {
        return FAIL_MEMORY(error);
    }
    size_t count = plan->to_read.count;
    plan->to_read.count = 0;
    for (size_t i = 0; i < count; i++) {
        FileRecord file = plan->to_read.items[i];
        bool stays = file.image != 0 || (gone->count > 0 && bsearch(&file, gone->items, gone->count,
                                                                    sizeof file, compare_stamps) != NULL);
        FileList *list = stays ? &plan->to_read : taken;
        list->items[list->count++] = file;
    }
    return GYRE_OK;
}

typedef struct {
    GyreChanges *changes;
    Portion *portions;
} Dealing;

static Bytes portion_input(void *context, size_t item) {
    return (Bytes){&((const Dealing *)context)->portions[item], sizeof(Portion)};
}

/* The merge counts the rest. */
static GyreStatus count_changes(void *context, size_t item, void *result, GyreError *error) {
    (void)item, (void)error;
    GyreChanges *sum = ((Dealing *)context)->changes;
    const GyreChanges *changes = result;
    sum->skipped += changes->skipped;
    sum->damaged += changes->damaged;
    sum->unsupported += changes->unsupported;
    return GYRE_OK;
}

static GyreStatus deal_out(GyreIndex *index, const Survey *survey, GyreError *error) {
    size_t count = (size_t)index->engine->rank_count;
    Dealing dealing = {&index->changes, array_new(count, sizeof(Portion))};
    GyreStatus status = dealing.portions != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t rank = 0; status == GYRE_OK && rank < count; rank++) {
        GyreIndex *portion;
        dealing.portions[rank] = portion_of(index, (int)rank);
        status = open_portion(index->engine, &dealing.portions[rank], &portion, error);
        gyre_index_close(portion);
    }
    Batch batch = {&TASK_PORTION, survey, count, &dealing, portion_input, deal_in_turn, count_changes};
    status = status == GYRE_OK ? batch_run(&(Collection){index, NULL}, &batch, error) : status;
    free(dealing.portions);
    return status;
}

GyreStatus portions_take_in(GyreIndex *index, const Survey *survey, Plan *plan, GyreError *error) {
    Survey dealt = {.named = survey->named};
    GyreStatus status = take_new_files(plan, &dealt.files, error);
    status = status == GYRE_OK && dealt.files.count > 0 ? deal_out(index, &dealt, error) : status;
    file_list_free(&dealt.files);
    return status == GYRE_OK ? portions_collect(index, error) : status;
}
