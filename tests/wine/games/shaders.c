/* What games' shaders count on. */
#include "props.h"

#include "harness/tokens.h"

#include <math.h>
#include <stdio.h>

/* Red Orchestra 2 sets a constant to minus infinity and multiplies it by 0. Dogfight 1942 computes its infinity. */
TEST(zero_times_infinity_is_zero_wherever_the_infinity_came_from)
{
    static const float constants[3][4] = {{-INFINITY}, {0}, {0, 1, 0, 1}};

    open_game();
    OK(SetPixelShaderConstantF, 0, constants[0], 3);
    set_pixel_shader(game, "ps_3_0|mov r0, c1|mul r0, r0, c0.x|add oC0, r0, c2");
    draw(left_half(WHITE));
    set_pixel_shader(game, "ps_3_0|mov r0, c1|rcp r1, c1.x|mad oC0, r0, r1, c2");
    draw(right_half(WHITE));
    CHECK_HALVES(GREEN, GREEN);
}

/* Dragon Age: Origins has such shaders at its low detail. */
TEST(a_pixel_shader_of_version_2_1_runs)
{
    static const DWORD code[] = {D3DPS_VERSION(2, 1), MOV(DST(COLOROUT, 0), SRC(CONST, 0)), D3DSIO_END};
    IDirect3DPixelShader9 *shader;

    open_game();
    OK(CreatePixelShader, code, &shader);
    OK(SetPixelShader, release_later(shader));
    OK(SetPixelShaderConstantF, 0, (float[]){0, 1, 0, 1}, 1);
    draw(whole(WHITE));
    CHECK_MIDDLE(GREEN);
}

/* Star Wars: The Old Republic draws its water so. */
TEST(a_sampler_that_is_declared_a_volume_reads_a_flat_texture)
{
    open_game();
    set_texture(game, 0, create_solid_texture(game, GREEN));
    set_pixel_shader(game, "ps_2_0|dcl t0|dcl_volume s0|texld r0, t0, s0|mov oC0, r0");
    draw(whole(WHITE));
    CHECK_MIDDLE(GREEN);
}

/* Only the odd columns take the branch. The texture is squeezed four times, so its level 2 is the right one. */
TEST(an_input_has_its_derivatives_inside_a_dynamic_branch)
{
    static const struct {
        const char *name, *instructions;
        float w;
        D3DCOLOR expected;
    } rows[] = {
        {"texld", "texld r0, v0, s0", 1, LEVEL_COLOR(2)},
        {"texldp", "texldp r0, v0, s0", 2, LEVEL_COLOR(1)},
        {"texldb", "texldb r0, v0, s0", 1, LEVEL_COLOR(3)},
        {"dsx and dsy", "dsx r0.y, v0.x|dsy r0.z, -v0.y|mul r0, r0, c0.xwwx", 1, 0x008000},
    };
    char text[256];

    FOR_EACH_ROW(row, rows)
    {
        open_game();
        OK(SetVertexShaderConstantF, 0, (float[]){4, 0, row->w, 0}, 1);
        set_vertex_shader(game, "vs_3_0|dcl_position v0|dcl_texcoord v1|dcl_position o0|dcl_texcoord o1|mov o0, v0|"
                                "mad o1, v1, c0.xxyy, c0.yyyz");
        snprintf(text, sizeof(text),
                 "ps_3_0|def c0, 0, 0.5, 0.25, 8|dcl_texcoord v0|dcl vPos.xy|dcl_2d s0|mov r0, c0.x|"
                 "mul r1.x, vPos.x, c0.y|frc r1.x, r1.x|if_gt r1.x, c0.z|%s|endif|mov oC0, r0",
                 row->instructions);
        set_pixel_shader(game, text);
        set_texture(game, 0, create_levels(game));
        STATES(SAMP(0, MIPFILTER, D3DTEXF_POINT));
        draw(whole(WHITE));
        CHECK_AT(CENTER, CENTER, BLACK);
        CHECK_AT(CENTER + 1, CENTER, row->expected);
    }
}

TEST(sincos_is_exact_to_five_digits_on_any_gpu)
{
    open_game();
    set_new_target(game, 0, 1, 1, D3DFMT_A32B32G32R32F);
    set_pixel_shader(game, "ps_3_0|mov r0, c0|sincos r0.xy, c0.x|mov oC0, r0");
    for (int step = -40; step <= 40; step++) {
        const float angle = (float)step * 0.157f;

        OK(SetPixelShaderConstantF, 0, (float[]){angle, 0, 0, 0}, 1);
        draw(band(-3, 3, 0, WHITE));

        const struct picture picture = read_target(game);

        CHECK_NEAR(picture_floats(&picture, 0, 0)[0], cosf(angle), 3e-6);
        CHECK_NEAR(picture_floats(&picture, 0, 0)[1], sinf(angle), 3e-6);
    }
}

/* DwarfCorp has this from Microsoft's compiler, although the reference forbids it. */
TEST(texkill_takes_an_input_register)
{
    struct quad quad = whole(GREEN);

    open_game();
    for (int corner = 0; corner < 4; corner++)
        quad.corners[corner].u -= 0.5f;
    set_pixel_shader(game, "ps_3_0|dcl_color v0|dcl_texcoord v1|texkill v1|mov oC0, v0");
    draw(quad);
    CHECK_HALVES(BLACK, GREEN);
}

/* Need for Speed: Hot Pursuit 2 computes its fog in vertex shaders, and sets a negative density beside them. */
TEST(the_fog_of_a_vertex_shader_owes_nothing_to_the_density)
{
    open_game();
    STATES(RS(FOGENABLE, TRUE), RS(FOGCOLOR, BLUE), RS_F(FOGDENSITY, -0.003f));
    set_vertex_shader(game,
                      "vs_1_1|dcl_position v0|dcl_color v1|mov oPos, v0|mov oD0, v1|mov r1, v1.w|exp oFog, -r1.x");
    draw(whole(GREEN));
    CHECK_MIDDLE(0x008080);
}
