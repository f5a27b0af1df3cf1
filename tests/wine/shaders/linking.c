/* How vertex data reaches a vertex shader, and its results a pixel shader. */
#include "shaders/probe.h"

#include <stdio.h>

#define VS_2(code) "vs_2_0|def c0, 2, -1, 0.25, 0.5|def c1, 1, 2, 3, 4|dcl_position v0|" code "|mov oPos, v0"
#define VS_3(declarations, code)                                                                                \
    "vs_3_0|def c0, 2, -1, 0.25, 0.5|def c1, 1, 2, 3, 4|dcl_position v0|dcl_position o5|" declarations "|" code \
    "|mov o5, v0"

struct link {
    const char *name, *vertex_shader, *pixel_shader;
    float expected[4];
};

static void check_links(const struct link *links, size_t count)
{
    static const struct full_vertex vertex = {
        .normal = {7, 8, 9},
        .diffuse = 0x336699cc,
        .specular = 0xcc996633,
        .coords = {{1, 2, 3, 4}, [7] = {-5, 6, 70, 8}},
    };

    for (const struct link *link = links; link < links + count; link++) {
        IDirect3DDevice9 *device = float_device();

        test_context("%s", link->name);
        set_vertex_shader(device, link->vertex_shader);
        set_pixel_shader(device, link->pixel_shader);
        draw_flat(device, vertex);
        check_floats(__FILE__, __LINE__, device, CENTER, CENTER, link->expected, 0);
    }
}

TEST(vertex_inputs_are_found_by_usage)
{
#define SHOW_INPUT(usage) VS_2("dcl_" usage " v15|mov oT0, v15"), "ps_2_0|dcl t0|mov oC0, t0"
    static const struct link links[] = {
        {"normal", SHOW_INPUT("normal"), {7, 8, 9, 1}},
        {"colour 0", SHOW_INPUT("color0"), {0.4f, 0.6f, 0.8f, 0.2f}},
        {"colour 1", SHOW_INPUT("color1"), {0.6f, 0.4f, 0.2f, 0.8f}},
        {"coordinate 7", SHOW_INPUT("texcoord7"), {-5, 6, 70, 8}},
        {"one that the vertex lacks", VS_2("dcl_tangent v3|mov oT0, v3.xyzx"), "ps_2_0|dcl t0|mov oC0, t0", {0}},
    };

    check_links(links, ARRAY_SIZE(links));
}

TEST(models_1_and_2_link_by_register_and_clamp_colours)
{
    static const struct link links[] = {
        {"oT7", VS_2("mov oT7, c0|mov oT6, c1"), "ps_2_0|dcl t7|mov oC0, t7", {2, -1, 0.25f, 0.5f}},
        {"oD0", VS_2("mov oD0, c0"), "ps_2_0|dcl v0|mov oC0, v0", {1, 0, 0.25f, 0.5f}},
        {"oD1", VS_2("mov oD1, c0"), "ps_2_0|dcl v1|mov oC0, v1", {1, 0, 0.25f, 0.5f}},
        {"written in parts", VS_2("mov oT0.xz, c0|mov oT0.yw, c1"), "ps_2_0|dcl t0|mov oC0, t0", {2, 2, 0.25f, 4}},
        {"vs_1_1 to ps_1_1",
         "vs_1_1|dcl_position v0|dcl_color1 v1|mov oPos, v0|mov oD0, v1",
         "ps_1_1|mov r0, v0",
         {0.6f, 0.4f, 0.2f, 0.8f}},
    };

    check_links(links, ARRAY_SIZE(links));
}

TEST(model_3_links_by_semantic)
{
    static const struct link links[] = {
        {"other registers",
         VS_3("dcl_texcoord3 o0|dcl_texcoord2 o11", "mov o0, c0|mov o11, c1"),
         "ps_3_0|dcl_texcoord2 v0|dcl_texcoord3 v9|mov r0, v9|add oC0, v0, -r0",
         {-1, 3, 2.75f, 3.5f}},
        {"colours are not clamped",
         VS_3("dcl_color0 o0", "mov o0, c0"),
         "ps_3_0|dcl_color0 v3|mov oC0, v3",
         {2, -1, 0.25f, 0.5f}},
        {"normal and tangent",
         VS_3("dcl_normal o0|dcl_tangent2 o1", "mov o0, c0|mov o1, c1"),
         "ps_3_0|dcl_tangent2 v0|dcl_normal v1|mov r0, v1|add oC0, v0, -r0",
         {-1, 3, 2.75f, 3.5f}},
        {"high indices",
         VS_3("dcl_texcoord15 o0|dcl_color7 o1", "mov o0, c0|mov o1, c1"),
         "ps_3_0|dcl_color7 v0|dcl_texcoord15 v1|mov r0, v1|add oC0, v0, -r0",
         {-1, 3, 2.75f, 3.5f}},
        {"a second position",
         VS_3("dcl_position1 o0", "mov o0, c0"),
         "ps_3_0|dcl_position1 v0|mov oC0, v0",
         {2, -1, 0.25f, 0.5f}},
        {"fog", VS_3("dcl_fog o0.x", "mov o0.x, c0"), "ps_3_0|dcl_fog v0.x|mov oC0, v0.x", {2, 2, 2, 2}},
        {"two outputs in one register",
         VS_3("dcl_texcoord0 o0.xy|dcl_texcoord1 o0.zw", "mov o0, c1"),
         "ps_3_0|dcl_texcoord1 v0.zw|dcl_texcoord0 v1.xy|mov oC0.xy, v0.zwzw|mov oC0.zw, v1.xyxy",
         {3, 4, 1, 2}},
        {"two inputs in one register",
         VS_3("dcl_texcoord0 o0|dcl_texcoord1 o1", "mov o0, c0|mov o1, c1"),
         "ps_3_0|dcl_texcoord0 v0.xy|dcl_texcoord1 v0.zw|mov oC0, v0",
         {2, -1, 3, 4}},
    };

    check_links(links, ARRAY_SIZE(links));
}

/* Drivers differ in w, so it is left out. */
TEST(inputs_that_no_stage_writes_have_defaults)
{
    static const struct link links[] = {
        {"diffuse is white", VS_2("nop"), "ps_2_0|dcl v0|mov oC0, v0", {1, 1, 1, 1}},
        {"diffuse is white for fixed function", VS_2("nop"), NULL, {1, 1, 1, 1}},
        {"specular is black", VS_2("nop"), "ps_2_x|dcl v1|mov r0, v1.xyzx|mov oC0, r0", {0}},
        {"a coordinate is zero", VS_2("nop"), "ps_2_x|dcl t4|mov r0, t4.xyzx|mov oC0, r0", {0}},
        {"a semantic is zero", VS_3("dcl_texcoord o0", "mov o0, c1"), "ps_3_0|dcl_binormal v0|mov oC0, v0.xyzx", {0}},
    };

    check_links(links, ARRAY_SIZE(links));
}

TEST(fixed_and_programmable_stages_mix)
{
    static const struct link links[] = {
        {"fixed to fixed", NULL, NULL, {0.4f, 0.6f, 0.8f, 0.2f}},
        {"fixed to ps_1_1", NULL, "ps_1_1|mov r0, v0", {0.4f, 0.6f, 0.8f, 0.2f}},
        {"fixed to ps_1_4", NULL, "ps_1_4|mov r0, v1", {0.6f, 0.4f, 0.2f, 0.8f}},
        {"fixed to ps_2_0", NULL, "ps_2_0|dcl t7|mov oC0, t7", {-5, 6, 70, 8}},
        {"fixed to ps_3_0",
         NULL,
         "ps_3_0|dcl_texcoord7 v0|dcl_color1 v1|mov r0, v1|add oC0, v0, r0",
         {-4.4f, 6.4f, 70.2f, 8.8f}},
        {"vs_1_1 to fixed",
         "vs_1_1|dcl_position v0|dcl_color1 v1|mov oPos, v0|mov oD0, v1",
         NULL,
         {0.6f, 0.4f, 0.2f, 0.8f}},
        {"vs_2_0 to fixed", VS_2("mov oD0, c0"), NULL, {1, 0, 0.25f, 0.5f}},
        {"vs_3_0 to fixed", VS_3("dcl_color0 o0", "mov o0, c0.zwzw"), NULL, {0.25f, 0.5f, 0.25f, 0.5f}},
    };

    check_links(links, ARRAY_SIZE(links));
}

TEST(fixed_function_stages_sample_with_a_vertex_shaders_coordinates)
{
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_vertex_shader(device, "vs_1_1|dcl_position v0|dcl_texcoord v1|mov oPos, v0|mov oT0, v1|mov oT1, v1.yxzw");
    set_texture(device, 1, create_map(device));
    set_transform(device, D3DTS_TEXTURE1, scale_and_move(2, 2, 2, 0, 0, 0));
    SET_STATES(device, TSS(0, COLOROP, D3DTOP_SELECTARG2), TSS(1, COLOROP, D3DTOP_SELECTARG1),
               TSS(1, ALPHAOP, D3DTOP_SELECTARG1));
    draw_flat(device, (struct full_vertex){.coords = {{AT(2), AT(5)}}});
    CHECK_PIXEL(device, CENTER, CENTER, TEXEL(5, 2));
}

TEST(pretransformed_vertices_skip_the_vertex_shader_and_link_by_usage)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {0, 0, D3DDECLTYPE_FLOAT4, 0, D3DDECLUSAGE_POSITIONT, 0},
        {0, 16, D3DDECLTYPE_FLOAT2, 0, D3DDECLUSAGE_NORMAL, 0},
        {0, 24, D3DDECLTYPE_FLOAT2, 0, D3DDECLUSAGE_TEXCOORD, 3},
        D3DDECL_END(),
    };
    static const float triangle[][8] = {{0, 0, 0, 1, 1, 2, 3, 4}, {60, 0, 0, 1, 1, 2, 3, 4}, {0, 60, 0, 1, 1, 2, 3, 4}};
    IDirect3DDevice9 *device = float_device();

    set_declaration(device, elements);
    set_vertex_shader(device, VS_3("dcl_normal o0|dcl_texcoord3 o1", "mov o0, c0|mov o1, c0"));
    set_pixel_shader(device, "ps_3_0|dcl_normal v0|dcl_texcoord3 v1|mov oC0.xy, v0|mov oC0.zw, v1.xyxy");
    draw_vertices(device, 0, D3DPT_TRIANGLELIST, 1, triangle, sizeof(triangle[0]));
    CHECK_FLOATS(device, 10, 10, 1, 2, 3, 4);
}

/* Halfway across the screen between w = 1 and w = 3 is a quarter of the way in space. */
TEST(inputs_are_interpolated_with_perspective)
{
    static const float quad[][5] = {{-1, 1, 0, 1, 0}, {3, 3, 0, 3, 1}, {-1, -1, 0, 1, 0}, {3, -3, 0, 3, 1}};
    IDirect3DDevice9 *device = float_device();

    set_vertex_shader(device, "vs_2_0|dcl_position v0|dcl_texcoord v1|mov oPos, v0|mov oT0, v1.x|mov oD0, v1.x");
    set_pixel_shader(device, "ps_2_0|dcl t0|dcl v0|mov r0, t0|mov r0.zw, v0|mov oC0, r0");
    draw_vertices(device, D3DFVF_XYZW | D3DFVF_TEX1 | D3DFVF_TEXCOORDSIZE1(0), D3DPT_TRIANGLESTRIP, 2, quad,
                  sizeof(quad[0]));
    check_floats(__FILE__, __LINE__, device, CENTER, CENTER, (float[]){0.25f, 0.25f, 0.25f, 0.25f}, 1e-3f);
}

/* From 0.875 to 0.325, the long way has its middle at 0.6 and the short way at 0.1. */
TEST(each_of_the_sixteen_coordinates_wraps_by_its_own_state)
{
    static const float quad[][4] = {{-1, 1, 0, 0.875f}, {1, 1, 0, 0.325f}, {-1, -1, 0, 0.875f}, {1, -1, 0, 0.325f}};
    const float long_way = 0.6f, short_way = 0.1f;

    for (UINT index = 0; index < 16; index++) {
        IDirect3DDevice9 *device = float_device();
        UINT other = 15 - index, components = index % 2 ? D3DWRAPCOORD_0 | D3DWRAPCOORD_3 : D3DWRAPCOORD_2;
        float expected[4];
        char code[200];

        test_context("coordinate %u", index);
        snprintf(code, sizeof(code),
                 "vs_3_0|dcl_position v0|dcl_texcoord v1|dcl_position o0|dcl_texcoord%u o1|"
                 "dcl_texcoord%u o2|mov o0, v0|mov o1, v1.x|mov o2, v1.x",
                 index, other);
        set_vertex_shader(device, code);
        snprintf(code, sizeof(code), "ps_3_0|dcl_texcoord%u v0|dcl_texcoord%u v1|mov oC0.xzw, v0|mov oC0.y, v1.x",
                 index, other);
        set_pixel_shader(device, code);
        set_state(device, index < 8 ? D3DRS_WRAP0 + index : D3DRS_WRAP8 + index - 8, components);
        draw_vertices(device, D3DFVF_XYZ | D3DFVF_TEX1 | D3DFVF_TEXCOORDSIZE1(0), D3DPT_TRIANGLESTRIP, 2, quad,
                      sizeof(quad[0]));
        for (UINT i = 0; i < 4; i++)
            expected[i] = components >> i & 1 ? short_way : long_way;
        check_floats(__FILE__, __LINE__, device, CENTER, CENTER, expected, 1e-3f);
    }
}

/* Games lay depth with one shader and shade with another under D3DCMP_EQUAL. */
TEST(the_same_position_arithmetic_gives_the_same_depth_in_every_shader)
{
#define POSITION                                                                                           \
    "def c0, 1.37, 0.113, 0.07, 0.013|def c1, -0.171, 1.41, 0.031, 0.07|def c2, 0.173, 0.119, 0.77, 0.31|" \
    "def c3, 0.137, -0.091, 0.3, 0.93|dcl_position v0|mad r0, v0, c0.x, v0.yxzw|m4x4 oPos, r0, c0|"
    IDirect3DDevice9 *device = plain_state(shared_device());
    struct picture picture;
    unsigned covered = 0, missed = 0;

    set_state(device, D3DRS_ZENABLE, D3DZB_TRUE);
    set_vertex_shader(device, "vs_2_0|" POSITION "mov oD0, c0.x");
    draw_quad(device, 0.3f, 0);
    set_state(device, D3DRS_ZFUNC, D3DCMP_EQUAL);
    set_vertex_shader(device, "vs_2_0|" POSITION "mul r1, v0, c0.x|mov oT0, r1|dp4 oT1, r0, c2|mov oD0, c3");
    draw_quad(device, 0.3f, 0);
    picture = read_target(device);
    for (UINT i = 0; i < TARGET_SIZE * TARGET_SIZE; i++) {
        covered += picture_color(&picture, i % TARGET_SIZE, i / TARGET_SIZE) != 0;
        missed += picture_color(&picture, i % TARGET_SIZE, i / TARGET_SIZE) == 0xffffffff;
    }
    CHECK(covered > 1000);
    CHECK_EQ(missed, 0);
}
