/* A tab that leaves each frame's blob in its own memory whenever the shell offers to read it there.
 * A recorded conversation cannot cover this, because its addresses mean nothing in another process. */
#include "tabshell.h"

/* One white pixel, three vertices and three indices. */
static const uint32_t blob[1 + 3 * 5 + 3] = {0xffffffff, [17] = 1, 2};

int32_t tabshell_plugin_v1_lender(const struct tabshell_host *given) {
    host = given;
    send_json("{\"hello\":{\"id\":\"lender\",\"parts\":[{\"id\":\"Page\",\"exports\":["
              "{\"contract\":{\"id\":\"tabshell.tab\",\"version\":1},\"metadata\":{\"title\":\"Lender\"}}]}]}}");
    for (;;) {
        char *json = receive_json();
        if (is(json, "shutdown")) return 0;
        if (is(json, "create")) reply(json, "ok", "null");
        if (is(json, "draw")) {
            char lent[64] = "", frame[512];
            if (strstr(json, "\"takes_lent\":true"))
                snprintf(lent, sizeof lent, ",\"lent\":[[%zu,%zu]]", (size_t)blob, sizeof blob);
            snprintf(frame, sizeof frame,
                     "{\"frame\":{\"instance\":%lld,\"textures\":[{\"id\":0,\"size\":[1,1]}],"
                     "\"meshes\":[{\"texture\":0,\"clip\":[0,0,9,9],\"vertices\":3,\"indices\":3}]%s}}",
                     number(json, "\"instance\":"), lent);
            uint32_t lengths[2] = {strlen(frame), *lent ? 0 : sizeof blob};
            write_all(lengths, sizeof lengths);
            write_all(frame, lengths[0]);
            write_all(blob, lengths[1]);
        }
        free(json);
    }
}
