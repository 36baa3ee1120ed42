#!/usr/bin/env bash
# Records packages/, home/, output/ and conversations/ from the files in c/ and inputs/.
# It needs x86-64 Linux, cc, python3, Xvfb and xdotool, and it makes and deletes /home/player.
# usage: record.sh CHECKOUT, after `cargo test --workspace --no-run` in a checkout of 957a8b8.
set -euo pipefail
if [ "$HOME" != /home/player ]; then
    # An empty environment keeps the recording away from the desktop, its bus and any proxy.
    exec env -i HOME=/home/player PATH=/usr/bin:/bin LC_ALL=C.UTF-8 TZ=UTC bash "$0" "$@"
fi
checkout=$(realpath "$1")
built=$checkout/target/debug
out=$(realpath "$(dirname "$0")")
inputs=$out/inputs
config=$HOME/.config/tabshell
data=$HOME/.local/share/tabshell
cache=$HOME/.cache/tabshell
mkdir "$HOME"
trap 'kill $(jobs -pr) || true; wait; rm -rf /home/player' EXIT
cd "$HOME"
rm -rf "$out"/{packages,home,output,conversations}
mkdir -p app/plugins run "$out"/{packages,home/cache,output,conversations}

Xvfb -displayfd 3 -screen 0 1400x900x24 -nolisten tcp 3> run/display &
python3 "$inputs/steam.py" &
until [ -s run/display ]; do sleep 0.2; done
stand_in=http://127.0.0.1:18957
export DISPLAY=:$(cat run/display) XDG_DATA_DIRS=$HOME/none XDG_RUNTIME_DIR=$HOME/run PATH=$HOME/app:$PATH
export TABSHELL_STEAM_STORE_URL=$stand_in TABSHELL_GOG_URL=$stand_in TABSHELL_CHEAPSHARK_URL=$stand_in
cp "$built/test-shell" app/tabshell

compile() { cc -shared -fPIC -Os -s -Wl,-z,noseparate-code -I"$out/c" "$@"; }
keys() { xdotool "$@"; sleep 2; }
click() { keys mousemove "$1" "$2" sleep 0.5 click "${3:-1}"; }
palette() { keys key ctrl+k; keys type "$1"; keys key Return; }
show() { tabshell open "$@"; sleep 4; }
steam_round() { ln -sfn "$inputs/steam/round-$1" steam-round; }
open_window() {
    tabshell &
    window=$!
    until tabshell plugins list --live &> /dev/null; do sleep 0.5; done
    keys windowfocus "$(xdotool search --sync --onlyvisible --name '^Tabshell$')" sleep 3
}
close_window() { kill "$window"; wait "$window" || true; }

# Packages.
mkdir build
echo 'Use it as you like.' > LICENSE
compile -o build/libassets.so "$inputs/assets.c"
pack_store() {
    compile -o build/store.so "$inputs/store.c" -Lbuild -lassets -DID="\"$2\"" -DVERSION="\"$3\"" "${@:4}"
    tabshell pack build/store.so --assets "$inputs/$1" -o "$out/packages/$1.tabshell"
}
pack_store arcade-1 arcade 1.0.0
pack_store arcade-2 arcade 2.0.0
pack_store kiosk kiosk 1.0.0 -DPERMISSIONS='"{\"read\": [\"~/Notes\", \"~/Music\"], \"write\": [\"~/Scores\"], \"network\": true}"'
compile -o build/lender.so "$inputs/lender.c"
tabshell pack build/lender.so -o "$out/packages/lender.tabshell"

# Plugins, permissions and rollbacks.
for tab in home games wishlist; do cp "$built/deps/libtab_$tab.so" "app/plugins/$tab.so"; done
for name in widgets clock_provider clock_consumer; do cp "$built/examples/lib$name.so" "app/plugins/$name.so"; done
echo text > app/plugins/broken.so
mkdir -p Notes Music Pictures Saves "$data"
echo '{"format": 1, "da' > "$data/providers.json"
compile -o build/counter-1.so "$out/c/counter.c"
sed s/1.0.0/2.0.0/ "$out/c/counter.c" | compile -o build/counter-2.so -xc -
tabshell plugins install -y build/counter-1.so
tabshell call example.counter add '{"amount": 41}'
tabshell plugins confine counter
tabshell plugins install -y build/counter-2.so
tabshell plugins permissions counter --reset
tabshell call example.counter add '{"amount": 100}'
tabshell plugins rollback counter
tabshell plugins install -y "$out/packages/kiosk.tabshell"
tabshell plugins revoke kiosk network
tabshell plugins revoke kiosk '~/Music'
tabshell plugins grant kiosk '~/Pictures'
tabshell plugins grant kiosk '~/Saves' --write
tabshell plugins prefer tabshell.logger shell/Logger
tabshell memo 'kept ü'

# Games. The update of arcade drops two games, and adds play time to one.
tabshell plugins install -y "$out/packages/arcade-1.tabshell"
tabshell games list
tabshell plugins install -y "$out/packages/arcade-2.tabshell"
tabshell games list
cp "$inputs/steam/cover.png" cover.png
tabshell games add 'Céleste' --tag platformer --tag 短い --cover cover.png -- /bin/sleep 2
tabshell games launch 'Céleste'
tabshell games edit 'Céleste' --favourite --notes $'Two lines,\n"quoted".'
tabshell games add 'Paper Game'
tabshell games hide 'Paper Game'
tabshell games edit 'Tide Pools' --title 'Tide Pools II' --no-favourite --tag calm
tabshell games add 'Tide Demo' -- /bin/true --demo
tabshell games merge 'Tide Pools II' 'Tide Demo'
code=$(tabshell games launch 'Coin Pusher' 2>&1 | grep -oP -- '--allow \K\w+' || true)
tabshell games launch 'Coin Pusher' --allow "$code"

# Wishlist. Steam's second round lowers a price. The Steam id is the highest possible, which nobody has.
steam_round 1
tabshell wishlist add 'Deep Orchard' --steam-appid 900002 --target '9,99 €' --priority highest \
    --link https://example.org/orchard --notes '=1+1, "quoted"' --tag cosy --tag 短い
tabshell wishlist add 'Kite Flight' --steam-appid 900001 --target '$5' --priority low
printf 'title,gog id,priority,added\nÉtoile,1234567890,lowest,2024-01-31\n' | tabshell wishlist import -
tabshell wishlist import 76561202255233023 --follow
tabshell wishlist remove Unwanted
tabshell wishlist settings --prices on --country DE --disable GOG --suggestions off --covers on \
    --alert-discount 50 --alert-lowest on --alert-release off
tabshell wishlist check
steam_round 2
tabshell wishlist check
tabshell wishlist check 'Étoile' --store Arcade
# A day keeps its fullest backup and its last.
tabshell wishlist add 'Second Thoughts'
tabshell wishlist remove 'Second Thoughts'

# A session in the window.
mkdir Games
cp /bin/true Games/Dusty_Disk
echo '{"format": 1, "data": {"Widgets": {"clicks": "many"}}}' > "$data/state/widgets.json"
open_window
click 1151 82 # Hide the welcome
show shell/Settings games
click 187 216 # Fetch missing covers
click 400 153
keys type "$HOME/Games"
keys key Return
show games
click 583 56 # Installed
click 957 56 # Reverse the order
keys key ctrl+l
keys type kite
show wishlist
click 950 87 # Sort by price
click 357 53 # Deals
keys key ctrl+f
keys type orchard
keys key ctrl+n
keys type 'Half typed'
palette 'Split right'
show games
palette 'Split down'
show widgets
click 35 88 # Count
click 200 56
keys type abc
click 35 310 5 # Scroll the rows
palette 'Open another Widgets'
click 200 56
keys type second
palette 'Light theme'
palette 'Zoom out'
keys key F12
close_window
rm -r Games
tabshell plugins disable clock

# What the commands print for that home.
tabshell games list --all --json > "$out/output/games-list.json"
tabshell wishlist list --json > "$out/output/wishlist-list.json"
tabshell wishlist export "$out/output/wishlist-export.json"
tabshell wishlist export "$out/output/wishlist-export.csv"
tabshell plugins list --json > "$out/output/plugins-list.json"
tabshell inspect --format json > "$out/output/inspect.json" || true
tabshell call tabshell.games.library games > "$out/output/call-games.json"
find "$config" "$data" -name .lock -delete
rm -r "$data/run"
cp -r "$config" "$out/home/config"
cp -r "$data" "$out/home/data"
cp "$cache/verdicts.json" "$out/home/cache"

# What they print once that home has changed.
rm "$data"/plugins/*
tabshell games list --all --json > "$out/output/games-list-without-sources.json"
steam_round 3
tabshell wishlist check --json > "$out/output/wishlist-check.json"

# Conversations.
tap() {
    rm -rf app/plugins/* tape-* "$config" "$data"
    compile -o app/plugins/tap.so "$inputs/tap.c" -DLIBRARY="\"$built/examples/lib$1.so\"" -DENTRY="\"tabshell_plugin_v1_$1\""
}
keep_tape() { cp "$(ls -S tape-* | head -n 1)" "$out/conversations/$1.txt"; }
tap widgets
tabshell memo hello
keep_tape command
tap clerk
echo piped | TMPDIR=$HOME/run tabshell clerk input
keep_tape terminal
tap hello
tabshell check app/plugins/tap.so
keep_tape check
tap hello
open_window
click 100 56
keys type abc
close_window
keep_tape window

# A traced call from one plugin to another, then a call that fails, a reload and a rejected part.
peer() { sed "s/@LABEL@ peer-a 1 peer-b/@LABEL@ peer-b $1 nobody/" "$built/examples/libpeer.so" > peer.so; mv peer.so app/plugins; }
tap peer
peer 1
mkdir -p "$data"
echo '{"format": 1, "data": {"known": ["peer-a/Page", "peer-b/Page", "stopwatch/Stopwatch"]}}' > "$data/window.json"
open_window
tabshell trace --json > "$out/output/trace.jsonl" &
sleep 3
tabshell call --live test.peer relay '{"route": ["peer-b"]}' --part peer-a/Service
keep_tape traced-call
tabshell call --live test.peer missing --part peer-b/Service || true
peer 2
cp "$built/examples/libclock_consumer.so" app/plugins
sleep 8
close_window
cp "$checkout/tab-sdk/protocol/tests/golden.jsonl" "$out/conversations/every-message.jsonl"
