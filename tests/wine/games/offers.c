/* What is offered. A game takes the path for what it finds, so an offer that no driver makes leads it astray. */
#include "props.h"

static const struct {
    const char *name;
    DWORD usage;
    D3DFORMAT format;
} legacy_formats[] = {
    {"P8", 0, D3DFMT_P8},
    {"A8P8", 0, D3DFMT_A8P8},
    {"R8G8B8", 0, D3DFMT_R8G8B8},
    {"D15S1", D3DUSAGE_DEPTHSTENCIL, D3DFMT_D15S1},
    {"D24X4S4", D3DUSAGE_DEPTHSTENCIL, D3DFMT_D24X4S4},
    {"D32_LOCKABLE", D3DUSAGE_DEPTHSTENCIL, D3DFMT_D32_LOCKABLE},
};

static void check_legacy_formats(bool offered)
{
    open_game();

    IDirect3D9 *d3d = game_d3d();

    FOR_EACH_ROW(row, legacy_formats)
    {
        CHECK_EQ(is_offered(row->usage, D3DRTYPE_TEXTURE, row->format), offered);
        if (row->usage) {
            CHECK_HR(
                CALL(d3d, CheckDepthStencilMatch, 0, D3DDEVTYPE_HAL, D3DFMT_X8R8G8B8, D3DFMT_X8R8G8B8, row->format),
                offered ? D3D_OK : D3DERR_NOTAVAILABLE);
        }
        new_texture(4, 1, row->usage, row->format, D3DPOOL_DEFAULT);
    }
}

CHILD_TEST(finds_the_legacy_formats)
{
    check_legacy_formats(true);
}

/* Command & Conquer: Generals, Zero Hour is one that asks for R8G8B8. */
TEST(formats_that_no_driver_has_are_offered_only_by_a_setting_and_can_always_be_created)
{
    check_legacy_formats(false);
    CHECK_CHILD(finds_the_legacy_formats, "FLIP9_LEGACY_FORMATS=on");
}

/* The DirectX SDK's samples. D3DX picks P8 where it is offered, and then cannot make the mipmaps. */
TEST(d3dx_loads_an_image_with_a_palette)
{
    enum {
        SIDE = 16
    };
    static const struct __attribute__((packed)) {
        BITMAPFILEHEADER file;
        BITMAPINFOHEADER info;
        DWORD palette[256];
        BYTE pixels[SIDE * SIDE];
    } image = {
        {'B' | 'M' << 8, sizeof(image), .bfOffBits = sizeof(image) - sizeof(image.pixels)},
        {sizeof(image.info), SIDE, SIDE, 1, 8, .biClrUsed = 256},
        {0x00ff00},
    };
    HRESULT(WINAPI * load)
    (IDirect3DDevice9 *, const void *, UINT, IDirect3DTexture9 **) =
        (void *)GetProcAddress(LoadLibraryA("d3dx9_43.dll"), "D3DXCreateTextureFromFileInMemory");
    IDirect3DTexture9 *texture;

    REQUIRE(load);
    open_game();
    REQUIRE_OK(load(game, &image, sizeof(image), &texture));
    set_texture(game, 0, release_later(texture));
    draw(whole(WHITE));
    CHECK_MIDDLE(GREEN);
}

CHILD_TEST(finds_nvidias_depth_formats)
{
    D3DADAPTER_IDENTIFIER9 identifier;

    open_game();
    REQUIRE_OK(IDirect3D9_GetAdapterIdentifier(game_d3d(), 0, 0, &identifier));
    CHECK_EQ(identifier.VendorId, 0x10de);
    CHECK(is_offered(D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, FOURCC("INTZ")));
    CHECK(is_offered(D3DUSAGE_RENDERTARGET, D3DRTYPE_SURFACE, FOURCC("RESZ")));
    CHECK(!is_offered(D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, FOURCC("DF16")));
    CHECK(!is_offered(D3DUSAGE_DEPTHSTENCIL, D3DRTYPE_TEXTURE, FOURCC("DF24")));
}

/* The shadows of Prototype and Duke Nukem Forever break where they find DF24 on a card of NVIDIA's, whose driver has
 * none. It has no RESZ either, but the mod New Vegas Reloaded has no other way to its depth without that driver. */
TEST(nvidia_has_no_df_formats_and_keeps_resz)
{
    CHECK_CHILD(finds_nvidias_depth_formats, "FLIP9_VENDOR_ID=nvidia");
}

/* The settings program of Beyond Good and Evil goes wrong if it finds modes of 15 bits. */
TEST(x1r5g5b5_has_no_modes_and_serves_a_window)
{
    IDirect3D9 *d3d = create_d3d();

    CHECK_EQ(CALL(d3d, GetAdapterModeCount, 0, D3DFMT_X1R5G5B5), 0);
    CHECK_HR(CALL(d3d, CheckDeviceType, 0, D3DDEVTYPE_HAL, D3DFMT_X1R5G5B5, D3DFMT_X1R5G5B5, FALSE),
             D3DERR_NOTAVAILABLE);
    CHECK_OK(CALL(d3d, CheckDeviceType, 0, D3DDEVTYPE_HAL, D3DFMT_X8R8G8B8, D3DFMT_X1R5G5B5, TRUE));
}

/* Halo: Combat Evolved reads the version as a signed number, and below 6.14.10.4467 uses workarounds that break. */
TEST(the_drivers_version_is_a_large_positive_number)
{
    D3DADAPTER_IDENTIFIER9 identifier;

    REQUIRE_OK(IDirect3D9_GetAdapterIdentifier(create_d3d(), 0, 0, &identifier));
    CHECK(identifier.DriverVersion.HighPart > MAKELONG(14, 6));
}

/* Heroes of Annihilated Empires needs a little less than a round amount, as Windows gives after its own buffers. */
TEST(the_available_memory_is_below_two_gigabytes)
{
    open_game();
    CHECK(DEVICE(GetAvailableTextureMem) < 2047u << 20);
}

CHILD_TEST(draws_with_depth_and_an_alpha_test)
{
    open_game();
    STATES(RS(ZENABLE, TRUE), RS(ALPHATESTENABLE, TRUE), RS(ALPHAFUNC, D3DCMP_GREATER));
    draw(band(-1, 0, 0.25f, GREEN));
    draw(band(-1, 1, 0, RED & 0xffffff));
    draw(whole(BLUE));
    CHECK_HALVES(GREEN, BLUE);
    OK(EndScene);
    OK(Present, NULL, NULL, NULL, NULL);
}

TEST(a_device_of_vulkan_1_2_serves)
{
    CHECK_CHILD(draws_with_depth_and_an_alpha_test, "FLIP9_DISABLE_EXTENSIONS=VK_VERSION_1_3");
}
