/* Any bytes, taken for a file of any format, give facts that come back the same from their text. The first
 * byte picks the format. */
#include "base/memory.h"
#include "extract/facts/inspect.h"
#include "extract/heif_tone_map.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const ImageFormat formats[] = {{"JPEG", ""}, {"PNG", ""},       {"WebP", ""},
                                          {"GIF", ""},  {"TIFF", ""},      {"HEIC", ""},
                                          {"BMP", ""},  {"Photoshop", ""}, {"RAW", NULL}};
    if (size == 0) {
        return 0;
    }
    ImageFile file = {&formats[data[0] % COUNT_OF(formats)], "", (uint8_t *)data + 1, size - 1, true};
    Facts facts;
    Facts again;
    if (inspect_file(&file, &(Decoding){0}, &facts, NULL) != GYRE_OK) {
        return 0;
    }
    uint8_t *copy = array_copy(data + 1, size - 1, 1);
    REQUIRE(copy != NULL);
    heif_unlink_tone_map(copy, size - 1);
    free(copy);
    char *text = facts_to_text(&facts);
    REQUIRE(text != NULL && facts_from_text(text, &again, NULL) == GYRE_OK);
    REQUIRE(again.tag_count == facts.tag_count && facts_kinds_beyond(&facts, &again) == 0);
    REQUIRE(!facts_are_of_two_exposures(&facts, &again));
    free(text);
    facts_free(&facts);
    facts_free(&again);
    return 0;
}
