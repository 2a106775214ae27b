#include "cli/out_file.h"

#include <stdlib.h>

static GyreStatus run(Invocation *call, GyreError *error) {
    if (!has_flag(call, FLAG_OUTPUT)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "there is nowhere to put the result; add -o OUT.png");
    }
    double amount = 1;
    OutFile file = {0};
    uint8_t *bytes = NULL;
    size_t size = 0;
    GyreStatus status = flag_real(call, FLAG_AMOUNT, 0, 1, &amount, error);
    if (status == GYRE_OK) {
        status = out_file_open(call, call->values[FLAG_OUTPUT], &file, error);
    }
    if (status == GYRE_OK) {
        status = gyre_recolor(call->engine, call->operands[0], call->operands[1], amount, file.name, &bytes,
                              &size, error);
    }
    if (status == GYRE_OK) {
        fwrite(bytes, 1, size, file.stream);
    }
    free(bytes);
    return out_file_close(&file, status, error);
}

const Command command_recolor = {
    .name = "recolor",
    .operands = "IMAGE PALETTE -o OUT",
    .least_operands = 2,
    .most_operands = 2,
    .flags = WITH(FLAG_OUTPUT) | WITH(FLAG_AMOUNT),
    .summary = "move an image's hues onto another's",
    .details = "Gives IMAGE the hues of the image PALETTE, moving them round the colour wheel as little\n"
               "as it can. Saturation, lightness, transparency and size stay. OUT ends with .png, .jpg,\n"
               ".tif, .webp, .avif or .heic.\n",
    .examples = "  gyre recolor street.jpg sunset.jpg -o evening.jpg\n"
                "  gyre recolor street.jpg sunset.jpg --amount 0.5 -o dusk.png\n",
    .run = run,
};
