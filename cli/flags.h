/* Every flag of every command. A flag is defined once, so it means the same wherever it is taken. */
#ifndef GYRE_CLI_FLAGS_H
#define GYRE_CLI_FLAGS_H

#include <stdint.h>

typedef enum {
    FLAG_DB,
    FLAG_ALSO,
    FLAG_SHARDS,
    FLAG_TOP,
    FLAG_VERIFIED,
    FLAG_MIN_SCORE,
    FLAG_BOX,
    FLAG_EXCLUDE,
    FLAG_INCLUDE,
    FLAG_TO,
    FLAG_APPLY,
    FLAG_ALL,
    FLAG_UNDO,
    FLAG_UNDER,
    FLAG_KEEP,
    FLAG_ONLY,
    FLAG_MIN_SIZE,
    FLAG_FILES_FROM,
    FLAG_RULES,
    FLAG_AGAINST,
    FLAG_NEW,
    FLAG_SIMILAR,
    FLAG_PRINT0,
    FLAG_SETS,
    FLAG_PAIR_LIST,
    FLAG_COLMAP,
    FLAG_COLMAP_DB,
    FLAG_OPENMVG,
    FLAG_HUGIN,
    FLAG_ASSUME,
    FLAG_IMAGE_FOLDER,
    FLAG_HTML,
    FLAG_DRAW,
    FLAG_POWER,
    FLAG_PERIOD,
    FLAG_PLAN,
    FLAG_PLOT,
    FLAG_MATRIX,
    FLAG_DECIMAL,
    FLAG_SAMPLES,
    FLAG_COLUMN,
    FLAG_WEIGHTS,
    FLAG_GROUP,
    FLAG_HEADER,
    FLAG_NAMES,
    FLAG_DATES,
    FLAG_ARCS,
    FLAG_ALIGN,
    FLAG_GRADIENT,
    FLAG_TEST,
    FLAG_UNIFORM,
    FLAG_DRAWS,
    FLAG_SEED,
    FLAG_BARYCENTRE,
    FLAG_BINS,
    FLAG_OUTPUT,
    FLAG_FORCE,
    FLAG_AMOUNT,
    FLAG_CLASSIC,
    FLAG_REBUILD,
    FLAG_PORT,
    FLAG_HOST,
    FLAG_UPLOADS,
    FLAG_REVIEW,
    FLAG_TIMEOUT,
    FLAG_FORMAT,
    FLAG_PRESET,
    FLAG_THREADS,
    FLAG_STRICT,
    FLAG_QUIET,
    FLAG_HELP,
    FLAG_COUNT
} FlagId;

__extension__ typedef unsigned __int128 FlagSet;

#define WITH(flag) ((FlagSet)1 << (flag))

#define COMMON_FLAGS                                                                                         \
    (WITH(FLAG_FORMAT) | WITH(FLAG_PRESET) | WITH(FLAG_THREADS) | WITH(FLAG_STRICT) | WITH(FLAG_QUIET) |     \
     WITH(FLAG_HELP))

/* Each use of these adds to the earlier ones. Of any other flag the last use counts. */
#define REPEATED_FLAGS                                                                                       \
    (WITH(FLAG_EXCLUDE) | WITH(FLAG_INCLUDE) | WITH(FLAG_UNDER) | WITH(FLAG_KEEP) | WITH(FLAG_ONLY) |        \
     WITH(FLAG_AGAINST) | WITH(FLAG_ALSO) | WITH(FLAG_FILES_FROM))

/* These name a file or a folder to write. A command that takes one takes --force too. */
#define OUTPUT_FLAGS                                                                                         \
    (WITH(FLAG_PAIR_LIST) | WITH(FLAG_COLMAP) | WITH(FLAG_COLMAP_DB) | WITH(FLAG_OPENMVG) |                  \
     WITH(FLAG_HUGIN) | WITH(FLAG_HTML) | WITH(FLAG_DRAW) | WITH(FLAG_PLOT) | WITH(FLAG_OUTPUT))

_Static_assert(FLAG_COUNT <= 128, "a set has a bit for every flag");

typedef struct {
    const char *name;
    char letter;          /* or 0 */
    const char *argument; /* its name in the help; NULL if it takes none */
    const char *help;
} Flag;

extern const Flag FLAGS[FLAG_COUNT];

#endif
