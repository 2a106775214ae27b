#include "cli/serve/guard.h"

#include <arpa/inet.h>
#include <string.h>

bool is_loopback(const char *host) {
    uint8_t four[4];
    struct in6_addr six;
    return strcasecmp(host, "localhost") == 0 || (inet_pton(AF_INET, host, four) == 1 && four[0] == 127) ||
           (inet_pton(AF_INET6, host, &six) == 1 && IN6_IS_ADDR_LOOPBACK(&six));
}

/* With any port, because a tunnel may change it. */
static bool names_loopback(const char *header) {
    bool has_brackets = header[0] == '[';
    size_t length = strcspn(header + has_brackets, has_brackets ? "]" : ":");
    const char *rest = header + has_brackets + length;
    if (has_brackets && *rest++ != ']') {
        return false;
    }
    char host[INET6_ADDRSTRLEN];
    snprintf(host, sizeof host, "%.*s", (int)length, header + has_brackets);
    bool ends_well = *rest == '\0' || (*rest == ':' && rest[1 + strspn(rest + 1, "0123456789")] == '\0');
    return ends_well && is_loopback(host);
}

/* A proxy in front may have added TLS. */
static bool is_own_origin(const char *origin, const char *host) {
    size_t scheme = strncmp(origin, "http://", 7) == 0 ? 7 : strncmp(origin, "https://", 8) == 0 ? 8 : 0;
    return scheme > 0 && strcasecmp(origin + scheme, host) == 0;
}

/* Takes as long wherever the first wrong letter is. */
static bool is_token(const char *given, const char *token) {
    size_t length = strlen(given);
    size_t token_length = strlen(token);
    volatile size_t difference = length ^ token_length;
    for (size_t i = 0; i < length; i++) {
        difference |= (unsigned char)(given[i] ^ token[i % token_length]);
    }
    return difference == 0;
}

/* A browser asks its user for a password, and then sends it for the page's pictures too. */
static bool has_token(const Request *request, const char *token) {
    const char *header = request_header(request, "Authorization");
    if (header != NULL && strncasecmp(header, "Bearer ", 7) == 0) {
        return is_token(header + 7, token);
    }
    char *password = NULL;
    MHD_free(MHD_basic_auth_get_username_password(request->connection, &password));
    bool is_right = password != NULL && is_token(password, token);
    MHD_free(password);
    return is_right;
}

/* Another site's page can send a request with no Origin, as for a picture. It may only link to ours. */
static bool is_from_another_site(const Request *request) {
    const char *site = request_header(request, "Sec-Fetch-Site");
    return site != NULL && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0 &&
           strcmp(request->url, "/") != 0;
}

GyreStatus guard_admit(Request *request, GyreError *error) {
    const char *token = request->service->options.token;
    const char *host = request_header(request, "Host");
    const char *origin = request_header(request, "Origin");
    host = host != NULL ? host : "";

    /* A site can point its own name at loopback. It cannot know the token, so with one any name will do. */
    if (token == NULL && !names_loopback(host)) {
        return REFUSE(
            request, MHD_HTTP_FORBIDDEN, error,
            "the Host '%.200s' is not loopback; ask for localhost, or start the server with GYRE_TOKEN set",
            host);
    }
    if ((origin != NULL && !is_own_origin(origin, host)) || is_from_another_site(request)) {
        return REFUSE(request, MHD_HTTP_FORBIDDEN, error,
                      "the request comes from another site's page; use Gyre's own page, or a program");
    }
    if (token != NULL && !has_token(request, token)) {
        request_add_header(request, "WWW-Authenticate", "Basic realm=\"Gyre: the token is the password\"");
        return REFUSE(
            request, MHD_HTTP_UNAUTHORIZED, error,
            "the token is missing or wrong; send it as a Bearer token, or as the password of any user");
    }
    return GYRE_OK;
}
