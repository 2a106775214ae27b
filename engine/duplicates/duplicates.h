/* The two searches for duplicates, behind the public calls. */
#ifndef GYRE_ENGINE_DUPLICATES_DUPLICATES_H
#define GYRE_ENGINE_DUPLICATES_DUPLICATES_H

#include "engine/duplicates/scope.h"

GyreStatus duplicates_within(GyreIndex *index, const Request *request, GyreGroupCallback callback, void *user,
                             GyreError *error);
GyreStatus duplicates_against(GyreIndex *index, const Request *request, GyreTexts paths,
                              GyreGroupCallback callback, void *user, GyreError *error);

#endif
