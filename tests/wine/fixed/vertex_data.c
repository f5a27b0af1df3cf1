/* Declarations, FVFs, streams and instancing. */
#include "harness/scene.h"

#define SHOW_COORDINATE_VS "vs_2_0|dcl_position v0|dcl_texcoord v1|mov oPos, v0|mov oT0, v1"

#define TEN_BITS(x, y, z) (((x)&0x3ff) | ((y)&0x3ff) << 10 | ((z)&0x3ff) << 20 | 2u << 30)

TEST(each_declaration_type_expands_to_four_floats)
{
#define TYPE(name) #name, D3DDECLTYPE_##name
    static const struct {
        const char *name;
        BYTE type;
        union {
            float floats[4];
            uint32_t word;
            uint16_t shorts[4];
        } data;
        float expected[4];
    } rows[] = {
        {TYPE(FLOAT1), {{1.5f, 2, 3, 4}}, {1.5f, 0, 0, 1}},
        {TYPE(FLOAT2), {{1.5f, 2, 3, 4}}, {1.5f, 2, 0, 1}},
        {TYPE(FLOAT3), {{1.5f, 2, 3, 4}}, {1.5f, 2, 3, 1}},
        {TYPE(FLOAT4), {{1.5f, 2, 3, 4}}, {1.5f, 2, 3, 4}},
        {TYPE(D3DCOLOR), {.word = 0x336699cc}, {0.4f, 0.6f, 0.8f, 0.2f}},
        {TYPE(UBYTE4), {.word = 0x010280ff}, {255, 128, 2, 1}},
        {TYPE(SHORT2), {.shorts = {0x8000, 300, 5, 6}}, {-32768, 300, 0, 1}},
        {TYPE(SHORT4), {.shorts = {0x8000, 300, 0xffff, 6}}, {-32768, 300, -1, 6}},
        {TYPE(UBYTE4N), {.word = 0x336699cc}, {0.8f, 0.6f, 0.4f, 0.2f}},
        {TYPE(SHORT2N), {.shorts = {0x8001, 0x4000, 5, 6}}, {-1, 0.500015f, 0, 1}},
        {TYPE(SHORT4N), {.shorts = {0x8001, 0x4000, 0x7fff, 0}}, {-1, 0.500015f, 1, 0}},
        {TYPE(USHORT2N), {.shorts = {0xffff, 0x3333, 5, 6}}, {1, 0.2f, 0, 1}},
        {TYPE(USHORT4N), {.shorts = {0xffff, 0x3333, 0x6666, 0}}, {1, 0.2f, 0.4f, 0}},
        {TYPE(UDEC3), {.word = TEN_BITS(1023, 512, 3)}, {1023, 512, 3, 1}},
        {TYPE(DEC3N), {.word = TEN_BITS(511, -511, 256)}, {1, -1, 0.500978f, 1}},
        {TYPE(FLOAT16_2), {.shorts = {0x3e00, 0xc000, 5, 6}}, {1.5f, -2, 0, 1}},
        {TYPE(FLOAT16_4), {.shorts = {0x3e00, 0xc000, 0x7bff, 0x3400}}, {1.5f, -2, 65504, 0.25f}},
    };
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_new_target(device, 0, TARGET_SIZE, TARGET_SIZE, D3DFMT_A32B32G32R32F);
    set_vertex_shader(device, SHOW_COORDINATE_VS);
    set_pixel_shader(device, "ps_2_0|dcl t0|mov oC0, t0");
    FOR_EACH_ROW(row, rows)
    {
        const D3DVERTEXELEMENT9 elements[] = {
            {0, 0, D3DDECLTYPE_FLOAT2}, {0, 8, row->type, 0, D3DDECLUSAGE_TEXCOORD}, D3DDECL_END()};
        float vertex[6] = {0};
        struct picture picture;

        memcpy(&vertex[2], &row->data, sizeof(row->data));
        set_declaration(device, elements);
        draw_vertices(device, 0, D3DPT_POINTLIST, 1, vertex, sizeof(vertex));
        picture = read_target(device);
        for (int i = 0; i < 4; i++)
            CHECK_NEAR(picture_floats(&picture, CENTER, CENTER)[i], row->expected[i], 2e-6);
    }
}

TEST(fixed_function_takes_positions_and_colours_of_other_types)
{
    static const D3DVERTEXELEMENT9 shorts_and_bytes[] = {
        {0, 0, D3DDECLTYPE_SHORT2}, {0, 4, D3DDECLTYPE_UBYTE4N, 0, D3DDECLUSAGE_COLOR}, D3DDECL_END()};
    static const D3DVERTEXELEMENT9 floats[] = {
        {0, 0, D3DDECLTYPE_FLOAT4}, {0, 16, D3DDECLTYPE_FLOAT3, 0, D3DDECLUSAGE_COLOR}, D3DDECL_END()};
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_transform(device, D3DTS_WORLD, scale_and_move(1.0f / CENTER, -1.0f / CENTER, 1, 0, 0, 0));
    set_declaration(device, shorts_and_bytes);
    draw_vertices(device, 0, D3DPT_POINTLIST, 1, (DWORD[]){0x00050003, 0x11223344}, 8);
    CHECK_PIXEL(device, CENTER + 3, CENTER + 5, 0x11443322);
    set_declaration(device, floats);
    draw_vertices(device, 0, D3DPT_POINTLIST, 1, (float[]){4, 6, 0, 1, 0.2f, 2, -1}, 28);
    CHECK_PIXEL(device, CENTER + 4, CENTER + 6, 0xff33ff00);
}

/* The colour follows however many floats the FVF puts before it. */
TEST(each_fvf_lays_its_parts_out_in_order)
{
#define FVF(flags) #flags, flags
    static const struct {
        const char *name;
        DWORD fvf;
        int floats;
    } rows[] = {
        {FVF(D3DFVF_XYZ), 3},
        {FVF(D3DFVF_XYZW), 4},
        {FVF(D3DFVF_XYZB1), 4},
        {FVF(D3DFVF_XYZB2), 5},
        {FVF(D3DFVF_XYZB3), 6},
        {FVF(D3DFVF_XYZB4), 7},
        {FVF(D3DFVF_XYZB5 | D3DFVF_LASTBETA_UBYTE4), 8},
        {FVF(D3DFVF_XYZB2 | D3DFVF_LASTBETA_D3DCOLOR), 5},
        {FVF(D3DFVF_XYZ | D3DFVF_NORMAL), 6},
        {FVF(D3DFVF_XYZ | D3DFVF_NORMAL | D3DFVF_PSIZE), 7},
    };
    const DWORD rest =
        D3DFVF_DIFFUSE | D3DFVF_SPECULAR | D3DFVF_TEX3 | D3DFVF_TEXCOORDSIZE1(0) | D3DFVF_TEXCOORDSIZE3(1);
    const struct {
        D3DCOLOR diffuse, specular;
        float first, second[3], third[2];
    } tail = {0x00000001, 0x00020400, .third = {AT(2), AT(5)}};
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_texture(device, 0, create_map(device));
    SET_STATES(device, TSS(0, TEXCOORDINDEX, 2), TSS(0, COLOROP, D3DTOP_ADD), RS(SPECULARENABLE, TRUE));
    FOR_EACH_ROW(row, rows)
    {
        float vertex[16] = {0, 0, 0, 1, 1, 1, 1, 1};

        memcpy(&vertex[row->floats], &tail, sizeof(tail));
        clear_target(device, 0);
        draw_vertices(device, row->fvf | rest, D3DPT_POINTLIST, 1, vertex, sizeof(vertex));
        CHECK_COLOR(read_pixel(device, CENTER, CENTER), TEXEL(2, 5) + 0x020401, 0);
    }
}

TEST(fixed_function_takes_the_w_of_a_position_to_be_1)
{
    static const struct {
        float position[4];
        D3DCOLOR color;
    } vertex = {{0.5f, 0, 0, 0.25f}, 0x00ff00};
    IDirect3DDevice9 *device = plain_state(shared_device());

    clear_target(device, 0);
    draw_vertices(device, D3DFVF_XYZW | D3DFVF_DIFFUSE, D3DPT_POINTLIST, 1, &vertex, sizeof(vertex));
    CHECK_COLOR(read_pixel(device, CENTER * 3 / 2, CENTER), 0x00ff00, 0);
}

static void set_stream(IDirect3DDevice9 *device, UINT stream, const void *data, UINT size, UINT offset, UINT stride)
{
    CHECK_OK(
        IDirect3DDevice9_SetStreamSource(device, stream, create_vertex_buffer(device, data, size), offset, stride));
}

static const float three_points[][2] = {{-0.5f, 0}, {0, 0}, {0.5f, 0}};

TEST(each_stream_has_its_own_offset_and_stride)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {3, 0, D3DDECLTYPE_FLOAT2}, {15, 4, D3DDECLTYPE_D3DCOLOR, 0, D3DDECLUSAGE_COLOR}, D3DDECL_END()};
    static const D3DCOLOR colors[] = {1, 2, 0xff000010, 3, 4, 0xff000020, 5, 6, 0xff000030, 7};
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_declaration(device, elements);
    set_stream(device, 3, three_points, sizeof(three_points), 0, sizeof(three_points[0]));
    set_stream(device, 15, colors, sizeof(colors), 4, 12);
    DRAW(device, IDirect3DDevice9_DrawPrimitive(device, D3DPT_POINTLIST, 1, 2));
    CHECK_PIXEL(device, 16, CENTER, 0);
    CHECK_PIXEL(device, 32, CENTER, 0xff000020);
    CHECK_PIXEL(device, 48, CENTER, 0xff000030);

    test_context("a stride of zero repeats one vertex");
    set_stream(device, 15, colors, sizeof(colors), 4, 0);
    DRAW(device, IDirect3DDevice9_DrawPrimitive(device, D3DPT_POINTLIST, 1, 2));
    CHECK_PIXEL(device, 48, CENTER, 0xff000010);
}

TEST(an_element_may_reach_past_its_streams_stride)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {0, 0, D3DDECLTYPE_FLOAT2}, {1, 8, D3DDECLTYPE_D3DCOLOR, 0, D3DDECLUSAGE_COLOR}, D3DDECL_END()};
    static const D3DCOLOR colors[] = {1, 2, 0xff000010, 0xff000020, 0xff000030};
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_declaration(device, elements);
    set_stream(device, 0, three_points, sizeof(three_points), 0, sizeof(three_points[0]));
    set_stream(device, 1, colors, sizeof(colors), 0, 4);
    DRAW(device, IDirect3DDevice9_DrawPrimitive(device, D3DPT_POINTLIST, 0, 3));
    CHECK_PIXEL(device, 16, CENTER, 0xff000010);
    CHECK_PIXEL(device, 48, CENTER, 0xff000030);
}

TEST(a_stream_that_is_not_set_reads_as_zero)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {0, 0, D3DDECLTYPE_FLOAT2}, {1, 0, D3DDECLTYPE_FLOAT4, 0, D3DDECLUSAGE_TEXCOORD}, D3DDECL_END()};
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_declaration(device, elements);
    set_vertex_shader(
        device, "vs_2_0|def c0, 0.2, 0.4, 0.6, 0|dcl_position v0|dcl_texcoord v1|mov oPos, v0|add oD0, v1.xyzx, c0");
    set_stream(device, 0, three_points, sizeof(three_points), 0, sizeof(three_points[0]));
    DRAW(device, IDirect3DDevice9_DrawPrimitive(device, D3DPT_POINTLIST, 0, 3));
    CHECK_PIXEL(device, 48, CENTER, 0x00336699);
}

/* Four instances of a triangle, 16 pixels apart, whose colour steps at every second one. */
TEST(instance_data_steps_by_its_divider_in_indexed_draws_only)
{
    static const D3DVERTEXELEMENT9 elements[] = {
        {0, 0, D3DDECLTYPE_FLOAT2},
        {1, 0, D3DDECLTYPE_FLOAT1, 0, D3DDECLUSAGE_TEXCOORD},
        {2, 0, D3DDECLTYPE_D3DCOLOR, 0, D3DDECLUSAGE_COLOR},
        D3DDECL_END(),
    };
    static const float triangle[][2] = {{9, 9}, {-1, 1}, {-0.5f, 1}, {-1, 0}};
    static const float offsets[] = {0, 0.5f, 1, 1.5f};
    static const D3DCOLOR colors[] = {0xffff0000, 0xff00ff00, 0xff0000ff, 0xff0000ff};
    static const WORD indices[] = {0, 1, 2};
    IDirect3DDevice9 *device = plain_state(shared_device());

    set_declaration(device, elements);
    set_vertex_shader(device, "vs_3_0|dcl_position v0|dcl_texcoord v1|dcl_color v2|dcl_position o0|dcl_color o1|"
                              "mov r0, v0|add r0.x, r0.x, v1.x|mov o0, r0|mov o1, v2");
    set_pixel_shader(device, "ps_3_0|dcl_color v0|mov oC0, v0");
    set_stream(device, 0, triangle, sizeof(triangle), 0, sizeof(triangle[0]));
    set_stream(device, 1, offsets, sizeof(offsets), 0, sizeof(offsets[0]));
    set_stream(device, 2, colors, sizeof(colors), 0, sizeof(colors[0]));
    CHECK_OK(
        IDirect3DDevice9_SetIndices(device, create_index_buffer(device, D3DFMT_INDEX16, indices, sizeof(indices))));
    CHECK_OK(IDirect3DDevice9_SetStreamSourceFreq(device, 0, D3DSTREAMSOURCE_INDEXEDDATA | 4));
    CHECK_OK(IDirect3DDevice9_SetStreamSourceFreq(device, 1, D3DSTREAMSOURCE_INSTANCEDATA | 1));
    CHECK_OK(IDirect3DDevice9_SetStreamSourceFreq(device, 2, D3DSTREAMSOURCE_INSTANCEDATA | 2));
    for (D3DPRIMITIVETYPE type = D3DPT_TRIANGLELIST; type <= D3DPT_TRIANGLEFAN; type++) {
        clear_target(device, 0);
        DRAW(device, IDirect3DDevice9_DrawIndexedPrimitive(device, type, 1, 0, 3, 0, 1));
        for (UINT i = 0; i < 4; i++)
            CHECK_PIXEL(device, 16 * i + 2, 2, colors[i / 2]);
    }

    clear_target(device, 0);
    DRAW(device, IDirect3DDevice9_DrawPrimitive(device, D3DPT_TRIANGLELIST, 1, 1));
    CHECK_PIXEL(device, 2, 2, colors[0]);
    CHECK_PIXEL(device, 34, 2, 0);
}

TEST(strides_and_offsets_need_no_alignment)
{
    static const float corners[4][4] = {{0, 0, 0, 1}, {32, 0, 0, 1}, {0, 32, 0, 1}, {32, 32, 0, 1}};
    IDirect3DDevice9 *device = plain_state(shared_device());

    CHECK_OK(IDirect3DDevice9_SetFVF(device, D3DFVF_XYZRHW | D3DFVF_DIFFUSE));
    for (size_t i = 0; i < 16; i++) {
        const size_t offset = i % 4, stride = 20 + i / 4;
        const D3DCOLOR color = 0xff102000 + (D3DCOLOR)i;
        char bytes[128] = {0};

        test_context("offset %zu, stride %zu", offset, stride);
        for (size_t corner = 0; corner < 4; corner++) {
            memcpy(bytes + offset + corner * stride, corners[corner], sizeof(corners[0]));
            memcpy(bytes + offset + corner * stride + sizeof(corners[0]), &color, sizeof(color));
        }
        set_stream(device, 0, bytes, sizeof(bytes), (UINT)offset, (UINT)stride);
        DRAW(device, IDirect3DDevice9_DrawPrimitive(device, D3DPT_TRIANGLESTRIP, 0, 2));
        CHECK_PIXEL(device, 30, 30, color);
        clear_target(device, 0);
        draw_vertices(device, 0, D3DPT_TRIANGLESTRIP, 2, bytes + offset, (UINT)stride);
        CHECK_PIXEL(device, 30, 30, color);
    }
}
