/* An image file's bytes, and its format as told by its content. */
#ifndef GYRE_EXTRACT_IMAGE_FILE_H
#define GYRE_EXTRACT_IMAGE_FILE_H

#include "extract/content_hash.h"

typedef struct {
    const char *name;
    const char *vips_loader; /* NULL for a camera's RAW file */
} ImageFormat;

typedef struct {
    const ImageFormat *format;
    const char *path; /* borrowed, or NULL; a few loaders read only from a named file */
    uint8_t *bytes;
    size_t size;
    bool is_borrowed; /* the bytes are the caller's, and are only read */
} ImageFile;

enum { MAX_FILE_SIZE = 1 << 30 };

/* By its first bytes; NULL if they are no image's. */
const ImageFormat *image_format_of_content(const uint8_t *head, size_t size);

/* Reads the whole file, unless its first bytes show that it is no image: then the status is
 * GYRE_ERROR_FORMAT. The message gives the cause and the way out, and leaves it to the caller to name the
 * file. */
GyreStatus image_file_read(const char *path, ImageFile *file, GyreError *error);

/* The same for a file's bytes, which must outlive it. */
GyreStatus image_file_borrow(const void *bytes, size_t size, ImageFile *file, GyreError *error);

/* The same for a file that was indexed. It fails if the bytes are no longer those. */
GyreStatus image_file_read_known(const char *path, const ContentHash *hash, ImageFile *file,
                                 GyreError *error);

void image_file_free(ImageFile *file);

/* Whether the name ends as an image's does, or a RAW file's, so that its owner expects it to be read. */
bool image_file_has_image_name(const char *path);

bool image_file_has_raw_name(const char *path);

/* By its name, and where other files have that ending too, by its first bytes. */
bool file_is_video(const char *path);
bool file_has_video_name(const char *path);

#endif
