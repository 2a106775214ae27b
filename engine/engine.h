/* The insides of the public handles. */
#ifndef GYRE_ENGINE_ENGINE_H
#define GYRE_ENGINE_ENGINE_H

#include "base/observer.h"
#include "engine/settings.h"
#include "extract/analysis.h"
#include "index/catalog.h"

#include <gyre/gyre.h>

struct GyreEngine {
    Settings settings;
    CpuLevel level;
    int threads; /* every parallel region asks for this many */
    Observer observer;
    Extractor **extractors; /* one for each thread */
};

struct GyreIndex {
    GyreEngine *engine;
    Store *store;
    GyreChanges changes;
    GyreInfo info;
};

/* The calling thread's own. */
Extractor *engine_extractor(const GyreEngine *engine);

/* Reads and analyses a file, and warns if it is not whole. A failure's message names the file. */
GyreStatus engine_analyse(const GyreEngine *engine, const char *path, const ExtractSettings *settings,
                          Analysis *analysis, GyreError *error);

#endif
