/* A game source and price source that answers each call with the asset METHOD.json.
 * record.sh defines ID and VERSION, and for a sandboxed build PERMISSIONS. */
#include "tabshell.h"

#ifdef PERMISSIONS
const char tabshell_permissions_v1_store[] = PERMISSIONS;
#endif

/* From libassets.so, which is packed beside this library. */
const char *read_asset(const char *method);

int32_t tabshell_plugin_v1_store(const struct tabshell_host *given) {
    host = given;
    send_json("{\"hello\":{\"id\":\"" ID "\",\"name\":\"" ID "\",\"version\":\"" VERSION "\",\"parts\":["
              "{\"id\":\"Store\",\"policy\":\"shared\",\"exports\":["
#ifndef PERMISSIONS
              "{\"contract\":{\"id\":\"tabshell.price-source\",\"version\":1}},"
#endif
              "{\"contract\":{\"id\":\"tabshell.games.source\",\"version\":1},"
              "\"metadata\":{\"title\":\"" ID "\"}}]}]}}");
    for (;;) {
        char *json = receive_json();
        if (is(json, "shutdown")) return 0;
        if (is(json, "create")) reply(json, "ok", "null");
        if (is(json, "call")) {
            const char *answer = read_asset(strstr(json, "\"method\":\"") + strlen("\"method\":\""));
            if (strstr(json, "\"known\":\"revision " VERSION "\"")) reply(json, "ok", "{\"unchanged\":true}");
            else if (answer) reply(json, "ok", answer);
            else reply(json, "error", "{\"kind\":\"unsupported\",\"message\":\"no such asset\"}");
        }
        free(json);
    }
}
