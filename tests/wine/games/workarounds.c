/* The settings that profiles use. Each is tried in a process of its own, and where it can be, without it too. */
#include "props.h"

#include <stdio.h>

static void check_write_far_from_the_lock(bool counts)
{
    enum {
        FAR_QUAD = 4300
    };

    open_game();

    IDirect3DVertexBuffer9 *buffer = bind_quads(FAR_QUAD + 1, D3DUSAGE_WRITEONLY, D3DPOOL_DEFAULT);

    store_quad(buffer, FAR_QUAD, 0, whole(RED));
    draw_stored(FAR_QUAD);
    lock_quad(buffer, 0, 0)[FAR_QUAD] = whole(GREEN);
    CHECK_OK(CALL(buffer, Unlock));
    draw_stored(FAR_QUAD);
    CHECK_MIDDLE(counts ? GREEN : RED);
}

CHILD_TEST(writes_far_from_its_lock)
{
    check_write_far_from_the_lock(true);
}

/* Halo 2 writes hundreds of kilobytes beyond the range that it has locked. */
TEST(whole_buffer_uploads_makes_any_write_count)
{
    check_write_far_from_the_lock(false);
    CHECK_CHILD(writes_far_from_its_lock, "FLIP9_WHOLE_BUFFER_UPLOADS=on");
}

CHILD_TEST(reads_a_write_only_buffer)
{
    open_game();

    IDirect3DVertexBuffer9 *buffer = bind_quads(2, STREAMED, D3DPOOL_DEFAULT);

    store_quad(buffer, 0, D3DLOCK_DISCARD, whole(GREEN));

    struct quad *quads = lock_quad(buffer, 0, D3DLOCK_NOOVERWRITE);

    quads[1] = quads[0];
    CHECK_OK(CALL(buffer, Unlock));
    draw_stored(1);
    CHECK_MIDDLE(GREEN);
}

/* Warcraft III and The Sims 2 read their write-only buffers. How fast that is cannot be seen without a GPU. */
TEST(a_write_only_buffer_can_be_read_in_either_kind_of_memory)
{
    CHECK_CHILD(reads_a_write_only_buffer, "FLIP9_READABLE_BUFFERS=off");
    CHECK_CHILD(reads_a_write_only_buffer, "FLIP9_READABLE_BUFFERS=on");
}

CHILD_TEST(allocates_until_it_fails)
{
    IDirect3DTexture9 *textures[8];
    IDirect3DVertexBuffer9 *buffer;
    size_t count = 0;
    HRESULT result = D3D_OK;

    open_game();
    while (count < ARRAY_SIZE(textures) && SUCCEEDED(result = DEVICE(CreateTexture, 1024, 1024, 1, 0, D3DFMT_A8R8G8B8,
                                                                     D3DPOOL_DEFAULT, &textures[count], NULL)))
        count++;
    CHECK_HR(result, D3DERR_OUTOFVIDEOMEMORY);
    CHECK_EQ(count, 3); /* The back buffer takes a little of the 16 MB. */
    CHECK_HR(DEVICE(CreateVertexBuffer, 4 << 20, 0, 0, D3DPOOL_DEFAULT, &buffer, NULL), D3DERR_OUTOFVIDEOMEMORY);
    for (size_t i = 0; i < count; i++)
        IDirect3DTexture9_Release(textures[i]);
    CHECK_EQ(DEVICE(GetAvailableTextureMem), 15 << 20);
    new_texture(1024, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_DEFAULT);
}

/* Kohan II and The Ship allocate until that fails, to learn how much memory there is. */
TEST(enforce_video_memory_fails_allocations_at_the_reported_amount)
{
    CHECK_CHILD(allocates_until_it_fails, "FLIP9_ENFORCE_VIDEO_MEMORY=on", "FLIP9_VIDEO_MEMORY_MB=16");
}

CHILD_TEST(resets_with_leaks)
{
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(create_window(0, 0, TARGET_SIZE, TARGET_SIZE));

    adopt_device(create_device(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING));

    IDirect3DVertexBuffer9 *buffer = bind_quads(1, 0, D3DPOOL_DEFAULT);
    IDirect3DSurface9 *old_back_buffer = back_buffer();

    store_quad(buffer, 0, 0, whole(GREEN));
    OK(Reset, &parameters);
    adopt_device(game);
    OK(ColorFill, old_back_buffer, NULL, RED);
    CHECK_MIDDLE(BLACK);
    OK(SetStreamSource, 0, buffer, 0, sizeof(struct vertex));
    draw_stored(0);
    CHECK_MIDDLE(GREEN);
}

TEST(reset_despite_leaks_keeps_what_was_leaked_usable)
{
    CHECK_CHILD(resets_with_leaks, "FLIP9_RESET_DESPITE_LEAKS=on");
}

CHILD_TEST(sees_a_lesser_card)
{
    D3DADAPTER_IDENTIFIER9 identifier;

    open_game();
    CHECK(!is_offered(D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, FOURCC("DF24")));
    CHECK(!is_offered(0, D3DRTYPE_TEXTURE, D3DFMT_X4R4G4B4));
    CHECK(!is_offered(0, D3DRTYPE_SURFACE, FOURCC("ATOC")));
    CHECK(is_offered(D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, FOURCC("DF16")));
    CHECK(is_offered(D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, D3DFMT_D16));
    CHECK_EQ(game_caps().PixelShaderVersion, test_parameter("EXPECTED_VERSION", 0) | 0xffff0000);
    CHECK_EQ(game_caps().MaxPixelShader30InstructionSlots, 0);
    REQUIRE_OK(IDirect3D9_GetAdapterIdentifier(game_d3d(), 0, 0, &identifier));
    CHECK(!strcmp(identifier.Description, "Voodoo 5"));
}

TEST(formats_and_shader_models_can_be_hidden_and_the_adapter_renamed)
{
    static const char hidden[] = "FLIP9_HIDE_FORMATS=df24, D3DFMT_X4R4G4B4,ATOC,D16_LOCKABLE";
    static const char name[] = "FLIP9_ADAPTER_NAME=Voodoo 5";

    CHECK_CHILD(sees_a_lesser_card, hidden, name, "FLIP9_SHADER_MODEL=2", "EXPECTED_VERSION=512");
    CHECK_CHILD(sees_a_lesser_card, hidden, name, "FLIP9_SHADER_MODEL=1", "EXPECTED_VERSION=260");
}

CHILD_TEST(sees_the_expected_vendor)
{
    D3DADAPTER_IDENTIFIER9 identifier;

    REQUIRE_OK(IDirect3D9_GetAdapterIdentifier(create_d3d(), 0, 0, &identifier));
    CHECK_EQ(identifier.VendorId, test_parameter("EXPECTED_VENDOR", 0));
}

/* lavapipe poses as AMD's, which is 4098. NVIDIA is 4318. */
TEST(hide_vendor_changes_only_a_gpu_of_that_vendor)
{
    CHECK_CHILD(sees_the_expected_vendor, "FLIP9_HIDE_VENDOR=amd", "EXPECTED_VENDOR=4318");
    CHECK_CHILD(sees_the_expected_vendor, "FLIP9_HIDE_VENDOR=intel", "EXPECTED_VENDOR=4098");
}

CHILD_TEST(switches_away_from_fullscreen_and_back)
{
    HWND window = create_window(0, 0, 640, 480);
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(window);

    parameters.Windowed = FALSE;
    REQUIRE(SetForegroundWindow(window));
    adopt_device(create_device(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING));
    OK(EndScene);
    REQUIRE(SetForegroundWindow(GetDesktopWindow()));
    pump_messages();
    CHECK(GetSystemMetrics(SM_CXSCREEN) != 640);
    OK(TestCooperativeLevel);
    OK(Present, NULL, NULL, NULL, NULL);

    ShowWindow(window, SW_RESTORE);
    REQUIRE(SetForegroundWindow(window));
    pump_messages();
    CHECK_EQ(GetSystemMetrics(SM_CXSCREEN), 640);
    OK(TestCooperativeLevel);
    clear_target(game, GREEN);
    OK(Present, NULL, NULL, NULL, NULL);
    CHECK_SCREEN(window, 100, 100, GREEN, 0);
}

TEST(keep_device_gives_the_screen_back_on_alt_tab_and_loses_nothing)
{
    CHECK_CHILD(switches_away_from_fullscreen_and_back, "FLIP9_KEEP_DEVICE=on");
}

/* This program, under the name of Halo 2's. */
TEST(a_known_game_gets_its_profile_and_the_log_says_why)
{
    char own[MAX_PATH], copy[MAX_PATH + 16], log_path[MAX_PATH + 32], command[] = "halo2.exe the_drivers_version";
    char log[4096] = "";
    PROCESS_INFORMATION process;

    REQUIRE(GetModuleFileNameA(NULL, own, sizeof(own)));
    snprintf(copy, sizeof(copy), "%.*s\\halo2.exe", (int)(strrchr(own, '\\') - own), own);
    snprintf(log_path, sizeof(log_path), "%s.log", copy);
    REQUIRE(CopyFileA(own, copy, FALSE));
    SetEnvironmentVariableA("FLIP9_LOG", "info");
    SetEnvironmentVariableA("FLIP9_LOG_FILE", log_path);

    const BOOL started = CreateProcessA(copy, command, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL,
                                        &(STARTUPINFOA){sizeof(STARTUPINFOA)}, &process);

    SetEnvironmentVariableA("FLIP9_LOG", NULL);
    SetEnvironmentVariableA("FLIP9_LOG_FILE", NULL);
    REQUIRE(started);
    WaitForSingleObject(process.hProcess, INFINITE);
    CloseHandle(process.hProcess);
    CloseHandle(process.hThread);

    FILE *file = fopen(log_path, "r");

    REQUIRE(file);
    fread(log, 1, sizeof(log) - 1, file);
    fclose(file);
    DeleteFileA(log_path);
    DeleteFileA(copy);
    CHECK(strstr(log, "profile for Halo 2: The world is black"));
    CHECK(strstr(log, "setting whole_buffer_uploads = on"));
}
