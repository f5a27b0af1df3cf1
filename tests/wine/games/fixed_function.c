/* What games count on in fixed function. */
#include "props.h"

/* Melty Blood: Type Lumina leaves stages on behind one that has no texture. */
TEST(a_stage_whose_colour_needs_a_missing_texture_ends_the_cascade)
{
    static const struct {
        const char *name;
        state_list stage_1;
        D3DCOLOR expected;
    } rows[] = {
        {"first argument", {TSS(1, COLOROP, D3DTOP_MODULATE)}, GREEN},
        {"second argument", {TSS(1, COLOROP, D3DTOP_SELECTARG2), TSS(1, COLORARG2, D3DTA_TEXTURE)}, GREEN},
        {"an argument that is not used", {TSS(1, COLOROP, D3DTOP_SELECTARG2)}, RED},
        {"alpha alone", {TSS(1, COLOROP, D3DTOP_SELECTARG2), TSS(1, ALPHAOP, D3DTOP_SELECTARG1)}, RED},
    };

    FOR_EACH_ROW(row, rows)
    {
        open_game();
        set_texture(game, 0, create_solid_texture(game, GREEN));
        set_states(game, row->stage_1);
        STATES(RS(TEXTUREFACTOR, RED), TSS(2, COLOROP, D3DTOP_SELECTARG1), TSS(2, COLORARG1, D3DTA_TFACTOR));
        draw(whole(WHITE));
        CHECK_MIDDLE(row->expected);
    }
}

/* Railroad Tycoon 3 lays a pass with a shader over one with fixed function. Every product of these matrices is exact.
 */
TEST(fixed_function_and_a_shader_with_the_same_matrices_give_the_same_depth)
{
    static const D3DMATRIX view = {
        .m = {{0.75f, 0, 0.625f, 0}, {0, 1, 0, 0}, {-0.625f, 0, 0.75f, 0}, {2.125f, -5, -4, 1}}};
    static const D3DMATRIX projection = {.m = {{1.5f}, {0, 1.5f}, {0, 0, 1.015625f, 1}, {0, 0, -1.015625f}}};
    const D3DMATRIX world = scale_and_move(1, 1, 1, 3, 5, 7);
    IDirect3DVertexShader9 *shader;
    D3DMATRIX all, columns;

    open_game();
    set_transform(game, D3DTS_TEXTURE7, projection);
    OK(MultiplyTransform, D3DTS_TEXTURE7, &view);
    OK(MultiplyTransform, D3DTS_TEXTURE7, &world);
    OK(GetTransform, D3DTS_TEXTURE7, &all);
    for (int i = 0; i < 16; i++)
        columns.m[i / 4][i % 4] = all.m[i % 4][i / 4];
    OK(SetVertexShaderConstantF, 0, columns.m[0], 4);
    OK(CreateVertexShader, assemble("vs_1_1|dcl_position v0|dcl_color v1|m4x4 oPos, v0, c0|mov oD0, v1"), &shader);
    release_later(shader);
    set_transform(game, D3DTS_WORLD, world);
    set_transform(game, D3DTS_VIEW, view);
    set_transform(game, D3DTS_PROJECTION, projection);
    STATES(RS(ZENABLE, TRUE));

    for (int step = 0; step < 40; step++) {
        const float left = -1.0371f - (float)step * 0.0137f, z = (float)step * 0.0171f;

        OK(Clear, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER, BLACK, 1, 0);
        OK(SetVertexShader, NULL);
        STATES(RS(ZFUNC, D3DCMP_LESS));
        draw(band(left, 1.1193f, z, RED));
        OK(SetVertexShader, shader);
        STATES(RS(ZFUNC, D3DCMP_EQUAL));
        draw(band(left, 1.1193f, z, GREEN));
        CHECK_MIDDLE(GREEN);
    }
}

static void enable_ambient_light(DWORD index, D3DCOLORVALUE color)
{
    OK(SetLight, index, &(D3DLIGHT9){D3DLIGHT_DIRECTIONAL, .Ambient = color, .Direction = {0, 0, 1}});
    OK(LightEnable, index, TRUE);
    OK(SetMaterial, &(D3DMATERIAL9){.Ambient = {1, 1, 1, 1}});
    STATES(RS(LIGHTING, TRUE));
}

/* Sang-Froid: Tales of Werewolves has more than eight lights. */
TEST(a_light_past_the_eighth_shines_once_others_are_off)
{
    open_game();
    for (DWORD index = 0; index < 8; index++)
        enable_ambient_light(index, (D3DCOLORVALUE){.r = 1});
    enable_ambient_light(20, (D3DCOLORVALUE){.g = 1});
    for (DWORD index = 0; index < 8; index++)
        OK(LightEnable, index, FALSE);
    draw(whole(WHITE));
    CHECK_MIDDLE(GREEN);
}

/* Sang-Froid: Tales of Werewolves turns its lights off through state blocks. */
TEST(a_state_block_turns_a_light_off)
{
    IDirect3DStateBlock9 *block;

    open_game();
    enable_ambient_light(0, (D3DCOLORVALUE){.r = 1});
    enable_ambient_light(1, (D3DCOLORVALUE){.g = 1});
    OK(BeginStateBlock);
    OK(LightEnable, 0, FALSE);
    OK(EndStateBlock, &block);
    release_later(block);
    draw(left_half(WHITE));
    CHECK_OK(CALL(block, Apply));
    draw(right_half(WHITE));
    CHECK_HALVES(0xffff00, GREEN);
}

/* Torchlight uses the last state of a stage. */
TEST(a_stage_has_a_constant_of_its_own)
{
    open_game();
    STATES(TSS(0, CONSTANT, GREEN), TSS(0, COLOROP, D3DTOP_SELECTARG1), TSS(0, COLORARG1, D3DTA_CONSTANT));
    draw(whole(WHITE));
    CHECK_MIDDLE(GREEN);
}

/* Phantasy Star Online: Blue Burst projects positions onto its screens and lasers. */
TEST(generated_coordinates_are_projected_by_the_last_of_their_count)
{
    const D3DMATRIX matrix = {.m = {{0}, {0}, {0, 0, 4}, {2 * AT(5), 2 * AT(2), 0, 9}}};

    open_game();
    set_texture(game, 0, create_map(game));
    set_transform(game, D3DTS_TEXTURE0, matrix);
    STATES(TSS(0, TEXCOORDINDEX, D3DTSS_TCI_CAMERASPACEPOSITION),
           TSS(0, TEXTURETRANSFORMFLAGS, D3DTTFF_COUNT3 | D3DTTFF_PROJECTED));
    draw(whole(WHITE));
    CHECK_MIDDLE(TEXEL(5, 2));
}
