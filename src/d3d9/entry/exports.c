/* What the DLL exports. d3d9.def gives the ordinals. */
#include "d3d9/direct3d.h"
#include "d3d9/entry/shader_validator.h"
#include "swapchain/window/monitors.h"

/* Windows' headers declare none of these. */
BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *process_exits);
IDirect3D9 *WINAPI Direct3DCreate9On12(UINT sdk_version, void *overrides, UINT override_count);
HRESULT WINAPI Direct3DCreate9On12Ex(UINT sdk_version, void *overrides, UINT override_count, IDirect3D9Ex **result);
void *WINAPI Direct3DShaderValidatorCreate9(void);
int WINAPI export_of_no_arguments(void);
int WINAPI export_of_one_argument(UINT first);
int WINAPI export_of_two_arguments(UINT first, UINT second);
int WINAPI PSGPError(void *processor, UINT id, UINT line);
int WINAPI PSGPSampleTexture(void *processor, UINT sampler, float (*coordinates)[4], UINT count, float (*colors)[4]);

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *process_exits)
{
    if (reason == DLL_PROCESS_DETACH && !process_exits) {
        object_free_remains();
        log_close();
    } else if (reason == DLL_PROCESS_DETACH) {
        display_restore_modes_at_exit();
    }
    return TRUE;
}

/* Like Windows, these take any SDK version. */
IDirect3D9 *WINAPI Direct3DCreate9(UINT sdk_version)
{
    IDirect3D9Ex *direct3d;

    direct3d_create(false, &direct3d);
    return (IDirect3D9 *)direct3d;
}

HRESULT WINAPI Direct3DCreate9Ex(UINT sdk_version, IDirect3D9Ex **d3d9ex)
{
    return d3d9ex ? direct3d_create(true, d3d9ex) : invalid_call("no place for the result");
}

/* The objects are the ordinary ones: QueryInterface for IDirect3DDevice9On12 tells the caller so. */
IDirect3D9 *WINAPI Direct3DCreate9On12(UINT sdk_version, void *overrides, UINT override_count)
{
    return Direct3DCreate9(sdk_version);
}

HRESULT WINAPI Direct3DCreate9On12Ex(UINT sdk_version, void *overrides, UINT override_count, IDirect3D9Ex **result)
{
    return Direct3DCreate9Ex(sdk_version, result);
}

void *WINAPI Direct3DShaderValidatorCreate9(void)
{
    return shader_validator_create();
}

/* ---- Markers for a profiler. None is attached, so only the depth of the events is kept. ---- */

static atomic_int event_depth;

int WINAPI D3DPERF_BeginEvent(D3DCOLOR color, const WCHAR *name)
{
    return atomic_fetch_add_explicit(&event_depth, 1, memory_order_relaxed);
}

int WINAPI D3DPERF_EndEvent(void)
{
    return atomic_fetch_sub_explicit(&event_depth, 1, memory_order_relaxed) - 1;
}

/* ---- Calls that have no effect here: the other markers, the debug runtime's switches, Windows' compatibility shims,
 * and the hooks of a processor's own software pipeline. On x86 each must pop its own number of arguments. ---- */

int WINAPI export_of_no_arguments(void)
{
    return 0;
}

int WINAPI export_of_one_argument(UINT first)
{
    return 0;
}

int WINAPI export_of_two_arguments(UINT first, UINT second)
{
    return 0;
}

int WINAPI PSGPError(void *processor, UINT id, UINT line)
{
    return 0;
}

int WINAPI PSGPSampleTexture(void *processor, UINT sampler, float (*coordinates)[4], UINT count, float (*colors)[4])
{
    return 0;
}
