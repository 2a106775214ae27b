/* ICC colour profiles, through Little CMS. */
#ifndef GYRE_EXTRACT_PROFILE_H
#define GYRE_EXTRACT_PROFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether a picture looks the same without it. False for one that cannot be read. */
bool profile_is_srgb(const void *profile, size_t size);

/* Converts pixels of `channels` bytes, RGB first, in place. False, with no change, if it cannot. */
bool profile_convert_to_srgb(const void *profile, size_t size, uint8_t *pixels, size_t count, int channels);

#endif
