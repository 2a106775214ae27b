#include "engine/task_table.h"

const Task *const TASK_TABLE[] = {&TASK_QUERY,       &TASK_WORD_SEARCH, &TASK_VERIFY,
                                  &TASK_LINK,        &TASK_LOOK_ALIKES, &TASK_OVERLAP,
                                  &TASK_RESEMBLANCE, &TASK_PORTION,     &TASK_SHARD_UPDATE};
