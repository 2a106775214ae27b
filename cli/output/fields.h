/* The fields of each kind of result, for the commands and the server alike. */
#ifndef GYRE_CLI_OUTPUT_FIELDS_H
#define GYRE_CLI_OUTPUT_FIELDS_H

#include "base/packet.h"
#include "cli/output/records.h"

#include <gyre/gyre.h>

#define MATCH_COLUMNS "verified,inliers,distance,mirrored,overlap,h11,h12,h13,h21,h22,h23,h31,h32,h33"
void record_match(Records *records, const GyreMatch *match);

#define HIT_COLUMNS                                                                                          \
    "query,image,rank,score,hue_distance," MATCH_COLUMNS ",corners_in,x1,y1,x2,y2,x3,y3,x4,y4,key,view,data"
void record_hit(Records *records, const char *query, const GyreHit *hit);

/* Of the lowest bit that is set; "original" for none. */
const char *relation_name(unsigned relations);

#define RELATION_WORDS                                                                                       \
    "same-bytes same-pixels embedded mirrored rotated cropped recoloured resized distorted marked blurred "  \
    "recompressed similar"

/* Adds those that are named, with commas between. */
GyreStatus relations_parse(const char *names, unsigned *relations, GyreError *error);

/* Its key, view and data. */
void record_key(Records *records, const GyreFile *file);

#define FILE_COLUMNS "path,width,height,bytes"
void record_file(Records *records, const GyreFile *file);

#define MEMBER_COLUMNS FILE_COLUMNS ",relation,surplus,reason"
void record_member(Records *records, const GyreMember *member);
void record_group(Records *records, const GyreGroup *group);

/* By their GyreChoice, and then NULL. */
extern const char *const CHOICE_NAMES[];

/* By their GyreSetKind, from 1, and then NULL. */
extern const char *const KIND_NAMES[];

#define PAIR_COLUMNS "a,b,score,set," MATCH_COLUMNS ",kind,mosaic"
void record_pair(Records *records, const GyrePair *pair);

#define INFO_COLUMNS "images,distinct_images,features,words,bytes,format_version"
void record_info(Records *records, const GyreInfo *info);

#define CHANGES_COLUMNS "added,updated,moved,unchanged,removed,skipped,damaged,unsupported"
void record_changes(Records *records, const GyreChanges *changes);

/* From a packet of texts. */
void record_warnings(Records *records, const Packet *warnings);

#endif
