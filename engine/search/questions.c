#include "engine/search/questions.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/indexing/walk.h"

#include <stdlib.h>

static GyreStatus append(Questions *questions, const Question *pattern, const char *path, GyreError *error) {
    size_t size = strlen(path) + 1;
    Question *question = malloc(sizeof *question + size);
    if (question == NULL ||
        !array_reserve(&questions->items, &questions->capacity, questions->count + 1, sizeof(Question *))) {
        free(question);
        return FAIL_MEMORY(error);
    }
    *question = *pattern;
    memcpy(question->path, path, size);
    questions->items[questions->count++] = question;
    return GYRE_OK;
}

static GyreStatus append_folder(const Store *store, Questions *questions, Question *pattern,
                                const char *folder, GyreError *error) {
    Survey survey;
    GyreStatus status = walk_paths(store, (GyreTexts){&folder, 1}, NULL, &survey, error);
    for (size_t i = 0; status == GYRE_OK && i < survey.files.count; i++) {
        pattern->is_optional = !image_file_has_image_name(survey.files.items[i].path);
        status = append(questions, pattern, survey.files.items[i].path, error);
    }
    survey_free(&survey);
    return status;
}

GyreStatus questions_pose(const Store *store, const GyreSource *sources, size_t count, const GyreBox *boxes,
                          bool walks_folders, Questions *questions, GyreError *error) {
    *questions = (Questions){0};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        const char *path = sources[i].path;
        bool is_file = path != NULL && sources[i].bytes == NULL && sources[i].pixels == NULL;
        Question pattern = {.box = boxes != NULL ? boxes[i] : WHOLE_IMAGE,
                            .place = i,
                            .in_memory = is_file ? NULL : &sources[i]};
        struct stat facts;
        status = is_file && walks_folders && stat(path, &facts) == 0 && S_ISDIR(facts.st_mode)
                     ? append_folder(store, questions, &pattern, path, error)
                     : append(questions, &pattern, is_file ? path : source_label(i).text, error);
    }
    return status;
}

void questions_free(Questions *questions) {
    for (size_t i = 0; i < questions->count; i++) {
        free(questions->items[i]);
    }
    free((void *)questions->items);
}
