/* gyre_duplicates: from groups of images to groups of files. */
#include "base/error.h"
#include "base/sets.h"
#include "engine/copies/grouping.h"
#include "engine/copies/presence.h"
#include "engine/copies/suspects.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const FileRecord *file;
    const FileRecord *first; /* of its group */
    unsigned relations;
} Seat;

typedef struct {
    Sweep sweep;
    GyreGroupCallback callback;
    void *user;
    FileList files;
    const FileRecord **best_files; /* by image; NULL if it has none on the disk */
    bool *is_present;
    Seat *seats;
    size_t seat_count;
} Job;

/* The keeper, then its equals, then the rest by path. */
static int compare_seats(const void *first, const void *second) {
    const Seat *a = first;
    const Seat *b = second;
    if (a->first != b->first) {
        return strcmp(a->first->path, b->first->path);
    }
    unsigned a_rank = a->relations <= GYRE_SAME_PIXELS ? a->relations : GYRE_SIMILAR;
    unsigned b_rank = b->relations <= GYRE_SAME_PIXELS ? b->relations : GYRE_SIMILAR;
    return a_rank != b_rank ? ORDER(a_rank, b_rank) : strcmp(a->file->path, b->file->path);
}

static GyreStatus report_group(const Job *job, const Seat *seats, size_t count, GyreError *error) {
    GyreFile *files = array_new(count, sizeof *files);
    GyreMember *members = array_new(count, sizeof *members);
    const GyreMember **pointers = array_new(count, sizeof(GyreMember *));
    GyreStatus status = files != NULL && members != NULL && pointers != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = index_describe_file(job->sweep.catalog, seats[i].file, &files[i], error);
        members[i] = (GyreMember){&files[i], seats[i].relations, i > 0 && seats[i].relations != GYRE_SIMILAR};
        pointers[i] = &members[i];
    }
    if (status == GYRE_OK && !job->callback(job->user, &(GyreGroup){count, pointers})) {
        status = FAIL_CANCELLED(error);
    }
    free(files);
    free(members);
    free((void *)pointers);
    return status;
}

static GyreStatus report_seats(Job *job, GyreError *error) {
    array_sort(job->seats, job->seat_count, sizeof(Seat), compare_seats);
    GyreStatus status = GYRE_OK;
    for (size_t start = 0, end = 0; status == GYRE_OK && start < job->seat_count; start = end) {
        while (end < job->seat_count && job->seats[end].first == job->seats[start].first) {
            end++;
        }
        status = end - start > 1 ? report_group(job, job->seats + start, end - start, error) : GYRE_OK;
    }
    job->seat_count = 0;
    return status;
}

static void seat_copies(Job *job, const Grouping *grouping) {
    for (const FileRecord *file = job->files.items; file < job->files.items + job->files.count; file++) {
        ImageId keeper = grouping->keepers[file->image];
        unsigned relations = keeper != file->image
                                 ? grouping_verdict(grouping, file->image, keeper)->relations
                             : file != job->best_files[keeper] ? GYRE_SAME_BYTES
                                                               : 0;
        job->seats[job->seat_count++] = (Seat){file, job->best_files[keeper], relations};
    }
}

/* Keepers only: their copies have groups of their own. The first by path leads. */
static GyreStatus seat_similar(Job *job, const Grouping *grouping, GyreError *error) {
    size_t limit = catalog_limit(job->sweep.catalog);
    uint32_t *leaders = sets_new(limit);
    if (leaders == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < grouping->refusals.count; i++) {
        LinkEnds ends = grouping->refusals.ends[i];
        ImageId a = sets_root(leaders, grouping->keepers[ends.a]);
        ImageId b = sets_root(leaders, grouping->keepers[ends.b]);
        if (grouping_verdict(grouping, ends.a, ends.b)->relations == GYRE_SIMILAR) {
            bool a_leads = strcmp(job->best_files[a]->path, job->best_files[b]->path) < 0;
            sets_join(leaders, a_leads ? a : b, a_leads ? b : a);
        }
    }
    for (ImageId image = 1; image < limit; image++) {
        ImageId leader = sets_root(leaders, image);
        if (job->is_present[image] && grouping->keepers[image] == image) {
            job->seats[job->seat_count++] =
                (Seat){job->best_files[image], job->best_files[leader], leader != image ? GYRE_SIMILAR : 0};
        }
    }
    free(leaders);
    return GYRE_OK;
}

static GyreStatus find_files(Job *job, GyreError *error) {
    GyreStatus status = catalog_all_files(job->sweep.catalog, &job->files, error);
    size_t absent = presence_filter(&job->files);
    size_t limit = catalog_limit(job->sweep.catalog);
    job->best_files = array_new_zeroed(limit, sizeof(FileRecord *));
    job->is_present = array_new_zeroed(limit, sizeof(bool));
    job->seats = array_new(job->files.count, sizeof(Seat));
    if (status != GYRE_OK || job->best_files == NULL || job->is_present == NULL || job->seats == NULL) {
        return status != GYRE_OK ? status : FAIL_MEMORY(error);
    }

    for (size_t i = job->files.count; i-- > 0;) {
        job->best_files[job->files.items[i].image] = &job->files.items[i];
        job->is_present[job->files.items[i].image] = true;
    }
    if (absent > 0) {
        observer_warn(&job->sweep.index->engine->observer,
                      "left out %zu indexed file%s missing or changed on disk; bring the index up to date "
                      "with `gyre index`",
                      absent, absent == 1 ? " that is" : "s that are");
    }
    return GYRE_OK;
}

static GyreStatus group_and_report(Job *job, unsigned flags, GyreError *error) {
    Candidates candidates = {0};
    Grouping grouping = {0};
    bool with_similar = (flags & GYRE_DUPLICATES_SIMILAR) != 0;
    GyreStatus status = suspects_find(&job->sweep, with_similar, &candidates, error);
    if (status == GYRE_OK) {
        status = grouping_new(&job->sweep, job->is_present, &grouping, error);
    }
    if (status == GYRE_OK) {
        status = grouping_join(&grouping, &candidates, error);
    }
    if (status == GYRE_OK) {
        seat_copies(job, &grouping);
        status = report_seats(job, error);
    }
    if (status == GYRE_OK && with_similar) {
        status = seat_similar(job, &grouping, error);
        status = status == GYRE_OK ? report_seats(job, error) : status;
    }
    grouping_free(&grouping);
    free(candidates.items);
    return status;
}

GyreStatus gyre_duplicates(GyreIndex *index, unsigned flags, GyreGroupCallback callback, void *user,
                           GyreError *error) {
    Job job = {.sweep.index = index, .callback = callback, .user = user};
    GyreStatus status = index_begin_job(index, &job.sweep.catalog, error);
    if (status == GYRE_OK) {
        status = find_files(&job, error);
    }
    if (status == GYRE_OK) {
        status = group_and_report(&job, flags, error);
    }
    file_list_free(&job.files);
    free((void *)job.best_files);
    free(job.is_present);
    free(job.seats);
    return index_end_job(index, status);
}
