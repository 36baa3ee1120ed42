/* The entry point and framing of docs/protocol.md, for the C fixtures. It assumes a little-endian
 * CPU, and finds JSON values by their keys, which is enough for what these plugins are sent. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct tabshell_host {
    size_t size;
    ptrdiff_t (*read)(uint8_t *buffer, size_t length);
    ptrdiff_t (*write)(const uint8_t *buffer, size_t length);
};

static const struct tabshell_host *host;

static inline void read_all(void *buffer, size_t length) {
    for (ptrdiff_t n; length > 0; buffer = (char *)buffer + n, length -= n)
        if ((n = host->read(buffer, length)) <= 0) exit(0);
}

static inline void write_all(const void *buffer, size_t length) {
    for (ptrdiff_t n; length > 0; buffer = (const char *)buffer + n, length -= n)
        if ((n = host->write(buffer, length)) <= 0) exit(0);
}

/* The next message's JSON, which the caller frees. */
static inline char *receive_json(void) {
    uint32_t lengths[2];
    read_all(lengths, sizeof lengths);
    char *json = malloc((size_t)lengths[0] + lengths[1] + 1);
    read_all(json, (size_t)lengths[0] + lengths[1]);
    json[lengths[0]] = 0;
    return json;
}

static inline void send_json(const char *json) {
    uint32_t lengths[2] = {strlen(json), 0};
    write_all(lengths, sizeof lengths);
    write_all(json, lengths[0]);
}

static inline int is(const char *json, const char *name) {
    return strncmp(json + 2, name, strlen(name)) == 0 && json[2 + strlen(name)] == '"';
}

/* The number after the first `key`, which is given with its quotes and colon. */
static inline long long number(const char *json, const char *key) {
    const char *at = strstr(json, key);
    return at ? atoll(at + strlen(key)) : 0;
}

/* `outcome` is "ok" or "error", and `value` is JSON. */
static inline void reply(const char *request, const char *outcome, const char *value) {
    char json[512];
    snprintf(json, sizeof json, "{\"reply\":{\"id\":%lld,\"%s\":%s}}", number(request, "\"id\":"), outcome, value);
    send_json(json);
}
