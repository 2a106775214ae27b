/* A survey on its way to another rank. The places stay behind. */
#ifndef GYRE_ENGINE_INDEXING_SURVEY_PACKET_H
#define GYRE_ENGINE_INDEXING_SURVEY_PACKET_H

#include "base/packet.h"
#include "engine/indexing/walk.h"

/* Unpacking goes into a zeroed value, and fails only for want of memory. */
void file_list_pack(const FileList *list, Packet *packet);
bool file_list_unpack(Bytes *bytes, FileList *list);

void survey_pack(const Survey *survey, Packet *packet);
bool survey_unpack(Bytes *bytes, Survey *survey);

#endif
