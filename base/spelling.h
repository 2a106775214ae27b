/* Finds the word that someone probably meant. */
#ifndef GYRE_BASE_SPELLING_H
#define GYRE_BASE_SPELLING_H

typedef struct {
    const char *typed;
    const char *best; /* NULL while no word is near enough */
    int distance;
} Spelling;

void spelling_consider(Spelling *spelling, const char *word);

#endif
