/* A forked child has none of OpenMP's threads, but GCC's runtime waits for them. So a thread that forks lets
 * its team go first. Both processes then start a new one when they need it. */
#include <omp.h>
#include <pthread.h>

/* The build names it to the linker, as nothing calls it. */
void forking_install(void);

static void dismiss_team(void) {
    omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) void forking_install(void) {
    pthread_atfork(dismiss_team, NULL, NULL);
}
