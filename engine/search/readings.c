#include "engine/search/readings.h"

#include <string.h>

GyreStatus readings_new(CpuLevel level, const View *plain, unsigned set, Readings *readings,
                        GyreError *error) {
    *readings = (Readings){.set = set, .views[READ_PLAIN] = *plain};
    GyreStatus status = GYRE_OK;
    for (ViewReading reading = READ_MIRRORED; status == GYRE_OK && reading < READINGS; reading++) {
        if (readings_have(readings, reading)) {
            status = view_read_as(level, plain, reading, &readings->views[reading], error);
        }
    }
    return status;
}

void readings_free(Readings *readings) {
    for (ViewReading reading = readings->owns_plain ? READ_PLAIN : READ_MIRRORED; reading < READINGS;
         reading++) {
        view_free(&readings->views[reading]);
    }
}

typedef struct {
    unsigned set;
    ViewUse use;
    int width, height, count, upright_count;
} Head;

void readings_pack(const Readings *readings, ViewUse use, Packet *packet) {
    const View *plain = &readings->views[READ_PLAIN];
    const Features *all = &plain->features;
    packet_put(packet, &(Head){readings->set, use, all->width, all->height, all->count, plain->upright_count},
               sizeof(Head));
    packet_put(packet, all->keypoints, (size_t)all->count * sizeof(Keypoint));
    packet_put(packet, all->descriptors, (size_t)all->count * SIFT_SIZE);
}

bool readings_unpack(CpuLevel level, Bytes *bytes, Readings *readings) {
    const Head *head = bytes_take(bytes).start;
    Features features;
    if (features_new(head->width, head->height, head->count, &features, NULL) != GYRE_OK) {
        return false;
    }
    memcpy(features.keypoints, bytes_take(bytes).start, (size_t)head->count * sizeof(Keypoint));
    memcpy(features.descriptors, bytes_take(bytes).start, (size_t)head->count * SIFT_SIZE);
    View plain = {.features = features};
    if (head->use == FOR_BOTH && view_new(level, &features, &plain, NULL) != GYRE_OK) {
        return false;
    }
    plain.upright_count = head->upright_count;
    bool is_done = readings_new(level, &plain, head->set, readings, NULL) == GYRE_OK;
    readings->owns_plain = true;
    return is_done;
}
