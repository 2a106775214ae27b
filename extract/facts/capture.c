#include "extract/facts/capture.h"

#include "base/memory.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <xxhash.h>

/* In millimetres. */
static const double FILM_DIAGONAL = 43.267;
static const double SMALLEST_SENSOR = 3;
static const double LARGEST_SENSOR = 70;

/* Returns how many it read. Facts are written with the locale's decimal mark. */
static int read_numbers(const Facts *facts, const char *key, double *numbers, int most) {
    char text[128];
    const char *value = facts_value(facts, key);
    snprintf(text, sizeof text, "%s", value != NULL ? value : "");
    for (char *comma = text; (comma = strchr(comma, ',')) != NULL;) {
        *comma = '.';
    }
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    int count = 0;
    for (char *next = text, *end = NULL; count < most; next = end, count++) {
        numbers[count] = strtod_l(next, &end, plain);
        if (end == next || !isfinite(numbers[count])) {
            numbers[count] = 0;
            break;
        }
    }
    freelocale(plain);
    return count;
}

static double read_number(const Facts *facts, const char *key) {
    double number = 0;
    read_numbers(facts, key, &number, 1);
    return number;
}

static double focal_length_of(const Facts *facts, int width, int height) {
    enum { CENTIMETRES = 3, MILLIMETRES = 4 };
    double on_film = read_number(facts, "camera\texif:a405\t");
    if (on_film > 0) {
        return on_film / FILM_DIAGONAL * hypot(width, height);
    }
    double unit = read_number(facts, "camera\texif:a210\t");
    double pixels_a_millimetre = read_number(facts, "camera\texif:a20e\t") / (unit == CENTIMETRES   ? 10
                                                                              : unit == MILLIMETRES ? 1
                                                                                                    : 25.4);
    double longer = fmax(width, height);
    double sensor = (facts->camera_pixels > 0 ? facts->camera_pixels : longer) / pixels_a_millimetre;
    return sensor >= SMALLEST_SENSOR && sensor <= LARGEST_SENSOR
               ? fmax(read_number(facts, "camera\tfocal_mm\t"), 0) / sensor * longer
               : 0;
}

static uint64_t optics_of(const Facts *facts) {
    /* The last three are the lens's name, the digital zoom and the focal length on film. */
    static const char *const keys[] = {"camera\tmodel\t",    "camera\tmake\t",      "camera\tserial\t",
                                       "camera\tfocal_mm\t", "camera\texif:a434\t", "camera\texif:a404\t",
                                       "camera\texif:a405\t"};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const char *value = facts_value(facts, keys[i]);
        hash = value != NULL ? XXH3_64bits_withSeed(value, strlen(value), hash + i) : hash;
    }
    return hash;
}

static double time_of(const Facts *facts) {
    const char *taken = facts_capture_time(facts);
    struct tm parts = {0};
    return taken != NULL && strptime(taken, "%Y-%m-%d %H:%M:%S", &parts) != NULL ? (double)timegm(&parts) : 0;
}

/* NaN if there is none. */
static double angle_of(const Facts *facts, const char *key, const char *side_key, char negative_side) {
    double parts[3] = {0};
    const char *side = facts_value(facts, side_key);
    double sign = side != NULL && side[0] == negative_side ? -1 : 1;
    return read_numbers(facts, key, parts, 3) > 0 ? sign * (parts[0] + parts[1] / 60 + parts[2] / 3600) : NAN;
}

Capture capture_of(const Facts *facts, int width, int height) {
    Capture capture = {.optics = optics_of(facts),
                       .focal_length = focal_length_of(facts, width, height),
                       .time = time_of(facts)};
    double latitude = angle_of(facts, "place\tlatitude\t", "place\tnorth_south\t", 'S');
    double longitude = angle_of(facts, "place\tlongitude\t", "place\teast_west\t", 'W');
    /* A camera with no fix writes zeros. */
    if (fabs(latitude) <= 90 && fabs(longitude) <= 180 && (latitude != 0 || longitude != 0)) {
        capture.has_place = true;
        capture.latitude = latitude;
        capture.longitude = longitude;
        capture.altitude =
            read_number(facts, "place\tgps:6\t") * (read_number(facts, "place\tgps:5\t") == 1 ? -1 : 1);
    }
    return capture;
}
