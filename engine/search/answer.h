/* From one question to its hits: the task that a query runs for each image. */
#ifndef GYRE_ENGINE_SEARCH_ANSWER_H
#define GYRE_ENGINE_SEARCH_ANSWER_H

#include "engine/search/questions.h"
#include "engine/search/retrieval.h"

/* What TASK_QUERY has in common for all questions. */
typedef struct {
    size_t top;
    const bool *admitted; /* as in Query */
    size_t admitted_count;
} AnswerLimits;

/* Its result. */
typedef struct {
    GyreStatus status; /* of reading the file */
    GyreError error;
    bool damaged;
    Retrieval retrieval;
} Answer;

#endif
