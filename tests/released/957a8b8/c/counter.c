/* A service plugin with no SDK. It exports example.counter@1, whose one method is add(amount).
 *     cc -shared -fPIC -o counter.so counter.c */
#include "tabshell.h"

EXPORT int32_t tabshell_plugin_v1_counter(const struct tabshell_host *given) {
    host = given;
    send_json("{\"hello\":{\"id\":\"counter\",\"name\":\"Counter\",\"version\":\"1.0.0\",\"parts\":["
              "{\"id\":\"Counter\",\"policy\":\"shared\","
              "\"exports\":[{\"contract\":{\"id\":\"example.counter\",\"version\":1}}]}]}}");
    long long total = 0;
    for (;;) {
        char *json = receive_json(), result[32];
        if (is(json, "shutdown")) return 0;
        if (is(json, "create")) {
            total = number(json, "\"total\":");
            reply(json, "ok", "null");
        } else if (is(json, "call") && strstr(json, "\"method\":\"add\"")) {
            char state[128];
            total += number(json, "\"amount\":");
            snprintf(state, sizeof state, "{\"state\":{\"instance\":%lld,\"values\":{\"total\":%lld}}}",
                     number(json, "\"instance\":"), total);
            send_json(state);
            snprintf(result, sizeof result, "%lld", total);
            reply(json, "ok", result);
        } else if (is(json, "call")) {
            reply(json, "error", "{\"kind\":\"unsupported\",\"message\":\"the counter can only add\"}");
        }
        free(json);
    }
}
