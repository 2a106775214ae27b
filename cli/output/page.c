#include "cli/output/page.h"

#include "cli/output/escape.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

extern const char page_css[];

enum { THUMBNAIL_SIDE = 160 };

typedef struct {
    size_t number;
    char path[];
} Shown;

GyreStatus page_open(Invocation *call, const char *title, Page *page, GyreError *error) {
    *page = (Page){.call = call};
    if (!has_flag(call, FLAG_HTML)) {
        return GYRE_OK;
    }
    GyreStatus status = out_file_open(call, call->values[FLAG_HTML], &page->file, error);
    if (status == GYRE_OK) {
        fprintf(page->file.stream,
                "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
                "style-src 'unsafe-inline'\">\n<title>%s</title>\n<style>\n%s</style>\n<h1>%s</h1>\n",
                title, page_css, title);
    }
    return status;
}

static void end_section(Page *page) {
    fputs(page->in_section ? "</section>\n" : "", page->file.stream);
    page->in_section = false;
}

void page_section(Page *page, const char *heading, Place place) {
    if (page->file.stream != NULL) {
        end_section(page);
        fputs(place == PLACE_LATE ? "<section class=\"late\"><h2>" : "<section><h2>", page->file.stream);
        write_markup(page->file.stream, heading);
        fputs("</h2>\n", page->file.stream);
        page->in_section = true;
    }
}

static void write_base64(FILE *out, const uint8_t *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < size; i += 3) {
        uint32_t bits = (uint32_t)bytes[i] << 16 | (i + 1 < size ? bytes[i + 1] << 8 : 0) |
                        (i + 2 < size ? bytes[i + 2] : 0);
        for (size_t k = 0; k < 4; k++) {
            putc_unlocked(i + k <= size ? digits[bits >> (18 - 6 * k) & 63] : '=', out);
        }
    }
}

static int compare_shown(const void *a, const void *b) {
    return strcmp(((const Shown *)a)->path, ((const Shown *)b)->path);
}

/* Each thumbnail is a style, so that it is in the page once however often it shows. Returns its number. */
static size_t embed_thumbnail(Page *page, const char *path) {
    size_t length = strlen(path) + 1;
    Shown *shown = malloc(sizeof *shown + length);
    if (shown != NULL) {
        shown->number = page->shown_count;
        memcpy(shown->path, path, length);
    }
    Shown **found = shown != NULL ? tsearch(shown, &page->shown, compare_shown) : NULL;
    if (found == NULL || *found != shown) {
        free(shown);
        page->status = found != NULL ? GYRE_OK : FAIL_MEMORY(&page->error);
        return found != NULL ? (*found)->number : 0;
    }

    uint8_t *bytes;
    size_t size;
    page->status = gyre_index_thumbnail(page->call->index, path, THUMBNAIL_SIDE, &bytes, &size, &page->error);
    if (page->status == GYRE_OK) {
        fprintf(page->file.stream, "<style>.t%zu{background-image:url(data:image/jpeg;base64,",
                page->shown_count);
        write_base64(page->file.stream, bytes, size);
        fputs(")}</style>\n", page->file.stream);
    }
    free(bytes);
    return page->shown_count++;
}

/* It is fitted and centred just as the thumbnail is. */
static void write_outlines(FILE *out, PageOutlines outlines) {
    fprintf(out, "<svg viewBox=\"0 0 %d %d\">", outlines.width, outlines.height);
    for (size_t i = 0; i < outlines.count; i++) {
        fputs("<polygon points=\"", out);
        for (int corner = 0; corner < 4; corner++) {
            fprintf(out, "%.0f,%.0f ", outlines.items[i].corners[corner][0],
                    outlines.items[i].corners[corner][1]);
        }
        fputs("\"/>", out);
    }
    fputs("</svg>", out);
}

static void write_figure(Page *page, const char *path, bool has_picture, Style style, const char *label,
                         const char *detail, PageOutlines outlines) {
    FILE *out = page->file.stream;
    if (out == NULL || page->status != GYRE_OK) {
        return;
    }
    size_t number = has_picture ? embed_thumbnail(page, path) : SIZE_MAX;
    fprintf(out, "<figure class=\"%s\"><div class=\"t%zu\" role=\"img\" aria-label=\"",
            style == STYLE_GOOD    ? "good"
            : style == STYLE_FAINT ? "faint"
                                   : "",
            number);
    write_markup(out, basename(path));
    fputs("\">", out);
    if (outlines.count > 0) {
        write_outlines(out, outlines);
    }
    fputs("</div><figcaption><b>", out);
    write_markup(out, label);
    fputs("</b>", out);
    write_markup(out, terminal_short_path(&page->call->terminal, path));
    fputs("<small>", out);
    write_markup(out, detail);
    fputs("</small></figcaption></figure>\n", out);
}

void page_figure(Page *page, const char *path, Style style, const char *label, const char *detail) {
    write_figure(page, path, true, style, label, detail, (PageOutlines){0});
}

void page_blank_figure(Page *page, const char *path, Style style, const char *label, const char *detail) {
    write_figure(page, path, false, style, label, detail, (PageOutlines){0});
}

void page_outlined_figure(Page *page, const char *path, Style style, const char *label, const char *detail,
                          PageOutlines outlines) {
    write_figure(page, path, true, style, label, detail, outlines);
}

GyreStatus page_close(Page *page, const char *summary, GyreStatus status, GyreError *error) {
    if (page->file.stream != NULL) {
        end_section(page);
        fputs("<p>", page->file.stream);
        write_markup(page->file.stream, summary);
        fputs("</p>\n</html>\n", page->file.stream);
    }
    tdestroy(page->shown, free);
    if (page->status != GYRE_OK) {
        status = FAIL(error, page->status, "%s", page->error.message);
    }
    return out_file_close(&page->file, status, error);
}
