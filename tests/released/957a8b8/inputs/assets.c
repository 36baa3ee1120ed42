/* The library that store.c links to, so that its packages hold a second library. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `method` ends at a quote. Returns NULL if there is no such asset. */
const char *read_asset(const char *method) {
    static char text[4000];
    char path[4096];
    snprintf(path, sizeof path, "%s/%.*s.json", getenv("TABSHELL_ASSETS"), (int)strcspn(method, "\""), method);
    FILE *file = fopen(path, "r");
    if (!file) return NULL;
    text[fread(text, 1, sizeof text - 1, file)] = 0;
    fclose(file);
    return text;
}
