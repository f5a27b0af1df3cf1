# shellcheck shell=bash
# A headless Weston for one run, and its record of what it showed.
# shellcheck source=tools/lib/gpu.sh
source "$(dirname "${BASH_SOURCE[0]}")/gpu.sh"

# start_weston MILLIHERTZ FOLDER: its log goes in the folder. It adds to `preload` what its clients need.
start_weston() {
    local tries
    weston_log=$2/weston.log
    # A socket's path must be short.
    weston_runtime=$(mktemp -d)
    build_library one_clock "$root/tests/rigs/one_clock.c"
    preload+=("$rigs/one_clock.so")
    printf '%s\n' '[shell]' background-color=0xff000000 panel-position=none locking=false startup-animation=none \
        animation=none close-animation=none '[input-method]' path= >"$2/weston.ini"
    rm -f "$weston_log"
    # Headless Weston starts its refreshes anew after an idle one, so a client of its own draws in every one.
    "$root/tools/lib/enter-root" "$newer_root" "LD_PRELOAD=$rigs/one_clock.so" "XDG_RUNTIME_DIR=$weston_runtime" \
        weston --backend=headless --renderer=pixman --width=1920 --height=1080 "--refresh-rate=$1" --fake-seat \
        --idle-time=0 --socket=wayland "--config=$2/weston.ini" --logger-scopes=log,proto "--log=$weston_log" \
        -- /usr/bin/weston-presentation-shm </dev/null >/dev/null 2>"$2/log" 6>&- 9<&- &
    weston=$!
    for ((tries = 600; tries > 0; tries--)); do
        grep -qs 'wp_presentation_feedback.*presented' "$weston_log" && break
        kill -0 "$weston" 2>/dev/null || tries=1
        sleep 0.1
    done
    ((tries)) || die "Weston did not start: see $weston_log and $2/log"
    export WAYLAND_DISPLAY=$weston_runtime/wayland
    unset DISPLAY
}

stop_weston() {
    [[ ${weston-} ]] || return 0
    kill "$weston" 2>/dev/null || true
    wait "$weston" || true
    rm -rf "$weston_runtime"
    weston=''
}
