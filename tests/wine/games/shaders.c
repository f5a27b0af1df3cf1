/* What games' shaders count on. */
#include "props.h"

#include "harness/tokens.h"

#include <math.h>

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
