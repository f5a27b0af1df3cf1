# shellcheck shell=bash
# Everything from outside comes through here, from the Debian mirror that the machine already uses.
# shellcheck source=tools/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# need_packages PACKAGE...: installs those that are missing. Other distributions are left to their users.
need_packages() {
    local package missing=()
    [[ -e /etc/debian_version ]] || return 0
    for package; do
        [[ -e /var/lib/dpkg/info/$package.list || -e /var/lib/dpkg/info/$package:amd64.list ]] &&
            [[ -e /usr/share/doc/${package%:*} || $(dpkg-query -Wf '${db:Status-Status}' "$package") == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    say "installing ${missing[*]}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -y -qq -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3)
    # apt waits for dpkg's lock, but fails on its own, so jobs that run side by side take turns.
    (
        flock 5
        # One source that is out of reach fails the update, though the packages may well come from another.
        as_root "${apt[@]}" update >/dev/null 2>&1 5<&- || true
        quietly as_root "${apt[@]}" install --no-install-recommends --no-remove "${missing[@]}" 5<&-
    ) 5</etc/debian_version || die "cannot install ${missing[*]}"
}

debian_mirror() {
    # shellcheck disable=SC2016 # apt expands it.
    apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
        awk '$2 ~ /^(bookworm|trixie|stable|oldstable)$/ && !found++ { print $1 }' | grep . ||
        die "apt's sources name no Debian mirror"
}

# apt_from deb|deb-src SUITE ARCHITECTURE ARGUMENT...: apt-get with a source list and state of its own, so that the
# machine's stay as they are. Downloads go to the current folder.
apt_from() {
    local type=$1 suite=$2 architecture=$3 state mirror status=0
    shift 3
    mirror=$(debian_mirror)
    state=$(mktemp -d)
    mkdir -p "$state/lists/partial"
    echo "$type [arch=$architecture signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" \
        >"$state/sources.list"
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$state/lists" -o Dir::State::Status=/dev/null -o "Dir::Cache=$state"
        -o "Dir::Cache::Archives=$PWD" -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
        -o "APT::Sandbox::User=$(id -un)" -o Debug::NoLocking=true -o Acquire::Retries=3 -o Acquire::Languages=none)
    quietly "${apt[@]}" update && quietly "${apt[@]}" "$@" || status=$?
    rm -rf "$state" partial
    ((status == 0)) || die "cannot fetch ${*: -1} from Debian's $suite"
}

# download_source PACKAGE [SUITE]: puts the files of a source package in $cache/download-[SUITE-]PACKAGE, not unpacked.
# The default is Debian 12's.
download_source() {
    cached "download-${2:+$2-}$1" apt_from deb-src "${2:-bookworm}" amd64 source --download-only "$1"
}

# unpack_source PACKAGE FOLDER: Debian 12's source package, with Debian's patches. FOLDER must not exist.
unpack_source() {
    need_packages dpkg-dev xz-utils
    download_source "$1"
    quietly dpkg-source --no-copy --extract "$cache/download-$1"/*.dsc "$2"
}

# unpack_binaries SUITE ARCHITECTURE ARGUMENT...: unpacks what apt-get downloads with these arguments into the current
# folder, and installs nothing.
unpack_binaries() {
    local package
    apt_from deb "$@"
    for package in *.deb; do
        dpkg-deb --extract "$package" .
        rm "$package"
    done
}

# unpack_dxvk SUITE ARCHITECTURE PACKAGE
unpack_dxvk() {
    unpack_binaries "$1" "$2" download "$3"
    # Whatever its name says, this is a PE file.
    cp "$(find usr -type f \( -name d3d9.dll -o -name d3d9.dll.so \))" d3d9.dll
    rm -r usr
}

# fetch_dxvk dxvk|dxvk3 x64|x86: sets `dxvk_dll` to the d3d9.dll of a speed peer, DXVK 2.6 or DXVK 3.
fetch_dxvk() {
    local suite=trixie
    [[ $1 == dxvk ]] || suite=sid
    if [[ $2 == x64 ]]; then
        cached "$1-$2" unpack_dxvk "$suite" amd64 dxvk-wine64
    else
        cached "$1-$2" unpack_dxvk "$suite" i386 dxvk-wine32
    fi
    # shellcheck disable=SC2034 # For the caller.
    dxvk_dll=$cache/$1-$2/d3d9.dll
}

# Sets `wine_headers` and `wine_libraries` to the folders of Wine's Windows headers and 64-bit import libraries.
# shellcheck disable=SC2034 # For the caller.
fetch_wine_sdk() {
    cached wine-sdk unpack_binaries bookworm amd64 download libwine-dev
    wine_headers=$cache/wine-sdk/usr/include/wine/wine
    wine_libraries=$cache/wine-sdk/usr/lib/x86_64-linux-gnu/wine/x86_64-windows
}
