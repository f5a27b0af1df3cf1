# shellcheck shell=bash
# The tests of flip9-setup, for tests/install/run, which sets `package` to the unpacked zip.
# shellcheck disable=SC2317,SC2154 # The tests are found by their names, and the variables are the runner's.

# setup STATUS ARGUMENT...: runs flip9-setup, which must end with STATUS. The test's folder is its home.
setup() {
    local status=0
    HOME=$PWD "$package/flip9-setup" "${@:2}" >output 2>&1 || status=$?
    ((status == $1)) || die "flip9-setup ${*:2} ended with $status: $(cat output)"
}

# Every file's name, link and contents.
snapshot() {
    find "$1" -printf '%P %y %l\n' | sort
    find "$1" -type f -exec cksum {} + | sort
}

# fake_prefix FOLDER win32|win64: what flip9-setup looks at, with another layer installed.
fake_prefix() {
    local folder folders=(system32)
    [[ $2 == win32 ]] || folders+=(syswow64)
    for folder in "${folders[@]}"; do
        mkdir -p "$1/drive_c/windows/$folder"
        echo "another layer in $folder" >"$1/drive_c/windows/$folder/d3d9.dll"
    done
    printf '%s\n' 'WINE REGISTRY Version 2' '' "#arch=$2" '' '[Software\\Wine\\DllOverrides] 1700000000' '#time=1' \
        '"d3d9"="builtin"' '"dxgi"="native"' '' '[Software\\Zed] 1' '"d3d9"="other"' >"$1/user.reg"
}

# game FOLDER x32|x64: sets `game` to a new program there.
game() {
    game="$1/Spiel für 日本.exe"
    mkdir -p "$1"
    cp "$package/tools/$2/flip9-info.exe" "$game"
}

# program PATH x32|x64 [FUNCTION]: the header of a program or DLL, and the name of a function that it calls.
program() {
    mkdir -p "$(dirname "$1")"
    { head -c 256 "$package/$2/d3d9.dll" && echo "${3-}"; } >"$1"
}

# steam_app LIBRARY NUMBER TITLE FOLDER
steam_app() {
    mkdir -p "$1/steamapps/common/$4"
    printf '"AppState"\n{\n\t"name"\t\t"%s"\n\t"installdir"\t\t"%s"\n}\n' "$3" "$4" >"$1/steamapps/appmanifest_$2.acf"
}

# add_override PREFIX PROGRAM|'' LINE
add_override() {
    printf '\n[Software\\\\Wine\\\\%sDllOverrides] 1\n%s\n' "${2:+AppDefaults\\\\$2\\\\}" "$3" >>"$1/user.reg"
}

# Runs a program in ./prefix with no override but the registry's, and waits until Wine has ended.
run_in_prefix() {
    local -x WINEPREFIX="$PWD/prefix é" WINEDLLOVERRIDES=$no_extras LC_ALL=C.UTF-8
    local status=0
    timeout 120 "$WINELOADER" "$@" >output 2>&1 9<&- || status=$?
    "$WINESERVER" --wait
    return "$status"
}

real_prefix() {
    open_session plain
    new_prefix plain "$PWD/prefix é"
    export VK_ICD_FILENAMES=$lavapipe
}

test_wine_loads_flip9_from_a_prefix_until_it_is_uninstalled() {
    real_prefix
    game games x64
    setup 0 install "prefix é"
    run_in_prefix "$game"
    expect 'product:        flip9'
    setup 0 status "prefix é"
    setup 0 uninstall "prefix é"
    setup 1 status "prefix é"
    run_in_prefix "$game" && die "flip9-info found nothing wrong"
    expect 'is not flip9'
}

test_wine_loads_flip9_for_one_game_despite_a_wildcard_override_and_info_reports_the_same() {
    real_prefix
    add_override "prefix é" '' '"*d3d9"="builtin"'
    game "prefix é/drive_c/My Games" x64
    setup 0 install "$game"
    run_in_prefix "$game"
    expect 'My Games\d3d9.dll'
    run_in_prefix "$package/tools/x64/flip9-info.exe" "$game"
    expect 'My Games\d3d9.dll'
    expect 'product:        flip9'
    setup 0 status "$game"
    setup 0 uninstall "$game"
    setup 1 status "$game"
    [[ $(grep -cE '"\*?d3d9"' "prefix é/user.reg") == 1 ]]
}

test_a_prefix_in_which_wine_runs_is_refused() {
    open_session plain
    setup 2 install "$WINEPREFIX"
    expect 'Wine is running'
}

test_each_bitness_goes_to_its_folder_and_uninstall_restores_every_byte() {
    fake_prefix old win32
    fake_prefix "compat data/pfx" win64
    ln -sf /nowhere "compat data/pfx/drive_c/windows/syswow64/d3d9.dll"
    local target before
    for target in old "compat data"; do
        before=$(snapshot "$target")
        setup 0 install "$target"
        setup 0 install "$target"
        if [[ $target == old ]]; then
            cmp {"$package/x32",old/drive_c/windows/system32}/d3d9.dll
        else
            cmp {"$package/x64","$target/pfx/drive_c/windows/system32"}/d3d9.dll
            cmp {"$package/x32","$target/pfx/drive_c/windows/syswow64"}/d3d9.dll
        fi
        setup 0 uninstall "$target"
        setup 0 uninstall "$target"
        [[ $(snapshot "$target") == "$before" ]]
    done
}

test_no_dll_that_was_beside_a_game_is_lost() {
    game games x32
    echo mod >games/D3D9.DLL
    setup 0 install "$game"
    expect WINEDLLOVERRIDES
    setup 1 status "$game"
    WINEDLLOVERRIDES='dxgi,D3D9.dll=n,b' setup 0 status "$game"
    cmp {"$package/x32",games}/d3d9.dll
    [[ ! -e games/D3D9.DLL ]]
    echo update >games/d3d9.dll
    setup 0 uninstall "$game"
    expect 'which is not flip9'
    setup 0 install "$game"
    setup 0 uninstall "$game"
    [[ $(cat games/d3d9.dll games/D3D9.DLL.before-flip9) == $'update\nmod' ]]
}

test_a_steam_game_gets_the_override_in_its_own_prefix() {
    game "steamapps/common/A Game/bin" x64
    fake_prefix steamapps/compatdata/42/pfx win64
    steam_app . 42 'A Game' 'A Game'
    setup 0 install "$game"
    setup 0 status "$game"
    expect 'compatdata/42/pfx: native,builtin'
}

test_a_wrong_target_is_refused_with_its_cause() {
    mkdir empty
    echo MZ >short.exe
    setup 2 install missing.exe
    expect 'does not exist'
    setup 2 install empty
    expect 'not a Wine or Proton prefix'
    setup 2 install short.exe
    expect 'not a Windows program'
    [[ ! -e d3d9.dll && ! -e empty/d3d9.dll ]]
}

test_a_steam_game_that_has_no_prefix_yet_is_not_put_in_the_default_one() {
    game "steamapps/common/A Game" x64
    steam_app . 42 'A Game' 'A Game'
    fake_prefix .wine win64
    setup 0 install "$game"
    expect 'when the game first starts'
    setup 1 status "$game"
    [[ ! -e .wine/flip9-setup.json ]]
}

test_a_game_outside_any_prefix_gets_the_override_in_the_default_one() {
    fake_prefix .wine win64
    game Games/x x32
    local before
    before=$(snapshot .wine)
    setup 1 status "$game"
    setup 0 install "$game"
    setup 0 status "$game"
    expect '.wine: native,builtin'
    WINEPREFIX=$PWD/unmade setup 1 status "$game"
    setup 0 uninstall "$game"
    [[ $(snapshot .wine) == "$before" ]]
}

test_an_override_that_wine_reads_sooner_is_outvoted_or_named() {
    fake_prefix .wine win64
    program .wine/drive_c/Games/game.exe x32
    add_override .wine game.exe '"C:\\Games\\d3d9"="builtin"'
    local before
    before=$(snapshot .wine)
    setup 0 install .wine/drive_c/Games/game.exe
    grep -qiF '"C:\\Games\\d3d9"="native,builtin"' .wine/user.reg
    WINEDLLOVERRIDES='c:\games\d3d9=b' setup 1 install .wine/drive_c/Games/game.exe
    expect 'of WINEDLLOVERRIDES'
    setup 0 uninstall .wine/drive_c/Games/game.exe
    [[ $(snapshot .wine) == "$before" ]]
}

test_a_game_gets_flip9_from_its_prefix_unless_it_has_an_override_of_its_own() {
    fake_prefix .wine win64
    program Games/game.exe x32
    setup 0 install .wine
    setup 0 status Games/game.exe
    add_override .wine game.exe '"d3d9"="builtin"'
    setup 1 status Games/game.exe
    expect '"d3d9"="builtin" of the program'
}

test_two_games_of_one_name_each_stay_installed() {
    fake_prefix .wine win64
    program first/Game.exe x32
    program .wine/drive_c/second/GAME.EXE x64
    local before
    before=$(snapshot .)
    setup 0 install first/Game.exe
    setup 0 install .wine/drive_c/second/GAME.EXE
    setup 0 uninstall first/Game.exe
    setup 0 uninstall first/Game.exe
    setup 1 status first/Game.exe
    setup 0 status .wine/drive_c/second/GAME.EXE
    setup 0 uninstall .wine/drive_c/second/GAME.EXE
    rm output
    [[ $(snapshot .) == "$before" ]]
}

# The files are as version 1 left them after installs for the prefix and for two games of one name.
test_a_record_of_version_1_still_restores_everything() {
    local folder
    fake_prefix .wine win64
    sed -i 's/"d3d9"="builtin"/"d3d9"="native,builtin"/' .wine/user.reg
    add_override .wine Game.exe '"d3d9"="native,builtin"'
    for folder in one two; do
        program ".wine/drive_c/$folder/Game.exe" x32
        cp "$package/x32/d3d9.dll" ".wine/drive_c/$folder"
    done
    cp "$root/tests/install/flip9-setup-version-1.json" .wine/flip9-setup.json
    program three/Game.exe x64
    setup 0 install three/Game.exe
    setup 0 uninstall three/Game.exe
    setup 0 uninstall .wine
    grep -qx '"d3d9"="builtin"' .wine/user.reg
    setup 0 uninstall .wine/drive_c/one/Game.exe
    setup 0 status .wine/drive_c/two/Game.exe
    setup 0 uninstall .wine/drive_c/two/Game.exe
    grep -qx '"d3d9"="native"' .wine/user.reg
    [[ ! -e .wine/flip9-setup.json ]]
}

test_a_record_that_cannot_be_read_is_refused_and_kept() {
    fake_prefix .wine win64
    echo '{"version": 3}' >.wine/flip9-setup.json
    setup 2 install .wine
    expect 'newer flip9-setup'
    echo '{"version": 2, "keys": {"key": {"earlier": 1, "users": []}}}' >.wine/flip9-setup.json
    setup 2 uninstall .wine
    expect 'is damaged'
}

# A limit on the size of files fails a write as a full disk does.
test_an_install_that_cannot_write_changes_nothing() {
    fake_prefix .wine win64
    local before
    before=$(snapshot .wine)
    (ulimit -f 64 && setup 2 install .wine)
    expect 'system32/d3d9.dll'
    [[ $(snapshot .wine) == "$before" ]]

    setup 0 install .wine
    head -c 100000 /dev/zero | tr '\0' ';' >>.wine/user.reg
    before=$(snapshot .wine)
    (ulimit -f 64 && setup 2 uninstall .wine)
    [[ $(snapshot .wine) == "$before" ]]
}

test_an_install_that_cannot_rename_undoes_what_it_did() {
    fake_prefix .wine win64
    setup 0 install .wine
    sed -i 's/native,builtin/builtin/' .wine/user.reg
    mkdir -p .wine/drive_c/windows/syswow64/d3d9.dll.flip9-removed/in-the-way
    local before
    before=$(snapshot .wine)
    setup 2 install .wine
    [[ $(snapshot .wine) == "$before" ]]
}

test_names_that_are_not_utf8_work() {
    local locale before path=.wine/drive_c/$'Spiele f\xfcr mich/M\xe4rchen.exe'
    fake_prefix .wine win64
    program "$path" x32 Direct3DCreate9
    before=$(snapshot .wine)
    for locale in C.UTF-8 C; do
        export LC_ALL=$locale PYTHONIOENCODING=:strict
        setup 0 install $'Spiele f\xfcr mich'
        setup 0 status "$path"
        setup 0 list
        LC_ALL=C expect $'Spiele f\xfcr mich  installed'
        setup 0 uninstall "$path"
        [[ $(snapshot .wine) == "$before" ]]
    done
}

test_a_player_that_uses_media_foundation_is_told_to_take_the_whole_prefix() {
    fake_prefix .wine win64
    program player/player.exe x64 MFStartup
    program game/game.exe x64 'MFStartup Direct3DCreate9'
    setup 0 install game/game.exe
    setup 1 install player/player.exe
    expect 'needs flip9 in the whole prefix'
    setup 1 status player/player.exe
    setup 0 install .wine
    setup 0 status player/player.exe
}

test_dxva2_goes_beside_a_program_on_request_and_leaves_with_d3d9() {
    fake_prefix .wine win64
    program .wine/drive_c/player/player.exe x32
    local before
    before=$(snapshot .wine)
    setup 2 install --dxva2 .wine
    setup 0 install .wine/drive_c/player/player.exe
    [[ ! -e .wine/drive_c/player/dxva2.dll ]]
    setup 0 install --dxva2 .wine/drive_c/player/player.exe
    cmp {"$package/dxva2/x32",.wine/drive_c/player}/dxva2.dll
    grep -qx '"dxva2"="native,builtin"' .wine/user.reg
    setup 0 status .wine/drive_c/player/player.exe
    expect 'dxva2.dll: flip9'
    setup 0 uninstall .wine/drive_c/player/player.exe
    [[ $(snapshot .wine) == "$before" ]]
}

test_list_finds_the_games_that_use_direct3d_9_and_install_takes_their_names() {
    local steam=.local/share/Steam card='memory card'
    steam_app $steam 1 'Rally™: 2' rally
    steam_app $steam 2 'Modern' modern
    steam_app $steam 3 'Proton' proton
    steam_app "$card" 4 'Engine Game' engine
    ln -s .local/share .steam
    printf '"libraryfolders"\n{\n\t"1"\n\t{\n\t\t"path"\t\t"%s"\n\t}\n}\n' "$PWD/$card" >$steam/steamapps/libraryfolders.vdf
    fake_prefix $steam/steamapps/compatdata/1/pfx win64
    fake_prefix $steam/steamapps/compatdata/4/pfx win64
    fake_prefix .wine win64
    program $steam/steamapps/common/rally/rally.exe x32 Direct3DCreate9
    program $steam/steamapps/common/modern/modern.exe x64 D3D11CreateDevice
    program $steam/steamapps/common/modern/d3d9.dll x64 Direct3DCreate9
    program $steam/steamapps/common/proton/dxdiag.exe x64 Direct3DCreate9
    touch $steam/steamapps/common/proton/toolmanifest.vdf
    program "$card/steamapps/common/engine/start.exe" x32
    program "$card/steamapps/common/engine/unins000.exe" x32
    program "$card/steamapps/common/engine/bin/renderer.dll" x32 Direct3DCreate9
    program '.wine/drive_c/Program Files/Twins/bin32/small.exe' x32 Direct3DCreate9
    program '.wine/drive_c/Program Files/Twins/bin64/large.exe' x64 Direct3DCreate9Ex
    program .wine/drive_c/windows/system32/dxdiag.exe x64 Direct3DCreate9

    setup 0 install 'rally 2'
    setup 0 install 'Engine Game'
    setup 0 install twins/large.exe
    setup 2 install Twins
    expect 'Name one: Twins/large.exe, Twins/small.exe'
    setup 2 install Engine
    expect 'Nearest: Engine Game'
    add_override $steam/steamapps/compatdata/4/pfx '' '"*d3d9"=""'
    setup 0 list
    diff <(sed -E 's/  +/|/g; s/\|\/.*\//|/' output) - <<'END'
NAME|STATE|PROGRAM
Engine Game|will not load|start.exe
Rally™: 2|installed|rally.exe
Twins/large.exe|installed|large.exe
Twins/small.exe|not installed|small.exe
END
}

test_one_command_takes_a_clone_to_an_installed_game() {
    fake_prefix .wine win64
    program .wine/drive_c/Games/Racer/racer.exe x32 Direct3DCreate9
    export WINEPREFIX=$PWD/.wine
    "$root/tools/install" .wine/drive_c/Games/Racer/racer.exe >output
    expect 'flip9 will load'
    setup 0 status Racer
}
