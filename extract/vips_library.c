#include "extract/vips_library.h"

#include "base/error.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

/* Written once, then only read. */
static pthread_once_t once = PTHREAD_ONCE_INIT;
static VipsLibrary library;
static GyreError load_failure;

static void drop_message(const gchar *domain, GLogLevelFlags level, const gchar *message, gpointer user) {
    (void)domain;
    (void)level;
    (void)message;
    (void)user;
}

static bool find_functions(void *handle) {
#define FIND(name) &&(library.name = (__typeof__(name) *)dlsym(handle, #name)) != NULL
    return handle != NULL VIPS_FUNCTIONS(FIND);
#undef FIND
}

static void load(void) {
    if (!find_functions(dlopen("libvips.so.42", RTLD_LAZY | RTLD_GLOBAL))) {
        error_write(&load_failure, "%s", dlerror());
        return;
    }
    library.g_log_set_handler("VIPS", G_LOG_LEVEL_WARNING | G_LOG_LEVEL_INFO, drop_message, NULL);
    if (library.vips_init("gyre") != 0) {
        vips_library_take_error(&library, &load_failure);
        return;
    }

    /* Each image is read once, and images already run side by side. */
    library.vips_cache_set_max(0);
    library.vips_concurrency_set(1);
}

GyreStatus vips_library_load(const VipsLibrary **vips, GyreError *error) {
    pthread_once(&once, load);
    if (load_failure.message[0] != '\0') {
        return FAIL(error, GYRE_ERROR_IO, "libvips does not load (%s); install the package libvips42",
                    load_failure.message);
    }
    *vips = &library;
    return GYRE_OK;
}

void vips_library_take_error(const VipsLibrary *vips, GyreError *cause) {
    char *text = vips->vips_error_buffer_copy();
    int length = (int)strcspn(text, "\n");
    if (length > 0) {
        error_write(cause, "%.*s", length, text);
    } else {
        error_write(cause, "libvips gives no cause");
    }
    vips->g_free(text);
}

bool vips_apply_linear(const VipsLibrary *vips, VipsImage **image, double factor, double offset) {
    VipsArrayDouble *factors = vips->vips_array_double_new(&factor, 1);
    VipsArrayDouble *offsets = vips->vips_array_double_new(&offset, 1);
    bool done = VIPS_APPLY(vips, "linear", image, factors, offsets, NULL);
    vips->vips_area_unref((VipsArea *)factors);
    vips->vips_area_unref((VipsArea *)offsets);
    return done;
}
