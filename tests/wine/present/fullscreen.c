/* Fullscreen: modes, focus and gamma. These need a desktop that has modes and focus: tools/wine --desktop. */
#include "rig.h"

static UINT screen_width(void)
{
    DEVMODEA mode = {.dmSize = sizeof(mode)};

    EnumDisplaySettingsA(NULL, ENUM_CURRENT_SETTINGS, &mode);
    return mode.dmPelsWidth;
}

static void switch_away(void)
{
    REQUIRE(SetForegroundWindow(GetDesktopWindow()));
    pump_messages();
}

static void switch_back(HWND window)
{
    ShowWindow(window, SW_RESTORE);
    REQUIRE(SetForegroundWindow(window));
    pump_messages();
}

TEST(fullscreen_sets_the_mode_covers_the_screen_and_gives_the_desktops_mode_back)
{
    UINT desktop_width = screen_width();
    struct rig rig = open_rig(fullscreen_parameters(640, 480));
    D3DDISPLAYMODEEX mode = {.Size = sizeof(mode)};
    D3DDISPLAYROTATION rotation;

    CHECK_EQ(screen_width(), 640);
    CHECK_OK(IDirect3DDevice9Ex_GetDisplayModeEx(rig.device, 0, &mode, &rotation));
    CHECK(mode.Width == 640 && mode.Height == 480 && mode.Format == D3DFMT_X8R8G8B8 && mode.RefreshRate > 0);
    CHECK_EQ(rotation, D3DDISPLAYROTATION_IDENTITY);
    pump_messages();
    show_color(&rig, 0x336699);
    CHECK_SCREEN(NULL, 1, 1, 0x336699, 0);
    CHECK_SCREEN(NULL, 638, 478, 0x336699, 0);
    test_clean_up();
    CHECK_EQ(screen_width(), desktop_width);
}

/* Wine does this by itself, rarely. */
TEST(the_desktops_mode_returns_though_wine_has_taken_the_games_for_it)
{
    UINT desktop_width = screen_width();
    DEVMODEA mode = {.dmSize = sizeof(mode)};

    open_rig(fullscreen_parameters(640, 480));
    REQUIRE(EnumDisplaySettingsA(NULL, ENUM_CURRENT_SETTINGS, &mode));
    REQUIRE(ChangeDisplaySettingsA(&mode, CDS_UPDATEREGISTRY | CDS_NORESET) == DISP_CHANGE_SUCCESSFUL);
    test_clean_up();
    CHECK_EQ(screen_width(), desktop_width);
    CHECK(EnumDisplaySettingsA(NULL, ENUM_REGISTRY_SETTINGS, &mode) && mode.dmPelsWidth == desktop_width);
}

TEST(reset_ex_changes_the_mode_and_settles_every_queued_present_first)
{
    UINT desktop_width = screen_width();

    use_display(driver_config(DRIVER_PRESENT_TIMING, 60));

    D3DPRESENT_PARAMETERS parameters = fullscreen_parameters(640, 480);
    D3DDISPLAYMODEEX mode = {sizeof(mode), 800, 600, 0, D3DFMT_X8R8G8B8};
    struct rig rig = open_rig(parameters);

    show(&rig, 0);
    show_at(&rig, simdisplay_now_ns() + 100 * NS_PER_SECOND, 0);
    parameters.BackBufferWidth = 800;
    parameters.BackBufferHeight = 600;
    REQUIRE_OK(IDirect3DDevice9Ex_ResetEx(rig.device, &parameters, &mode));
    CHECK_EQ(screen_width(), 800);
    CHECK_HR(IFlip9SwapChain_WaitForPresent(rig.timed, 2, 0), FLIP9_S_CANCELLED);
    CHECK_OK(IFlip9SwapChain_WaitForPresent(rig.timed, show(&rig, 0), 1000));

    parameters.Windowed = TRUE;
    REQUIRE_OK(IDirect3DDevice9Ex_ResetEx(rig.device, &parameters, NULL));
    CHECK_EQ(screen_width(), desktop_width);
}

TEST(the_driver_is_forbidden_to_take_exclusive_fullscreen)
{
    struct simdisplay_config config = driver_config(DRIVER_PRESENT_WAIT, 60);

    config.grabs_fullscreen = true;
    use_display(config);

    struct rig rig = open_rig(fullscreen_parameters(640, 480));
    CHECK_OK(IFlip9SwapChain_WaitForPresent(rig.timed, show(&rig, 0), 1000));
    CHECK(was_shown(&rig, 1));
    CHECK(simdisplay_is_enabled("VK_EXT_full_screen_exclusive"));
}

TEST(alt_tab_loses_a_plain_fullscreen_device_until_it_is_back_and_reset)
{
    UINT desktop_width = screen_width();
    D3DPRESENT_PARAMETERS parameters = fullscreen_parameters(640, 480);
    IDirect3DDevice9 *device = create_device(&parameters, D3DCREATE_HARDWARE_VERTEXPROCESSING);

    CHECK_OK(IDirect3DDevice9_Present(device, NULL, NULL, NULL, NULL));
    switch_away();
    CHECK_HR(IDirect3DDevice9_Present(device, NULL, NULL, NULL, NULL), D3DERR_DEVICELOST);
    CHECK_HR(IDirect3DDevice9_TestCooperativeLevel(device), D3DERR_DEVICELOST);
    CHECK_HR(IDirect3DDevice9_Reset(device, &parameters), D3DERR_DEVICELOST);
    CHECK_EQ(screen_width(), desktop_width);

    switch_back(parameters.hDeviceWindow);
    CHECK_HR(IDirect3DDevice9_TestCooperativeLevel(device), D3DERR_DEVICENOTRESET);
    REQUIRE_OK(IDirect3DDevice9_Reset(device, &parameters));
    CHECK_EQ(screen_width(), 640);
    pump_messages();
    clear_target(device, 0x996633);
    CHECK_OK(IDirect3DDevice9_Present(device, NULL, NULL, NULL, NULL));
    CHECK_SCREEN(NULL, 320, 240, 0x996633, 0);
}

TEST(alt_tab_only_occludes_a_fullscreen_ex_device)
{
    UINT desktop_width = screen_width();
    struct rig rig = open_rig(fullscreen_parameters(640, 480));

    show(&rig, 0);
    switch_away();
    CHECK_HR(try_show(&rig, 0), S_PRESENT_OCCLUDED);
    CHECK_HR(IDirect3DDevice9Ex_CheckDeviceState(rig.device, rig.window), S_PRESENT_OCCLUDED);
    CHECK_OK(IDirect3DDevice9Ex_TestCooperativeLevel(rig.device));
    CHECK_EQ(screen_width(), desktop_width);

    switch_back(rig.window);
    CHECK_EQ(screen_width(), 640);
    CHECK_OK(IDirect3DDevice9Ex_CheckDeviceState(rig.device, rig.window));
    show_color(&rig, 0x669933);
    CHECK_SCREEN(NULL, 320, 240, 0x669933, 0);
}

static void restore_mode(void *unused)
{
    ChangeDisplaySettingsA(NULL, 0);
}

TEST(a_windowed_ex_device_is_told_when_the_desktops_mode_changes)
{
    struct rig rig = open_exact_rig(2);
    DEVMODEA mode = {
        .dmSize = sizeof(mode), .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT, .dmPelsWidth = 800, .dmPelsHeight = 600};
    D3DPRESENT_PARAMETERS parameters;

    test_defer(restore_mode, NULL);
    REQUIRE(ChangeDisplaySettingsA(&mode, CDS_FULLSCREEN) == DISP_CHANGE_SUCCESSFUL);
    pump_messages();
    CHECK_HR(IDirect3DDevice9Ex_CheckDeviceState(rig.device, rig.window), S_PRESENT_MODE_CHANGED);
    CHECK_OK(IDirect3DSwapChain9Ex_GetPresentParameters(rig.chain, &parameters));
    CHECK_OK(IDirect3DDevice9Ex_ResetEx(rig.device, &parameters, NULL));
    CHECK_OK(IDirect3DDevice9Ex_CheckDeviceState(rig.device, rig.window));
    CHECK_OK(try_show(&rig, 0));
}

static void set_odd_ramp(const struct rig *rig)
{
    D3DGAMMARAMP ramp, stored;

    for (int i = 0; i < 256; i++) {
        ramp.red[i] = (WORD)((255 - i) * 0x101);
        ramp.green[i] = (WORD)(i / 2 * 0x101);
        ramp.blue[i] = (WORD)(i * 0x101);
    }
    IDirect3DDevice9Ex_SetGammaRamp(rig->device, 0, D3DSGR_NO_CALIBRATION, &ramp);
    IDirect3DDevice9Ex_GetGammaRamp(rig->device, 0, &stored);
    CHECK(!memcmp(&ramp, &stored, sizeof(ramp)));
}

TEST(a_gamma_ramp_changes_the_fullscreen_picture_and_not_a_windowed_one)
{
    struct rig rig = open_rig(flip_parameters(1));

    set_odd_ramp(&rig);
    show_color(&rig, 0x408020);
    CHECK_SCREEN(rig.window, 10, 10, 0x408020, 0);
    test_clean_up();

    rig = open_rig(fullscreen_parameters(640, 480));
    pump_messages();
    set_odd_ramp(&rig);
    show_color(&rig, 0x408020);
    CHECK_SCREEN(NULL, 320, 240, 0xbf4020, 1);
}
