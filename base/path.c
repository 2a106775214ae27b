#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

char *path_join(const char *folder, const char *name) {
    size_t length = strlen(folder);
    size_t name_size = strlen(name) + 1;
    char *path = malloc(length + 1 + name_size);
    if (path != NULL) {
        char *end = mempcpy(path, folder, length);
        if (length == 0 || folder[length - 1] != '/') {
            *end++ = '/';
        }
        memcpy(end, name, name_size);
    }
    return path;
}

/* Takes over `folder`. */
static char *descend(char *folder, const char *name) {
    if (strcmp(name, "..") == 0) {
        path_to_parent(folder);
    }
    if (strcmp(name, "..") == 0 || strcmp(name, ".") == 0) {
        return folder;
    }
    char *joined = path_join(folder, name);
    free(folder);
    char *real = joined != NULL ? realpath(joined, NULL) : NULL;
    if (real != NULL || errno == ENOMEM) {
        free(joined);
        return real;
    }
    return joined;
}

char *path_resolve(const char *path) {
    char *resolved = realpath(path, NULL);
    if (resolved != NULL || errno == ENOMEM) {
        return resolved;
    }
    char *names = strdup(path);
    if (names == NULL) {
        return NULL;
    }
    resolved = realpath(path[0] == '/' ? "/" : ".", NULL);
    char *rest = NULL;
    for (char *name = strtok_r(names, "/", &rest); name != NULL && resolved != NULL;
         name = strtok_r(NULL, "/", &rest)) {
        resolved = descend(resolved, name);
    }
    free(names);
    return resolved;
}

bool path_is_within(const char *path, const char *folder) {
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

bool path_to_parent(char *path) {
    char *slash = strrchr(path, '/');
    if (slash == NULL || strcmp(path, "/") == 0) {
        return false;
    }
    slash[slash == path ? 1 : 0] = '\0';
    return true;
}

bool path_is_replaceable(const char *path) {
    char *folder = path_resolve(path);
    bool is_writable =
        folder != NULL && access(folder, W_OK) == 0 && path_to_parent(folder) && access(folder, W_OK) == 0;
    free(folder);
    return is_writable;
}

bool path_is_empty_folder(const char *path) {
    DIR *stream = opendir(path);
    int entries = 0;
    while (stream != NULL && entries <= 2 && readdir(stream) != NULL) {
        entries++;
    }
    if (stream != NULL) {
        closedir(stream);
    }
    return entries <= 2;
}

bool path_make_folder(const char *path) {
    char above[PATH_MAX];
    if (snprintf(above, sizeof above, "%s", path) >= (int)sizeof above) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (char *slash = strchr(above + (*above == '/'), '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(above, 0777);
        *slash = '/';
    }
    struct stat facts;
    bool is_made = mkdir(path, 0777) == 0;
    if (is_made || errno != EEXIST) {
        return is_made;
    }
    errno = ENOTDIR;
    return stat(path, &facts) == 0 && S_ISDIR(facts.st_mode);
}

bool path_has_extension(const char *path, const char *extensions) {
    const char *dot = strrchr(path, '.');
    if (dot == NULL) {
        return false;
    }
    size_t length = strlen(dot + 1);
    while (*extensions != '\0') {
        size_t word = strcspn(extensions, " ");
        if (word == length && strncasecmp(dot + 1, extensions, length) == 0) {
            return true;
        }
        extensions += word + (extensions[word] == ' ');
    }
    return false;
}
