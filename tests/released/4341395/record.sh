#!/usr/bin/env bash
# Records home/, output/ and conversations/. It needs Xvfb and xdotool, and makes /home/player.
# usage: record.sh TARGET_DEBUG, after `cargo test --workspace --no-run` on the released commit.
set -euo pipefail
built=$(realpath "$1") out=$(realpath "$(dirname "$0")")
unset XDG_CONFIG_HOME XDG_DATA_HOME XDG_CACHE_HOME
export HOME=/home/player XDG_DATA_DIRS=/home/player/none DISPLAY=:90
mkdir "$HOME"
cd "$HOME"
Xvfb :90 -screen 0 1400x900x24 -nolisten tcp &
trap 'kill $(jobs -p); rm -rf /home/player' EXIT
mkdir -p app/plugins "$out"/{home,output,conversations}
cp "$built/test-shell" app/tabshell
PATH=$HOME/app:$PATH config=.config/tabshell data=.local/share/tabshell
for tab in games wishlist; do cp "$built/deps/libtab_$tab.so" "app/plugins/$tab.so"; done
cp "$built/examples/libwidgets.so" app/plugins/widgets.so
cp "$built/examples/libclock_provider.so" app/plugins/clock_provider.so
cp "$built/examples/libclock_consumer.so" app/plugins/clock_consumer.so
cc -shared -fPIC -o app/plugins/counter.so "$out/c/counter.c"
echo text > app/plugins/broken.so

tabshell call example.counter add '{"amount": 41}'
tabshell memo 'kept ü'
tabshell plugins prefer tabshell.logger shell/Logger
tabshell games add 'Céleste' --tag platformer --tag 短い -- /bin/true --fullscreen
tabshell games add 'Paper Game'
tabshell games launch 'Céleste'
tabshell wishlist add Hades --target '9,99 €' --priority high --link https://store.steampowered.com/app/1145360/
printf 'title,notes,tags,added\nCéleste,"=1+1, ""quoted""",a;b,2024-01-31\n' > more.csv
tabshell wishlist import more.csv
echo '{"format": 1, "data": {"Widgets": {"clicks": "many"}}}' > "$data/state/widgets.json"

tabshell &
keys() { xdotool "$@"; sleep 2; }
command() { keys key ctrl+k; keys type "$1"; keys key Return; }
sleep 10
keys windowfocus "$(xdotool search --name '^Tabshell$')"
command Widgets
keys mousemove 35 88 sleep 0.5 click 1
keys mousemove 200 56 sleep 0.5 click 1 sleep 1 type abc
command 'Light theme'
command 'Split right'
keys key F12
kill $! && sleep 1

tabshell plugins disable clock
tabshell plugins list --json > "$out/output/plugins-list.json"
tabshell inspect --format json > "$out/output/inspect.json" || true
tabshell games list --json > "$out/output/games-list.json"
tabshell wishlist list --json > "$out/output/wishlist-list.json"
tabshell wishlist export "$out/output/wishlist-export.json"
tabshell wishlist export "$out/output/wishlist-export.csv"
rm -r "$data"/{tabshell.log,plugins} && find "$config" "$data" -name .lock -delete
cp -r "$config" "$out/home/config" && cp -r "$data" "$out/home/data"

cat > tap.c <<'END'
#include "tabshell.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>
static int tape;
static void note(char from, const uint8_t *message) {
    const uint32_t *lengths = (const uint32_t *)message;
    char *line;
    write(tape, line, asprintf(&line, "%c %u %.*s\n", from, lengths[1], lengths[0], message + 8));
}
static uint8_t pending[1 << 20];
static size_t taken, filled;
static ptrdiff_t tap_read(uint8_t *buffer, size_t length) {
    if (taken == filled) {
        read_all(pending, 8);
        read_all(pending + 8, *(uint32_t *)pending);
        taken = 0, filled = 8 + *(uint32_t *)pending;
        note('>', pending);
    }
    if (length > filled - taken) length = filled - taken;
    memcpy(buffer, pending + taken, length);
    return taken += length, length;
}
static ptrdiff_t tap_write(const uint8_t *message, size_t length) {
    return note('<', message), write_all(message, length), length;
}
int32_t tabshell_plugin_v1_tap(const struct tabshell_host *given) {
    static const struct tabshell_host tap = {sizeof tap, tap_read, tap_write};
    char name[32];
    sprintf(name, "tape-%d", getpid());
    host = given, tape = open(name, O_WRONLY | O_CREAT | O_APPEND, 0600);
    void *library = dlopen("BUILT/examples/libNAME.so", RTLD_NOW);
    return ((int32_t (*)(const void *))dlsym(library, "tabshell_plugin_v1_NAME"))(&tap);
}
END
converse() {
    rm -rf app/plugins/* tape-* "$config" "$data"
    sed "s|BUILT|$built|; s/NAME/$2/" tap.c | cc -D_GNU_SOURCE -w -shared -fPIC -I"$out/c" -o app/plugins/tap.so -xc -
    tabshell "${@:3}"
    cp "$(ls -S tape-* | head -n 1)" "$out/conversations/$1.txt"
}
converse command widgets memo hello
converse tab hello check app/plugins/tap.so
