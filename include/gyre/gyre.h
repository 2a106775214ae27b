/* Gyre: finds pictures by what is in them.
 *
 * Calls spread their work over OpenMP threads, and give the same results for any number of them. An engine,
 * with the indexes opened through it, serves one call at a time. Callbacks are never run two at once, and
 * what they are given lasts until they return. Structs that the library hands out by pointer may gain fields
 * at the end. Those that callers allocate, and those in arrays, never do; but options can, as they begin with
 * their size.
 *
 * A process may fork between calls, and go on in both. The child opens its own indexes, and SQLite asks that
 * the parent has none open meanwhile.
 *
 * Coordinates are pixels of the upright, full-size image, with the first pixel's centre at (0, 0). */
#ifndef GYRE_H
#define GYRE_H

#include <gyre/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

GYRE_API const char *gyre_version(void);

/* Every struct of options begins with its size, so that later versions can add fields. This sets that, and
 * gives every other field its default, which is 0: gyre_options_init(&options, sizeof options). A call takes
 * NULL for the defaults too. */
GYRE_API void gyre_options_init(void *options, size_t size);

typedef struct GyreTexts {
    const char *const *items;
    size_t count;
} GyreTexts;

typedef enum GyreChannels {
    GYRE_GREY = 1,
    GYRE_RGB = 2,
    GYRE_RGBA = 3,
    GYRE_BGR = 4,
    GYRE_BGRA = 5
} GyreChannels;

/* An image: set one of `path`, `bytes` and `pixels`, and leave the other fields 0. A call only borrows it. */
typedef struct GyreSource {
    const char *path;
    const void *bytes; /* those of an image file */
    size_t size;
    const void *pixels; /* the top left one; they are upright, in sRGB, and not multiplied by their alpha */
    int width, height;
    ptrdiff_t stride; /* in bytes from a row to the one below; 0 if they follow each other */
    GyreChannels channels;
    int bit_depth; /* 8, which 0 means too, or 16 in the machine's byte order */
} GyreSource;

/* ---- The engine ---- */

typedef struct GyreEngine GyreEngine;

/* `stage` is a word or two, such as "indexing". Return false to stop the call with GYRE_ERROR_CANCELLED. */
typedef bool (*GyreProgressCallback)(void *user, const char *stage, size_t done, size_t total);

/* One line about a file that was skipped or is not whole. The call goes on. */
typedef void (*GyreWarningCallback)(void *user, const char *message);

/* `preset` is "fast", "default", "thorough", "reconstruction" or the path of a preset file; NULL is
 * "default". `threads` is 0 for one on each processor, within the limits of the cgroup. */
GYRE_API GyreStatus gyre_engine_new(const char *preset, int threads, GyreEngine **engine, GyreError *error);
GYRE_API void gyre_engine_delete(GyreEngine *engine);

/* Either callback may be NULL, as both are at first. */
GYRE_API void gyre_engine_listen(GyreEngine *engine, GyreProgressCallback progress,
                                 GyreWarningCallback warning, void *user);

/* ---- One image, two images ---- */

enum { GYRE_DESCRIPTOR_SIZE = 128 };

typedef struct GyreKeypoint {
    float x, y;
    float scale; /* sigma, in pixels */
    float angle; /* radians from the x axis toward the y axis */
} GyreKeypoint;

typedef struct GyreFeatures {
    int width, height;
    size_t count;
    const GyreKeypoint *keypoints; /* best first */
    const uint8_t *descriptors;    /* for each keypoint, 4 x 4 cells by rows, of 8 orientation bins each */
} GyreFeatures;

/* Classic SIFT, in place of the descriptors that Gyre searches with, which are pooled over patch sizes. */
enum { GYRE_EXTRACT_CLASSIC = 1 };

GYRE_API GyreStatus gyre_extract(GyreEngine *engine, const char *path, unsigned flags,
                                 GyreFeatures **features, GyreError *error);
GYRE_API void gyre_features_delete(GyreFeatures *features);

typedef struct GyreExtractOptions {
    size_t size;
    unsigned flags;
} GyreExtractOptions;

/* Each call that ends in _from takes sources where its namesake takes paths. */
GYRE_API GyreStatus gyre_extract_from(GyreEngine *engine, const GyreSource *source,
                                      const GyreExtractOptions *options, GyreFeatures **features,
                                      GyreError *error);

/* One point as seen in two images. A query also matches features that gyre_index_features does not list: then
 * the place is that of the nearest listed one. */
typedef struct GyreCorrespondence {
    float a_x, a_y, b_x, b_y;
    int32_t a_feature, b_feature; /* places among each image's indexed features; -1 from gyre_match */
} GyreCorrespondence;

enum { GYRE_CELLS = 16, GYRE_BINS = 8 };

/* What the solver is given for one correspondence: for each cell of the two descriptors, a histogram of
 * orientations. All have the same total mass. */
typedef struct GyreRings {
    uint16_t a[GYRE_CELLS][GYRE_BINS], b[GYRE_CELLS][GYRE_BINS];
} GyreRings;

/* How image A relates to image B. */
typedef struct GyreMatch {
    bool verified; /* enough matches agree on one geometry; if not, the other fields are 0 or NULL */
    bool mirrored; /* one is a mirror image of the other */
    const double *homography; /* 9 numbers by rows, from A to B; NULL when only epipolar geometry fits */
    double overlap;           /* 0 to 1: the larger of the shares of A and of B that the other one shows */
    double distance;          /* the inliers' mean transport distance under the preset's cost, in bins */
    size_t inlier_count;
    const GyreCorrespondence *inliers; /* best first */
    const GyreRings *rings;            /* one for each inlier from gyre_match; NULL from the other calls */
} GyreMatch;

/* Part of an image: from the pixel (x, y) on, as far as the image goes. All 0 stands for the whole. Results
 * keep the whole image's coordinates, but an overlap is that of the part. */
typedef struct GyreBox {
    int x, y, width, height;
} GyreBox;

/* `a_box` may be NULL. */
GYRE_API GyreStatus gyre_match(GyreEngine *engine, const char *a, const GyreBox *a_box, const char *b,
                               GyreMatch **match, GyreError *error);
GYRE_API void gyre_match_delete(GyreMatch *match);

typedef struct GyreMatchOptions {
    size_t size;
    GyreBox a_box;
} GyreMatchOptions;

GYRE_API GyreStatus gyre_match_from(GyreEngine *engine, const GyreSource *a, const GyreSource *b,
                                    const GyreMatchOptions *options, GyreMatch **match, GyreError *error);

/* ---- Pictures. The format is the one that `name` ends with: .png, .jpg, .tif, .webp, .avif or .heic. No
 * file is written; release `*bytes` with free. ---- */

/* The two images side by side, with the match's inliers and the outline of each on the other. */
GYRE_API GyreStatus gyre_match_draw(GyreEngine *engine, const char *a, const char *b, const GyreMatch *match,
                                    const char *name, uint8_t **bytes, size_t *size, GyreError *error);

/* The image with its hues moved `amount` of the way, from 0 to 1, onto those of the palette image.
 * Saturation, lightness, transparency and size stay as they are. */
GYRE_API GyreStatus gyre_recolor(GyreEngine *engine, const char *image, const char *palette, double amount,
                                 const char *name, uint8_t **bytes, size_t *size, GyreError *error);

typedef struct GyrePictureOptions {
    size_t size;
    const char *name; /* NULL for a PNG */
} GyrePictureOptions;

GYRE_API GyreStatus gyre_match_draw_from(GyreEngine *engine, const GyreSource *a, const GyreSource *b,
                                         const GyreMatch *match, const GyrePictureOptions *options,
                                         uint8_t **bytes, size_t *size, GyreError *error);
GYRE_API GyreStatus gyre_recolor_from(GyreEngine *engine, const GyreSource *image, const GyreSource *palette,
                                      double amount, const GyrePictureOptions *options, uint8_t **bytes,
                                      size_t *size, GyreError *error);

/* An upright JPEG of high quality, at the image's full size up to `max_pixels`. Release `*bytes` with free.
 */
GYRE_API GyreStatus gyre_render(GyreEngine *engine, const GyreSource *source, int max_pixels, uint8_t **bytes,
                                size_t *size, GyreError *error);

/* ---- The index ---- */

typedef struct GyreIndex GyreIndex;

typedef enum GyreOpenMode {
    GYRE_OPEN_READ = 0,
    GYRE_OPEN_WRITE = 1,
    GYRE_OPEN_CREATE = 2 /* to write, making the file if there is none */
} GyreOpenMode;

/* The engine must outlive the index. */
GYRE_API GyreStatus gyre_index_open(GyreEngine *engine, const char *path, GyreOpenMode mode,
                                    GyreIndex **index, GyreError *error);

/* After a change, this waits up to two seconds for readers of older commits, so that the file itself holds
 * all. */
GYRE_API void gyre_index_close(GyreIndex *index);

/* From now on, queries and the calls that list or fetch images see another index too, as if the two were one.
 * It is only read. Duplicates, pairs and all changes keep to the index that was opened. */
GYRE_API GyreStatus gyre_index_also(GyreIndex *index, const char *path, GyreError *error);

/* Has an empty index keep its files in `count` shards, 1 to 1,024, in a folder beside it. It is used as
 * before. Does nothing if it has that many already. */
GYRE_API GyreStatus gyre_index_shard(GyreIndex *index, int count, GyreError *error);

/* Adds new and changed images, walking folders, and forgets files that were deleted from those folders. A
 * file that cannot be read gets a warning. What was committed before a failure or a stop stays. */
GYRE_API GyreStatus gyre_index_add(GyreIndex *index, const char *const *paths, size_t count,
                                   GyreError *error);

/* The index remembers all three, and later calls obey them. What they leave out is forgotten where it is met.
 */
typedef struct GyreAddOptions {
    size_t size;
    GyreTexts exclude;    /* shell patterns, for a name or for the end of a path */
    GyreTexts include;    /* remembered patterns that are to exclude no longer */
    uint64_t least_bytes; /* of a file; 0 leaves the limit as it is, and 1 lifts it */
} GyreAddOptions;

/* As gyre_index_add. With no paths it goes through all that were ever named. A folder that is missing then
 * gets a warning, and nothing of it is forgotten. */
GYRE_API GyreStatus gyre_index_add_with(GyreIndex *index, const char *const *paths, size_t count,
                                        const GyreAddOptions *options, GyreError *error);

/* `kind` is "path", "exclude" or "min-size"; later versions may add more. */
typedef bool (*GyreRuleCallback)(void *user, const char *kind, const char *value);

/* What the index remembers from those calls. */
GYRE_API GyreStatus gyre_index_rules(GyreIndex *index, GyreRuleCallback callback, void *user,
                                     GyreError *error);

/* Forgets these files, and all under these folders. The files themselves stay, and need not exist. */
GYRE_API GyreStatus gyre_index_remove(GyreIndex *index, const char *const *paths, size_t count,
                                      GyreError *error);

/* An image under a key of the caller's. A key is 1 to 1,000 bytes of UTF-8, and so is a view's name. */
typedef struct GyreEntry {
    const char *key;
    const char *view;  /* tells several images of one key apart; NULL or "" for its main one */
    const char *data;  /* JSON of up to 64 KiB, for the key and all its views; NULL leaves it as it is */
    GyreSource source; /* all 0 to change only the data of a key that is there */
} GyreEntry;

/* Adds the images, each in the place of any with its key and view. Only gyre_index_delete drops them again.
 * They can be found as soon as this returns. One that cannot be read gets a warning; if none can, the last is
 * an error. */
GYRE_API GyreStatus gyre_index_put(GyreIndex *index, const GyreEntry *entries, size_t count,
                                   GyreError *error);

/* One view of a key, or with NULL all of them and its data. GyreChanges says how many there were. */
GYRE_API GyreStatus gyre_index_delete(GyreIndex *index, const char *key, const char *view, GyreError *error);

/* Adds all that other indexes hold, with no need of the image files. Of two files with one path and other
 * content, the one that was modified later stays, with a warning. */
GYRE_API GyreStatus gyre_index_merge(GyreIndex *index, const char *const *paths, size_t count,
                                     GyreError *error);

/* Reads the whole index, and fails with GYRE_ERROR_FORMAT if any of it is damaged. */
GYRE_API GyreStatus gyre_index_check(GyreIndex *index, GyreError *error);

/* Copies what is committed now into one new file, while others go on reading and writing. `path` must be
 * missing or empty. */
GYRE_API GyreStatus gyre_index_backup(GyreIndex *index, const char *path, GyreError *error);

/* Makes everything derived anew from the stored features. An image whose own data is damaged is dropped, with
 * a warning. After a failure or a stop the index is as it was; after a stop the next call goes on. */
GYRE_API GyreStatus gyre_index_rebuild(GyreIndex *index, GyreError *error);

/* What the last call to add, remove, merge or rebuild did, in files. Lasts until the index is closed. */
typedef struct GyreChanges {
    size_t added, updated, moved, unchanged, removed;
    size_t skipped;     /* with a warning each */
    size_t damaged;     /* indexed as far as they decode, with a warning each */
    size_t unsupported; /* known only by their bytes: videos, and RAW files that cannot be decoded */
    size_t videos;      /* among those */
} GyreChanges;

GYRE_API const GyreChanges *gyre_index_changes(const GyreIndex *index);

typedef struct GyreInfo {
    int format_version;
    uint64_t images;          /* files */
    uint64_t distinct_images; /* files with the same bytes count once */
    uint64_t features;        /* of the distinct images */
    uint64_t words;           /* in the vocabulary */
    uint64_t bytes;           /* of the index file */
} GyreInfo;

/* `*info` lasts until the index is closed. Between calls an index holds on to the commit that it last read,
 * and a writer's log cannot shrink past that. This call lets go of an outdated one, and moves what it can
 * from the log into the index file, so make it now and then. */
GYRE_API GyreStatus gyre_index_info(GyreIndex *index, const GyreInfo **info, GyreError *error);

/* The stored features of an indexed file. Release them with gyre_features_delete. */
GYRE_API GyreStatus gyre_index_features(GyreIndex *index, const char *path, GyreFeatures **features,
                                        GyreError *error);

/* What a file says of its format and its camera. */
typedef struct GyreCapture {
    const char
        *format; /* "JPEG", "PNG", "TIFF", "WebP", "HEIC", "AVIF", "RAW" and so on; "" if it is not known */
    int bit_depth, bands;
    bool has_other_bands; /* CMYK, Lab, or bands past the colours and the alpha */
    uint64_t optics;      /* shared by one camera and lens at one zoom; 0 if it names no camera */
    double focal_length;  /* in pixels, or 0 */
    bool has_place;
    double latitude, longitude, altitude; /* in degrees and metres */
} GyreCapture;

/* For an indexed file. `*capture` lasts until the next such call. */
GYRE_API GyreStatus gyre_index_capture(GyreIndex *index, const char *path, const GyreCapture **capture,
                                       GyreError *error);

/* An upright JPEG of a file, at most `max_side` pixels long. For an indexed file, which need not exist any
 * more, it comes from the index if 256 pixels will do. Release `*bytes` with free. */
GYRE_API GyreStatus gyre_index_thumbnail(GyreIndex *index, const char *path, int max_side, uint8_t **bytes,
                                         size_t *size, GyreError *error);

typedef struct GyreFile {
    const char *path;
    uint64_t bytes;
    uint64_t image; /* shared by files with the same bytes, and theirs until the index is rebuilt */
    int width, height;
    int orientation; /* the EXIF tag, 1 to 8, that makes the stored pixels upright */

    /* These are NULL for a file. The path of an image under a key is a label, "key:" and more, which names it
     * to the calls that read an index. It is never NULL. */
    const char *key, *view;
    const char *data;   /* JSON, or NULL */
    const char *source; /* the file that it was read from, or NULL */
} GyreFile;

typedef bool (*GyreFileCallback)(void *user, const GyreFile *file);

/* The views of a key: none, if the index does not have it. */
GYRE_API GyreStatus gyre_index_get(GyreIndex *index, const char *key, GyreFileCallback callback, void *user,
                                   GyreError *error);

/* Every indexed file, in the order of the paths' bytes, and then the images under keys. */
GYRE_API GyreStatus gyre_index_list(GyreIndex *index, GyreFileCallback callback, void *user,
                                    GyreError *error);

typedef struct GyreListOptions {
    size_t size;
    GyreTexts under; /* only the files in these folders; with none, all */
    uint64_t least_bytes;
} GyreListOptions;

/* The same, and with the files that are known only by their bytes. Their image, width and height are 0. */
GYRE_API GyreStatus gyre_index_list_with(GyreIndex *index, const GyreListOptions *options,
                                         GyreFileCallback callback, void *user, GyreError *error);

/* The same for the files of one image: none, if no image has this number. */
GYRE_API GyreStatus gyre_index_list_image(GyreIndex *index, uint64_t image, GyreFileCallback callback,
                                          void *user, GyreError *error);

/* ---- The jobs ----
 * Paths of indexed files are absolute. A callback returns false to stop the job, and may call
 * gyre_index_features, gyre_index_capture and gyre_index_thumbnail. */

/* The x and y of an image's top left, top right, bottom right and bottom left pixel, as they land in another
 * image. They may lie outside that one. */
typedef struct GyreOutline {
    double corners[4][2];
} GyreOutline;

typedef struct GyreHit {
    size_t query; /* its place among the queries */
    size_t rank;  /* from 1 */
    const GyreFile *file;
    double score;           /* higher is better: 1 or more when verified, under 1 when not */
    double hue_distance;    /* between the two hue histograms, in turns: 0 to 0.5 */
    const GyreMatch *match; /* from the query to this image */

    /* Where one image lies in the other, once for each time that it appears there, the best first. The one
     * that is outlined is the one of which the other shows the larger share. There are none unless the match
     * has a homography. */
    size_t outline_count;
    const GyreOutline *outlines;
    bool outlines_in_query; /* they are this image's, in the query's pixels; if not, the query's in this
                               image's */
    const char *query_path; /* as it was given, or of a file in the folder that was given */
} GyreHit;

typedef bool (*GyreHitCallback)(void *user, const GyreHit *hit);

/* Gives the `top` best hits for each image file in turn, and reports progress once after each. `boxes` is
 * NULL, or has one for each path. A whole image that the index holds is searched for by its stored features,
 * even if its file is gone. A file that cannot be read gets a warning; when none can be read, the last is an
 * error. */
GYRE_API GyreStatus gyre_query(GyreIndex *index, const char *const *paths, const GyreBox *boxes, size_t count,
                               size_t top, GyreHitCallback callback, void *user, GyreError *error);

typedef struct GyreQueryOptions {
    size_t size;
    size_t top;           /* 0 for 10 */
    const GyreBox *boxes; /* NULL, or one for each path */
    GyreTexts under;      /* only files in these folders are hits; with none, all */
    bool once_per_key;    /* only the best view of each key is a hit */
} GyreQueryOptions;

/* As gyre_query, but a path may also be a folder, which stands for the images in it. */
GYRE_API GyreStatus gyre_query_with(GyreIndex *index, const char *const *paths, size_t count,
                                    const GyreQueryOptions *options, GyreHitCallback callback, void *user,
                                    GyreError *error);

/* A hit's `query_path` is "memory:" and the query's place, if that has no path. */
GYRE_API GyreStatus gyre_query_from(GyreIndex *index, const GyreSource *sources, size_t count,
                                    const GyreQueryOptions *options, GyreHitCallback callback, void *user,
                                    GyreError *error);

/* How a file differs from the first of its group. Several may hold at once; later versions may add more. */
enum {
    GYRE_SAME_BYTES = 1 << 0,
    GYRE_SAME_PIXELS = 1 << 1,
    GYRE_EMBEDDED = 1 << 2, /* in a frame, under a caption or in a window */
    GYRE_MIRRORED = 1 << 3,
    GYRE_ROTATED = 1 << 4,
    GYRE_CROPPED = 1 << 5,
    GYRE_RECOLOURED = 1 << 6,
    GYRE_RESIZED = 1 << 7,
    GYRE_DISTORTED = 1 << 8, /* stretched, or in perspective */
    GYRE_MARKED = 1 << 9,    /* one of the two has text or a watermark over it */
    GYRE_BLURRED = 1 << 10,
    GYRE_RECOMPRESSED = 1 << 11, /* and none of the above */
    GYRE_SIMILAR = 1 << 12       /* no copy, but another shot of the same scene */
};

/* What a person has decided about a file in its group. */
typedef enum GyreChoice {
    GYRE_UNDECIDED = 0,
    GYRE_CHOSEN_FIRST = 1, /* it stays, and comes first */
    GYRE_CHOSEN_KEEP = 2,  /* it stays */
    GYRE_CHOSEN_DROP = 3,  /* it is surplus, while the first has the other content */
    GYRE_CHOSEN_APART = 4  /* it is no copy of the other content, nor is any file with its bytes */
} GyreChoice;

/* What is needed to decide about a file. */
typedef struct GyreReview {
    const char *content; /* names its bytes, for good */
    GyreChoice choice;
    const char *other; /* the content that the choice refers to, or "" */
    const char *tie;   /* why it stays whatever is chosen, or NULL */
    bool can_be_first;
    bool is_raw;
    /* 0 if no sidecar, RAW file or video lies beside it. Else it can go only for a first with the same
     * number. */
    uint64_t companions;
    int64_t modified;       /* in seconds since 1970 */
    const char *taken;      /* as "2020-06-01 12:00:00"; NULL if the file does not say */
    const double *to_first; /* 9 numbers by rows that lay it over the first; NULL if that is not known */
} GyreReview;

typedef struct GyreMember {
    const GyreFile *file; /* its image is 0 if it is not indexed */
    unsigned relations;   /* 0 for the first */
    bool surplus; /* it is proven that nothing is lost if it goes and the first stays, or a person chose so */
    const char *reason; /* why it is surplus, or "kept: " and why not; for people, so the words may change */
    const GyreReview *review; /* only with GYRE_DUPLICATES_REVIEW */
} GyreMember;

typedef struct GyreGroup {
    size_t count;
    const GyreMember *const *members; /* the one to keep first */
} GyreGroup;

typedef bool (*GyreGroupCallback)(void *user, const GyreGroup *group);

enum {
    /* After the groups of copies, give groups of different shots of one scene too. */
    GYRE_DUPLICATES_SIMILAR = 1,
    /* With `against`: give the files that the index lacks instead, each in a group of its own, with the
     * reason. That is any of which the index is not proven to hold everything. */
    GYRE_DUPLICATES_NEW = 2,
    /* Give the groups as Gyre itself judges them, with people's choices beside. No file is read again, so
     * this is quick, but no ground for moving one. */
    GYRE_DUPLICATES_REVIEW = 4
};

/* Groups of files that show the same picture, by the path of the first. Files that are missing or changed on
 * disk are left out, with a warning. A surplus file and the first of its group are both read again just
 * before the callback gets them. An index that is open for writing keeps the comparisons, so that the next
 * call makes only new ones; one of format 1 is migrated first. */
GYRE_API GyreStatus gyre_duplicates(GyreIndex *index, unsigned flags, GyreGroupCallback callback, void *user,
                                    GyreError *error);

/* For each image under `paths` of which the index has a copy elsewhere, a group of the two. Nothing is added
 * to the index, and no indexed file is surplus. */
GYRE_API GyreStatus gyre_duplicates_against(GyreIndex *index, const char *const *paths, size_t count,
                                            GyreGroupCallback callback, void *user, GyreError *error);

/* Which files may be surplus. This struct does not grow. */
typedef struct GyreScope {
    GyreTexts under;      /* only files in these folders, and a file elsewhere is preferred as the first; with
                             none, all */
    GyreTexts keep;       /* none in these folders, and a file there is preferred as the first */
    unsigned only;        /* group only files with one of these relations; 0 for any */
    uint64_t least_bytes; /* smaller files are passed over */
} GyreScope;

typedef struct GyreDuplicatesOptions {
    size_t size;
    unsigned flags;
    GyreScope scope;
    GyreTexts against;         /* look these up, as gyre_duplicates_against does */
    const GyreSource *sources; /* and these, under the paths "memory:0" and so on. An image with no file of
                                  its own is never surplus, and makes no other one so */
    size_t source_count;
} GyreDuplicatesOptions;

/* As the two calls above, and with videos and RAW files that cannot be decoded. Those are grouped by their
 * bytes, and their image, width and height are 0. */
GYRE_API GyreStatus gyre_duplicates_with(GyreIndex *index, const GyreDuplicatesOptions *options,
                                         GyreGroupCallback callback, void *user, GyreError *error);

/* This struct does not grow. */
typedef struct GyreDecision {
    const char *path;
    const char *content; /* as in GyreReview: what the person saw */
    GyreChoice choice;
    const char *other; /* a content, for GYRE_CHOSEN_DROP and GYRE_CHOSEN_APART */
} GyreDecision;

/* Records all of them or none. Fails with GYRE_ERROR_ARGUMENT if a file that is to come first is no longer on
 * the disk, or if any is not in the index with that content. */
GYRE_API GyreStatus gyre_index_decide(GyreIndex *index, const GyreDecision *decisions, size_t count,
                                      GyreError *error);

typedef struct GyreTidyOptions {
    size_t size;
    bool apply; /* move the files; without it, only give the plan */
    GyreScope
        scope; /* its `under` has the files and folders to tidy; with none, all that the index remembers */
} GyreTidyOptions;

typedef struct GyreRelocation {
    const char *from, *to;
    const char *keeper; /* the file that stays in its place; NULL for a sidecar, and from gyre_tidy_undo */
    const char *reason;
    uint64_t bytes;
} GyreRelocation;

/* Called once the file has moved, or for a plan, when it is planned. */
typedef bool (*GyreRelocationCallback)(void *user, const GyreRelocation *relocation);

/* Brings the index up to date for the paths, and moves their surplus files into `folder`, with their
 * sidecars. It never overwrites or loses a file. One that cannot be moved safely stays, with a warning. After
 * any failure or stop, the same call goes on. */
GYRE_API GyreStatus gyre_tidy(GyreIndex *index, const char *folder, const GyreTidyOptions *options,
                              GyreRelocationCallback callback, void *user, GyreError *error);

/* Moves back all that gyre_tidy has put in the folder, and adds it again to the index at `index_path`; with
 * NULL, to the one that it came from. What has changed since stays where it is, with a warning. */
GYRE_API GyreStatus gyre_tidy_undo(GyreEngine *engine, const char *folder, const char *index_path,
                                   GyreRelocationCallback callback, void *user, GyreError *error);

/* What the images of a set are good for. Later versions may add more. */
typedef enum GyreSetKind {
    GYRE_SET_PANORAMA = 1, /* the camera turned */
    GYRE_SET_FLAT = 2,     /* it moved over a plane: a scan or a map */
    GYRE_SET_SCENE = 3,    /* it moved, and there is depth */
    GYRE_SET_BURST = 4     /* one image shows nearly all that the others do, so there is nothing to stitch */
} GyreSetKind;

/* Where the camera was for one image. In the world and in a camera, x is to the right, y down and z ahead. A
 * panorama is level around the origin, and a flat mosaic lies in the plane z = 1. */
typedef struct GyrePose {
    size_t mosaic; /* shared by the images that stitch into one picture: from 1, the largest first. A set has
                      one for each standpoint */
    size_t lens;   /* shared by those among them with one focal length */
    double focal_length; /* in pixels */
    double distortion;   /* a point at r times the root of the image's area from its centre belongs 1 +
                            distortion * r^2 times as far out */
    double rotation[9];  /* by rows, from the camera's directions to the world's */
    double position[3];
} GyrePose;

typedef struct GyrePair {
    const GyreFile *a, *b; /* a's path sorts first; of files with the same bytes, only the first is paired */
    double score;          /* as in GyreHit */
    size_t set; /* pairs that chain together share a number: from 1, the set with most images first */
    const GyreMatch *match;
    GyreSetKind kind;                /* of the set */
    const GyrePose *a_pose, *b_pose; /* both NULL unless the pair is a seam of a mosaic */

    /* These come only with GYRE_PAIRS_INLIERS. */
    const double *fundamental;          /* 9 numbers by rows, with b' F a = 0; NULL if the inliers fix none */
    size_t control_count;               /* 0 unless it is a seam */
    const GyreCorrespondence *controls; /* for a stitcher: inliers that are spread out, and fit the poses */
} GyrePair;

typedef bool (*GyrePairCallback)(void *user, const GyrePair *pair);

/* Without this a pair's match has the number of its inliers, but NULL for their list. */
enum { GYRE_PAIRS_INLIERS = 1 };

/* Verified pairs, best first: those among the `top` best of either image. Keeps its work as gyre_duplicates
 * does. */
GYRE_API GyreStatus gyre_pairs(GyreIndex *index, size_t top, unsigned flags, GyrePairCallback callback,
                               void *user, GyreError *error);

typedef struct GyrePairsOptions {
    size_t size;
    size_t top; /* 0 for 10 */
    unsigned flags;
    GyreSetKind assume; /* take every set for a panorama, or for flat; with 0, judge each */
} GyrePairsOptions;

GYRE_API GyreStatus gyre_pairs_with(GyreIndex *index, const GyrePairsOptions *options,
                                    GyrePairCallback callback, void *user, GyreError *error);

#ifdef __cplusplus
}
#endif

#endif
