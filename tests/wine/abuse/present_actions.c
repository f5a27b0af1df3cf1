/* The fuzzer's calls on swap chains, the display and the adapter. */
#include "fuzz.h"

/* No display has a mode as small as these, so fullscreen is always refused, and the screen left alone. */
static D3DPRESENT_PARAMETERS *parameters(void)
{
    static D3DPRESENT_PARAMETERS result;

    result = (D3DPRESENT_PARAMETERS){
        .BackBufferWidth = extent(),
        .BackBufferHeight = extent(),
        .BackBufferFormat = one_in(4) ? format() : D3DFMT_X8R8G8B8,
        .BackBufferCount = number(4),
        .MultiSampleType = multisample(),
        .MultiSampleQuality = number(1),
        .SwapEffect = one_in(2) ? D3DSWAPEFFECT_DISCARD : number(D3DSWAPEFFECT_FLIPEX + 1),
        .hDeviceWindow = any_window(),
        .Windowed = !one_in(16),
        .EnableAutoDepthStencil = one_in(2),
        .AutoDepthStencilFormat = one_in(4) ? format() : D3DFMT_D24S8,
        .Flags = flags(D3DPRESENTFLAG_LOCKABLE_BACKBUFFER),
        .PresentationInterval = one_in(8) ? number(2) : D3DPRESENT_INTERVAL_IMMEDIATE,
    };
    return one_in(30) ? NULL : &result;
}

static D3DDISPLAYMODEEX *mode(void)
{
    return one_in(8) ? (D3DDISPLAYMODEEX *)noise() : NULL;
}

static UINT chain(void)
{
    return number(1);
}

ACTION(reset, 1)
{
    D3DPRESENT_PARAMETERS fair = windowed_parameters(NULL);

    if (!one_in(3))
        return;
    MAYBE(DEVICE(Reset, parameters()));
    MAYBE(DEVICE(ResetEx, parameters(), mode()));

    /* Otherwise a Direct3D 9 device would spend nearly all of its time lost. */
    if (DEVICE(TestCooperativeLevel) != D3D_OK && !one_in(8)) {
        release_children();
        fair.BackBufferWidth = fair.BackBufferHeight = TARGET_SIZE;
        if (FAILED(DEVICE(Reset, parameters())))
            CHECK(DEVICE(Reset, &fair) == D3D_OK || fuzz_driver_is_hostile);
    }
}

/* In the low bits, D3DPRESENT_DONOTWAIT to FORCEIMMEDIATE. */
#define PRESENT_FLAGS 0x1ff

ACTION(present, 2)
{
    MAYBE(DEVICE(Present, rect(), rect(), any_window(), NULL));
    MAYBE(DEVICE(PresentEx, NULL, NULL, any_window(), NULL, flags(PRESENT_FLAGS)));
    CALL(SwapChain9Ex, Present, NULL, rect(), any_window(), NULL, flags(PRESENT_FLAGS));
    CALL(SwapChain9Ex, GetLastPresentCount, output());
    CALL(SwapChain9Ex, GetPresentStats, output());
    DEVICE(CheckDeviceState, any_window());
    pump_messages();
}

ACTION(chains, 2)
{
    MAYBE(DEVICE(CreateAdditionalSwapChain, parameters(), result_for(KIND_SwapChain9Ex)));
    MAYBE(DEVICE(GetSwapChain, chain(), result_for(KIND_SwapChain9Ex)));
    DEVICE(GetNumberOfSwapChains);
    DEVICE(GetBackBuffer, chain(), number(2), number(1), result_for(KIND_Surface9));
    DEVICE(GetFrontBufferData, chain(), any_object(KIND_Surface9));
    CALL(SwapChain9Ex, GetBackBuffer, number(2), number(1), result_for(KIND_Surface9));
    CALL(SwapChain9Ex, GetFrontBufferData, any_object(KIND_Surface9));
    CALL(SwapChain9Ex, GetPresentParameters, output());
}

ACTION(display, 1)
{
    D3DDISPLAYMODEEX sized = {.Size = ONE_OF(sizeof(sized), number(64))};

    DEVICE(GetDisplayMode, chain(), output());
    DEVICE(GetDisplayModeEx, chain(), one_in(8) ? NULL : &sized, output());
    DEVICE(GetRasterStatus, chain(), output());
    CALL(SwapChain9Ex, GetDisplayMode, output());
    CALL(SwapChain9Ex, GetDisplayModeEx, one_in(8) ? NULL : &sized, output());
    CALL(SwapChain9Ex, GetRasterStatus, output());
    DEVICE(WaitForVBlank, one_in(4) ? 0 : 1 + number(2));
    DEVICE(SetGammaRamp, chain(), flags(D3DSGR_CALIBRATE), noise());
    DEVICE(GetGammaRamp, chain(), output());
    DEVICE(SetCursorProperties, number(32), number(32), any_object(KIND_Surface9));
    DEVICE(SetCursorPosition, (int)number(100), (int)number(100), flags(D3DCURSOR_IMMEDIATE_UPDATE));
    DEVICE(ShowCursor, number(2));
    DEVICE(SetDialogBoxMode, number(2));
}

ACTION(device_facts, 1)
{
    DEVICE(GetDirect3D, result_for(KIND_9Ex));
    DEVICE(GetDeviceCaps, output());
    DEVICE(GetCreationParameters, output());
    DEVICE(SetMaximumFrameLatency, number(31));
    DEVICE(GetMaximumFrameLatency, output());
    DEVICE(SetGPUThreadPriority, (INT)(number(15) - 7));
    DEVICE(GetGPUThreadPriority, output());
}

ACTION(adapters, 1)
{
    D3DDISPLAYMODEFILTER filter = {sizeof(filter), format(), number(3)};
    D3DDISPLAYMODEEX sized = {.Size = ONE_OF(sizeof(sized), number(64))};
    UINT adapter = number(1);

    CALL(9Ex, RegisterSoftwareDevice, output());
    CALL(9Ex, GetAdapterCount);
    CALL(9Ex, GetAdapterIdentifier, adapter, flags(D3DENUM_WHQL_LEVEL), output());
    CALL(9Ex, GetAdapterLUID, adapter, output());
    CALL(9Ex, GetAdapterMonitor, adapter);
    CALL(9Ex, GetAdapterModeCount, adapter, format());
    CALL(9Ex, GetAdapterModeCountEx, adapter, one_in(8) ? NULL : &filter);
    CALL(9Ex, EnumAdapterModes, adapter, format(), number(2), output());
    CALL(9Ex, EnumAdapterModesEx, adapter, one_in(8) ? NULL : &filter, number(2), one_in(8) ? NULL : &sized);
    CALL(9Ex, GetAdapterDisplayMode, adapter, output());
    CALL(9Ex, GetAdapterDisplayModeEx, adapter, one_in(8) ? NULL : &sized, output());
}

ACTION(adapter_abilities, 1)
{
    UINT adapter = number(1);
    D3DDEVTYPE type = one_in(4) ? number(5) : D3DDEVTYPE_HAL;
    DWORD behavior = D3DCREATE_HARDWARE_VERTEXPROCESSING ^ flags(UINT16_MAX);

    CALL(9Ex, GetDeviceCaps, adapter, type, output());
    CALL(9Ex, CheckDeviceType, adapter, type, format(), format(), number(2));
    CALL(9Ex, CheckDeviceFormat, adapter, type, D3DFMT_X8R8G8B8, usage(), number(8), format());
    CALL(9Ex, CheckDeviceMultiSampleType, adapter, type, format(), number(2), number(17), output());
    CALL(9Ex, CheckDepthStencilMatch, adapter, type, D3DFMT_X8R8G8B8, format(), format());
    CALL(9Ex, CheckDeviceFormatConversion, adapter, type, format(), format());
    if (one_in(3)) {
        CALL(9Ex, CreateDevice, adapter, type, any_window(), behavior, parameters(), result_for(KIND_Device9Ex));
        CALL(9Ex, CreateDeviceEx, adapter, type, any_window(), behavior, parameters(), mode(),
             result_for(KIND_Device9Ex));
    }
}
