#include "cli/serve/routes.h"
#include "cli/serve/routes/source.h"

#include <stdlib.h>

enum { STORED_SIDE = 256, LARGEST_SIDE = 2048 };

/* Browsers have trouble with more. */
enum { MOST_PICTURE_PIXELS = 64000000 };

typedef struct {
    Request *request;
    Source source;
    size_t side;
} Order;

static GyreStatus write_jpeg(Worker *worker, void *context, GyreError *error) {
    const Order *order = context;
    GyreIndex *index;
    uint8_t *bytes = NULL;
    size_t size = 0;
    GyreStatus status = worker_index(worker, &index, error);
    if (status == GYRE_OK) {
        status = gyre_index_thumbnail(index, order->source.path, (int)order->side, &bytes, &size, error);
    }
    if (status == GYRE_OK) {
        request_answer_with(order->request, "image/jpeg", bytes, size);
    }
    free(bytes);
    return status;
}

GyreStatus answer_thumbnail(Request *request, GyreError *error) {
    Order order = {.request = request, .side = STORED_SIDE};
    GyreStatus status = request_whole(request, "size", 1, LARGEST_SIDE, &order.side, error);
    if (status == GYRE_OK) {
        status = source_by_id(request, request->image, &order.source, error);
    }
    if (status == GYRE_OK && order.side > STORED_SIDE) {
        if (order.source.is_on_disk && worker_call(request->service->workers[WORKER_PREVIEW], write_jpeg,
                                                   &order, NULL, NULL) == GYRE_OK) {
            return GYRE_OK;
        }
        /* Without the file, the stored one is the best there is. */
        order.side = STORED_SIDE;
    }
    return status == GYRE_OK
               ? worker_call(request->service->workers[WORKER_BROWSE], write_jpeg, &order, NULL, error)
               : status;
}

static GyreStatus write_picture(Worker *worker, void *context, GyreError *error) {
    const Order *order = context;
    uint8_t *bytes = NULL;
    size_t size = 0;
    GyreStatus status = gyre_render(worker_engine(worker), &(GyreSource){.path = order->source.path},
                                    MOST_PICTURE_PIXELS, &bytes, &size, error);
    if (status == GYRE_OK) {
        request_answer_with(order->request, "image/jpeg", bytes, size);
    }
    free(bytes);
    return status;
}

GyreStatus answer_picture(Request *request, GyreError *error) {
    Order order = {.request = request};
    GyreStatus status = source_by_id(request, request->image, &order.source, error);
    if (status != GYRE_OK) {
        return status;
    }
    status = worker_call(request->service->workers[WORKER_PREVIEW], write_picture, &order, NULL, error);
    return source_blame(request, &order.source, status, error);
}

static GyreStatus write_preview(Worker *worker, void *context, GyreError *error) {
    const Order *order = context;
    GyreFeatures *features;
    GyreStatus status = gyre_extract(worker_engine(worker), order->source.path, 0, &features, error);
    if (status != GYRE_OK) {
        return status;
    }
    request_add_header(order->request, "Gyre-Width", "%d", features->width);
    request_add_header(order->request, "Gyre-Height", "%d", features->height);
    gyre_features_delete(features);
    return write_jpeg(worker, context, error);
}

/* Browsers cannot show every format that Gyre reads. */
GyreStatus answer_preview(Request *request, GyreError *error) {
    Order order = {.request = request, .side = STORED_SIDE};
    GyreStatus status = request_whole(request, "size", 1, LARGEST_SIDE, &order.side, error);
    if (status == GYRE_OK) {
        status = source_find(request, 0, NULL, &order.source, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    status = worker_call(request->service->workers[WORKER_PREVIEW], write_preview, &order, NULL, error);
    return source_blame(request, &order.source, status, error);
}
