#include "extract/sift/stages.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

bool sift_workspace_reserve(SiftWorkspace *workspace, size_t floats) {
    if (floats > workspace->scratch_capacity) {
        free(workspace->scratch);
        workspace->scratch = array_new(floats, sizeof(float));
        workspace->scratch_capacity = workspace->scratch != NULL ? floats : 0;
    }
    if (workspace->scratch == NULL) {
        return false;
    }
    memset(workspace->scratch, 0, floats * sizeof(float));
    return true;
}

void sift_workspace_free(SiftWorkspace *workspace) {
    free(workspace->space.storage);
    free(workspace->scratch);
}
