#include "extract/drawing.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

static double distance_to_segment(Point point, Point from, Point to) {
    Point step = {to.x - from.x, to.y - from.y};
    double along = ((point.x - from.x) * step.x + (point.y - from.y) * step.y) /
                   (step.x * step.x + step.y * step.y + 1e-12);
    along = fmin(fmax(along, 0), 1);
    return hypot(point.x - from.x - along * step.x, point.y - from.y - along * step.y);
}

void draw_line(Picture *picture, Point from, Point to, const Pen *pen) {
    int reach = (int)(pen->width / 2) + 2;
    int top = max_int((int)fmin(from.y, to.y) - reach, 0);
    int bottom = min_int((int)fmax(from.y, to.y) + reach, picture->height - 1);
    int left = max_int((int)fmin(from.x, to.x) - reach, 0);
    int right = min_int((int)fmax(from.x, to.x) + reach, picture->width - 1);
    for (int y = top; y <= bottom; y++) {
        for (int x = left; x <= right; x++) {
            double cover = pen->width / 2 + 0.5 - distance_to_segment((Point){x, y}, from, to);
            if (cover <= 0) {
                /* The line is at least this far away, so the pixels up to there are clear too. */
                x += (int)-cover;
                continue;
            }
            uint8_t *rgb = picture_pixel(picture, x, y);
            for (int channel = 0; channel < 3; channel++) {
                rgb[channel] =
                    (uint8_t)(rgb[channel] +
                              fmin(cover, 1) * pen->opacity * (pen->rgb[channel] - rgb[channel]) + 0.5);
            }
        }
    }
}

void draw_picture(Picture *picture, const Picture *part, int left, int top) {
    for (int y = 0; y < part->height; y++) {
        memcpy(picture_pixel(picture, left, top + y), picture_pixel(part, 0, y), (size_t)part->width * 3);
    }
}
