#include "program.h"

struct program program;

static LRESULT CALLBACK window_procedure(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    if (program.on_message)
        program.on_message(message);
    return DefWindowProcA(window, message, wparam, lparam);
}

static void end_program(void *unused)
{
    program.on_message = NULL;
    simdisplay_set_habits(NULL, 0);
    simdisplay_block_calls(NULL);
    if (program.device)
        program_release_device();
}

void program_open_window(const struct simdisplay_config *driver)
{
    simdisplay_configure(driver);
    program = (struct program){.window = create_window(0, 0, 32, 32)};
    program.parameters = windowed_parameters(program.window);
    program.parameters.PresentationInterval = D3DPRESENT_INTERVAL_ONE;
    SetWindowLongPtrA(program.window, GWLP_WNDPROC, (LONG_PTR)window_procedure);
    test_defer(end_program, NULL);
}

HRESULT program_create_device(enum program_kind kind)
{
    DWORD flags = D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_FPU_PRESERVE |
                  (kind & PROGRAM_MULTITHREADED ? D3DCREATE_MULTITHREADED : 0);
    IDirect3D9 *d3d = NULL;
    HRESULT result;

    program.kind = kind;
    if (kind & PROGRAM_FLIPEX) {
        program.parameters.SwapEffect = D3DSWAPEFFECT_FLIPEX;
        program.parameters.BackBufferCount = 2;
        Direct3DCreate9Ex(D3D_SDK_VERSION, (IDirect3D9Ex **)&d3d);
    } else {
        d3d = Direct3DCreate9(D3D_SDK_VERSION);
    }
    if (!d3d)
        return D3DERR_NOTAVAILABLE;
    result =
        IDirect3D9_CreateDevice(d3d, 0, D3DDEVTYPE_HAL, program.window, flags, &program.parameters, &program.device);
    IDirect3D9_Release(d3d);
    return result;
}

void program_start(const struct simdisplay_config *driver, enum program_kind kind)
{
    program_open_window(driver);
    REQUIRE_OK(program_create_device(kind));
    for (D3DCOLOR frame = 1; frame <= 3; frame++)
        CHECK_OK(program_present(frame));
    Sleep(200);
}

ULONG program_release_device(void)
{
    IDirect3DDevice9 *device = program.device;

    program.device = NULL;
    return IDirect3DDevice9_Release(device);
}

static HRESULT clear(D3DCOLOR color)
{
    return IDirect3DDevice9_Clear(program.device, 0, NULL, D3DCLEAR_TARGET, color, 1, 0);
}

HRESULT program_present(D3DCOLOR color)
{
    clear(color);
    return IDirect3DDevice9_Present(program.device, NULL, NULL, NULL, NULL);
}

void program_check_it_shows(D3DCOLOR color)
{
    struct simdisplay_flip flip = {0};

    CHECK_OK(program_present(color));
    for (int i = 0; i < 50; i++) {
        Sleep(20);
        pump_messages();
    }
    for (size_t i = 0; simdisplay_flip(i, &flip);)
        i++;
    CHECK_EQ(flip.picture, color);
}

int64_t live_vulkan_objects(void)
{
    struct simdisplay_counts counts;

    simdisplay_counts(&counts);
    return counts.live_objects;
}

/* ---- Calls that wait ---- */

/* So that an exception leaves no reference of the test's own behind, these hold none while they wait. */
static IDirect3DSurface9 *borrow_target(void)
{
    IDirect3DSurface9 *target;

    IDirect3DDevice9_GetRenderTarget(program.device, 0, &target);
    IDirect3DSurface9_Release(target);
    return target;
}

static HRESULT check_first_pixel(IDirect3DSurface9 *surface, D3DCOLOR color)
{
    D3DLOCKED_RECT locked;
    HRESULT result = IDirect3DSurface9_LockRect(surface, &locked, NULL, D3DLOCK_READONLY);

    if (FAILED(result))
        return result;
    result = *(const D3DCOLOR *)locked.pBits == color ? D3D_OK : E_FAIL;
    IDirect3DSurface9_UnlockRect(surface);
    return result;
}

static HRESULT finish_with_copy(HRESULT result, D3DCOLOR color)
{
    IDirect3DSurface9 *copy = program.copy;

    if (SUCCEEDED(result))
        result = check_first_pixel(copy, color);
    program.copy = NULL;
    if (copy)
        IDirect3DSurface9_Release(copy);
    return result;
}

HRESULT program_read_back(void)
{
    HRESULT result = IDirect3DDevice9_CreateOffscreenPlainSurface(program.device, 32, 32, D3DFMT_A8R8G8B8,
                                                                  D3DPOOL_SYSTEMMEM, &program.copy, NULL);

    clear(0xff123456);
    if (SUCCEEDED(result))
        result = IDirect3DDevice9_GetRenderTargetData(program.device, borrow_target(), program.copy);
    return finish_with_copy(result, 0xff123456);
}

static HRESULT lock_render_target(void)
{
    HRESULT result =
        IDirect3DDevice9_CreateRenderTarget(program.device, 4, 4, D3DFMT_A8R8G8B8, 0, 0, TRUE, &program.copy, NULL);

    if (SUCCEEDED(result))
        result = IDirect3DDevice9_ColorFill(program.device, program.copy, NULL, 0xff654321);
    return finish_with_copy(result, 0xff654321);
}

static HRESULT spin_on_query(void)
{
    IDirect3DQuery9 *query;
    HRESULT result = IDirect3DDevice9_CreateQuery(program.device, D3DQUERYTYPE_EVENT, &query);

    if (FAILED(result))
        return result;
    clear(0);
    IDirect3DQuery9_Issue(query, D3DISSUE_END);
    while ((result = IDirect3DQuery9_GetData(query, NULL, 0, D3DGETDATA_FLUSH)) == S_FALSE)
        Sleep(10);
    IDirect3DQuery9_Release(query);
    return result;
}

/* More than the command stream and the batches can hold: 6 MB of constants, after 20 flushes. */
static HRESULT flood_with_commands(void)
{
    static float constants[256][4];
    IDirect3DQuery9 *query;
    HRESULT result = IDirect3DDevice9_CreateQuery(program.device, D3DQUERYTYPE_EVENT, &query);

    if (FAILED(result))
        return result;
    for (int i = 0; i < 20; i++) {
        clear(i);
        IDirect3DQuery9_Issue(query, D3DISSUE_END);
        IDirect3DQuery9_GetData(query, NULL, 0, D3DGETDATA_FLUSH);
    }
    IDirect3DQuery9_Release(query);
    for (int i = 0; i < 1500 && SUCCEEDED(result); i++) {
        for (size_t j = 0; j < ARRAY_COUNT(constants); j++)
            constants[j][0] = (float)i;
        result = IDirect3DDevice9_SetVertexShaderConstantF(program.device, 0, constants[0], ARRAY_COUNT(constants));
    }
    return result;
}

HRESULT program_present_many(void)
{
    HRESULT result = D3D_OK;

    for (D3DCOLOR frame = 0; frame < 8 && SUCCEEDED(result); frame++)
        result = program_present(frame);
    return result;
}

static HRESULT spin_on_present(void)
{
    IDirect3DSwapChain9 *chain;
    HRESULT result = IDirect3DDevice9_GetSwapChain(program.device, 0, &chain);

    for (int frame = 0; frame < 8 && SUCCEEDED(result); frame++) {
        while ((result = IDirect3DSwapChain9_Present(chain, NULL, NULL, NULL, NULL, D3DPRESENT_DONOTWAIT)) ==
               D3DERR_WASSTILLDRAWING)
            Sleep(50);
    }
    if (chain)
        IDirect3DSwapChain9_Release(chain);
    return result;
}

static HRESULT reset_and_read_back(void)
{
    HRESULT result = IDirect3DDevice9_Reset(program.device, &program.parameters);

    return FAILED(result) ? result : program_read_back();
}

const struct waiting_call waiting_calls[WAITING_CALL_COUNT] = {
    {"a read-back", program_read_back}, {"a lock", lock_render_target},
    {"a query", spin_on_query},         {"a flood of commands", flood_with_commands},
    {"Present", program_present_many},  {"Present with DONOTWAIT", spin_on_present},
    {"Reset", reset_and_read_back},
};
