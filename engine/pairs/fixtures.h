/* A watermark, dust or a scale bar keeps its place from frame to frame, and says nothing about the scene. */
#ifndef GYRE_ENGINE_PAIRS_FIXTURES_H
#define GYRE_ENGINE_PAIRS_FIXTURES_H

#include "engine/matching/comparison.h"

typedef struct {
    bool is_static, has_backdrop; /* as in Overlap */
} StaticContent;

/* As compare_matches, but what keeps its place counts only if it is the picture itself and `may_be_static`.
 * Takes the others out of `matches`. */
GyreStatus compare_past_fixtures(const GyreEngine *engine, const View *a, const View *b, Tentatives *matches,
                                 bool may_be_static, Comparison *comparison, StaticContent *static_content,
                                 GyreError *error);

#endif
