/* What people's decisions make of a group. They come after Gyre's own verdicts, so the groups stay the same
 * however much is decided. */
#ifndef GYRE_ENGINE_DUPLICATES_RULES_CHOICES_H
#define GYRE_ENGINE_DUPLICATES_RULES_CHOICES_H

#include "engine/duplicates/member.h"

/* Reorders the members and changes their verdicts. Returns how many are left. What a file's place says is not
 * judged here, and overrules a wish to drop it. */
size_t choices_obey(Member *members, size_t count);

#endif
