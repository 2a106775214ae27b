#include "engine/duplicates/rules/verdict.h"

#include "extract/facts/facts.h"

#include <stdio.h>

static const char *const PHRASES[REASON_COUNT] = {
    [KEPT_UNCONFIRMED] = "kept: it could not be compared with the first",
    [KEPT_FIRST] = "kept: the best of these",
    [KEPT_OTHER_SHOT] = "kept: another shot",
    [KEPT_FACTS_UNKNOWN] = "kept: not compared until `gyre index` has upgraded the index",
    [KEPT_BETTER_IS_NEW] = "kept: it is indexed, and the better file is not",
    [KEPT_CHOSEN] = "kept: you chose to keep it",
    [KEPT_OTHER_IS_CHOSEN] = "kept: not compared with the file that you chose",
    [KEPT_NEW] = "kept: the index has no copy",
    [KEPT_BETTER_THAN_INDEXED] = "kept: the index has only a lesser copy",
    [KEPT_UNREADABLE] = "kept: it cannot be read",
    [KEPT_RAW] = "kept: a camera's RAW file",
    [KEPT_FIRST_IS_RAW] = "kept: the first is a RAW file",
    [KEPT_FIRST_IS_DAMAGED] = "kept: the first is damaged",
    [KEPT_DAMAGED] = "kept: damaged, so it cannot be compared",
    [KEPT_LAYERS] = "kept: it has layers or further frames",
    [KEPT_UNLISTED] = "kept: it may hold more than Gyre can read",
    [KEPT_DEPTH] = "kept: it has more than 8 bits a sample",
    [KEPT_BANDS] = "kept: it has other bands than red, green and blue",
    [KEPT_TRANSPARENCY] = "kept: only this one has transparency",
    [KEPT_TAGS] = "kept: only this one has",
    [KEPT_WARPED] = "kept: one of them was turned or warped",
    [KEPT_SHOWS_MORE] = "kept: it shows more than the first",
    [KEPT_FIRST_IS_PADDED] = "kept: the first has a border or a caption",
    [KEPT_RECOLOURED] = "kept: their colours differ",
    [KEPT_DIFFERS_AT] = "kept: they differ at",
    [KEPT_DIFFERS_THROUGHOUT] = "kept: they differ in fine detail throughout",
    [KEPT_EARLIER] = "kept: the first seems to have been made from it",
    [KEPT_UNDECIDED] = "kept: either could be the original",
    [KEPT_NO_FILE] = "kept: it is no file",
    [KEPT_FIRST_HAS_NO_FILE] = "kept: the first is no file",
    [KEPT_PROTECTED] = "kept: it is in a folder to keep",
    [KEPT_OUT_OF_SCOPE] = "kept: it is not in the folders that were asked about",
    [KEPT_FIRST_IN_BIN] = "kept: the first is in a bin",
    [KEPT_IN_LIBRARY] = "kept: it is inside another program's library",
    [KEPT_OUTSIDE] = "kept: it lies outside the indexed folders",
    [KEPT_LINKED] = "kept: a link points at it",
    [KEPT_COMPANION] = "kept: its RAW file, sidecar or video lies beside it",
    [KEPT_MAY_BE_ONE_FILE] = "kept: it may be the first itself, seen through another mount",
    [SURPLUS_SAME_BYTES] = "same bytes",
    [SURPLUS_SAME_PIXELS] = "same pixels, and holds nothing more",
    [SURPLUS_FRAGMENT] = "cut short, and holds nothing more",
    [SURPLUS_PART] = "cropped, and holds nothing more",
    [SURPLUS_SMALLER] = "smaller, and holds nothing more",
    [SURPLUS_ENLARGED] = "enlarged, and holds nothing more",
    [SURPLUS_SAVED_AGAIN] = "saved again, and holds nothing more",
    [SURPLUS_CHOSEN] = "you marked it to go"};

static const char *const TAG_NAMES[TAG_KIND_COUNT] = {[TAG_VIDEO] = "video",
                                                      [TAG_ATTACHMENT] = "attached data",
                                                      [TAG_DATE] = "date",
                                                      [TAG_PLACE] = "place",
                                                      [TAG_RATING] = "rating",
                                                      [TAG_CAPTION] = "caption",
                                                      [TAG_PROFILE] = "colour profile",
                                                      [TAG_CAMERA] = "camera data",
                                                      [TAG_OTHER] = "other metadata"};

Phrase verdict_phrase(Verdict verdict) {
    Phrase phrase;
    char *end = stpcpy(phrase.text, PHRASES[verdict.reason]);
    if (verdict.reason == KEPT_DIFFERS_AT) {
        snprintf(end, sizeof phrase.text - (size_t)(end - phrase.text), " %d,%d", verdict.x, verdict.y);
    }
    for (unsigned left = verdict.reason == KEPT_TAGS ? verdict.tag_kinds : 0; left != 0; left &= left - 1) {
        end = stpcpy(end, left == verdict.tag_kinds ? " the " : (left & (left - 1)) == 0 ? " and " : ", ");
        end = stpcpy(end, TAG_NAMES[__builtin_ctz(left)]);
    }
    return phrase;
}
