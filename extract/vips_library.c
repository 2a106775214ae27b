#include "extract/vips_library.h"

#include "base/error.h"
#include "extract/vips_forking.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

/* Leaves room in a message for the file's name and the way out. */
enum { LONGEST_CAUSE = 500 };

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
    /* Its names stay its own, as the program may have another libvips, or another libpng. */
    void *handle = dlopen("libvips.so.42", RTLD_LAZY | RTLD_LOCAL);
    if (!find_functions(handle)) {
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
    vips_forking_install(&library, handle);
}

GyreStatus vips_library_load(const VipsLibrary **vips, GyreError *error) {
    pthread_once(&once, load);
    if (load_failure.message[0] != '\0') {
        return FAIL(error, GYRE_ERROR_IO, "libvips does not load (%s); install the package libvips42",
                    load_failure.message);
    }
    vips_forking_recover();
    *vips = &library;
    return GYRE_OK;
}

void vips_library_take_error(const VipsLibrary *vips, GyreError *cause) {
    char *text = vips->vips_error_buffer_copy();
    GyreError joined = {""};
    char *rest = text;
    for (char *line; (line = strsep(&rest, "\n")) != NULL;) {
        line += strspn(line, " ");
        /* libheif probes past the end of every file, sound or not. */
        if (strstr(joined.message, line) == NULL && strstr(line, "bad seek to") == NULL) {
            error_write(&joined, "%s%s%s", joined.message, *joined.message != '\0' ? "; " : "", line);
        }
    }
    error_write(cause, "%.*s", LONGEST_CAUSE,
                *joined.message != '\0' ? joined.message : "libvips gives no cause");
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
