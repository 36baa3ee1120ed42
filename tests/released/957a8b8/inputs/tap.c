/* Runs the plugin LIBRARY, whose entry point is ENTRY, and writes each message in either direction
 * to the file tape-PID. */
#include "tabshell.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

static int tape;

static void record(char direction, const uint8_t *message) {
    const uint32_t *lengths = (const uint32_t *)message;
    dprintf(tape, "%c %u %.*s\n", direction, lengths[1], lengths[0], message + 8);
}

static ptrdiff_t tap_read(uint8_t *buffer, size_t length) {
    static uint8_t message[1 << 20];
    static size_t taken, filled;
    if (taken == filled) {
        read_all(message, 8);
        read_all(message + 8, *(uint32_t *)message);
        taken = 0;
        filled = 8 + *(uint32_t *)message;
        record('>', message);
    }
    if (length > filled - taken) length = filled - taken;
    memcpy(buffer, message + taken, length);
    taken += length;
    return length;
}

/* The SDK writes a message's lengths and JSON at once, but a large blob in further pieces. */
static ptrdiff_t tap_write(const uint8_t *bytes, size_t length) {
    static size_t unwritten;
    if (unwritten == 0) {
        const uint32_t *lengths = (const uint32_t *)bytes;
        unwritten = 8 + lengths[0] + lengths[1];
        record('<', bytes);
    }
    unwritten -= length;
    write_all(bytes, length);
    return length;
}

int32_t tabshell_plugin_v1_tap(const struct tabshell_host *given) {
    static const struct tabshell_host tap = {sizeof tap, tap_read, tap_write};
    char name[64];
    sprintf(name, "/home/player/tape-%d", getpid());
    host = given;
    tape = open(name, O_WRONLY | O_CREAT | O_APPEND, 0600);
    return ((int32_t (*)(const void *))dlsym(dlopen(LIBRARY, RTLD_NOW), ENTRY))(&tap);
}
