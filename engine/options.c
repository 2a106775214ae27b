#include "engine/options.h"

#include "base/error.h"
#include "base/numbers.h"

#include <string.h>

void gyre_options_init(void *options, size_t size) {
    memset(options, 0, size);
    memcpy(options, &size, sizeof size);
}

GyreStatus options_read(const void *given, void *own, size_t size, GyreError *error) {
    gyre_options_init(own, size);
    if (given == NULL) {
        return GYRE_OK;
    }
    size_t given_size = *(const size_t *)given;
    if (given_size <= sizeof given_size) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the options have no size; set them up with gyre_options_init");
    }
    for (size_t i = size; i < given_size; i++) {
        if (((const char *)given)[i] != 0) {
            return FAIL(error, GYRE_ERROR_ARGUMENT,
                        "the options ask for more than Gyre %s can do; upgrade it", gyre_version());
        }
    }
    memcpy(own, given, min_size(given_size, size));
    return GYRE_OK;
}

GyreStatus options_read_picture_name(const GyrePictureOptions *given, const char **name, GyreError *error) {
    GyrePictureOptions own;
    GyreStatus status = options_read(given, &own, sizeof own, error);
    *name = own.name != NULL ? own.name : "picture.png";
    return status;
}
