/* Whatever a preset holds, it is refused or leaves the settings in their ranges. */
#include "base/text.h"
#include "engine/settings.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text text;
    Settings settings;
    GyreError error;
    REQUIRE(settings_load(NULL, &settings, NULL) == GYRE_OK);
    if (text_decode(data, size, &text, NULL) == GYRE_OK &&
        settings_apply("fuzz", text.bytes, &settings, &error) == GYRE_OK) {
        REQUIRE(settings.extract.max_features >= 1 && settings.extract.max_features <= MAX_FEATURES);
        REQUIRE(settings.cost.power >= 1 && settings.verify.ratio <= 1 && settings.search.shortlist >= 0);
    }
    free(text.bytes);
    return 0;
}
