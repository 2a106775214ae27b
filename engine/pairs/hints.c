#include "engine/pairs/hints.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In seconds and in metres. */
static const double LONGEST_GAP = 300;
static const double FARTHEST = 1000;
static const double EARTH_RADIUS = 6371000;

/* Frames with a time come first, camera by camera. */
static int compare_by_order(const void *first, const void *second) {
    const Frame *a = *(const Frame *const *)first;
    const Frame *b = *(const Frame *const *)second;
    if (a->capture.time != 0 && b->capture.time != 0 && a->capture.optics != b->capture.optics) {
        return ORDER(a->capture.optics, b->capture.optics);
    }
    return (a->capture.time != 0) != (b->capture.time != 0)
               ? ORDER(a->capture.time == 0, b->capture.time == 0)
           : a->capture.time != b->capture.time ? ORDER(a->capture.time, b->capture.time)
                                                : strverscmp(a->file->path, b->file->path);
}

static bool may_follow(const Frame *frame, const Frame *next) {
    if (frame->capture.time != 0) {
        return next->capture.time != 0 && next->capture.optics == frame->capture.optics &&
               next->capture.time - frame->capture.time <= LONGEST_GAP;
    }
    const char *path = frame->file->path;
    size_t folder_length = strrchr(path, '/') != NULL ? (size_t)(strrchr(path, '/') - path) + 1 : 0;
    return frame->record->width == next->record->width && frame->record->height == next->record->height &&
           strncmp(path, next->file->path, folder_length) == 0 &&
           strchr(next->file->path + folder_length, '/') == NULL;
}

GyreStatus hints_from_order(const Graph *graph, int count, CandidatePairs *candidates, GyreError *error) {
    const Frame **order = array_new(graph->frame_count, sizeof(const Frame *));
    if (order == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < graph->frame_count; i++) {
        order[i] = &graph->frames[i];
    }
    array_sort((void *)order, graph->frame_count, sizeof(const Frame *), compare_by_order);
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; i < graph->frame_count; i++) {
        for (size_t next = i + 1; status == GYRE_OK && next <= i + (size_t)count &&
                                  next < graph->frame_count && may_follow(order[i], order[next]);
             next++) {
            status = candidates_append(candidates, order[i]->file->image, order[next]->file->image, 0, error);
        }
    }
    free((void *)order);
    return status;
}

typedef struct {
    double along; /* a slanting axis, on which no flight's row falls into one point */
    double place[3];
    ImageId image;
    size_t frame;
} Station;

static Station station_of(const Graph *graph, size_t frame) {
    const Capture *capture = &graph->frames[frame].capture;
    double latitude = capture->latitude * M_PI / 180;
    double longitude = capture->longitude * M_PI / 180;
    double x = EARTH_RADIUS * cos(latitude) * cos(longitude);
    double y = EARTH_RADIUS * cos(latitude) * sin(longitude);
    double z = EARTH_RADIUS * sin(latitude);
    return (Station){(2 * x + 3 * y + 6 * z) / 7, {x, y, z}, graph->frames[frame].file->image, frame};
}

static int compare_stations(const void *first, const void *second) {
    const Station *a = first;
    const Station *b = second;
    return a->along != b->along ? ORDER(a->along, b->along) : ORDER(a->frame, b->frame);
}

/* `nearest` holds `count` stations by their distance, negated, and the farthest is the last. */
static void offer(const Station *from, const Station *other, Ranked *nearest, int count) {
    Ranked offered = {-(float)hypot(hypot(from->place[0] - other->place[0], from->place[1] - other->place[1]),
                                    from->place[2] - other->place[2]),
                      other->image};
    for (int i = 0; i < count; i++) {
        if (offered.score > nearest[i].score) {
            Ranked displaced = nearest[i];
            nearest[i] = offered;
            offered = displaced;
        }
    }
}

static void find_nearest(const Station *stations, size_t total, size_t place, Ranked *nearest, int count) {
    const Station *from = &stations[place];
    for (int i = 0; i < count; i++) {
        nearest[i] = (Ranked){-(float)FARTHEST, 0};
    }
    bool has_more = true;
    for (size_t step = 1; has_more; step++) {
        bool before = step <= place && from->along - stations[place - step].along < -nearest[count - 1].score;
        bool after =
            place + step < total && stations[place + step].along - from->along < -nearest[count - 1].score;
        if (before) {
            offer(from, &stations[place - step], nearest, count);
        }
        if (after) {
            offer(from, &stations[place + step], nearest, count);
        }
        has_more = before || after;
    }
}

GyreStatus hints_from_places(const Graph *graph, int count, CandidatePairs *candidates, GyreError *error) {
    Station *stations = array_new(graph->frame_count, sizeof *stations);
    Ranked *nearest = array_new((size_t)count, sizeof *nearest);
    GyreStatus status = stations != NULL && nearest != NULL ? GYRE_OK : FAIL_MEMORY(error);
    size_t total = 0;
    for (size_t frame = 0; status == GYRE_OK && count > 0 && frame < graph->frame_count; frame++) {
        if (graph->frames[frame].capture.has_place) {
            stations[total++] = station_of(graph, frame);
        }
    }
    array_sort(stations, total, sizeof *stations, compare_stations);
    for (size_t place = 0; status == GYRE_OK && place < total; place++) {
        find_nearest(stations, total, place, nearest, count);
        for (int i = 0; status == GYRE_OK && i < count && nearest[i].item != 0; i++) {
            status = candidates_append(candidates, stations[place].image, nearest[i].item, 0, error);
        }
    }
    free(stations);
    free(nearest);
    return status;
}
