#include "base/spelling.h"

#include "base/numbers.h"

#include <stdbool.h>
#include <string.h>

enum { MAX_LENGTH = 40 };

/* Insertions, deletions, changes and swaps of neighbours. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int table[MAX_LENGTH + 1][MAX_LENGTH + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int k = 0; k <= b_length; k++) {
            if (i == 0 || k == 0) {
                table[i][k] = i + k;
                continue;
            }
            table[i][k] = min_int(min_int(table[i - 1][k], table[i][k - 1]) + 1,
                                  table[i - 1][k - 1] + (a[i - 1] != b[k - 1]));
            if (i > 1 && k > 1 && a[i - 1] == b[k - 2] && a[i - 2] == b[k - 1]) {
                table[i][k] = min_int(table[i][k], table[i - 2][k - 2] + 1);
            }
        }
    }
    return table[a_length][b_length];
}

void spelling_consider(Spelling *spelling, const char *word) {
    int typed_length = (int)strnlen(spelling->typed, MAX_LENGTH);
    int length = (int)strnlen(word, MAX_LENGTH);
    bool is_start = typed_length >= 3 && strncmp(word, spelling->typed, typed_length) == 0;
    int distance = is_start ? 1 : edit_distance(spelling->typed, typed_length, word, length);
    if (distance <= (length + 2) / 3 && (spelling->best == NULL || distance < spelling->distance)) {
        spelling->best = word;
        spelling->distance = distance;
    }
}
