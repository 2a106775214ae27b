/* Vocabularies in the index: when one is due, its training, and its storage. */
#ifndef GYRE_INDEX_INVERTED_TRAINING_H
#define GYRE_INDEX_INVERTED_TRAINING_H

#include "index/readers.h"
#include "index/words/vocabulary.h"

typedef struct {
    int64_t id;       /* 0 if there is none */
    bool provisional; /* good enough for queries until the run ends: trained midway, or before an upgrade */
    int64_t words;
    int64_t features, features_ever; /* the index's totals when it was trained */
} VocabularyRecord;

/* The active one is the one that queries use. The other, if any, is having its segments built. */
GyreStatus training_find(Database *database, bool active, VocabularyRecord *record, GyreError *error);
GyreStatus training_load(Database *database, const VocabularyRecord *record, CpuLevel level,
                         Vocabulary **vocabulary, GyreError *error);

/* In the middle of a run (`provisional`) it asks for more growth than at the end. */
bool training_is_due(const VocabularyRecord *record, const Totals *totals, bool provisional);

/* Trains on a sample that depends only on which images there are. */
GyreStatus training_run(const Store *store, Readers *readers, Vocabulary **vocabulary, GyreError *error);

/* Stores it as the one that is not active, and sets the record's id. */
GyreStatus training_store(Database *database, const Vocabulary *vocabulary, VocabularyRecord *record,
                          GyreError *error);

/* Has the inverted file made anew when the run ends. */
GyreStatus training_call_for(Database *database, GyreError *error);

/* Its segments are left to reclaim_segments. */
GyreStatus training_erase(Database *database, int64_t id, GyreError *error);

#endif
