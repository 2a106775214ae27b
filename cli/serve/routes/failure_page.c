#include "cli/serve/routes/failure_page.h"

#include "cli/output/escape.h"

#include <microhttpd.h>
#include <string.h>

/* It has no style sheet, because whoever is refused the page is refused that too. */
static const char HEAD[] = "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                           "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                           "<meta name=\"color-scheme\" content=\"light dark\">\n<title>Gyre</title>\n";

static const char TOKEN_ADVICE[] =
    "<h1>Gyre needs its token</h1>\n"
    "<p>When the browser asks you to sign in, enter the token as the <b>password</b>. Any user name will "
    "do.</p>\n"
    "<p>The token is the value that <code>GYRE_TOKEN</code> had when <code>gyre serve</code> was started. "
    "If someone else started it, ask them.</p>\n"
    "<p><a href=\"\">Enter the token</a></p>\n";

bool failure_page_is_wanted(const char *url, const char *accept) {
    return accept != NULL && strstr(accept, "text/html") != NULL &&
           strncmp(url, "/api/", strlen("/api/")) != 0;
}

void failure_page_write(FILE *out, unsigned http_code, const char *message) {
    fputs(HEAD, out);
    if (http_code == MHD_HTTP_UNAUTHORIZED) {
        fputs(TOKEN_ADVICE, out);
        return;
    }
    fputs("<h1>Gyre cannot show this page</h1>\n<p>The server says: ", out);
    write_markup(out, message);
    fputs(".</p>\n", out);
}
