#include "engine/indexing/survey_packet.h"

#include <string.h>

void file_list_pack(const FileList *list, Packet *packet) {
    packet_put(packet, &list->count, sizeof list->count);
    for (size_t i = 0; i < list->count; i++) {
        packet_put_text(packet, list->items[i].path);
        packet_put(packet, &list->items[i].stamp, sizeof(FileStamp));
    }
}

bool file_list_unpack(Bytes *bytes, FileList *list) {
    size_t count = *(const size_t *)bytes_take(bytes).start;
    bool is_done = true;
    while (is_done && list->count < count) {
        FileRecord file = {.path = strdup(bytes_take(bytes).start)};
        file.stamp = *(const FileStamp *)bytes_take(bytes).start;
        is_done = file_list_append(list, file, NULL) == GYRE_OK;
    }
    return is_done;
}

void survey_pack(const Survey *survey, Packet *packet) {
    file_list_pack(&survey->files, packet);
    file_list_pack(&survey->videos, packet);
    file_list_pack(&survey->named, packet);
    file_list_pack(&survey->targets, packet);
    file_list_pack(&survey->excluded, packet);
}

bool survey_unpack(Bytes *bytes, Survey *survey) {
    return file_list_unpack(bytes, &survey->files) && file_list_unpack(bytes, &survey->videos) &&
           file_list_unpack(bytes, &survey->named) && file_list_unpack(bytes, &survey->targets) &&
           file_list_unpack(bytes, &survey->excluded);
}
