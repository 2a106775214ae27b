#include "cli/path_lists.h"

#include "base/packet.h"
#include "base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_BYTES = 1 << 30 };

/* With a NUL after the last byte. */
static GyreStatus read_all(const char *name, Packet *packet, GyreError *error) {
    FILE *file = strcmp(name, "-") == 0 ? stdin : fopen(name, "re");
    char buffer[1 << 16];
    for (size_t size;
         file != NULL && packet->size < MOST_BYTES && (size = fread(buffer, 1, sizeof buffer, file)) > 0;) {
        packet_append(packet, buffer, size);
    }
    int failure = file == NULL || ferror(file) ? errno : packet->size >= MOST_BYTES ? EFBIG : 0;
    if (file != NULL && file != stdin) {
        fclose(file);
    }
    packet_append(packet, "", 1);
    if (failure != 0) {
        return FAIL(error, GYRE_ERROR_IO,
                    "cannot read the list '%s': %s; name a file with one path on each line", name,
                    strerror(failure));
    }
    return packet->is_short ? FAIL_MEMORY(error) : GYRE_OK;
}

/* Every other byte of UTF-16 may be a NUL too. */
static bool is_parted_by_nuls(const char *bytes, size_t size) {
    bool is_wide =
        size >= 4 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0 ||
                      (bytes[1] == '\0' && bytes[3] == '\0') || (bytes[0] == '\0' && bytes[2] == '\0'));
    return !is_wide && memchr(bytes, '\0', size) != NULL;
}

/* Windows' "Copy as path" adds quotes, and editors add spaces. They count only if there is such a file. */
static const char *trim(char *line) {
    if (access(line, F_OK) == 0) {
        return line;
    }
    line += strspn(line, " \t");
    size_t length = strlen(line);
    while (length > 0 && (line[length - 1] == ' ' || line[length - 1] == '\t')) {
        length--;
    }
    bool is_quoted = length >= 2 && line[0] == '"' && line[length - 1] == '"';
    line[length - is_quoted] = '\0';
    return line + is_quoted;
}

static bool append_paths(Words *paths, Text list, char separator) {
    for (char *start = list.bytes, *end; start < list.bytes + list.size; start = end + 1) {
        end = strchrnul(start, separator);
        *end = '\0';
        const char *path = separator == '\n' ? trim(start) : start;
        if (*path != '\0' && !words_append(paths, path)) {
            return false;
        }
    }
    return true;
}

static GyreStatus read_list(Invocation *call, const char *name, GyreError *error) {
    Packet packet = {0};
    GyreStatus status = read_all(name, &packet, error);
    Text list = {packet.bytes, packet.size - 1};
    bool has_lines = status == GYRE_OK && !is_parted_by_nuls(list.bytes, list.size);
    if (has_lines) {
        GyreError cause;
        status = text_decode(packet.bytes, packet.size - 1, &list, &cause);
        status = status == GYRE_OK
                     ? GYRE_OK
                     : FAIL(error, status, "cannot read the list '%s': %s", name, cause.message);
        list.bytes = status == GYRE_OK ? list.bytes : NULL;
        free(packet.bytes);
    }
    if (status != GYRE_OK || !words_append(&call->lists, list.bytes)) {
        free(list.bytes);
        return status != GYRE_OK ? status : FAIL_MEMORY(error);
    }
    return append_paths(&call->all_operands, list, has_lines ? '\n' : '\0') ? GYRE_OK : FAIL_MEMORY(error);
}

GyreStatus path_lists_read(Invocation *call, GyreError *error) {
    GyreTexts names = flag_texts(call, FLAG_FILES_FROM);
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < call->operand_count; i++) {
        status = words_append(&call->all_operands, call->operands[i]) ? GYRE_OK : FAIL_MEMORY(error);
    }
    for (size_t i = 0; status == GYRE_OK && i < names.count; i++) {
        status = read_list(call, names.items[i], error);
    }
    call->operands = call->all_operands.items;
    call->operand_count = call->all_operands.count;
    /* With no paths, some commands would take the whole index. */
    return status == GYRE_OK && call->operand_count == 0
               ? FAIL(error, GYRE_ERROR_ARGUMENT, "the list '%s' names no file; give one path on each line",
                      names.items[0])
               : status;
}
