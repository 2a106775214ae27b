#include "cli/flags.h"

#include <stddef.h>

const Flag FLAGS[FLAG_COUNT] = {
    [FLAG_DB] = {"db", 0, "FILE", "the index (default: gyre.db)"},
    [FLAG_TOP] = {"top", 'k', "K", "at most K results for each image (default: 10)"},
    [FLAG_VERIFIED] = {"verified", 0, NULL, "leave out the hits that geometry does not confirm"},
    [FLAG_AGAINST] = {"against", 0, "PATH", "tell which files under PATH the index has a copy of; adds none"},
    [FLAG_SIMILAR] = {"similar", 0, NULL, "list different shots of one scene too; they are never surplus"},
    [FLAG_PRINT0] = {"print0", '0', NULL, "print only the surplus files, each ended by a NUL, for xargs -0"},
    [FLAG_SETS] = {"sets", 0, NULL, "print the connected sets in place of the pairs"},
    [FLAG_PAIR_LIST] = {"pair-list", 0, "FILE", "write the pairs' names for COLMAP and hloc"},
    [FLAG_COLMAP] = {"colmap", 0, "FOLDER", "write features and matches for COLMAP to import"},
    [FLAG_OPENMVG] = {"openmvg", 0, "FILE", "write the pairs' view numbers for OpenMVG"},
    [FLAG_HUGIN] = {"hugin", 0, "FOLDER", "write a Hugin project for each panorama"},
    [FLAG_IMAGE_FOLDER] = {"image-folder", 0, "DIR", "the folder that exported names are counted from"},
    [FLAG_HTML] = {"html", 0, "FILE", "write a page with thumbnails too"},
    [FLAG_DRAW] = {"draw", 0, "IMAGE", "draw both images with their inliers, for example to out.png"},
    [FLAG_CLASSIC] = {"classic", 0, NULL, "classic SIFT, not pooled over patch sizes"},
    [FLAG_FORMAT] = {"format", 0, "FORMAT", "text (default), json (one object a line) or csv"},
    [FLAG_PRESET] = {"preset", 0, "PRESET", "fast, default, thorough, or a preset file"},
    [FLAG_THREADS] = {"threads", 'j', "N", "use N threads (default: one for each processor)"},
    [FLAG_STRICT] = {"strict", 0, NULL, "exit with 2 if there was any warning"},
    [FLAG_QUIET] = {"quiet", 'q', NULL, "no progress bar and no summary; warnings stay"},
    [FLAG_HELP] = {"help", 'h', NULL, "show this help"},
};
