/* The device's swap chains, its hold on the screen, and the adapters' display modes.
 *
 * The present_* hooks are called with the device's lock held. The methods take it themselves. */
#pragma once

#include "d3d9/device_state.h"

/* ---- Hooks ---- */

/* Checks `parameters`, fills in their defaults, takes the screen if they are fullscreen, and makes the implicit chain.
 * The device has its renderer and its creation parameters by now. `mode` is NULL unless CreateDeviceEx got one.
 * The automatic depth buffer is the caller's to make. After a failure there is nothing to destroy. */
HRESULT present_create(struct device *device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode);

/* Ends the implicit chain and gives the screen back. Call it with the back buffer unbound, before render_destroy. */
void present_destroy(struct device *device);

/* Reset's first step, which changes nothing: D3DERR_INVALIDCALL for bad parameters, D3DERR_DEVICELOST while a plain
 * device has lost the screen. `reset_ex` says that the call was ResetEx, whose `mode` must agree with `parameters`. */
HRESULT present_check_reset(struct device *device, const D3DPRESENT_PARAMETERS *parameters,
                            const D3DDISPLAYMODEEX *mode, bool reset_ex);

/* True while the application holds an additional chain or a back buffer, which fails a plain device's Reset. */
bool present_blocks_reset(struct device *device);

/* Reset's second step, with the back buffer unbound: as present_create, on the same chain. Success ends a loss. After
 * a failure the old back buffers are still there. */
HRESULT present_reset(struct device *device, D3DPRESENT_PARAMETERS *parameters, const D3DDISPLAYMODEEX *mode);

/* A plain device's Reset failed, at whichever step: it is D3DERR_DEVICENOTRESET until one succeeds. */
void present_reset_failed(struct device *device);

/* The implicit chain's first back buffer, without a reference. */
struct surface *present_back_buffer(struct device *device);

/* The implicit chain's parameters, with their defaults filled in. */
const D3DPRESENT_PARAMETERS *present_parameters(struct device *device);

/* ---- IDirect3D9Ex. An adapter is a monitor; the primary one is first. ---- */

UINT WINAPI adapter_GetAdapterCount(IDirect3D9Ex *iface);
HMONITOR WINAPI adapter_GetAdapterMonitor(IDirect3D9Ex *iface, UINT adapter);
UINT WINAPI adapter_GetAdapterModeCount(IDirect3D9Ex *iface, UINT adapter, D3DFORMAT format);
HRESULT WINAPI adapter_EnumAdapterModes(IDirect3D9Ex *iface, UINT adapter, D3DFORMAT format, UINT index,
                                        D3DDISPLAYMODE *mode);
HRESULT WINAPI adapter_GetAdapterDisplayMode(IDirect3D9Ex *iface, UINT adapter, D3DDISPLAYMODE *mode);
UINT WINAPI adapter_GetAdapterModeCountEx(IDirect3D9Ex *iface, UINT adapter, const D3DDISPLAYMODEFILTER *filter);
HRESULT WINAPI adapter_EnumAdapterModesEx(IDirect3D9Ex *iface, UINT adapter, const D3DDISPLAYMODEFILTER *filter,
                                          UINT index, D3DDISPLAYMODEEX *mode);
HRESULT WINAPI adapter_GetAdapterDisplayModeEx(IDirect3D9Ex *iface, UINT adapter, D3DDISPLAYMODEEX *mode,
                                               D3DDISPLAYROTATION *rotation);

/* For the other methods that take an adapter. `name` gets its GDI name, such as \\.\DISPLAY1. */
bool adapter_exists(UINT adapter);
bool adapter_device_name(UINT adapter, char name[32]);

/* ---- IDirect3DDevice9Ex ---- */

HRESULT WINAPI device_TestCooperativeLevel(IDirect3DDevice9Ex *iface);
HRESULT WINAPI device_CheckDeviceState(IDirect3DDevice9Ex *iface, HWND window);
HRESULT WINAPI device_Present(IDirect3DDevice9Ex *iface, const RECT *source, const RECT *destination, HWND window,
                              const RGNDATA *dirty);
HRESULT WINAPI device_PresentEx(IDirect3DDevice9Ex *iface, const RECT *source, const RECT *destination, HWND window,
                                const RGNDATA *dirty, DWORD flags);
HRESULT WINAPI device_CreateAdditionalSwapChain(IDirect3DDevice9Ex *iface, D3DPRESENT_PARAMETERS *parameters,
                                                IDirect3DSwapChain9 **chain);
HRESULT WINAPI device_GetSwapChain(IDirect3DDevice9Ex *iface, UINT index, IDirect3DSwapChain9 **chain);
UINT WINAPI device_GetNumberOfSwapChains(IDirect3DDevice9Ex *iface);
HRESULT WINAPI device_GetBackBuffer(IDirect3DDevice9Ex *iface, UINT chain, UINT index, D3DBACKBUFFER_TYPE type,
                                    IDirect3DSurface9 **surface);
HRESULT WINAPI device_GetFrontBufferData(IDirect3DDevice9Ex *iface, UINT chain, IDirect3DSurface9 *destination);
HRESULT WINAPI device_GetDisplayMode(IDirect3DDevice9Ex *iface, UINT chain, D3DDISPLAYMODE *mode);
HRESULT WINAPI device_GetDisplayModeEx(IDirect3DDevice9Ex *iface, UINT chain, D3DDISPLAYMODEEX *mode,
                                       D3DDISPLAYROTATION *rotation);
HRESULT WINAPI device_GetRasterStatus(IDirect3DDevice9Ex *iface, UINT chain, D3DRASTER_STATUS *status);
HRESULT WINAPI device_WaitForVBlank(IDirect3DDevice9Ex *iface, UINT chain);
HRESULT WINAPI device_SetMaximumFrameLatency(IDirect3DDevice9Ex *iface, UINT latency);
HRESULT WINAPI device_GetMaximumFrameLatency(IDirect3DDevice9Ex *iface, UINT *latency);
HRESULT WINAPI device_SetDialogBoxMode(IDirect3DDevice9Ex *iface, BOOL enable);
void WINAPI device_SetGammaRamp(IDirect3DDevice9Ex *iface, UINT chain, DWORD flags, const D3DGAMMARAMP *ramp);
void WINAPI device_GetGammaRamp(IDirect3DDevice9Ex *iface, UINT chain, D3DGAMMARAMP *ramp);
HRESULT WINAPI device_SetCursorProperties(IDirect3DDevice9Ex *iface, UINT hot_x, UINT hot_y, IDirect3DSurface9 *bitmap);
void WINAPI device_SetCursorPosition(IDirect3DDevice9Ex *iface, int x, int y, DWORD flags);
BOOL WINAPI device_ShowCursor(IDirect3DDevice9Ex *iface, BOOL show);
