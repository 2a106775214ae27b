/* What format 2 added to each image: its facts, and the settings that its features were extracted with. An
 * image that came from format 1 has neither, and waits in a queue until a writer finds a file of it. */
#ifndef GYRE_INDEX_DETAILS_H
#define GYRE_INDEX_DETAILS_H

#include "index/images.h"

/* For a new image: stores what the analysis knows. */
GyreStatus details_add(Database *database, ImageId image, const Analysis *analysis, GyreError *error);

/* Takes the image out of the queue. */
GyreStatus details_put_facts(Database *database, ImageId image, const Facts *facts, GyreError *error);

/* They are unknown if the index has none. */
GyreStatus details_facts(Database *database, ImageId image, Facts *facts, GyreError *error);

/* Reads both into an analysis. Damaged ones are left unknown: facts can be read from the file again. */
GyreStatus details_salvage(Database *database, ImageId image, Analysis *analysis, GyreError *error);

#endif
