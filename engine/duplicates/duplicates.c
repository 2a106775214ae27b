/* Duplicates within the index, as its stages: candidates, sets of one picture, keepers, people's choices, the
 * last check. */
#include "engine/duplicates/duplicates.h"

#include "base/error.h"
#include "base/sets.h"
#include "engine/duplicates/candidates.h"
#include "engine/duplicates/keepers.h"
#include "engine/duplicates/presence.h"
#include "engine/duplicates/report.h"
#include "engine/duplicates/rules/choices.h"
#include "engine/duplicates/twins.h"

#include <stdlib.h>

typedef struct {
    const char *first_path; /* of its group */
    size_t rank;            /* within it */
    Member member;
} Entry;

typedef struct {
    Collection collection;
    Scope scope;
    Reporter reporter;
    FileList files;
    Twins twins;
    bool *is_present; /* by image; cleared for a picture that turns out to be a copy of another */
    const FileRecord **best_files; /* by image: for a representative, the first file of its picture */
    Entry *entries;
    size_t entry_count;
} Job;

typedef struct {
    Versions versions;
    EvidenceCache cache;
    const Version **leaders; /* for each version, the first of its group */
} Keepers;

static void drop_small_files(const Scope *scope, FileList *files) {
    size_t count = files->count;
    files->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (scope_wants_size(scope, &files->items[i])) {
            files->items[files->count++] = files->items[i];
        } else {
            free(files->items[i].path);
        }
    }
}

static GyreStatus find_files(Job *job, GyreError *error) {
    GyreStatus status = catalog_all_files(job->collection.catalog, &job->files, error);
    if (status == GYRE_OK && job->scope.request.with_opaque &&
        scope_wants_relations(&job->scope, GYRE_SAME_BYTES)) {
        status = twins_gather(job->collection.catalog, &job->scope, &job->twins, error);
    }
    drop_small_files(&job->scope, &job->files);
    size_t absent = presence_filter(&job->files) + job->twins.absent;
    size_t limit = catalog_limit(job->collection.catalog);
    job->best_files = array_new_zeroed(limit, sizeof(FileRecord *));
    job->is_present = array_new_zeroed(limit, sizeof(bool));
    job->entries = array_new(job->files.count + job->twins.count, sizeof(Entry));
    if (status != GYRE_OK || job->best_files == NULL || job->is_present == NULL || job->entries == NULL) {
        return status != GYRE_OK ? status : FAIL_MEMORY(error);
    }

    for (size_t i = 0; i < job->files.count; i++) {
        job->best_files[job->files.items[i].image] = &job->files.items[i];
        job->is_present[job->files.items[i].image] = true;
    }
    if (absent > 0) {
        observer_warn(job->reporter.observer,
                      "left out %zu indexed file%s missing or changed on disk; bring the index up to date "
                      "with `gyre index`",
                      absent, absent == 1 ? " that is" : "s that are");
    }
    return GYRE_OK;
}

static int compare_entries(const void *first, const void *second) {
    const Entry *a = first;
    const Entry *b = second;
    return a->first_path != b->first_path ? strcmp(a->first_path, b->first_path)
           : a->rank != b->rank           ? ORDER(a->rank, b->rank)
                                          : strcmp(a->member.file->path, b->member.file->path);
}

static GyreStatus report_entries(Job *job, GyreError *error) {
    array_sort(job->entries, job->entry_count, sizeof(Entry), compare_entries);
    Member *members = array_new(job->entry_count, sizeof *members);
    GyreStatus status = members != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t start = 0, end = 0; status == GYRE_OK && start < job->entry_count; start = end) {
        for (; end < job->entry_count && job->entries[end].first_path == job->entries[start].first_path;
             end++) {
            members[end - start] = job->entries[end].member;
        }
        size_t count = job->scope.request.ignores_choices ? end - start : choices_obey(members, end - start);
        status = report_group(&job->reporter, members, count, error);
    }
    free(members);
    job->entry_count = 0;
    return status;
}

static Member twin_of_first(void) {
    return (Member){.relations = GYRE_SAME_BYTES,
                    .verdict.reason = SURPLUS_SAME_BYTES,
                    .is_aligned = true,
                    .to_first = matrix_scaling(1, 1, 0, 0)};
}

/* How all the files of a version stand to the first of their group. */
static Member judge_version(const EvidenceCache *cache, const Version *version, const Version *leader) {
    if (version == leader) {
        return twin_of_first();
    }
    int side;
    PairEvidence evidence = evidence_cache_get(cache, version, leader, &side);
    Member member = {.relations = surplus_relations(&evidence),
                     .verdict = surplus_judge(&evidence, side, &SURPLUS_LIMITS)};
    if (evidence.resemblance.is_axis_aligned) {
        member.is_aligned = true;
        member.to_first = side == 0 ? evidence.resemblance.map : matrix_inverse(evidence.resemblance.map);
    }
    if (!resemblance_is_same_picture(&evidence.resemblance)) {
        /* Then the two came together through the representative, which is neither of them. */
        const Resemblance *resemblance =
            grouping_resemblance(cache->grouping, version->image, version->representative);
        member.relations = resemblance != NULL ? resemblance->relations : GYRE_RECOMPRESSED;
    }
    return member;
}

static void enter_file(Job *job, const char *first_path, size_t rank, const PlacedFile *file, Member member) {
    member.file = file->record;
    member.standing = &file->standing;
    member.decision = decisions_find(&job->scope.decisions, &member.record->hash, member.file);
    job->entries[job->entry_count++] = (Entry){first_path, rank, member};
}

static void enter_version(Job *job, const EvidenceCache *cache, const Version *version,
                          const Version *leader) {
    Member member = judge_version(cache, version, leader);
    if (!scope_wants_relations(&job->scope, member.relations)) {
        leader = version;
        member = twin_of_first();
    }
    member.record = version->record;
    member.is_raw = version->facts.is_raw != 0;
    size_t count = scope_wants_relations(&job->scope, member.relations) ? version->file_count : 1;
    for (size_t i = 0; i < count; i++) {
        enter_file(job, leader->files[0].record->path, version == leader ? i : SIZE_MAX, &version->files[i],
                   member);
    }
}

static void enter_copies(Job *job, const EvidenceCache *cache, const Version *const *leaders) {
    for (size_t i = 0; i < cache->versions->count; i++) {
        const Version *version = &cache->versions->items[i];
        enter_version(job, cache, version, leaders[i]);
        if (version->image == version->representative) {
            job->best_files[version->image] = leaders[i]->files[0].record;
            job->is_present[version->image] = leaders[i]->representative == version->image;
        }
    }
}

static void enter_twins(Job *job) {
    const Twins *twins = &job->twins;
    for (size_t i = 0, first = 0; i < twins->count; i++) {
        first = content_hashes_are_equal(&twins->images[first].hash, &twins->images[i].hash) ? first : i;
        Member member = twin_of_first();
        member.record = &twins->images[i];
        enter_file(job, twins->files[first].record->path, i - first, &twins->files[i], member);
    }
}

static GyreStatus choose_keepers(const Job *job, Grouping *grouping, const CandidatePairs *candidates,
                                 Keepers *keepers, GyreError *error) {
    GyreStatus status = versions_gather(&job->collection, &job->scope, &job->files, grouping->representatives,
                                        candidates, &keepers->versions, error);
    status =
        status == GYRE_OK ? evidence_cache_new(grouping, &keepers->versions, &keepers->cache, error) : status;
    if (status != GYRE_OK) {
        return status;
    }
    keepers->leaders = array_new(keepers->versions.count, sizeof(Version *));
    return keepers->leaders != NULL ? keepers_choose(&keepers->cache, candidates, keepers->leaders, error)
                                    : FAIL_MEMORY(error);
}

static void free_keepers(Keepers *keepers) {
    free((void *)keepers->leaders);
    evidence_cache_free(&keepers->cache);
    versions_free(&keepers->versions);
}

static GyreStatus report_copies(Job *job, const Keepers *keepers, GyreError *error) {
    enter_copies(job, &keepers->cache, keepers->leaders);
    enter_twins(job);
    return report_entries(job, error);
}

static void join_similar(const Job *job, const Grouping *grouping, uint32_t *leaders) {
    for (size_t i = 0; i < grouping->refusals.count; i++) {
        LinkEnds ends = grouping->refusals.ends[i];
        ImageId a = sets_root(leaders, grouping->representatives[ends.a]);
        ImageId b = sets_root(leaders, grouping->representatives[ends.b]);
        if (grouping_resemblance(grouping, ends.a, ends.b)->relations == GYRE_SIMILAR) {
            bool a_leads = strcmp(job->best_files[a]->path, job->best_files[b]->path) < 0;
            sets_join(leaders, a_leads ? a : b, a_leads ? b : a);
        }
    }
}

/* One file of each picture: its copies have groups of their own. The first by path leads. */
static GyreStatus report_similar(Job *job, const Grouping *grouping, GyreError *error) {
    size_t limit = catalog_limit(job->collection.catalog);
    uint32_t *leaders = sets_new(limit);
    if (leaders == NULL) {
        return FAIL_MEMORY(error);
    }
    join_similar(job, grouping, leaders);
    GyreStatus status = GYRE_OK;
    for (ImageId image = 1; status == GYRE_OK && image < limit; image++) {
        if (job->is_present[image] && grouping->representatives[image] == image) {
            ImageId leader = sets_root(leaders, image);
            Member member = {
                .file = job->best_files[image], .relations = GYRE_SIMILAR, .verdict.reason = KEPT_OTHER_SHOT};
            status = catalog_record(job->collection.catalog, member.file->image, &member.record, error);
            job->entries[job->entry_count++] =
                (Entry){job->best_files[leader]->path, leader != image, member};
        }
    }
    free(leaders);
    return status == GYRE_OK ? report_entries(job, error) : status;
}

static GyreStatus run_stages(Job *job, GyreError *error) {
    const Request *request = &job->scope.request;
    bool with_similar = request->with_similar && scope_wants_relations(&job->scope, GYRE_SIMILAR);
    CandidatePairs candidates = {0};
    Grouping grouping = {0};
    Keepers keepers = {0};
    GyreStatus status = find_files(job, error);
    if (status == GYRE_OK && request->scope.only != GYRE_SAME_BYTES) {
        status = candidates_find(&job->collection, with_similar, &candidates, error);
    }
    status = status == GYRE_OK ? grouping_new(&job->collection, job->is_present, &grouping, error) : status;
    status = status == GYRE_OK ? grouping_join(&grouping, &candidates, error) : status;
    status = status == GYRE_OK ? choose_keepers(job, &grouping, &candidates, &keepers, error) : status;
    status = status == GYRE_OK ? report_copies(job, &keepers, error) : status;
    free_keepers(&keepers);
    status = status == GYRE_OK && with_similar ? report_similar(job, &grouping, error) : status;
    grouping_free(&grouping);
    free(candidates.items);
    return status;
}

GyreStatus duplicates_within(GyreIndex *index, const Request *request, GyreGroupCallback callback, void *user,
                             GyreError *error) {
    Job job = {.collection.index = index};
    GyreStatus status = index_upgrade_if_free(index, error);
    status = status == GYRE_OK ? index_begin_job(index, &job.collection.catalog, error) : status;
    status = status == GYRE_OK ? scope_load(job.collection.catalog, request, &job.scope, error) : status;
    job.reporter = (Reporter){&index->engine->observer, job.collection.catalog, &job.scope, callback, user};
    status = status == GYRE_OK ? run_stages(&job, error) : status;
    scope_free(&job.scope);
    twins_free(&job.twins);
    file_list_free(&job.files);
    free((void *)job.best_files);
    free(job.is_present);
    free(job.entries);
    return index_end_job(index, status);
}
