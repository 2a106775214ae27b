/* libvips, loaded when first needed: it pulls in a hundred libraries, which takes longer than a whole query.
 */
#ifndef GYRE_EXTRACT_VIPS_LIBRARY_H
#define GYRE_EXTRACT_VIPS_LIBRARY_H

#include <gyre/status.h>

#include <stdbool.h>
#include <vips/vips.h>

/* libvips 8.16 defines this old name of VipsRect, which would hide Gyre's own type. */
#undef Rect

/* Every function that Gyre calls. Any operation can be reached by name through vips_call. */
#define VIPS_FUNCTIONS(F)                                                                                    \
    F(g_free)                                                                                                \
    F(g_log_set_handler)                                                                                     \
    F(g_object_unref)                                                                                        \
    F(g_signal_connect_data)                                                                                 \
    F(vips_area_unref)                                                                                       \
    F(vips_image_copy_memory)                                                                                \
    F(vips_image_get_data)                                                                                   \
    F(vips_image_get_n_pages)                                                                                \
    F(vips_image_new_from_memory)                                                                            \
    F(vips_image_write_to_buffer)                                                                            \
    F(vips_array_double_new)                                                                                 \
    F(vips_format_sizeof)                                                                                    \
    F(vips_blob_new)                                                                                         \
    F(vips_cache_set_max)                                                                                    \
    F(vips_call)                                                                                             \
    F(vips_concurrency_set)                                                                                  \
    F(vips_error_buffer_copy)                                                                                \
    F(vips_image_get_orientation)                                                                            \
    F(vips_image_write_to_memory)                                                                            \
    F(vips_init)                                                                                             \
    F(vips_region_new)                                                                                       \
    F(vips_region_prepare)                                                                                   \
    F(vips_source_new_from_blob)                                                                             \
    F(vips_version)

typedef struct {
#define DECLARE_POINTER(name) __typeof__(name) *(name);
    VIPS_FUNCTIONS(DECLARE_POINTER)
#undef DECLARE_POINTER
} VipsLibrary;

/* Safe to call from many threads. The library stays loaded until the process ends. */
GyreStatus vips_library_load(const VipsLibrary **vips, GyreError *error);

/* Takes libvips' error text as one line, without repeats, and clears it. */
void vips_library_take_error(const VipsLibrary *vips, GyreError *cause);

/* Runs the named operation on `*image` with these further arguments, which end in NULL, and puts the result
 * in its place. Yields false, and leaves the image, if the operation fails. */
#define VIPS_APPLY(vips, operation, image, ...)                                                              \
    __extension__({                                                                                          \
        VipsImage *result_ = NULL;                                                                           \
        bool applied_ = (vips)->vips_call(operation, *(image), &result_, __VA_ARGS__) == 0;                  \
        if (applied_) {                                                                                      \
            (vips)->g_object_unref(*(image));                                                                \
            *(image) = result_;                                                                              \
        }                                                                                                    \
        applied_;                                                                                            \
    })

/* The same for factor * image + offset. */
bool vips_apply_linear(const VipsLibrary *vips, VipsImage **image, double factor, double offset);

#endif
