# shellcheck shell=bash
# Wine sessions. A session is a prefix and an Xvfb screen in build/wine/, which one run has to itself. It stays up
# for a while afterwards, so that the next run starts at once.
# shellcheck source=tools/lib/newer.sh
source "$(dirname "${BASH_SOURCE[0]}")/newer.sh"

readonly screen_size=1920x1080 desktop_size=1280x1024 session_idle_seconds=180
# The modes of the screen that has a window manager. It starts in the first.
readonly managed_modes=(1920x1080@{60,120,50,24} 1280x1024@{60,75} {1280x720,1024x768,800x600,640x480}@60)

# The `wine` wrapper may pick the 32-bit loader, which not every kernel runs.
export WINELOADER=${WINELOADER:-/usr/lib/wine/wine64} WINESERVER=${WINESERVER:-/usr/lib/wine/wineserver64}
export WINEDEBUG=${WINEDEBUG:--all}
readonly no_extras='mscoree,mshtml,winemenubuilder.exe='

# The generation of Wine and Mesa is the machine's own, `older`, until use_newer_wine is called.
generation=older
# What goes before a command to run it with that generation's files.
inside=(env)
# shellcheck disable=SC2034 # For the scripts that run programs.
lavapipe=/usr/share/vulkan/icd.d/lvp_icd.x86_64.json

use_newer_wine() {
    generation=newer
    inside=("$root/tools/lib/enter-root" "$newer_root")
    # shellcheck disable=SC2034
    lavapipe=/usr/share/vulkan/icd.d/lvp_icd.json
    export WINELOADER=/usr/lib/x86_64-linux-gnu/wine/wine WINESERVER=/usr/lib/x86_64-linux-gnu/wine/wineserver
}

wine_server() {
    "${inside[@]}" "$WINESERVER" "$@"
}

need_wine() {
    need_packages xvfb gcc-mingw-w64-x86-64-win32
    if [[ $generation == newer ]]; then
        need_newer_root wine64
        return
    fi
    need_packages wine64 libvulkan1 mesa-vulkan-drivers libgl1 libgl1-mesa-dri libxcomposite1 libxcursor1 libxfixes3 \
        libxi6 libxinerama1 libxrandr2 libxrender1 libxxf86vm1
    [[ -x $WINELOADER && -x $WINESERVER ]] || die "set WINELOADER and WINESERVER to Wine's 64-bit loader and its server"
}

# Makes the prefix that sessions are copied from, in the current folder.
make_template() {
    say "making a Wine prefix"
    export WINEPREFIX=$PWD/prefix WINEDLLOVERRIDES=$no_extras DISPLAY='' WAYLAND_DISPLAY=''
    quietly "${inside[@]}" "$WINELOADER" wineboot --init
    wine_server --wait
    echo disable >prefix/.update-timestamp
    # A crash prints its backtrace, and waits for no click.
    printf '\n[Software\\\\Wine\\\\WineDbg]\n"ShowCrashDialog"=dword:00000000\n' >>prefix/user.reg
}

# copy_prefix TEMPLATE FOLDER: the registry is copied, and the gigabyte of DLLs is linked where it can be.
copy_prefix() {
    rm -rf "$2"
    cp -al "$1" "$2" 2>/dev/null || { rm -rf "$2" && cp -a "$1" "$2"; }
    cp --remove-destination "$1"/*.reg "$2"
}

# new_prefix KIND FOLDER: the kind `desktop` gets Wine's virtual desktop, and `weston` its Wayland driver.
# FLIP9DEV_DPI scales the screen: 192 is 200%.
new_prefix() {
    local template=wine-prefix
    [[ $generation == older ]] || template=newer-wine-prefix
    cached "$template" make_template
    copy_prefix "$cache/$template/prefix" "$2.new"
    if [[ $1 == desktop ]]; then
        printf '\n[Software\\\\Wine\\\\Explorer%s]\n"%s"="%s"\n' \
            '' Desktop Default '\\Desktops' Default "$desktop_size" >>"$2.new/user.reg"
    elif [[ $1 == weston ]]; then
        printf '\n[Software\\\\Wine\\\\Drivers]\n"Graphics"="wayland"\n' >>"$2.new/user.reg"
    fi
    if [[ ${FLIP9DEV_DPI-} ]]; then
        printf '\n[Control Panel\\\\Desktop]\n"LogPixels"=dword:%08x\n' "$FLIP9DEV_DPI" >>"$2.new/user.reg"
    fi
    mv "$2.new" "$2"
}

# Returns once the session is wanted no more: it was stopped or deleted, or has been idle. Then it holds the lock.
wait_until_idle() {
    local owner=$1
    while sleep 2 && [[ $(cat "$session/keeper" 2>/dev/null) == "$owner" ]]; do
        (($(date +%s) - $(stat -c %Y "$session/lock") > session_idle_seconds)) && flock -n 7 && break
    done
}

restore_mode() {
    xrandr --output screen --mode "${managed_modes[0]}"
}

# Gives the screen on $DISPLAY a monitor's modes and a window manager. It sets `window_manager` to its id.
start_window_manager() {
    local mode width height hertz tries
    openbox --sm-disable </dev/null >&2 7<&- &
    window_manager=$!
    for ((tries = 600; tries > 0; tries--)); do
        wmctrl -m &>/dev/null && break
        sleep 0.1
    done
    ((tries)) || die "openbox did not start"
    for mode in "${managed_modes[@]}"; do
        IFS='x@' read -r width height hertz <<<"$mode"
        # A frame is 2500 by 1200 with its blanking, so the pixel clock in MHz is three times the rate.
        xrandr --newmode "$mode" $((hertz * 3)) "$width" 2000 2100 2500 "$height" 1100 1110 1200
        xrandr --addmode screen "$mode"
    done
    restore_mode
}

# hold_desktop PRELOAD: keeps Wine's desktop running until its standard input ends, and prints `ready` once it runs.
hold_desktop() {
    WINEDLLOVERRIDES=$no_extras WINEDEBUG=-all "${inside[@]}" "LD_PRELOAD=$1" "$WINELOADER" "$build/wine/hold_desktop.exe"
}

build_hold_desktop() {
    [[ ! -e $build/wine/hold_desktop.exe ]] || return 0
    x86_64-w64-mingw32-gcc -o "$session/hold_desktop.exe" "$root/tools/lib/hold_desktop.c"
    mv "$session/hold_desktop.exe" "$build/wine/"
}

# The life of a session, in the background. It prints the display's number, and then `ready`.
keep_session() {
    local owner=$BASHPID number window_manager=''
    [[ ${session##*/} != newer-* ]] || use_newer_wine
    exec 7<"$session/lock"
    echo "$owner" >"$session/keeper"
    # Xvfb ends by itself when its last client has gone.
    read -r number < <(exec Xvfb -displayfd 1 -screen 0 "${screen_size}x24" -fbdir "$session" -nolisten tcp \
        -nocursor -terminate 5 7<&-)
    echo "$number"
    export DISPLAY=:$number
    unset WAYLAND_DISPLAY
    [[ ${session##*/} != *managed-* ]] || start_window_manager
    hold_desktop '' < <(wait_until_idle "$owner") 7<&- || true
    [[ ! $window_manager ]] || kill "$window_manager" || true
    [[ $(cat "$session/keeper" 2>/dev/null) != "$owner" ]] || stop_session
}

stop_session() {
    rm -f "$session/keeper" "$session/display"
    WINEPREFIX=$session/prefix wine_server --kill 2>/dev/null || true
    WINEPREFIX=$session/prefix wine_server --wait 2>/dev/null || true
}

start_session() {
    local number ready=''
    stop_session
    build_hold_desktop
    { read -r number && read -r ready; } < <(
        # A shell of its own, because a subshell would hold the caller's pipes and lock open.
        # shellcheck disable=SC2016 # That shell expands it.
        session=$session exec setsid bash -c 'source "$0" && keep_session' "$root/tools/lib/wine.sh" \
            </dev/null 2>"$session/log" 9<&-
    ) || true
    [[ $ready == ready* ]] || die "Wine or Xvfb did not start: $(cat "$session/log")"
    echo ":$number" >"$session/display"
}

# take_session KIND: sets `session` to a folder that this shell has to itself until it ends. The lock is descriptor 9,
# which programs that may outlive the shell must not inherit.
take_session() {
    local index name=$1${FLIP9DEV_DPI:+-dpi$FLIP9DEV_DPI}
    [[ $generation == older ]] || name=newer-$name
    for ((index = 0; ; index++)); do
        session=$build/wine/$name-$index
        mkdir -p "$session"
        exec 9>"$session/lock"
        flock -n 9 && break
    done
}

# open_session plain|desktop|managed|here|weston: takes a free session, and points Wine at it. The last two have no
# X screen of their own.
open_session() {
    need_wine
    [[ $1 != managed ]] || need_packages openbox wmctrl xdotool x11-xserver-utils
    take_session "$1"
    export WINEPREFIX=$session/prefix
    [[ -d $WINEPREFIX ]] || new_prefix "$1" "$WINEPREFIX"
    [[ $1 != here && $1 != weston ]] || return 0
    if [[ ! -s $session/display ]] || ! kill -0 "$(cat "$session/keeper")" 2>/dev/null || ! wine_server --kill=0; then
        start_session
    fi
    DISPLAY=$(<"$session/display")
    export DISPLAY XVFB_SCREEN=$session/Xvfb_screen0
    unset WAYLAND_DISPLAY
    [[ $1 != managed ]] || restore_mode
}

# Ends every session that no run is using.
stop_idle_sessions() {
    local session
    for session in "$build"/wine/*/; do
        [[ -e $session/keeper ]] || continue
        (
            [[ $(basename "$session") != newer-* ]] || use_newer_wine
            flock -n 9 && stop_session
        ) 9<"$session/lock" || true
    done
}
