/* People delete on the answer, so a file counts only if it is on the disk now, as it was when it was indexed.
 */
#ifndef GYRE_ENGINE_DUPLICATES_PRESENCE_H
#define GYRE_ENGINE_DUPLICATES_PRESENCE_H

#include "index/files.h"

/* By its size and time. If so, the rest of its stamp is brought up to date. */
bool presence_confirm(FileRecord *file);

/* Drops the files that are not present, and returns how many those were. */
size_t presence_filter(FileList *files);

/* The last check, which reads the file to its end. It warns if the bytes are no longer those. */
GyreStatus presence_check_content(const FileRecord *file, const ContentHash *hash, const Observer *observer,
                                  bool *is_sound, GyreError *error);

/* Whether two paths may lead to one file, as through an overlay or a share that is mounted twice. */
bool presence_may_be_one_file(const char *first, const char *second);

#endif
