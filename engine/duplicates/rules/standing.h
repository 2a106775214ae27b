/* What a file's place says for keeping it, whatever it holds. These are pure functions. */
#ifndef GYRE_ENGINE_DUPLICATES_RULES_STANDING_H
#define GYRE_ENGINE_DUPLICATES_RULES_STANDING_H

#include "engine/duplicates/rules/verdict.h"
#include "index/files.h"

enum { MOST_COMPANIONS = 6 };

typedef struct {
    const char *path;
    bool has_no_file;     /* it is under a key, or in memory */
    bool is_protected;    /* in a folder to keep */
    bool is_out_of_scope; /* not in the folders that were asked about */
    bool is_in_bin;
    bool is_in_library; /* of another program, which breaks if a file is taken out */
    int copy_marks;     /* parts of the path that are named as copies are */
    bool is_outside; /* it was reached only through a symbolic link, and lies outside the indexed folders */
    bool is_linked;  /* a symbolic link points at it */
    /* Its sidecars and the other parts of its shot (RAW file, picture, live video), each as a hash of its
     * kind and content. */
    int companion_count; /* may be more than there is room for */
    uint64_t companions[MOST_COMPANIONS];
} Standing;

/* As far as the path alone tells. It is borrowed. */
Standing standing_of_path(const char *path);

/* Negative if the first is rather the one to keep, of two files that hold the same. */
int standing_compare(const Standing *first, const Standing *second);

/* Why its place alone keeps it, whichever file is first; KEPT_FIRST if it does not. */
Reason standing_tie(const Standing *standing);

/* A verdict on what a file holds, after what its place and the keeper's add to that. */
Verdict standing_judge(Verdict verdict, const Standing *own, const Standing *keeper);

typedef struct {
    FileStamp stamp;
    bool is_relayed; /* its file system shows files that lie elsewhere, and may make up their numbers */
} Sighting;

/* Of two paths with the same bytes: whether they are surely one file, and whether they may be. */
bool sightings_are_one_file(const FileStamp *first, const FileStamp *second);
bool sightings_may_be_one_file(const Sighting *first, const Sighting *second);

#endif
