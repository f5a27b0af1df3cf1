/* A window's other users: GDI, other swap chains and other devices. The pixels are those on the screen. */
#include "rig.h"

#define RED 0xff0000
#define GREEN 0x00ff00
#define BLUE 0x0000ff
#define WHITE 0xffffff

static const RECT whole = {0, 0, 64, 64}, left_half = {0, 0, 32, 64}, right_half = {32, 0, 64, 64};

static D3DPRESENT_PARAMETERS copy_parameters(HWND window)
{
    D3DPRESENT_PARAMETERS parameters = windowed_parameters(window);

    parameters.BackBufferFormat = D3DFMT_X8R8G8B8;
    parameters.SwapEffect = D3DSWAPEFFECT_COPY;
    parameters.EnableAutoDepthStencil = FALSE;
    return parameters;
}

static void fill_with_gdi(HWND window, RECT area, D3DCOLOR color)
{
    HBRUSH brush = CreateSolidBrush(RGB(color >> 16, color >> 8 & 0xff, color & 0xff));
    HDC context = GetDC(window);

    FillRect(context, &area, brush);
    ReleaseDC(window, context);
    DeleteObject(brush);
}

static void show_part(const struct rig *rig, RECT part, D3DCOLOR color)
{
    fill(rig, color);
    CHECK_OK(IDirect3DSwapChain9Ex_Present(rig->chain, &part, &part, NULL, NULL, 0));
}

/* After everything that was queued, since a late frame could cover what is right for now. */
static void check_halves(const struct rig *rig, D3DCOLOR left, D3DCOLOR right)
{
    CHECK(SUCCEEDED(IFlip9SwapChain_WaitForPresent(rig->timed, last_id(rig), INFINITE)));
    CHECK_SCREEN(rig->window, 32, 32, right, 0);
    CHECK_SCREEN(rig->window, 31, 32, left, 0);
}

static struct rig open_on_new_window(void)
{
    HWND window = create_window(100, 100, 64, 64);

    fill_with_gdi(window, whole, WHITE);
    CHECK_SCREEN(window, 0, 0, WHITE, 0);
    return open_rig(copy_parameters(window));
}

TEST(a_partial_present_leaves_what_gdi_drew_beside_it_before_and_since)
{
    struct rig rig = open_on_new_window();

    show_part(&rig, right_half, GREEN);
    check_halves(&rig, WHITE, GREEN);
    fill_with_gdi(rig.window, left_half, RED);
    show_part(&rig, right_half, BLUE);
    check_halves(&rig, RED, BLUE);
    CHECK_EQ(last_id(&rig), 2);
}

TEST(whole_presents_partial_ones_and_gdi_take_effect_in_their_order)
{
    struct rig rig = open_on_new_window();

    for (int round = 0; round < 2; round++) {
        test_context("round %d", round);
        /* Enough for the window to be Vulkan's again. */
        for (int frame = 0; frame < 64; frame++)
            show_color(&rig, frame < 63 ? WHITE : BLUE);
        show_part(&rig, right_half, GREEN);
        check_halves(&rig, BLUE, GREEN);

        show_color(&rig, RED);
        fill_with_gdi(rig.window, left_half, WHITE);
        show_part(&rig, right_half, BLUE);
        check_halves(&rig, WHITE, BLUE);
    }
}

TEST(a_partial_present_keeps_the_frame_of_another_chain_beside_it)
{
    struct rig rig = open_on_new_window(), other = add_chain(&rig, copy_parameters(rig.window));

    show_color(&other, RED);
    show_part(&rig, right_half, GREEN);
    check_halves(&rig, RED, GREEN);
}

TEST(a_partial_present_is_not_shown_in_the_window_of_a_flip_chain)
{
    struct rig rig = open_on_new_window();
    D3DPRESENT_PARAMETERS parameters = copy_parameters(rig.window);

    parameters.SwapEffect = D3DSWAPEFFECT_FLIPEX;

    struct rig flipping = add_chain(&rig, parameters);
    show_color(&flipping, RED);
    check_halves(&flipping, RED, RED);
    show_part(&rig, right_half, GREEN);
    check_halves(&rig, RED, RED);
}

/* Load can only make this slower. */
TEST(partial_presents_keep_their_interval)
{
    D3DPRESENT_PARAMETERS parameters = copy_parameters(create_window(100, 100, 64, 64));

    parameters.PresentationInterval = D3DPRESENT_INTERVAL_ONE;

    struct rig rig = open_rig(parameters);
    int64_t start_ns = simdisplay_now_ns();
    for (int frame = 0; frame < 20; frame++)
        show_part(&rig, right_half, GREEN);
    CHECK(simdisplay_now_ns() - start_ns >= 15 * NS_PER_SECOND / 60);
}

TEST(the_first_frame_of_a_game_shows_once_the_device_of_its_film_is_gone)
{
    struct rig game = open_on_new_window();
    D3DPRESENT_PARAMETERS parameters = copy_parameters(game.window);
    IDirect3DDevice9 *film;

    show_color(&game, RED);
    REQUIRE_OK(IDirect3D9_CreateDevice(create_d3d(), 0, D3DDEVTYPE_HAL, game.window,
                                       D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters, &film));
    clear_target(film, BLUE);
    CHECK_OK(IDirect3DDevice9_Present(film, NULL, NULL, NULL, NULL));
    CHECK_SCREEN(game.window, 32, 32, BLUE, 0);
    IDirect3DDevice9_Release(film);
    show_color(&game, GREEN);
    check_halves(&game, GREEN, GREEN);
}

/* From a surface of the screen's size and from one of the back buffer's, which must agree. */
static void check_front_buffer(const struct rig *rig, int x, D3DCOLOR expected)
{
    const RECT places[] = {{100, 100, GetSystemMetrics(SM_CXSCREEN), GetSystemMetrics(SM_CYSCREEN)}, whole};

    for (size_t i = 0; i < ARRAY_COUNT(places); i++) {
        IDirect3DSurface9 *surface;
        D3DLOCKED_RECT locked;

        REQUIRE_OK(IDirect3DDevice9Ex_CreateOffscreenPlainSurface(rig->device, places[i].right, places[i].bottom,
                                                                  D3DFMT_A8R8G8B8, D3DPOOL_SYSTEMMEM, &surface, NULL));
        REQUIRE_OK(IDirect3DSwapChain9Ex_GetFrontBufferData(rig->chain, release_later(surface)));
        REQUIRE_OK(IDirect3DSurface9_LockRect(surface, &locked, &places[i], D3DLOCK_READONLY));
        CHECK_COLOR(((DWORD *)locked.pBits)[x], 0xff000000 | expected, 0);
        CHECK_OK(IDirect3DSurface9_UnlockRect(surface));
    }
}

TEST(the_front_buffer_is_what_the_window_shows_from_any_chain_device_or_gdi)
{
    struct rig rig = open_on_new_window(), other = add_chain(&rig, copy_parameters(rig.window));
    struct rig stranger = open_rig(copy_parameters(rig.window));

    show_color(&rig, RED);
    show_color(&other, GREEN);
    check_front_buffer(&rig, 48, GREEN);

    test_context("another device");
    show_color(&stranger, WHITE);
    check_halves(&stranger, WHITE, WHITE);
    check_front_buffer(&rig, 48, WHITE);

    test_context("GDI");
    show_color(&rig, RED);
    show_part(&rig, right_half, BLUE);
    fill_with_gdi(rig.window, left_half, GREEN);
    check_halves(&rig, GREEN, BLUE);
    check_front_buffer(&rig, 16, GREEN);
    check_front_buffer(&rig, 48, BLUE);
}
