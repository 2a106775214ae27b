#include "base/packet.h"

#include "base/memory.h"

#include <stdint.h>
#include <string.h>

static size_t padded(size_t size) {
    return (size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
}

void packet_put(Packet *packet, const void *start, size_t size) {
    uint64_t head = size;
    size_t end = packet->size + sizeof head + padded(size);
    if (packet->is_short || !array_reserve(&packet->bytes, &packet->capacity, end, 1)) {
        packet->is_short = true;
        return;
    }
    memset(packet->bytes + end - sizeof head, 0, sizeof head);
    memcpy(packet->bytes + packet->size, &head, sizeof head);
    if (size > 0) {
        memcpy(packet->bytes + packet->size + sizeof head, start, size);
    }
    packet->size = end;
}

void packet_put_text(Packet *packet, const char *text) {
    packet_put(packet, text, strlen(text) + 1);
}

void packet_append(Packet *packet, const void *start, size_t size) {
    packet->is_short |= size > 0 && !array_reserve(&packet->bytes, &packet->capacity, packet->size + size, 1);
    if (size > 0 && !packet->is_short) {
        memcpy(packet->bytes + packet->size, start, size);
        packet->size += size;
    }
}

static ssize_t append(void *cookie, const char *bytes, size_t size) {
    Packet *packet = cookie;
    packet_append(packet, bytes, size);
    return packet->is_short ? 0 : (ssize_t)size;
}

FILE *packet_stream(Packet *packet) {
    return fopencookie(packet, "w", (cookie_io_functions_t){.write = append});
}

Bytes bytes_take(Bytes *rest) {
    uint64_t size = 0;
    if (rest->size < sizeof size) {
        return (Bytes){"", 0};
    }
    memcpy(&size, rest->start, sizeof size);
    const char *start = (const char *)rest->start + sizeof size;
    *rest = (Bytes){start + padded(size), rest->size - sizeof size - padded(size)};
    return (Bytes){start, size};
}

void *bytes_take_copy(Bytes *rest) {
    Bytes field = bytes_take(rest);
    void *copy = array_new(field.size, 1);
    return copy != NULL ? memcpy(copy, field.start, field.size) : NULL;
}
