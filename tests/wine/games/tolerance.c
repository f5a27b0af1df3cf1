/* Calls that the manual forbids and that Windows takes. */
#include "props.h"

#include <stdio.h>

/* Black Desert makes a null device with no window, fullscreen, and a swap effect of 0. */
TEST(a_null_device_takes_any_parameters)
{
    D3DPRESENT_PARAMETERS parameters = {1920, 1080, D3DFMT_X8R8G8B8, 1};
    IDirect3D9 *d3d = create_d3d();

    REQUIRE_OK(
        CALL(d3d, CreateDevice, 0, D3DDEVTYPE_NULLREF, NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters, &game));
    release_later(game);
    OK(Reset, &parameters);
    new_texture(4, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_SCRATCH);
}

/* Need for Speed: Most Wanted sets lights that it has only zeroed. */
TEST(a_light_of_no_known_type_is_kept_and_gives_no_light)
{
    D3DLIGHT9 light = {.Ambient = {1, 0, 0, 0}, .Range = 7}, kept;

    open_game();
    OK(SetLight, 0, &light);
    OK(LightEnable, 0, TRUE);
    OK(GetLight, 0, &kept);
    CHECK_EQ(kept.Range, 7);
    OK(SetLight, 1, &(D3DLIGHT9){D3DLIGHT_DIRECTIONAL, .Ambient = {0, 1, 0, 0}, .Direction = {0, 0, 1}});
    OK(LightEnable, 1, TRUE);
    OK(SetMaterial, &(D3DMATERIAL9){.Ambient = {1, 1, 1, 1}});
    STATES(RS(LIGHTING, TRUE));
    draw(whole(WHITE));
    CHECK_MIDDLE(GREEN);
}

/* Dawn of Magic 2 sets states of stages past the last, and ends if that fails. */
TEST(a_stage_or_a_stage_state_past_the_last_names_the_last)
{
    DWORD value;

    open_game();
    OK(SetTextureStageState, 5000, D3DTSS_TEXCOORDINDEX, 3);
    OK(SetTextureStageState, 2, 77, 1234);
    OK(GetTextureStageState, 7, D3DTSS_TEXCOORDINDEX, &value);
    CHECK_EQ(value, 3);
    OK(GetTextureStageState, 2, 33, &value);
    CHECK_EQ(value, 1234);
}

/* Star Wars: The Force Unleashed II sets render states that do not exist. */
TEST(a_render_state_that_means_nothing_is_kept_up_to_255_and_ignored_beyond)
{
    DWORD value;

    open_game();
    OK(SetRenderState, 255, 1234);
    OK(SetRenderState, 100000, 1);
    OK(GetRenderState, 255, &value);
    CHECK_EQ(value, 1234);
}

/* IGI 2 sets the clip status of a mixed device, and does not start if that fails. */
TEST(a_mixed_device_takes_a_clip_status)
{
    D3DCLIPSTATUS9 status = {D3DCS_LEFT, D3DCS_ALL};

    open_game_with(D3DCREATE_MIXED_VERTEXPROCESSING);
    OK(SetClipStatus, &status);
    status.ClipUnion = 0;
    OK(GetClipStatus, &status);
    CHECK_EQ(status.ClipUnion, D3DCS_LEFT);
}

/* A mod of Colin McRae Rally 3 draws no rectangles, for which the game computes a count of primitives below zero. */
TEST(an_indexed_draw_of_no_vertices_succeeds_and_draws_nothing)
{
    open_game();
    store_quad(bind_quads(1, 0, D3DPOOL_DEFAULT), 0, 0, whole(RED));
    bind_quad_indices(D3DPOOL_DEFAULT, 0);
    OK(DrawIndexedPrimitive, D3DPT_TRIANGLESTRIP, 0, 0, 0, 0, (UINT)-4);
    OK(DrawIndexedPrimitive, D3DPT_TRIANGLELIST, 0, 0, 0, 0, 2);
    CHECK_MIDDLE(BLACK);
}

/* Mass Effect asks for each answer several times. Spider-Man: Shattered Dimensions polls without a pause. */
TEST(a_query_can_be_polled_without_end_and_keeps_its_answer)
{
    IDirect3DQuery9 *query;
    DWORD pixels = 0;

    open_game();
    OK(CreateQuery, D3DQUERYTYPE_OCCLUSION, &query);
    release_later(query);
    CHECK_OK(CALL(query, Issue, D3DISSUE_BEGIN));
    set_viewport(game, 0, 0, 10, 10);
    draw(whole(WHITE));
    CHECK_OK(CALL(query, Issue, D3DISSUE_END));
    while (CALL(query, GetData, NULL, 0, D3DGETDATA_FLUSH) == S_FALSE)
        continue;
    for (int i = 0; i < 100000 && CHECK_OK(CALL(query, GetData, &pixels, sizeof(pixels), D3DGETDATA_FLUSH)); i++)
        REQUIRE(pixels == 100);
}

CHILD_TEST(probes_as_games_do)
{
    IDirect3DSurface9 *surface;
    IDirect3DQuery9 *query;
    D3DSURFACE_DESC desc;
    D3DDISPLAYMODE mode;
    D3DCAPS9 caps;
    DWORD value;
    BOOL enabled;

    open_game();

    IDirect3D9 *d3d = game_d3d();
    IDirect3DTexture9 *texture = new_texture(4, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED);

    CHECK(FAILED(CALL(d3d, GetDeviceCaps, 0, D3DDEVTYPE_SW, &caps)));
    CHECK(FAILED(CALL(d3d, GetDeviceCaps, 99, D3DDEVTYPE_HAL, &caps)));
    CHECK(FAILED(CALL(d3d, CheckDeviceType, 99, D3DDEVTYPE_HAL, D3DFMT_X8R8G8B8, D3DFMT_X8R8G8B8, TRUE)));
    CHECK(FAILED(CALL(d3d, CheckDeviceMultiSampleType, 0, D3DDEVTYPE_HAL, D3DFMT_X8R8G8B8, TRUE, 32, NULL)));
    CHECK(FAILED(CALL(d3d, EnumAdapterModes, 0, D3DFMT_X8R8G8B8, 9999, &mode)));
    CHECK(FAILED(CALL(texture, GetLevelDesc, 1, &desc)));
    CHECK(FAILED(CALL(texture, GetSurfaceLevel, 1, &surface)));
    CHECK(FAILED(DEVICE(GetBackBuffer, 0, 1, D3DBACKBUFFER_TYPE_MONO, &surface)));
    CHECK(FAILED(DEVICE(GetRenderTarget, 4, &surface)));
    CHECK(FAILED(DEVICE(CreateQuery, D3DQUERYTYPE_RESOURCEMANAGER, &query)));
    CHECK(FAILED(DEVICE(GetLightEnable, 3, &enabled)));
    OK(SetRenderState, 300, 1);
    OK(SetSamplerState, 0, 50, 1);
    STATES(SAMP(0, MINFILTER, D3DTEXF_NONE));
    CHECK(FAILED(DEVICE(ValidateDevice, &value)));
    draw(whole(GREEN));
    OK(EndScene);
    OK(Present, NULL, NULL, NULL, NULL);
}

TEST(a_program_that_only_probes_prints_nothing)
{
    char folder[MAX_PATH], variable[2 * MAX_PATH], line[256] = "";
    const char *path = variable + strlen("FLIP9_LOG_FILE=");

    REQUIRE(GetTempPathA(sizeof(folder), folder));
    snprintf(variable, sizeof(variable), "FLIP9_LOG_FILE=%sprobes-%lu.log", folder, GetCurrentProcessId());
    CHECK_CHILD(probes_as_games_do, "FLIP9_LOG=", variable);

    FILE *log = fopen(path, "r");

    if (log) {
        FAIL("the log has: %s", fgets(line, sizeof(line), log) ? line : "nothing");
        fclose(log);
        DeleteFileA(path);
    }
}

/* Thief Gold sets states to values far outside their enumerations, and Thief II a wrap with nearly every bit. */
TEST(wild_values_of_render_states_are_kept_and_leave_no_trace)
{
    static const D3DRENDERSTATETYPE states[] = {
        D3DRS_FILLMODE,     D3DRS_SHADEMODE,     D3DRS_SRCBLEND,  D3DRS_DESTBLEND,   D3DRS_BLENDOP,
        D3DRS_CULLMODE,     D3DRS_ZFUNC,         D3DRS_ALPHAFUNC, D3DRS_STENCILFUNC, D3DRS_STENCILPASS,
        D3DRS_FOGTABLEMODE, D3DRS_FOGVERTEXMODE, D3DRS_WRAP0,     D3DRS_VERTEXBLEND, D3DRS_DIFFUSEMATERIALSOURCE,
    };
    DWORD before, value;

    open_game();
    STATES(RS(ALPHABLENDENABLE, TRUE), RS(ZENABLE, TRUE), RS(ALPHATESTENABLE, TRUE), RS(STENCILENABLE, TRUE),
           RS(FOGENABLE, TRUE));
    for (size_t i = 0; i < ARRAYSIZE(states); i++) {
        OK(GetRenderState, states[i], &before);
        OK(SetRenderState, states[i], 0xfffffffe);
        draw(whole(RED));
        OK(GetRenderState, states[i], &value);
        CHECK_EQ(value, 0xfffffffe);
        OK(SetRenderState, states[i], before);
    }
    STATES(RS(FOGENABLE, FALSE));
    draw(whole(GREEN));
    CHECK_MIDDLE(GREEN);
}
