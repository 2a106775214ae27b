#include "engine/tidy/drive.h"

#include "base/path.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_mount_point(const char *folder) {
    char above[PATH_MAX];
    struct stat facts[2];
    snprintf(above, sizeof above, "%s", folder);
    return !path_to_parent(above) || (stat(folder, &facts[0]) == 0 && stat(above, &facts[1]) == 0 &&
                                      facts[0].st_dev != facts[1].st_dev);
}

size_t drive_mount_length(const char *path) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    while (path_to_parent(folder) && !is_mount_point(folder)) {
        /* Further up. */
    }
    return strlen(folder);
}

bool drive_is_present(const char *path, size_t mount_length) {
    char mount[PATH_MAX];
    char folder[PATH_MAX];
    snprintf(mount, sizeof mount, "%.*s", (int)mount_length, path);
    snprintf(folder, sizeof folder, "%s", path);
    path_to_parent(folder);
    /* What was on the drive may since have been copied to an ordinary folder of that name. */
    return is_mount_point(mount) || (access(folder, F_OK) == 0 && !path_is_empty_folder(mount));
}
