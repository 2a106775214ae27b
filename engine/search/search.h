/* What the stages of one search hand to each other: shortlist, verify, look again, expand, rank. */
#ifndef GYRE_ENGINE_SEARCH_SEARCH_H
#define GYRE_ENGINE_SEARCH_SEARCH_H

#include "base/ranking.h"
#include "engine/search/retrieval.h"
#include "engine/search/word_search.h"

typedef struct {
    ImageId image;
    float word_score, colour_score; /* weighted, in spreads above chance */
    ViewReading reading;            /* that its words suggest */
    bool is_best_of_few;            /* as in WordHit */
    bool is_shortlisted;
    Comparison comparison; /* with the query, if it is shortlisted */
    float reached;         /* 0 to 1: how surely it shows what another hit does */
} Candidate;

typedef struct {
    const Collection *collection;
    const GyreEngine *engine;
    Catalog *catalog;
    ViewCache *views;
    const Query *query; /* its features are in the view */
    View view;
    Readings readings;     /* of the view */
    Candidate *candidates; /* the best by their words first, then any that expansion brought in */
    size_t count, capacity;
} Search;

/* A copy of the query, such as the query itself, tells nothing new about it. */
bool search_is_copy(const Search *search, const Comparison *comparison);

/* What a comparison from this view adds to a candidate's word score, on the same scale. */
float search_geometry_score(const View *view, const Comparison *comparison);

/* From 0 for a score that chance explains, toward 1. */
float search_confidence(float score);

#endif
