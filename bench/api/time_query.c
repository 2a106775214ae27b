/* Usage: time_query INDEX REPEATS WIDTH HEIGHT < RGB_PIXELS
 * Prints the least seconds that gyre_query_from takes. */
#include "base/clock.h"

#include <gyre/gyre.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool ignore_hit(void *user, const GyreHit *hit) {
    (void)user;
    (void)hit;
    return true;
}

static GyreStatus time_queries(const char *path, long repeats, const GyreSource *source, GyreError *error) {
    GyreEngine *engine = NULL;
    GyreIndex *index = NULL;
    GyreStatus status = gyre_engine_new(NULL, 0, &engine, error);
    if (status == GYRE_OK) {
        status = gyre_index_open(engine, path, GYRE_OPEN_READ, &index, error);
    }
    double least = INFINITY;
    for (long repeat = 0; status == GYRE_OK && repeat < repeats; repeat++) {
        double start = clock_seconds();
        status = gyre_query_from(index, source, 1, NULL, ignore_hit, NULL, error);
        least = fmin(least, clock_seconds() - start);
    }
    printf("%g\n", least);
    gyre_index_close(index);
    gyre_engine_delete(engine);
    return status;
}

int main(int count, char **words) {
    if (count != 5) {
        fputs("usage: time_query INDEX REPEATS WIDTH HEIGHT < RGB_PIXELS\n", stderr);
        return EXIT_FAILURE;
    }
    GyreSource source = {.width = (int)strtol(words[3], NULL, 10),
                         .height = (int)strtol(words[4], NULL, 10),
                         .channels = GYRE_RGB};
    size_t size = (size_t)source.width * (size_t)source.height * 3;
    void *pixels = malloc(size);
    source.pixels = pixels;
    GyreError error = {.message = "too few pixels"};
    bool is_done = pixels != NULL && fread(pixels, 1, size, stdin) == size &&
                   time_queries(words[1], strtol(words[2], NULL, 10), &source, &error) == GYRE_OK;
    if (!is_done) {
        fprintf(stderr, "%s\n", error.message);
    }
    free(pixels);
    return is_done ? EXIT_SUCCESS : EXIT_FAILURE;
}
