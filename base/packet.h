/* Flat bytes that can go from one process to another on the same kind of machine. */
#ifndef GYRE_BASE_PACKET_H
#define GYRE_BASE_PACKET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct {
    const void *start;
    size_t size;
} Bytes;

/* A zeroed one is empty. Release `bytes` with free. */
typedef struct {
    char *bytes;
    size_t size, capacity;
    bool is_short; /* memory ran out */
} Packet;

static inline Bytes packet_bytes(const Packet *packet) {
    return (Bytes){packet->bytes, packet->size};
}

/* Appends one field, aligned for any number. */
void packet_put(Packet *packet, const void *start, size_t size);
void packet_put_text(Packet *packet, const char *text);

/* Appends plain bytes, which are no field. */
void packet_append(Packet *packet, const void *start, size_t size);

/* A stream that appends plain bytes, or NULL. The packet must stay in its place until that is closed. It
 * stands in for open_memstream, which drops bytes without an error when memory runs out. */
FILE *packet_stream(Packet *packet);

/* Takes the next field off the front. One of no size if there is none. */
Bytes bytes_take(Bytes *rest);

/* The same, as a copy that the caller frees. NULL when out of memory. */
void *bytes_take_copy(Bytes *rest);

#endif
