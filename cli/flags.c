#include "cli/flags.h"

#include <stddef.h>

const Flag FLAGS[FLAG_COUNT] = {
    [FLAG_DB] = {"db", 0, "FILE", "the index (default: gyre.db)"},
    [FLAG_TOP] = {"top", 'k', "K", "at most K results for each image (default: 10)"},
    [FLAG_VERIFIED] = {"verified", 0, NULL, "leave out the hits that geometry does not confirm"},
    [FLAG_CLASSIC] = {"classic", 0, NULL, "classic SIFT, not pooled over patch sizes"},
    [FLAG_FORMAT] = {"format", 0, "FORMAT", "text (default), json (one object a line) or csv"},
    [FLAG_PRESET] = {"preset", 0, "PRESET", "fast, default, thorough, or a preset file"},
    [FLAG_THREADS] = {"threads", 'j', "N", "use N threads (default: one for each processor)"},
    [FLAG_STRICT] = {"strict", 0, NULL, "exit with 2 if there was any warning"},
    [FLAG_QUIET] = {"quiet", 'q', NULL, "no progress bar and no summary; warnings stay"},
    [FLAG_HELP] = {"help", 'h', NULL, "show this help"},
};
