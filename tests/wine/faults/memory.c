/* Released memory comes back, and managed textures make way, on a simulated GPU with little memory of its own. */
#include "harness/harness.h"
#include "simdisplay.h"

#define MEBIBYTE (UINT64_C(1) << 20)
#define RED 0xffff0000
#define GREEN 0xff00ff00

static IDirect3DDevice9 *open_device(uint64_t video_memory, bool no_spill)
{
    simdisplay_configure(&(struct simdisplay_config){
        .virtual_time = true, .display = true, .discrete = true, .video_memory = video_memory, .no_spill = no_spill});
    return plain_state(create_device(NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING));
}

static uint64_t video_memory_in_use(void)
{
    struct simdisplay_counts counts;

    simdisplay_counts(&counts);
    return counts.video_memory;
}

static IDirect3DTexture9 *new_texture(IDirect3DDevice9 *device, UINT size, DWORD usage, D3DPOOL pool)
{
    IDirect3DTexture9 *texture;

    REQUIRE_OK(IDirect3DDevice9_CreateTexture(device, size, size, 1, usage, D3DFMT_A8R8G8B8, pool, &texture, NULL));
    return texture;
}

/* Returns what the texel was before. */
static D3DCOLOR set_first_texel(IDirect3DTexture9 *texture, D3DCOLOR color, DWORD flags)
{
    D3DLOCKED_RECT locked;
    D3DCOLOR before;

    REQUIRE_OK(IDirect3DTexture9_LockRect(texture, 0, &locked, NULL, flags));
    before = *(DWORD *)locked.pBits;
    *(DWORD *)locked.pBits = color;
    CHECK_OK(IDirect3DTexture9_UnlockRect(texture, 0));
    return before;
}

static D3DCOLOR draw_first_texel(IDirect3DDevice9 *device, IDirect3DTexture9 *texture)
{
    static const float corners[][5] = {{-1, 1}, {3, 1}, {-1, -3}};

    set_texture(device, 0, texture);
    draw_vertices(device, D3DFVF_XYZ | D3DFVF_TEX1, D3DPT_TRIANGLELIST, 1, corners, sizeof(corners[0]));
    set_texture(device, 0, NULL);
    return read_pixel(device, 5, 5);
}

/* A texture of 4 MiB in video memory, which shows red until it is evicted, and green from then on. */
static IDirect3DTexture9 *resident_texture(IDirect3DDevice9 *device)
{
    IDirect3DTexture9 *texture = release_later(new_texture(device, 1024, 0, D3DPOOL_MANAGED));

    set_first_texel(texture, RED, 0);
    CHECK_COLOR(draw_first_texel(device, texture), RED, 0);
    set_first_texel(texture, GREEN, D3DLOCK_NO_DIRTY_UPDATE);
    return texture;
}

static void present(IDirect3DDevice9 *device)
{
    CHECK_OK(IDirect3DDevice9_Present(device, NULL, NULL, NULL, NULL));
}

TEST(what_one_level_released_is_there_for_the_next_without_a_frame_between)
{
    IDirect3DDevice9 *device = open_device(64 * MEBIBYTE, true);
    IDirect3DTexture9 *textures[10];

    for (int level = 0; level < 3; level++) {
        for (size_t i = 0; i < ARRAY_SIZE(textures); i++)
            textures[i] = new_texture(device, 1024, 0, D3DPOOL_DEFAULT);
        for (size_t i = 0; i < ARRAY_SIZE(textures); i++)
            set_texture(device, 0, textures[i]);
        set_texture(device, 0, NULL);
        for (size_t i = 0; i < ARRAY_SIZE(textures); i++)
            IDirect3DTexture9_Release(textures[i]);
    }
}

TEST(memory_comes_back_in_a_program_that_neither_draws_nor_presents)
{
    IDirect3DDevice9 *device = open_device(1024 * MEBIBYTE, true);
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, 64, 64));
    uint64_t most = 0;

    parameters.BackBufferWidth = parameters.BackBufferHeight = 1024;
    for (int way = 0; way < 3; way++) {
        test_context("%s", (const char *[]){"created only", "bound", "by Reset"}[way]);
        for (int i = 0; i < (way == 2 ? 60 : 200); i++) {
            IDirect3DTexture9 *texture = new_texture(device, 1024, 0, D3DPOOL_DEFAULT);

            set_texture(device, 0, way == 1 ? texture : NULL);
            set_texture(device, 0, NULL);
            IDirect3DTexture9_Release(texture);
            if (way == 2)
                REQUIRE_OK(IDirect3DDevice9_Reset(device, &parameters));
            most = max(most, video_memory_in_use());
        }
        /* Each way goes through 800 MiB or more. */
        CHECK(most < 450 * MEBIBYTE);
    }
}

TEST(idle_textures_are_evicted_before_any_goes_to_system_memory)
{
    IDirect3DDevice9 *device = open_device(48 * MEBIBYTE, false);
    IDirect3DTexture9 *oldest = resident_texture(device), *favourite = resident_texture(device);

    IDirect3DTexture9_SetPriority(favourite, 1);
    for (int frame = 0; frame < 12; frame++) {
        resident_texture(device);
        present(device);
    }
    CHECK_COLOR(draw_first_texel(device, favourite), RED, 0);
    CHECK_COLOR(draw_first_texel(device, oldest), GREEN, 0);
}

TEST(textures_that_every_frame_needs_go_to_system_memory_and_do_not_take_turns)
{
    IDirect3DDevice9 *device = open_device(32 * MEBIBYTE, false);
    IDirect3DTexture9 *textures[10];

    for (size_t i = 0; i < ARRAY_SIZE(textures); i++)
        textures[i] = resident_texture(device);
    for (int frame = 0; frame < 3; frame++) {
        present(device);
        for (size_t i = 0; i < ARRAY_SIZE(textures); i++)
            CHECK_COLOR(draw_first_texel(device, textures[i]), RED, 0);
    }
}

#ifndef _WIN64
/* What the process holds in sections, which show in no count of its memory. */
static uint64_t section_bytes(void)
{
    typedef LONG(WINAPI * query_fn)(HANDLE, int, void *, SIZE_T, SIZE_T *);
    query_fn query = (query_fn)(void *)GetProcAddress(GetModuleHandleA("ntdll"), "NtQuerySection");
    struct {
        void *base;
        ULONG attributes;
        LARGE_INTEGER size;
    } section;
    uint64_t bytes = 0;

    for (ULONG handle = 4; handle < 4096; handle += 4) {
        if (!query(ULongToHandle(handle), 0, &section, sizeof(section), NULL))
            bytes += (uint64_t)section.size.QuadPart;
    }
    return bytes;
}

TEST(small_managed_textures_that_stay_pin_little_and_a_place_that_is_used_again_holds_zeros)
{
    IDirect3DDevice9 *device = open_device(256 * MEBIBYTE, false);
    const uint64_t before = section_bytes();

    for (int area = 0; area < 20; area++) {
        IDirect3DTexture9 *passing[16];

        set_first_texel(release_later(new_texture(device, area ? 64 : 512, 0, D3DPOOL_MANAGED)), RED, 0);
        for (size_t i = 0; i < ARRAY_SIZE(passing); i++) {
            passing[i] = new_texture(device, 512, 0, D3DPOOL_MANAGED);
            CHECK_EQ(set_first_texel(passing[i], RED, 0), 0);
        }
        for (size_t i = 0; i < ARRAY_SIZE(passing); i++)
            IDirect3DTexture9_Release(passing[i]);
    }
    CHECK(section_bytes() > before);
    CHECK(section_bytes() - before < 32 * MEBIBYTE);
}
#endif
