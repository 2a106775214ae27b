#include "cli/output/whole_record.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(PATH_MAX <= PIPE_BUF, "a pipe takes a path in one piece or not at all");

/* A disk that fills up takes the start of a record. */
static void take_back(int descriptor, size_t written) {
    struct stat file;
    off_t end = lseek(descriptor, 0, SEEK_CUR);
    if (fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) && end == file.st_size &&
        ftruncate(descriptor, end - (off_t)written) == 0) {
        lseek(descriptor, end - (off_t)written, SEEK_SET);
    }
}

int whole_record_write(int descriptor, const char *text) {
    /* A stalled reader is waited for here, where any signal may end the program. A terminal or a socket can
     * take part of a record, so from its first byte to its last the signals wait. */
    struct pollfd output = {.fd = descriptor, .events = POLLOUT};
    if (poll(&output, 1, -1) < 0) {
        return errno;
    }
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);

    size_t size = strlen(text) + 1;
    size_t written = 0;
    int failure = 0;
    while (written < size && failure == 0) {
        ssize_t count = write(descriptor, text + written, size - written);
        written += count > 0 ? (size_t)count : 0;
        if (count < 0 && errno == EAGAIN) {
            poll(&output, 1, -1);
        } else if (count < 0 && errno != EINTR) {
            failure = errno;
        }
    }
    if (failure != 0 && written > 0) {
        take_back(descriptor, written);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}
