/* What a preset sets. configs/default.ini explains each key. */
#ifndef GYRE_ENGINE_SETTINGS_H
#define GYRE_ENGINE_SETTINGS_H

#include "extract/extractor.h"

typedef struct {
    ExtractSettings extract; /* for the index and for queries */
    struct {
        int words_each;
        int shortlist;
        int rounds;
        double colour_weight;
        int expansion;
        bool mirrors;
        bool negatives;
        int second_looks;
    } search;
    struct {
        double ratio;
        double significance;
        int min_inliers;
    } verify;
    struct {
        double power;
    } cost;
    struct {
        int in_order;
        int nearby;
        bool guided;
    } pairs;
    struct {
        int max_pixels;
        int double_below;
        int max_features;
        int tilts;
    } match;
} Settings;

/* `preset` is a built-in name, the path of a file, or NULL. A preset changes the keys it names in the
 * default. */
GyreStatus settings_load(const char *preset, Settings *settings, GyreError *error);

/* Changes the keys that a preset's text names. */
GyreStatus settings_apply(const char *name, const char *text, Settings *settings, GyreError *error);

#endif
