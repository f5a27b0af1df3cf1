# shellcheck shell=bash
# The older Wine's 32-bit half, in the 64-bit sessions of wine.sh. Installing i386 packages would upgrade much of the
# machine, so they are unpacked into the cache, and laid over /usr/lib for the program alone.
# shellcheck source=tools/lib/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

unpack_wine32() {
    say "fetching 32-bit Wine"
    unpack_binaries bookworm i386 install --download-only --no-install-recommends \
        wine32 mesa-vulkan-drivers libvulkan1 vulkan-validationlayers libgl1 libxrandr2 libxrender1 libxxf86vm1
    cp -al lib/. usr/lib
    ln -s "$WINELOADER" usr/lib/wine/wine64
    # What the package's install script would do.
    cp usr/i686-w64-mingw32/lib/zlib1.dll usr/lib/i386-linux-gnu/wine/i386-windows
}

# Lets the open session run 32-bit programs, and sets `loader` to the words that start one.
use_wine32() {
    local system=$WINEPREFIX/drive_c/windows/syswow64 files=$cache/older-wine32/usr unshare=(unshare --mount)
    cached older-wine32 unpack_wine32
    "$files/lib/i386-linux-gnu/ld-linux.so.2" --version &>/dev/null ||
        die "this kernel runs no 32-bit Linux programs, which the older Wine needs: use --newer"
    # The prefix was made without them.
    if [[ ! -e $system/kernel32.dll ]]; then
        mkdir -p "$system"
        ln -sf "$files"/lib/i386-linux-gnu/wine/i386-windows/* "$system"
    fi
    ((EUID == 0)) || unshare+=(--map-root-user)
    # shellcheck disable=SC2016,SC2034 # That shell expands it. For the caller.
    loader=("${unshare[@]}" sh -c 'mount -t overlay -o "lowerdir=$0:/usr/lib" overlay /usr/lib && exec "$@"' "$files/lib"
        env LD_LIBRARY_PATH=/usr/lib/i386-linux-gnu "$files/lib/wine/wine")
    export VK_ICD_FILENAMES=$files/share/vulkan/icd.d/lvp_icd.i686.json
}
