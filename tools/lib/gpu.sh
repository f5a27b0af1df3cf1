# shellcheck shell=bash
# Mesa's drivers for real GPUs, on a machine that has none, and the Vulkan layers of tests/rigs.
# drm-shim plays the kernel: a driver records commands and compiles shaders as it would on hardware, and nothing is drawn.
# shellcheck source=tools/lib/newer.sh
source "$(dirname "${BASH_SOURCE[0]}")/newer.sh"

readonly rigs=$build/rigs

# For each driver: its manifest, its shim, the variable that chooses the GPU, and the GPU that it is by default.
declare -rA gpu_drivers=(
    [radv]='radeon amdgpu AMDGPU_GPU_ID navi21'
    [nvk]='nouveau nouveau NOUVEAU_CHIPSET 174'
    [anv]='intel intel INTEL_STUB_GPU_PLATFORM tgl'
    [hasvk]='intel_hasvk intel INTEL_STUB_GPU_PLATFORM hsw'
    [turnip]='freedreno freedreno FD_GPU_ID 740'
)

# build_library NAME SOURCE...: compiles $rigs/NAME.so, unless it is newer than all of tests/rigs.
build_library() {
    local library=$rigs/$1.so
    shift
    [[ ! -e $library || $(find "$root/tests/rigs" -name '*.[ch]' -newer "$library") ]] || return 0
    need_packages gcc libc6-dev libvulkan-dev
    mkdir -p "$rigs"
    # Another run may be loading the old one.
    gcc -std=c11 -O2 -g -Wall -Wextra -Werror -Wno-unused-parameter -Wno-missing-field-initializers -D_GNU_SOURCE \
        -DVK_NO_PROTOTYPES -shared -fPIC -fvisibility=hidden -o "$library.$BASHPID" "$@"
    mv "$library.$BASHPID" "$library"
}

# add_layer NAME: builds a layer from tests/rigs/NAME*.c, and puts it below those that are already in use.
add_layer() {
    local manifest=$rigs/$1.json
    build_library "$1" "$root/tests/rigs/layer.c" "$root/tests/rigs/$1"*.c
    if [[ ! -e $manifest ]]; then
        printf '{"file_format_version": "1.1.0", "layer": {"name": "VK_LAYER_FLIP9_%s", "type": "GLOBAL",
            "library_path": "./%s.so", "api_version": "1.4.0", "implementation_version": "1",
            "description": "A test rig of flip9"}}\n' "$1" "$1" >"$manifest.$BASHPID"
        mv "$manifest.$BASHPID" "$manifest"
    fi
    # Loaders differ in whether they follow the variable's order or the path's, so the two agree.
    export VK_INSTANCE_LAYERS=${VK_INSTANCE_LAYERS:+$VK_INSTANCE_LAYERS:}VK_LAYER_FLIP9_$1
    export VK_LAYER_PATH=${VK_LAYER_PATH:-/usr/share/vulkan/explicit_layer.d}:$manifest
}

# Debian ships no shim for Intel's GPUs. The one in Debian 13's Mesa serves the newer drivers too.
build_intel_shim() {
    say "building Mesa's shim for Intel's GPUs"
    need_packages gcc libc6-dev libdrm-dev python3-mako xz-utils
    mkdir source
    tar --extract --file "$cache"/download-trixie-mesa/*.orig.tar.xz --directory source --strip-components=1 \
        --wildcards '*/include' '*/src/'{drm-shim,intel/{dev,tools,common},util,c11,compiler/shader_enums.h}
    (
        cd source/src/intel/dev
        /usr/bin/python3 gen_wa_helpers.py mesa_defs.json intel_wa.h intel_wa.c
        /usr/bin/python3 intel_device_info_gen_h.py intel_device_info_gen.h
        cd ../..
        # A GPU is chosen by its name, so the reader of GPUs described in JSON is left out, with its library.
        echo 'int intel_device_info_from_json(void) { return 0; }' >no_json.c
        quietly gcc -O1 -w -shared -fPIC -fvisibility=hidden -ffunction-sections -Wl,--gc-sections,--no-undefined \
            -D_GNU_SOURCE -DNDEBUG -DHAVE_FUNC_ATTRIBUTE_{VISIBILITY,PACKED} \
            -DHAVE_{PTHREAD,STRUCT_TIMESPEC,ENDIAN_H,LINUX_FUTEX_H,MEMFD_CREATE,SECURE_GETENV,PROGRAM_INVOCATION_NAME} \
            -I{.,../include,intel,intel/dev,/usr/include/libdrm} -o ../../intel_noop_drm_shim.so no_json.c \
            intel/tools/intel_noop_drm_shim.c drm-shim/*.c intel/dev/{intel_{device_info,wa,debug},i915/*}.c c11/impl/{threads_posix,time}.c \
            util/{anon_file,futex,hash_table,log,os_file,os_misc,ralloc,set,simple_mtx,u_{call_once,debug,process},vma}.c
    )
    rm -r source
}

# use_gpu DRIVER[:GPU]: adds the shim to `preload`, and points Vulkan at the driver.
use_gpu() {
    local driver=${1%%:*} manifest shim variable model
    [[ $driver && ${gpu_drivers[$driver]-} ]] || die "there is no driver '$driver': see --help"
    read -r manifest shim variable model <<<"${gpu_drivers[$driver]}"
    [[ $1 != *:* ]] || model=${1#*:}
    build_library placed_maps "$root/tests/rigs/placed_maps.c"
    preload+=("$rigs/placed_maps.so")
    if [[ $shim == intel ]]; then
        download_source mesa trixie
        cached intel-shim build_intel_shim
        preload+=("$cache/intel-shim/intel_noop_drm_shim.so")
    else
        preload+=("/usr/lib/x86_64-linux-gnu/lib${shim}_noop_drm_shim.so")
    fi
    export "$variable=$model" VK_ICD_FILENAMES=/usr/share/vulkan/icd.d/${manifest}_icd.json MESA_VK_WSI_DEBUG=sw
    add_layer instant
}
