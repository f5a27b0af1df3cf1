/* What samplers do on Direct3D's cards, and would not do on every Vulkan driver if left to it. */
#include "props.h"

static void bind_texel(D3DFORMAT format, const void *texel, size_t size)
{
    IDirect3DTexture9 *texture = new_texture(1, 1, 0, format, D3DPOOL_MANAGED);
    D3DLOCKED_RECT locked;

    REQUIRE_OK(CALL(texture, LockRect, 0, &locked, NULL, 0));
    memcpy(locked.pBits, texel, size);
    CHECK_OK(CALL(texture, UnlockRect, 0));
    set_texture(game, 0, texture);
}

/* Shows the colour that is read on the left, and the alpha on the right. */
static void draw_color_and_alpha(float u)
{
    struct quad halves[] = {left_half(WHITE), right_half(WHITE)};

    for (int half = 0; half < 2; half++) {
        for (int corner = 0; corner < 4; corner++)
            halves[half].corners[corner].u = u;
        STATES(TSS(0, COLORARG1, D3DTA_TEXTURE | (half ? D3DTA_ALPHAREPLICATE : 0)));
        draw(halves[half]);
    }
}

TEST(a_border_colour_arrives_in_the_channels_that_the_format_has)
{
    static const struct {
        D3DFORMAT format;
        D3DCOLOR border, color, alpha;
    } cases[] = {
        {D3DFMT_A8, 0xff000000, BLACK, WHITE},          {D3DFMT_A8, 0x00ffffff, BLACK, BLACK},
        {D3DFMT_A8L8, 0x40808080, 0x808080, 0x404040},  {D3DFMT_L8, 0x00ffffff, WHITE, WHITE},
        {D3DFMT_X8R8G8B8, 0x00204060, 0x204060, WHITE}, {D3DFMT_X8R8G8B8, 0xff000000, BLACK, WHITE},
        {D3DFMT_A8R8G8B8, 0xff000000, BLACK, WHITE},    {D3DFMT_A8R8G8B8, 0x80204060, 0x204060, 0x808080},
    };

    open_game();
    for (size_t i = 0; i < ARRAYSIZE(cases); i++) {
        bind_texel(cases[i].format, &(BYTE){0x11}, 1);
        STATES(SAMP(0, ADDRESSU, D3DTADDRESS_BORDER), SAMP(0, BORDERCOLOR, cases[i].border));
        draw_color_and_alpha(2);
        CHECK_HALVES(cases[i].color, cases[i].alpha);
    }
}

TEST(small_formats_are_read_as_srgb_but_for_their_alpha)
{
    static const struct {
        D3DFORMAT format;
        WORD texel;
        D3DCOLOR plain, decoded, alpha;
    } cases[] = {
        {D3DFMT_R5G6B5, 0x801f, 0x8400ff, 0x3b00ff, WHITE},      {D3DFMT_A1R5G5B5, 0x401f, 0x8400ff, 0x3b00ff, BLACK},
        {D3DFMT_A4R4G4B4, 0x880f, 0x8800ff, 0x3f00ff, 0x888888}, {D3DFMT_L8, 0x80, 0x808080, 0x373737, WHITE},
        {D3DFMT_A8L8, 0x8080, 0x808080, 0x373737, 0x808080},
    };

    open_game();
    for (size_t i = 0; i < ARRAYSIZE(cases); i++) {
        CHECK(is_offered(D3DUSAGE_QUERY_SRGBREAD, D3DRTYPE_TEXTURE, cases[i].format));
        bind_texel(cases[i].format, &cases[i].texel, cases[i].format == D3DFMT_L8 ? 1 : 2);
        for (DWORD srgb = FALSE; srgb <= TRUE; srgb++) {
            STATES(SAMP(0, SRGBTEXTURE, srgb));
            draw_color_and_alpha(0.5f);
            CHECK_HALVES(srgb ? cases[i].decoded : cases[i].plain, cases[i].alpha);
        }
    }
}

TEST(anisotropy_does_not_smear_a_texture_without_mipmaps)
{
    struct quad quad = whole(WHITE);
    D3DLOCKED_RECT locked;

    open_game();

    IDirect3DTexture9 *table = new_texture(8 * TARGET_SIZE, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    /* Each pixel falls between two green texels, which have red ones on either side. */
    REQUIRE_OK(CALL(table, LockRect, 0, &locked, NULL, 0));
    for (int i = 0; i < 64 * TARGET_SIZE * TARGET_SIZE; i++)
        ((D3DCOLOR *)locked.pBits)[i] = (i + 1) % 8 < 2 ? GREEN : RED;
    CHECK_OK(CALL(table, UnlockRect, 0));
    set_texture(game, 0, table);
    STATES(SAMP(0, MINFILTER, D3DTEXF_ANISOTROPIC), SAMP(0, MAGFILTER, D3DTEXF_LINEAR), SAMP(0, MAXANISOTROPY, 16));
    for (int corner = 0; corner < 4; corner++)
        quad.corners[corner].v /= 8;
    draw(quad);
    CHECK_MIDDLE(GREEN);
}
