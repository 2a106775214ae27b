/* Whether a file is surplus, and why or why not. */
#ifndef GYRE_ENGINE_DUPLICATES_RULES_VERDICT_H
#define GYRE_ENGINE_DUPLICATES_RULES_VERDICT_H

#include <stdbool.h>

/* A zeroed verdict keeps the file. verdict.c has each one's words. */
typedef enum {
    KEPT_UNCONFIRMED,
    KEPT_FIRST,
    KEPT_OTHER_SHOT,
    KEPT_FACTS_UNKNOWN,
    KEPT_BETTER_IS_NEW,
    KEPT_CHOSEN,
    KEPT_OTHER_IS_CHOSEN,

    /* Why the index lacks it. */
    KEPT_NEW,
    KEPT_BETTER_THAN_INDEXED,
    KEPT_UNREADABLE,

    /* For what it holds. */
    KEPT_RAW,
    KEPT_FIRST_IS_RAW,
    KEPT_FIRST_IS_DAMAGED,
    KEPT_DAMAGED,
    KEPT_LAYERS,
    KEPT_UNLISTED,
    KEPT_DEPTH,
    KEPT_BANDS,
    KEPT_TRANSPARENCY,
    KEPT_TAGS,

    /* For its picture. */
    KEPT_WARPED,
    KEPT_SHOWS_MORE,
    KEPT_FIRST_IS_PADDED,
    KEPT_RECOLOURED,
    KEPT_DIFFERS_AT,
    KEPT_DIFFERS_THROUGHOUT,
    KEPT_EARLIER,
    KEPT_UNDECIDED,

    /* For where it lies. */
    KEPT_NO_FILE,
    KEPT_FIRST_HAS_NO_FILE,
    KEPT_PROTECTED,
    KEPT_OUT_OF_SCOPE,
    KEPT_FIRST_IN_BIN,
    KEPT_IN_LIBRARY,
    KEPT_OUTSIDE,
    KEPT_LINKED,
    KEPT_COMPANION,
    KEPT_MAY_BE_ONE_FILE,

    SURPLUS_SAME_BYTES, /* the first of those that make a file surplus */
    SURPLUS_SAME_PIXELS,
    SURPLUS_FRAGMENT,
    SURPLUS_PART,
    SURPLUS_SMALLER,
    SURPLUS_ENLARGED,
    SURPLUS_SAVED_AGAIN,
    SURPLUS_CHOSEN,
    REASON_COUNT
} Reason;

typedef struct {
    Reason reason;
    unsigned tag_kinds; /* for KEPT_TAGS, a bit for each TagKind */
    int x, y;           /* for KEPT_DIFFERS_AT, in the file's own pixels */
} Verdict;

static inline bool verdict_is_surplus(Verdict verdict) {
    return verdict.reason >= SURPLUS_SAME_BYTES;
}

typedef struct {
    char text[192];
} Phrase;

Phrase verdict_phrase(Verdict verdict);

#endif
