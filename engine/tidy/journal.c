#include "engine/tidy/journal.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/packet.h"
#include "base/path.h"
#include "engine/indexing/walk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

/* A record is its fields, each ended by a NUL, and then a line end. */
enum { KIND, INDEX_PATH = 1, FROM = 1, TO, HASH, NUMBERS, MOST_FIELDS };

enum { SIZE, MODE, OWNER, GROUP, MOUNT, READ_AT, READ_NANOS, WRITTEN_AT, WRITTEN_NANOS, NUMBER_COUNT };

static int field_count(const char *kind) {
    return strcmp(kind, "file") == 0 || strcmp(kind, "sidecar") == 0   ? MOST_FIELDS
           : strcmp(kind, "begin") == 0                                ? INDEX_PATH + 1
           : strcmp(kind, "moved") == 0 || strcmp(kind, "stayed") == 0 ? 1
                                                                       : 0;
}

/* Returns where the next one starts, or NULL if this one is not whole. */
static const char *split_record(const char *text, const char *end, const char *fields[MOST_FIELDS]) {
    for (int i = 0, count = 1; i < count; i++) {
        const char *nul = memchr(text, '\0', (size_t)(end - text));
        fields[i] = text;
        count = nul != NULL ? field_count(fields[KIND]) : 0;
        if (count == 0) {
            return NULL;
        }
        text = nul + 1;
    }
    return text < end && *text == '\n' ? text + 1 : NULL;
}

static bool parse_numbers(const char *text, Move *move) {
    long long numbers[NUMBER_COUNT];
    for (int i = 0; i < NUMBER_COUNT; i++) {
        char *end;
        numbers[i] = strtoll(text, &end, 10);
        if (end == text) {
            return false;
        }
        text = end;
    }
    move->mount_length = (size_t)numbers[MOUNT];
    move->facts = (struct stat){.st_size = numbers[SIZE],
                                .st_mode = (mode_t)numbers[MODE],
                                .st_uid = (uid_t)numbers[OWNER],
                                .st_gid = (gid_t)numbers[GROUP],
                                .st_atim = {numbers[READ_AT], numbers[READ_NANOS]},
                                .st_mtim = {numbers[WRITTEN_AT], numbers[WRITTEN_NANOS]}};
    return true;
}

static GyreStatus fail_damaged(const Journal *journal, GyreError *error) {
    return FAIL(
        error, GYRE_ERROR_FORMAT,
        "the journal '%s' is damaged, so nothing was moved; the files beside it are whole, and can be "
        "moved back by hand",
        journal->path);
}

static GyreStatus take_move(Journal *journal, const char *const fields[MOST_FIELDS], GyreError *error) {
    Move move = {.is_sidecar = strcmp(fields[KIND], "sidecar") == 0};
    if (fields[FROM][0] != '/' || strstr(fields[TO], "/../") != NULL || fields[TO][0] != '/' ||
        !content_hash_parse(fields[HASH], &move.hash) || !parse_numbers(fields[NUMBERS], &move)) {
        return fail_damaged(journal, error);
    }
    move.to = path_join(journal->folder, fields[TO] + 1);
    move.from = move.to != NULL ? strdup(fields[FROM]) : NULL;
    return moves_append(&journal->batches.items[journal->batches.count - 1], move, error);
}

static GyreStatus take_record(Journal *journal, const char *const fields[MOST_FIELDS], GyreError *error) {
    Batches *batches = &journal->batches;
    if (strcmp(fields[KIND], "begin") == 0) {
        free(journal->index_path);
        journal->index_path = strdup(fields[INDEX_PATH]);
        journal->is_unfinished = journal->index_path != NULL && batches_append(batches) != NULL;
        return journal->is_unfinished ? GYRE_OK : FAIL_MEMORY(error);
    }
    if (!journal->is_unfinished) {
        return fail_damaged(journal, error);
    }
    if (field_count(fields[KIND]) == MOST_FIELDS) {
        return take_move(journal, fields, error);
    }
    if (strcmp(fields[KIND], "stayed") == 0) {
        moves_free(&batches->items[--batches->count]);
    }
    journal->is_unfinished = false;
    return GYRE_OK;
}

static GyreStatus fail_with_errno(const Journal *journal, const char *verb, GyreError *error) {
    return errno == ENOMEM ? FAIL_MEMORY(error)
                           : FAIL(error, GYRE_ERROR_IO,
                                  "cannot %s the journal '%s': %s; see that its folder may be written and "
                                  "has room, and run "
                                  "the same command again",
                                  verb, journal->path, strerror(errno));
}

/* A kill or a full disk may have cut the last record short. That one is dropped. */
static GyreStatus parse(Journal *journal, const char *text, size_t size, GyreError *error) {
    static const char NEXT_BATCH[] = "\nbegin";
    const char *rest = text;
    const char *end = text + size;
    const char *fields[MOST_FIELDS] = {"", "", "", "", ""};
    GyreStatus status = GYRE_OK;
    for (const char *next; status == GYRE_OK && (next = split_record(rest, end, fields)) != NULL;
         rest = next) {
        status = take_record(journal, fields, error);
    }
    if (status != GYRE_OK || rest == end) {
        return status;
    }
    if (memmem(rest, (size_t)(end - rest), NEXT_BATCH, sizeof NEXT_BATCH) != NULL) {
        return fail_damaged(journal, error);
    }
    return ftruncate(journal->descriptor, rest - text) == 0 ? GYRE_OK
                                                            : fail_with_errno(journal, "write", error);
}

static GyreStatus read_records(Journal *journal, GyreError *error) {
    struct stat facts;
    if (fstat(journal->descriptor, &facts) != 0) {
        return fail_with_errno(journal, "read", error);
    }
    size_t size = (size_t)facts.st_size;
    char *text = array_new(size, 1);
    GyreStatus status = text == NULL ? FAIL_MEMORY(error)
                        : pread(journal->descriptor, text, size, 0) != (ssize_t)size
                            ? fail_with_errno(journal, "read", error)
                            : parse(journal, text, size, error);
    free(text);
    return status;
}

static GyreStatus lock(const Journal *journal, GyreError *error) {
    return flock(journal->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK
               ? FAIL(error, GYRE_ERROR_BUSY, "another `gyre tidy` is at work on '%s'; wait until it is done",
                      journal->folder)
               : GYRE_OK;
}

GyreStatus journal_open(const char *folder, Journal *journal, GyreError *error) {
    *journal = (Journal){.folder = path_resolve(folder), .descriptor = -1};
    journal->path = journal->folder != NULL ? path_join(journal->folder, JOURNAL_NAME) : NULL;
    if (journal->path == NULL) {
        return FAIL_MEMORY(error);
    }
    journal->descriptor = open(journal->path, O_RDWR | O_APPEND | O_CLOEXEC | O_NOFOLLOW);
    if (journal->descriptor < 0) {
        return errno == ENOENT ? GYRE_OK : fail_with_errno(journal, "open", error);
    }
    GyreStatus status = lock(journal, error);
    return status == GYRE_OK ? read_records(journal, error) : status;
}

void journal_close(Journal *journal) {
    if (journal->descriptor >= 0) {
        close(journal->descriptor);
    }
    batches_free(&journal->batches);
    free(journal->folder);
    free(journal->path);
    free(journal->index_path);
}

static GyreStatus create(Journal *journal, GyreError *error) {
    if (path_make_folder(journal->folder)) {
        journal->descriptor = open(journal->path, O_RDWR | O_APPEND | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (journal->descriptor < 0) {
        return fail_with_errno(journal, "make", error);
    }
    int folder = open(journal->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    return lock(journal, error);
}

static void put_record(Packet *packet, const char *const fields[MOST_FIELDS]) {
    for (int i = 0; i < field_count(fields[KIND]); i++) {
        packet_append(packet, fields[i], strlen(fields[i]) + 1);
    }
    packet_append(packet, "\n", 1);
}

/* Frees the packet. */
static GyreStatus append(const Journal *journal, Packet *packet, GyreError *error) {
    GyreStatus status = packet->is_short ? FAIL_MEMORY(error) : GYRE_OK;
    for (size_t done = 0; status == GYRE_OK && done < packet->size;) {
        ssize_t written = write(journal->descriptor, packet->bytes + done, packet->size - done);
        status = written > 0 ? GYRE_OK : fail_with_errno(journal, "write", error);
        done += (size_t)written;
    }
    free(packet->bytes);
    return status;
}

static void put_move(Packet *packet, const char *folder, const Move *move) {
    const struct stat *facts = &move->facts;
    const long long numbers[NUMBER_COUNT] = {facts->st_size,
                                             facts->st_mode,
                                             facts->st_uid,
                                             facts->st_gid,
                                             (long long)move->mount_length,
                                             facts->st_atim.tv_sec,
                                             facts->st_atim.tv_nsec,
                                             facts->st_mtim.tv_sec,
                                             facts->st_mtim.tv_nsec};
    char text[NUMBER_COUNT * 24];
    for (int i = 0, length = 0; i < NUMBER_COUNT; i++) {
        length += snprintf(text + length, sizeof text - (size_t)length, "%lld ", numbers[i]);
    }
    ContentName hash = content_hash_name(&move->hash);
    put_record(packet, (const char *[MOST_FIELDS]){move->is_sidecar ? "sidecar" : "file", move->from,
                                                   move->to + strlen(folder), hash.text, text});
}

GyreStatus journal_begin(Journal *journal, const char *index_path, const Moves *batch, GyreError *error) {
    GyreStatus status = journal->descriptor < 0 ? create(journal, error) : GYRE_OK;
    if (status != GYRE_OK) {
        return status;
    }
    Packet packet = {0};
    put_record(&packet, (const char *[MOST_FIELDS]){"begin", index_path, "", "", ""});
    for (size_t i = 0; i < batch->count; i++) {
        put_move(&packet, journal->folder, &batch->items[i]);
    }
    status = append(journal, &packet, error);
    return status == GYRE_OK && fdatasync(journal->descriptor) != 0 ? fail_with_errno(journal, "write", error)
                                                                    : status;
}

/* It is not synced. If it is lost, the batch is taken back, and moves again. */
GyreStatus journal_end(Journal *journal, bool has_moved, GyreError *error) {
    Packet packet = {0};
    put_record(&packet, (const char *[MOST_FIELDS]){has_moved ? "moved" : "stayed", "", "", "", ""});
    return append(journal, &packet, error);
}
