# shellcheck shell=bash disable=SC2154,SC2317 # It is a part of tests/install/run, which finds the tests by their names.
# The CMake package and d3d9.lib, and the examples of the page on video.

# A project of a user's, in the current folder.
write_cmake_project() {
    cp "$root/tests/install/player.c" .
    printf '%s\n' 'cmake_minimum_required(VERSION 3.16)' 'project(player C)' 'find_package(flip9 0.1 REQUIRED)' \
        'add_executable(player player.c)' 'target_compile_definitions(player PRIVATE COBJMACROS)' \
        'target_link_libraries(player flip9::d3d9)' >CMakeLists.txt
}

test_a_player_builds_against_the_installed_sdk_with_cmake() {
    need_packages cmake llvm
    quietly meson install -C "$build/x64" --no-rebuild --destdir "$PWD/sdk"
    [[ -s sdk/usr/local/lib/d3d9.lib ]]
    write_cmake_project
    quietly cmake -G Ninja -B objects -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc \
        "-DCMAKE_PREFIX_PATH=$PWD/sdk/usr/local"
    cmake --build objects --verbose >output
    expect "sdk/usr/local/lib/d3d9.dll.a"
    "$root/tools/wine" --d3d9 "$(find sdk -name d3d9.dll)" objects/player.exe
}

# No Windows SDK is at hand, so Wine's headers and import libraries stand in for it.
msvc_mode() {
    need_packages cmake clang lld llvm
    fetch_wine_sdk
    clang_cl=(clang --driver-mode=cl /W4 /WX /GS- /Zl "/imsvc$wine_headers/windows" "/imsvc$wine_headers/msvcrt")
    # Wine defines this function, which clang has built in.
    clang_cl+=(/D_InterlockedCompareExchange128=wine_compare_exchange)
}

test_a_player_builds_against_the_zips_sdk_with_cmake_and_clang_in_its_msvc_mode() {
    local clang_cl
    msvc_mode
    write_cmake_project
    ln -s "$(command -v clang)" clang-cl
    quietly cmake -G Ninja -B objects -DCMAKE_SYSTEM_NAME=Windows "-DCMAKE_C_COMPILER=$PWD/clang-cl" \
        -DCMAKE_LINKER=lld-link -DCMAKE_BUILD_TYPE=Release -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY \
        "-DCMAKE_C_FLAGS=${clang_cl[*]:2}" '-DCMAKE_EXE_LINKER_FLAGS=/manifest:no /nodefaultlib' \
        "-DCMAKE_C_STANDARD_LIBRARIES=$(echo "$wine_libraries"/lib{user32,ucrtbase,kernel32}.a)" \
        "-DCMAKE_PREFIX_PATH=$package/sdk"
    cmake --build objects --verbose >output || die "$(cat output)"
    expect "sdk/lib/x64/d3d9.lib"
    "$root/tools/wine" --d3d9 "$package/x64/d3d9.dll" objects/player.exe
}

# Wine's headers do not compile for 32 bits in this mode, so the program declares the function itself.
test_the_32_bit_import_library_names_the_undecorated_exports_to_msvcs_linker() {
    local clang_cl
    msvc_mode
    printf '%s\n' '__declspec(dllimport) long __stdcall Direct3DCreate9Ex(unsigned version, void **result);' \
        'int start(void) { void *direct3d; return Direct3DCreate9Ex(32, &direct3d); }' >start.c
    "${clang_cl[@]}" -m32 /c start.c
    lld-link /entry:start /subsystem:console start.obj "$package/sdk/lib/x32/d3d9.lib"
    i686-w64-mingw32-objdump -p start.exe >output
    expect 'DLL Name: d3d9.dll'
    grep -q ' Direct3DCreate9Ex$' output
}

test_the_examples_on_video_compile_as_c_and_as_cpp_with_gcc_and_in_msvc_mode() {
    local example clang_cl
    need_packages g++-mingw-w64-x86-64-win32
    msvc_mode
    mkdir headers
    ln -s /usr/include/{vulkan,vk_video} headers
    awk '/^```$/ { file = "" } file { print >file } /^```c$/ { file = "example" ++count ".c" }' "$root/docs/video.md"
    for example in example*.c; do
        x86_64-w64-mingw32-gcc -Wall -Werror -DCOBJMACROS "-I$root/include" -Iheaders -c "$example"
        x86_64-w64-mingw32-g++ -Wall -Werror -DCOBJMACROS "-I$root/include" -Iheaders -x c++ -c "$example"
        "${clang_cl[@]}" /W3 /DCOBJMACROS "/I$root/include" /imsvcheaders /c /TP "$example"
    done
}
