# shellcheck shell=bash
# The newer generation of Wine, Mesa and Weston: a Debian system in the cache, which tools/lib/enter-root enters.
#
# It is Debian's unstable suite. Debian 13 with its backports would stand still, but its Wine needs 32-bit Linux
# libraries for 32-bit programs, its Weston takes no target times, and its DXVK is 2.6.
# shellcheck source=tools/lib/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

newer_root=$cache/newer/root
newer_packages=(wine64 libvulkan1 mesa-vulkan-drivers mesa-drm-shim vulkan-validationlayers weston
    libgl1 libegl1 libgl1-mesa-dri libxcomposite1 libxcursor1 libxfixes3 libxi6 libxinerama1 libxrandr2 libxrender1
    libxxf86vm1)

# in_newer_root COMMAND...: the machine's files are all there, except that /usr, /etc and /var are the root's.
in_newer_root() {
    "$root/tools/lib/enter-root" "$newer_root" "$@"
}

install_in_newer_root() {
    local apt=(env -u LD_PRELOAD LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -y -qq -o Acquire::Retries=3)
    as_root cp -L /etc/resolv.conf /etc/hosts "$newer_root/etc/"
    quietly as_root "$root/tools/lib/enter-root" "$newer_root" "${apt[@]}" update
    quietly as_root "$root/tools/lib/enter-root" "$newer_root" "${apt[@]}" install --no-install-recommends "$@" ||
        die "cannot install $* in $newer_root"
}

make_newer_root() {
    local mirror
    say "making a Debian root with the newer Wine and Mesa, which takes a few minutes and 3 GB"
    need_packages debootstrap debian-archive-keyring
    mirror=$(debian_mirror)
    # debootstrap mounts /proc in the root. In a namespace of its own, that cannot be left behind.
    quietly as_root unshare --mount debootstrap --variant=minbase sid root "$mirror"
    # The machine's own settings say how the mirror is reached.
    apt-config dump | sed -n '/^Acquire::\(http\|Check-\)/p' | as_root tee root/etc/apt/apt.conf.d/machine >/dev/null
    printf '%s\n' force-unsafe-io 'path-exclude=/usr/share/'{doc,locale,man}'/*' |
        as_root tee root/etc/dpkg/dpkg.cfg.d/lean >/dev/null
    install_in_newer_root "${newer_packages[@]}"
    as_root find root/var/cache/apt/archives -name '*.deb' -delete
}

# need_newer_root [PACKAGE...]: makes the root if there is none, and installs in it those packages that it lacks.
need_newer_root() {
    local package missing=()
    cached newer make_newer_root
    for package in "${newer_packages[@]}" "$@"; do
        [[ -e $newer_root/var/lib/dpkg/info/$package.list || -e $newer_root/var/lib/dpkg/info/$package:amd64.list ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]} in the newer root"
    (flock 8 && install_in_newer_root "${missing[@]}" 8>&-) 8>"$cache/newer.lock"
}
