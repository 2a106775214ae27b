/* `gyre` for mpirun. Rank 0 runs the command, and the others do the tasks that it sends them. If one dies,
 * MPI ends them all; what they had committed is taken up by the next run. */
#include "base/memory.h"
#include "base/numbers.h"
#include "cli/program.h"
#include "engine/parallel/worker.h"
#include "engine/task_table.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* MPI counts in ints. */
enum { PIECE = 1 << 30, TAG = 0 };

/* MPI's own wait spins, which would take a processor from the ranks that have work. */
static void doze_until(MPI_Request *request) {
    int is_done = 0;
    for (long pause = 10000; MPI_Test(request, &is_done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !is_done;
         pause += pause < 2000000 ? pause / 4 : 0) {
        nanosleep(&(struct timespec){.tv_nsec = pause}, NULL);
    }
}

static void make_room(Packet *packet, uint64_t size) {
    if (!array_reserve(&packet->bytes, &packet->capacity, size, 1)) {
        fputs("gyre: out of memory; run fewer ranks on each machine\n", stderr);
        MPI_Abort(MPI_COMM_WORLD, 2);
    }
    packet->size = size;
}

/* From rank 0 to all. No bytes mean that the command has ended. */
static void broadcast(Packet *packet, bool is_sender) {
    uint64_t size = packet->size;
    MPI_Request request;
    MPI_Ibcast(&size, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD, &request);
    doze_until(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (!is_sender) {
        make_room(packet, size);
    }
    for (size_t done = 0; done < size; done += PIECE) {
        MPI_Bcast(packet->bytes + done, (int)min_size(size - done, PIECE), MPI_BYTE, 0, MPI_COMM_WORLD);
    }
}

static void send_request(Bytes request) {
    broadcast(&(Packet){.bytes = (char *)request.start, .size = request.size}, true);
}

static void receive_reply(int rank, Packet *reply) {
    uint64_t size = 0;
    MPI_Request request;
    MPI_Irecv(&size, 1, MPI_UINT64_T, rank, TAG, MPI_COMM_WORLD, &request);
    doze_until(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    make_room(reply, size);
    for (size_t done = 0; done < size; done += PIECE) {
        MPI_Recv(reply->bytes + done, (int)min_size(size - done, PIECE), MPI_BYTE, rank, TAG, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    }
}

static void send_reply(const Packet *reply) {
    uint64_t size = reply->size;
    MPI_Request request;
    MPI_Issend(&size, 1, MPI_UINT64_T, 0, TAG, MPI_COMM_WORLD, &request);
    doze_until(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    for (size_t done = 0; done < size; done += PIECE) {
        MPI_Send(reply->bytes + done, (int)min_size(size - done, PIECE), MPI_BYTE, 0, TAG, MPI_COMM_WORLD);
    }
}

static void serve(int rank, int size) {
    Worker worker = {.rank = rank, .rank_count = size, .tasks = TASK_TABLE};
    Packet request = {0};
    for (broadcast(&request, false); request.size > 0; broadcast(&request, false)) {
        Packet reply = {0};
        worker_serve(&worker, packet_bytes(&request), &reply);
        send_reply(&reply);
        free(reply.bytes);
    }
    free(request.bytes);
    worker_free(&worker);
}

static Communicator communicator = {
    .tasks = TASK_TABLE, .send = send_request, .receive = receive_reply, .mutex = PTHREAD_MUTEX_INITIALIZER};

static void lead(GyreEngine *engine) {
    engine->communicator = communicator.size > 1 ? &communicator : NULL;
    engine->rank_count = communicator.size;
}

int main(int count, char **words) {
    int provided = 0;
    int rank = 0;
    MPI_Init_thread(&count, &words, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &communicator.size);

    int status = EXIT_SUCCESS;
    if (rank == 0) {
        status = program_run(count, words, lead);
        send_request((Bytes){NULL, 0});
    } else {
        program_keep_freed_memory();
        serve(rank, communicator.size);
    }
    MPI_Finalize();
    return status;
}
