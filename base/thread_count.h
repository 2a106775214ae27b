#ifndef GYRE_BASE_THREAD_COUNT_H
#define GYRE_BASE_THREAD_COUNT_H

/* One for each processor, but no more than the CPU quota and the memory limit of the process's cgroups allow:
 * in a container, OpenMP counts all the processors of the host. OMP_NUM_THREADS overrides the limits. */
int default_thread_count(void);

#endif
