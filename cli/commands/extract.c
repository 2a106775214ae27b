#include "cli/command.h"

static void write_header(Records *records, const GyreFeatures *features) {
    if (records->format == FORMAT_TEXT) {
        printf("# %zu features in %d x %d pixels: x, y, scale, angle, and %d descriptor values\n",
               features->count, features->width, features->height, GYRE_DESCRIPTOR_SIZE);
    } else if (records->format == FORMAT_CSV) {
        fputs("x,y,scale,angle", stdout);
        for (int i = 0; i < GYRE_DESCRIPTOR_SIZE; i++) {
            printf(",d%d", i);
        }
        putchar('\n');
    }
}

static void print_feature(const GyreKeypoint *point, const uint8_t *descriptor) {
    printf("%.2f %.2f %.3f %.4f", point->x, point->y, point->scale, point->angle);
    for (int i = 0; i < GYRE_DESCRIPTOR_SIZE; i++) {
        printf(" %d", descriptor[i]);
    }
    putchar('\n');
}

static void record_feature(Records *records, const GyreKeypoint *point, const uint8_t *descriptor) {
    record_begin(records);
    record_number(records, "x", point->x);
    record_number(records, "y", point->y);
    record_number(records, "scale", point->scale);
    record_number(records, "angle", point->angle);
    record_open(records, "descriptor", '[');
    for (int i = 0; i < GYRE_DESCRIPTOR_SIZE; i++) {
        record_integer(records, NULL, descriptor[i]);
    }
    record_close(records, ']');
    record_end(records);
}

static GyreStatus run(Invocation *call, GyreError *error) {
    GyreFeatures *features;
    unsigned flags = has_flag(call, FLAG_CLASSIC) ? GYRE_EXTRACT_CLASSIC : 0;
    GyreStatus status = gyre_extract(call->engine, call->operands[0], flags, &features, error);
    if (status != GYRE_OK) {
        return status;
    }
    write_header(&call->records, features);
    for (size_t i = 0; i < features->count; i++) {
        const uint8_t *descriptor = features->descriptors + i * GYRE_DESCRIPTOR_SIZE;
        if (call->records.format == FORMAT_TEXT) {
            print_feature(&features->keypoints[i], descriptor);
        } else {
            record_feature(&call->records, &features->keypoints[i], descriptor);
        }
    }
    gyre_features_delete(features);
    return GYRE_OK;
}

const Command command_extract = {
    .name = "extract",
    .operands = "IMAGE",
    .least_operands = 1,
    .most_operands = 1,
    .flags = WITH(FLAG_CLASSIC),
    .summary = "print an image's keypoints and descriptors",
    .details = "Prints one line for each SIFT feature, best first: x and y in pixels of the upright\n"
               "image, scale, angle in radians, and a descriptor of 4 x 4 cells of 8 orientation bins.\n",
    .examples = "  gyre extract tower.jpg\n"
                "  gyre extract --classic --format csv tower.jpg\n",
    .run = run,
};
