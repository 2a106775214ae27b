#include "cli/output/escape.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool is_terminal(int descriptor) {
    /* Open MPI gives every rank a pseudo-terminal, wherever its own output goes. */
    return isatty(descriptor) && getenv("OMPI_COMM_WORLD_RANK") == NULL;
}

static bool is_unprintable(uint32_t character) {
    return character < 0x20 || (character >= 0x7f && character < 0xa0) ||
           (character >= 0x2028 && character <= 0x202e) || (character >= 0x2066 && character <= 0x2069) ||
           character == 0xfffe || character == 0xffff;
}

static void write_printable(FILE *out, const char *text, const char *specials,
                            const char *const *replacements) {
    while (*text != '\0') {
        uint32_t character;
        int length = utf8_decode(text, &character);
        const char *special = strchr(specials, *text);
        if (special != NULL) {
            fputs(replacements[special - specials], out);
        } else if (*text == '\n' || *text == '\t' || *text == '\r') {
            fputs(*text == '\n' ? "\\n" : *text == '\t' ? "\\t" : "\\r", out);
        } else if (length == 0 || is_unprintable(character)) {
            fprintf(out, "\\x%02x", (uint8_t)*text);
            length = 1;
        } else {
            fwrite(text, 1, (size_t)length, out);
        }
        text += length;
    }
}

void write_for_terminal(FILE *out, const char *text) {
    write_printable(out, text, "", (const char *const[]){""});
}

void write_markup(FILE *out, const char *text) {
    write_printable(out, text, "&<>\"'", (const char *const[]){"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"});
}

void write_json_string(FILE *out, const char *text) {
    fputc('"', out);
    while (*text != '\0') {
        uint32_t character;
        int length = utf8_decode(text, &character);
        if (length == 0) {
            fprintf(out, "\\udc%02x", (uint8_t)*text);
            length = 1;
        } else if (character == '"' || character == '\\') {
            fprintf(out, "\\%c", *text);
        } else if (is_unprintable(character)) {
            fprintf(out, "\\u%04x", character);
        } else {
            fwrite(text, 1, (size_t)length, out);
        }
        text += length;
    }
    fputc('"', out);
}

void write_csv_field(FILE *out, const char *text, const char *guard) {
    bool is_quoted = text[strcspn(text, ",\"\r\n;\t")] != '\0';
    const char *first = text + strspn(text, " \t\r\n");
    fputs(is_quoted ? "\"" : "", out);
    fputs(*first != '\0' && strchr("=+-@", *first) != NULL ? guard : "", out);
    if (is_terminal(fileno(out))) {
        write_printable(out, text, "\"", (const char *const[]){"\"\""});
    } else {
        for (; *text != '\0'; text++) {
            fputs(*text == '"' ? "\"" : "", out);
            fputc(*text, out);
        }
    }
    fputs(is_quoted ? "\"" : "", out);
}
