/* A driver that loses the device, hangs, or runs out of video memory. All in virtual time, so a time-out is free. */
#include "harness/harness.h"

#include "base/clock.h"
#include "base/util.h"

#include <simdisplay.h>
#include <stdlib.h>

#define FLAGS (D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE)
#define TEXEL 0xff30c050
#define MEBIBYTE (UINT64_C(1) << 20)

/* The longest that a dead driver may hold up one call. */
#define PATIENCE_NS (60 * NS_PER_SECOND)

/* It poses as a GPU, since a CPU is given far more time. */
static const struct simdisplay_config display = {
    .virtual_time = true, .discrete = true, .display = true, .source = SIMDISPLAY_PRESENT_WAIT};

static HRESULT present(void *device)
{
    return IDirect3DDevice9_Present((IDirect3DDevice9 *)device, NULL, NULL, NULL, NULL);
}

/* The driver's error comes on another thread, a few frames after its cause. */
static HRESULT present_until_it_fails(void *device)
{
    int64_t deadline_ns = simdisplay_now_ns() + PATIENCE_NS;
    HRESULT result;

    do {
        CHECK_OK(IDirect3DDevice9_Clear((IDirect3DDevice9 *)device, 0, NULL, D3DCLEAR_TARGET, 0, 1, 0));
        result = present(device);
        Sleep(100);
    } while (SUCCEEDED(result) && simdisplay_now_ns() < deadline_ns);
    return result;
}

static void check_it_presents(IDirect3DDevice9 *device, D3DCOLOR color)
{
    struct simdisplay_flip flip = {0};

    clear_target(device, color);
    CHECK_OK(present(device));
    Sleep(200);
    for (size_t i = 0; simdisplay_flip(i, &flip);)
        i++;
    CHECK_EQ(flip.picture, color);
}

static void hang_gpu(void)
{
    simdisplay_stall_gpu(SIMDISPLAY_FOREVER);
}

/* What a game keeps through a lost device. */
struct managed {
    IDirect3DTexture9 *texture;
    IDirect3DVertexBuffer9 *vertices;
    IDirect3DIndexBuffer9 *indices;
    IDirect3DPixelShader9 *shader;
};

static const float corners[3][5] = {{-1, -1}, {-1, 3}, {3, -1}};

static struct managed create_managed(IDirect3DDevice9 *device)
{
    struct managed managed = {
        .texture = create_texture(device, 1, 1, D3DFMT_A8R8G8B8, &(DWORD){TEXEL}, sizeof(DWORD)),
        .vertices = create_vertex_buffer(device, corners, sizeof(corners)),
        .indices = create_index_buffer(device, D3DFMT_INDEX16, (WORD[]){0, 1, 2}, 3 * sizeof(WORD)),
    };

    REQUIRE_OK(IDirect3DDevice9_CreatePixelShader(device, assemble("ps_1_1|tex t0|mov r0, t0"), &managed.shader));
    release_later(managed.shader);
    return managed;
}

static void check_it_draws(IDirect3DDevice9 *device, const struct managed *managed)
{
    clear_target(plain_state(device), 0);
    set_texture(device, 0, managed->texture);
    CHECK_OK(IDirect3DDevice9_SetPixelShader(device, managed->shader));
    CHECK_OK(IDirect3DDevice9_SetFVF(device, D3DFVF_XYZ | D3DFVF_TEX1));
    CHECK_OK(IDirect3DDevice9_SetStreamSource(device, 0, managed->vertices, 0, sizeof(corners[0])));
    CHECK_OK(IDirect3DDevice9_SetIndices(device, managed->indices));
    DRAW(device, IDirect3DDevice9_DrawIndexedPrimitive(device, D3DPT_TRIANGLELIST, 0, 0, 3, 0, 1));

    IDirect3DSurface9 *target;
    REQUIRE_OK(IDirect3DDevice9_GetRenderTarget(device, 0, &target));

    struct picture picture = read_surface(target);
    CHECK_COLOR(picture_color(&picture, 5, 5), TEXEL, 0);
    IDirect3DSurface9_Release(target);
}

static void check_plain_recovery(void (*strike)(void))
{
    simdisplay_configure(&display);

    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, 32, 32));
    IDirect3DDevice9 *device = create_device(&parameters, FLAGS);
    struct managed managed = create_managed(device);

    check_it_draws(device, &managed);
    for (D3DCOLOR round = 1; round <= 2; round++) {
        strike();
        CHECK_HR(present_until_it_fails(device), D3DERR_DEVICELOST);
        simdisplay_stall_gpu(0);
        CHECK_HR(IDirect3DDevice9_TestCooperativeLevel(device), D3DERR_DEVICENOTRESET);
        REQUIRE_OK(IDirect3DDevice9_Reset(device, &parameters));
        CHECK_OK(IDirect3DDevice9_TestCooperativeLevel(device));
        check_it_draws(device, &managed);
        check_it_presents(device, round);
    }
}

TEST(a_lost_vulkan_device_is_a_lost_device_and_reset_brings_the_managed_resources_back)
{
    check_plain_recovery(simdisplay_lose_devices);
}

TEST(a_hung_gpu_is_a_lost_device_too)
{
    check_plain_recovery(hang_gpu);
}

static bool is_hung_or_removed(HRESULT result)
{
    return result == D3DERR_DEVICEHUNG || result == D3DERR_DEVICEREMOVED;
}

TEST(an_ex_program_learns_that_its_device_is_hung_or_removed_and_can_make_a_new_one)
{
    simdisplay_configure(&display);

    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, 32, 32));
    IDirect3DDevice9Ex *device = create_device_ex(&parameters, FLAGS);

    check_it_presents((IDirect3DDevice9 *)device, 1);
    simdisplay_lose_devices();
    CHECK(is_hung_or_removed(present_until_it_fails(device)));
    CHECK(is_hung_or_removed(IDirect3DDevice9Ex_CheckDeviceState(device, parameters.hDeviceWindow)));
    check_it_presents((IDirect3DDevice9 *)create_device_ex(&parameters, FLAGS), 2);
}

TEST(a_query_on_a_hung_gpu_comes_to_an_end)
{
    simdisplay_configure(&display);

    IDirect3DDevice9 *device = create_device(NULL, FLAGS);
    int64_t deadline_ns = simdisplay_now_ns() + PATIENCE_NS;
    IDirect3DQuery9 *query;

    REQUIRE_OK(IDirect3DDevice9_CreateQuery(device, D3DQUERYTYPE_EVENT, &query));
    release_later(query);
    hang_gpu();
    clear_target(device, 0);
    CHECK_OK(IDirect3DQuery9_Issue(query, D3DISSUE_END));
    while (IDirect3DQuery9_GetData(query, NULL, 0, D3DGETDATA_FLUSH) == S_FALSE && simdisplay_now_ns() < deadline_ns)
        Sleep(10);
    CHECK(simdisplay_now_ns() < deadline_ns);
}

/* Leaves a device with presents under way that the driver will never finish. */
static void get_stuck(const char *call)
{
    if (!call)
        test_skip("STUCK_IN is not set");
    simdisplay_configure(&display);

    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, 32, 32));
    parameters.PresentationInterval = D3DPRESENT_INTERVAL_ONE;

    IDirect3DDevice9 *device = create_device(&parameters, FLAGS);
    struct simdisplay_counts counts;

    check_it_presents(device, 1);
    if (strcmp(call, "GPU") != 0)
        simdisplay_block_calls(call);
    else
        hang_gpu();
    present(device);
    present(device);
    Sleep(100);
    simdisplay_counts(&counts);
    CHECK(counts.blocked_calls || !strcmp(call, "GPU"));
}

CHILD_TEST(release_while_stuck)
{
    get_stuck(getenv("STUCK_IN"));

    int64_t start_ns = simdisplay_now_ns();
    test_set_timeout(60);
    test_clean_up();
    CHECK(simdisplay_now_ns() - start_ns < PATIENCE_NS);
}

CHILD_TEST(exit_while_stuck)
{
    get_stuck(getenv("STUCK_IN"));
    ExitProcess(0);
}

TEST(a_present_or_wait_that_never_completes_hangs_neither_release_nor_exit)
{
    static const char *const places[] = {"STUCK_IN=GPU", "STUCK_IN=vkQueuePresentKHR", "STUCK_IN=vkAcquireNextImageKHR",
                                         "STUCK_IN=vkWaitForPresentKHR"};

    simdisplay_configure(&(struct simdisplay_config){0});
    for (size_t i = 0; i < ARRAY_COUNT(places); i++) {
        test_context("%s", places[i]);
        CHECK_EQ(test_run_child("release_while_stuck", places[i], NULL), 0);
        CHECK_EQ(test_run_child("exit_while_stuck", places[i], NULL), 0);
    }
}

static IDirect3DDevice9 *device_with_video_memory(uint64_t size, bool no_spill)
{
    simdisplay_configure(&(struct simdisplay_config){
        .virtual_time = true, .discrete = true, .video_memory = size, .no_spill = no_spill});
    return plain_state(create_device(NULL, FLAGS));
}

/* 4 MiB, of which the first texel is set. */
static IDirect3DTexture9 *large_managed_texture(IDirect3DDevice9 *device, D3DCOLOR color)
{
    IDirect3DTexture9 *texture;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(IDirect3DDevice9_CreateTexture(device, 1024, 1024, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture, 0));
    release_later(texture);
    REQUIRE_OK(IDirect3DTexture9_LockRect(texture, 0, &locked, NULL, 0));
    *(DWORD *)locked.pBits = color;
    CHECK_OK(IDirect3DTexture9_UnlockRect(texture, 0));
    return texture;
}

static void check_first_texel(IDirect3DDevice9 *device, IDirect3DTexture9 *texture, D3DCOLOR color)
{
    set_texture(device, 0, texture);
    draw_vertices(device, D3DFVF_XYZ | D3DFVF_TEX1, D3DPT_TRIANGLELIST, 1, corners, sizeof(corners[0]));
    CHECK_PIXEL(device, 5, 5, color);
}

TEST(managed_textures_beyond_the_video_memory_take_turns_in_it)
{
    IDirect3DDevice9 *device = device_with_video_memory(64 * MEBIBYTE, true);
    IDirect3DTexture9 *textures[24];

    for (UINT i = 0; i < ARRAY_COUNT(textures); i++)
        textures[i] = large_managed_texture(device, 0xff000000 + 10 * i);
    for (UINT i = 0; i < 2 * ARRAY_COUNT(textures); i++)
        check_first_texel(device, textures[i % ARRAY_COUNT(textures)], 0xff000000 + 10 * (i % ARRAY_COUNT(textures)));
}

TEST(render_targets_beyond_the_video_memory_go_to_system_memory)
{
    IDirect3DDevice9 *device = device_with_video_memory(32 * MEBIBYTE, false);

    for (int i = 0; i < 12; i++)
        set_new_target(device, 0, 1024, 1024, D3DFMT_A8R8G8B8);
    clear_target(device, TEXEL);
    CHECK_PIXEL(device, 5, 5, TEXEL);
}

TEST(when_all_memory_is_taken_managed_textures_are_evicted_before_a_render_target_is_refused)
{
    IDirect3DDevice9 *device = device_with_video_memory(64 * MEBIBYTE, true);
    IDirect3DTexture9 *textures[12];
    IDirect3DSurface9 *target;
    HRESULT result;
    int targets = 0;

    for (UINT i = 0; i < ARRAY_COUNT(textures); i++)
        check_first_texel(device, textures[i] = large_managed_texture(device, TEXEL), TEXEL);
    set_texture(device, 0, NULL);
    while ((result = IDirect3DDevice9_CreateRenderTarget(device, 1024, 1024, D3DFMT_A8R8G8B8, 0, 0, FALSE, &target,
                                                         NULL)) == D3D_OK &&
           targets++ < 100)
        release_later(target);
    CHECK_HR(result, D3DERR_OUTOFVIDEOMEMORY);
    CHECK(targets >= 8);
}
