/* Every format's pixels. Expected values follow Microsoft's page on D3DFORMAT: a missing channel reads as 1, but for
 * the colours of A8. */
#include "common.h"

#define SAMPLING_SHADER "ps_2_0|dcl t0|dcl_2d s0|texld r0, t0, s0|mov oC0, r0"
#define THIRD (1.0f / 3)

/* A block that fills a 4x4 texture when it is repeated, and what its first pixel reads as. */
static const struct sample {
    D3DFORMAT format;
    uint8_t block_width, block_height, bytes;
    uint64_t block[2];
    float rgba[4];
    bool target;
} samples[] = {
    {D3DFMT_A8R8G8B8, 1, 1, 4, {0x33ff6600}, {1, 0.4f, 0, 0.2f}, true},
    {D3DFMT_X8R8G8B8, 1, 1, 4, {0x33ff6600}, {1, 0.4f, 0, 1}, true},
    {D3DFMT_A8B8G8R8, 1, 1, 4, {0x330066ff}, {1, 0.4f, 0, 0.2f}, true},
    {D3DFMT_X8B8G8R8, 1, 1, 4, {0x330066ff}, {1, 0.4f, 0, 1}, true},
    {D3DFMT_R8G8B8, 1, 1, 3, {0xff6600}, {1, 0.4f, 0, 1}},
    {D3DFMT_R5G6B5, 1, 1, 2, {31 << 11 | 21 << 5}, {1, THIRD, 0, 1}, true},
    {D3DFMT_A1R5G5B5, 1, 1, 2, {31 << 10 | 10 << 5}, {1, 10.0f / 31, 0, 0}, true},
    {D3DFMT_X1R5G5B5, 1, 1, 2, {31 << 10 | 10 << 5}, {1, 10.0f / 31, 0, 1}, true},
    {D3DFMT_A4R4G4B4, 1, 1, 2, {0x3f60}, {1, 0.4f, 0, 0.2f}, true},
    {D3DFMT_X4R4G4B4, 1, 1, 2, {0x3f60}, {1, 0.4f, 0, 1}, true},
    {D3DFMT_R3G3B2, 1, 1, 1, {7 << 5 | 1}, {1, 0, THIRD, 1}},
    {D3DFMT_A8R3G3B2, 1, 1, 2, {0x3300 | 7 << 5 | 1}, {1, 0, THIRD, 0.2f}},
    {D3DFMT_A2R10G10B10, 1, 1, 4, {1 << 30 | 1023 << 20 | 341 << 10}, {1, THIRD, 0, THIRD}, true},
    {D3DFMT_A2B10G10R10, 1, 1, 4, {1 << 30 | 341 << 10 | 1023}, {1, THIRD, 0, THIRD}, true},
    {D3DFMT_G16R16, 1, 1, 4, {0x66663333}, {0.2f, 0.4f, 1, 1}, true},
    {D3DFMT_A16B16G16R16, 1, 1, 8, {0x333300006666ffff}, {1, 0.4f, 0, 0.2f}, true},
    {D3DFMT_G8R8_G8B8, 2, 1, 4, {0x990066ff}, {1, 0.4f, 0, 1}},
    {D3DFMT_R8G8_B8G8, 2, 1, 4, {0x0099ff66}, {1, 0.4f, 0, 1}},
    {D3DFMT_A8, 1, 1, 1, {0x33}, {0, 0, 0, 0.2f}},
    {D3DFMT_L8, 1, 1, 1, {0x66}, {0.4f, 0.4f, 0.4f, 1}, true},
    {D3DFMT_L16, 1, 1, 2, {0x6666}, {0.4f, 0.4f, 0.4f, 1}},
    {D3DFMT_A8L8, 1, 1, 2, {0x3366}, {0.4f, 0.4f, 0.4f, 0.2f}},
    {D3DFMT_A4L4, 1, 1, 1, {0x36}, {0.4f, 0.4f, 0.4f, 0.2f}},
    {D3DFMT_V8U8, 1, 1, 2, {0x8040}, {64.0f / 127, -1, 1, 1}},
    {D3DFMT_V16U16, 1, 1, 4, {0x80004000}, {0.5f, -1, 1, 1}},
    {D3DFMT_Q8W8V8U8, 1, 1, 4, {0xc000817f}, {1, -1, 0, -64.0f / 127}},
    {D3DFMT_Q16W16V16U16, 1, 1, 8, {0xc000000080017fff}, {1, -1, 0, -0.5f}},
    {D3DFMT_L6V5U5, 1, 1, 2, {21 << 10 | 29 << 5 | 15}, {1, -0.2f, THIRD, 1}},
    {D3DFMT_X8L8V8U8, 1, 1, 4, {0x0066817f}, {1, -1, 0.4f, 1}},
    {D3DFMT_A2W10V10U10, 1, 1, 4, {1 << 30 | 513 << 10 | 511}, {1, -1, 0, THIRD}},
    {D3DFMT_CxV8U8, 1, 1, 2, {0xb400}, {0, -76.0f / 127, 0.801f, 1}},
    {D3DFMT_R16F, 1, 1, 2, {0xc000}, {-2, 1, 1, 1}, true},
    {D3DFMT_G16R16F, 1, 1, 4, {0x3800c000}, {-2, 0.5f, 1, 1}, true},
    {D3DFMT_A16B16G16R16F, 1, 1, 8, {0x340044003800c000}, {-2, 0.5f, 4, 0.25f}, true},
    {D3DFMT_R32F, 1, 1, 4, {0xc0000000}, {-2, 1, 1, 1}, true},
    {D3DFMT_G32R32F, 1, 1, 8, {0x3f000000c0000000}, {-2, 0.5f, 1, 1}, true},
    {D3DFMT_A32B32G32R32F, 1, 1, 16, {0x3f000000c0000000, 0x3e80000040800000}, {-2, 0.5f, 4, 0.25f}, true},
    {D3DFMT_DXT1, 4, 4, 8, {0xaaaaaaaa001ff800}, {2 * THIRD, 0, THIRD, 1}},
    {D3DFMT_DXT2, 4, 4, 16, {0x3333333333333333, 0xf800}, {1, 0, 0, 0.2f}},
    {D3DFMT_DXT3, 4, 4, 16, {0x3333333333333333, 0xf800}, {1, 0, 0, 0.2f}},
    {D3DFMT_DXT4, 4, 4, 16, {0x33, 0x07e0}, {0, 1, 0, 0.2f}},
    {D3DFMT_DXT5, 4, 4, 16, {0x33, 0x07e0}, {0, 1, 0, 0.2f}},
    {FOURCC('A', 'T', 'I', '1'), 4, 4, 8, {0x66}, {0.4f, 0.4f, 0.4f, 0.4f}},
    {FOURCC('A', 'T', 'I', '2'), 4, 4, 16, {0x66, 0x33}, {0.2f, 0.4f, 1, 1}},
    {D3DFMT_YUY2, 2, 1, 4, {0x801080eb}, {1, 1, 1, 1}},
    {FOURCC('A', 'Y', 'U', 'V'), 1, 1, 4, {0x33eb8080}, {1, 1, 1, 0.2f}},
    {D3DFMT_UYVY, 2, 1, 4, {0xeb801080}, {0, 0, 0, 1}},
};

static void fill(IDirect3DTexture9 *texture, const struct sample *sample)
{
    D3DLOCKED_RECT locked;

    REQUIRE_OK(IDirect3DTexture9_LockRect(texture, 0, &locked, NULL, 0));
    for (int y = 0; y < 4 / sample->block_height; y++) {
        for (int x = 0; x < 4 / sample->block_width; x++)
            memcpy((uint8_t *)locked.pBits + y * locked.Pitch + x * sample->bytes, sample->block, sample->bytes);
    }
    CHECK_OK(IDirect3DTexture9_UnlockRect(texture, 0));
}

static IDirect3DTexture9 *filled_texture(IDirect3DDevice9 *device, const struct sample *sample, D3DPOOL pool)
{
    IDirect3DTexture9 *texture = new_texture(device, 4, 1, 0, sample->format, pool);

    test_context("format %#x", sample->format);
    fill(texture, sample);
    return texture;
}

static IDirect3DDevice9 *sampling_device(void)
{
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_new_target(device, 0, 4, 4, D3DFMT_A32B32G32R32F);
    set_pixel_shader(device, SAMPLING_SHADER);
    return device;
}

static void check_sampled(IDirect3DDevice9 *device, IDirect3DTexture9 *texture, const struct sample *sample)
{
    const struct picture picture = show(device, texture);

    for (int channel = 0; channel < 4; channel++)
        CHECK_NEAR(picture_floats(&picture, 2, 3)[channel], sample->rgba[channel], 1.1 / 255);
}

TEST(every_format_samples_as_documented)
{
    IDirect3DDevice9 *device = sampling_device();

    for (const struct sample *sample = samples; sample < samples + ARRAY_SIZE(samples); sample++)
        check_sampled(device, filled_texture(device, sample, D3DPOOL_MANAGED), sample);
}

TEST(every_format_goes_through_update_texture)
{
    IDirect3DDevice9 *device = sampling_device();

    for (const struct sample *sample = samples; sample < samples + ARRAY_SIZE(samples); sample++) {
        IDirect3DTexture9 *source = filled_texture(device, sample, D3DPOOL_SYSTEMMEM);
        IDirect3DTexture9 *texture = new_texture(device, 4, 1, 0, sample->format, D3DPOOL_DEFAULT);

        CHECK_OK(
            IDirect3DDevice9_UpdateTexture(device, (IDirect3DBaseTexture9 *)source, (IDirect3DBaseTexture9 *)texture));
        check_sampled(device, texture, sample);
    }
}

/* The pixel is drawn into the format, read back into system memory, and sampled from there. */
TEST(every_target_format_keeps_what_is_drawn_to_it)
{
    IDirect3DDevice9 *device = sampling_device();
    IDirect3DSurface9 *floats = set_new_target(device, 0, 4, 4, D3DFMT_A32B32G32R32F);

    for (const struct sample *sample = samples; sample < samples + ARRAY_SIZE(samples); sample++) {
        if (!sample->target)
            continue;

        IDirect3DTexture9 *copy = new_texture(device, 4, 1, 0, sample->format, D3DPOOL_SYSTEMMEM);
        IDirect3DSurface9 *target = set_new_target(device, 0, 4, 4, sample->format);

        set_texture(device, 0, filled_texture(device, sample, D3DPOOL_MANAGED));
        draw_quad(device, 0.5f, 0);
        CHECK_OK(IDirect3DDevice9_GetRenderTargetData(device, target, level_of(copy, 0)));
        CHECK_OK(IDirect3DDevice9_SetRenderTarget(device, 0, floats));
        check_sampled(device, copy, sample);
    }
}

static HRESULT try_to_create(IDirect3DDevice9 *device, DWORD usage, D3DRESOURCETYPE type, D3DFORMAT format)
{
    void *made = NULL;
    HRESULT result;

    if (type == D3DRTYPE_TEXTURE)
        result = IDirect3DDevice9_CreateTexture(device, 8, 8, 1, usage, format, D3DPOOL_DEFAULT, (void *)&made, NULL);
    else if (type == D3DRTYPE_CUBETEXTURE)
        result = IDirect3DDevice9_CreateCubeTexture(device, 8, 1, usage, format, D3DPOOL_DEFAULT, (void *)&made, NULL);
    else if (type == D3DRTYPE_VOLUMETEXTURE)
        result = IDirect3DDevice9_CreateVolumeTexture(device, 8, 8, 2, 1, usage, format, D3DPOOL_DEFAULT, (void *)&made,
                                                      NULL);
    else if (usage == D3DUSAGE_RENDERTARGET)
        result = IDirect3DDevice9_CreateRenderTarget(device, 8, 8, format, 0, 0, FALSE, (void *)&made, NULL);
    else if (usage == D3DUSAGE_DEPTHSTENCIL)
        result = IDirect3DDevice9_CreateDepthStencilSurface(device, 8, 8, format, 0, 0, FALSE, (void *)&made, NULL);
    else
        result =
            IDirect3DDevice9_CreateOffscreenPlainSurface(device, 8, 8, format, D3DPOOL_DEFAULT, (void *)&made, NULL);
    if (made)
        IUnknown_Release((IUnknown *)made);
    return result;
}

static void check_agreement(IDirect3DDevice9 *device, D3DFORMAT format)
{
    static const D3DRESOURCETYPE types[] = {D3DRTYPE_SURFACE, D3DRTYPE_TEXTURE, D3DRTYPE_CUBETEXTURE,
                                            D3DRTYPE_VOLUMETEXTURE};
    static const DWORD usages[] = {0, D3DUSAGE_RENDERTARGET, D3DUSAGE_DEPTHSTENCIL};

    for (size_t t = 0; t < ARRAY_SIZE(types); t++) {
        for (size_t u = 0; u < ARRAY_SIZE(usages); u++) {
            const bool offered = SUCCEEDED(check_format(device, usages[u], types[t], format));

            test_context("format %#x, type %u, usage %#lx", format, types[t], usages[u]);
            CHECK_HR(try_to_create(device, usages[u], types[t], format), offered ? D3D_OK : D3DERR_INVALIDCALL);
        }
    }
}

CHILD_TEST(creates_exactly_what_is_offered)
{
    static const char fourccs[][4] = {"DXT1", "DXT5", "ATI1", "ATI2", "INTZ", "DF16", "DF24", "NULL", "YUY2",
                                      "UYVY", "YV12", "NV12", "P010", "RGBG", "GRGB", "MET1", "RAWZ"};
    IDirect3DDevice9 *device = shared_device();

    for (int format = 0; format < 200; format++)
        check_agreement(device, (D3DFORMAT)format);
    for (size_t i = 0; i < ARRAY_SIZE(fourccs); i++)
        check_agreement(device, FOURCC(fourccs[i][0], fourccs[i][1], fourccs[i][2], fourccs[i][3]));
}

/* With the legacy formats, which can be created even while they are not offered. */
TEST(exactly_what_check_device_format_offers_can_be_created)
{
    CHECK_EQ(test_run_child("creates_exactly_what_is_offered", "FLIP9_LEGACY_FORMATS=on", NULL), 0);
}

TEST(lockable_depth_shows_what_was_drawn)
{
    static const struct {
        D3DFORMAT format;
        uint32_t mask, quarter;
    } depths[] = {
        {D3DFMT_D16_LOCKABLE, 0xffff, 0x4000},
        {D3DFMT_D32F_LOCKABLE, 0xffffffff, 0x3e800000},
        {D3DFMT_D32_LOCKABLE, 0xffffffff, 0x40000000},
    };
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    for (size_t i = 0; i < ARRAY_SIZE(depths); i++) {
        IDirect3DSurface9 *depth;

        test_context("format %u", depths[i].format);
        REQUIRE_OK(IDirect3DDevice9_CreateDepthStencilSurface(device, TARGET_SIZE, TARGET_SIZE, depths[i].format, 0, 0,
                                                              FALSE, &depth, NULL));
        CHECK_OK(IDirect3DDevice9_SetDepthStencilSurface(device, release_later(depth)));
        CHECK_OK(IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_ZBUFFER, 0, 1, 0));
        draw_quad(device, 0.25f, RED);
        CHECK_NEAR(locked_pixel(depth, 8, 8) & depths[i].mask, depths[i].quarter, 1);

        /* What a lock writes is what the depth test sees. */
        paint(depth, &(RECT){0, 0, 8, 8}, 0, 0);
        draw_quad(device, 0.125f, GREEN);
        CHECK_PIXEL(device, 4, 4, RED);
        CHECK_PIXEL(device, 20, 20, GREEN);
    }
}

static void set_palette(IDirect3DDevice9 *device, UINT number, PALETTEENTRY fifth)
{
    PALETTEENTRY entries[256] = {[5] = fifth};

    CHECK_OK(IDirect3DDevice9_SetPaletteEntries(device, number, entries));
}

TEST(a_bound_texture_follows_the_current_palette)
{
    IDirect3DDevice9 *device = plain_state(shared_device());
    IDirect3DTexture9 *p8 = create_texture(device, 1, 1, D3DFMT_P8, &(uint8_t){5}, 1);

    set_palette(device, 3, (PALETTEENTRY){0xff, 0, 0, 0xff});
    set_palette(device, 900, (PALETTEENTRY){0, 0xff, 0, 0x80});
    CHECK_OK(IDirect3DDevice9_SetCurrentTexturePalette(device, 3));
    CHECK_COLOR(shown_color(device, p8), RED, 0);
    CHECK_OK(IDirect3DDevice9_SetCurrentTexturePalette(device, 900));
    CHECK_COLOR(shown_color(device, p8), 0x8000ff00, 0);
    set_palette(device, 900, (PALETTEENTRY){0, 0, 0xff, 0xff});
    CHECK_COLOR(shown_color(device, p8), BLUE, 0);
    CHECK_COLOR(shown_color(device, create_texture(device, 1, 1, D3DFMT_A8P8, &(uint16_t){0x4005}, 2)), 0x400000ff, 0);
}

TEST(only_a_palette_that_was_set_can_be_used)
{
    IDirect3DDevice9 *device = create_device(NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING);
    PALETTEENTRY entries[256];
    UINT number;

    CHECK_HR(IDirect3DDevice9_GetCurrentTexturePalette(device, &number), D3DERR_INVALIDCALL);
    CHECK_HR(IDirect3DDevice9_SetCurrentTexturePalette(device, 1), D3DERR_INVALIDCALL);
    CHECK_HR(IDirect3DDevice9_GetPaletteEntries(device, 1, entries), D3DERR_INVALIDCALL);
    set_palette(device, 1, (PALETTEENTRY){1, 2, 3, 4});
    CHECK_OK(IDirect3DDevice9_GetPaletteEntries(device, 1, entries));
    CHECK(memcmp(&entries[5], &(PALETTEENTRY){1, 2, 3, 4}, sizeof(entries[5])) == 0);
    CHECK_OK(IDirect3DDevice9_SetCurrentTexturePalette(device, 1));
    CHECK_OK(IDirect3DDevice9_GetCurrentTexturePalette(device, &number));
    CHECK_EQ(number, 1);
}
