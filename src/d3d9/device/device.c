/* The device's vtable, and the methods that only tell how it was made. */
#include "d3d9/device/device.h"
#include "d3d9/device/methods.h"
#include "d3d9/video/video.h"

enum {
    MAX_GPU_PRIORITY = 7,
    SOFTWARE_BLEND_MATRIX_INDEX = MAX_WORLD_MATRICES - 1,
};

/* Overlays detour the code behind these three to follow the device alone, so no other interface shares it. */

static HRESULT WINAPI device_QueryInterface(IDirect3DDevice9Ex *iface, REFIID iid, void **result)
{
    return video_query_device(device_from(iface), iid, result);
}

static ULONG WINAPI device_AddRef(IDirect3DDevice9Ex *iface)
{
    return object_AddRef(&device_from(iface)->object);
}

static ULONG WINAPI device_Release(IDirect3DDevice9Ex *iface)
{
    return object_Release(&device_from(iface)->object);
}

static HRESULT WINAPI device_GetDirect3D(IDirect3DDevice9Ex *iface, IDirect3D9 **result)
{
    if (!result)
        return invalid_call("no place for the result");
    *result = object_reference(device_from(iface)->direct3d);
    return D3D_OK;
}

static HRESULT WINAPI device_GetCreationParameters(IDirect3DDevice9Ex *iface, D3DDEVICE_CREATION_PARAMETERS *result)
{
    if (!result)
        return invalid_call("no place for the result");
    *result = device_from(iface)->creation;
    return D3D_OK;
}

static HRESULT WINAPI device_GetDeviceCaps(IDirect3DDevice9Ex *iface, D3DCAPS9 *caps)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!caps)
        return invalid_call("no place for the caps");
    direct3d_get_caps(device->direct3d, device->creation.AdapterOrdinal, device->creation.DeviceType, caps);
    if (device->state.values.software_vertex_processing) {
        caps->MaxVertexShaderConst = MAX_SOFTWARE_FLOAT_CONSTANTS;
        caps->MaxVertexBlendMatrixIndex = SOFTWARE_BLEND_MATRIX_INDEX;
    }
    return D3D_OK;
}

/* A Vulkan queue's priority is fixed when it is made, so this hint is only remembered. */
static HRESULT WINAPI device_SetGPUThreadPriority(IDirect3DDevice9Ex *iface, INT priority)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (priority < -MAX_GPU_PRIORITY || priority > MAX_GPU_PRIORITY)
        return invalid_call("the priority %d is not between -7 and 7", priority);
    device->gpu_priority = priority;
    return D3D_OK;
}

static HRESULT WINAPI device_GetGPUThreadPriority(IDirect3DDevice9Ex *iface, INT *priority)
{
    LOCKED_DEVICE(device, device_from(iface));

    if (!priority)
        return invalid_call("no place for the result");
    *priority = device->gpu_priority;
    return D3D_OK;
}

/* Every method is named device_Name, and the compiler checks each against its slot. */
#define METHOD(Name) .Name = device_##Name

IDirect3DDevice9ExVtbl device_vtable = {
    METHOD(QueryInterface),
    METHOD(AddRef),
    METHOD(Release),
    METHOD(TestCooperativeLevel),
    METHOD(GetAvailableTextureMem),
    METHOD(EvictManagedResources),
    METHOD(GetDirect3D),
    METHOD(GetDeviceCaps),
    METHOD(GetDisplayMode),
    METHOD(GetCreationParameters),
    METHOD(SetCursorProperties),
    METHOD(SetCursorPosition),
    METHOD(ShowCursor),
    METHOD(CreateAdditionalSwapChain),
    METHOD(GetSwapChain),
    METHOD(GetNumberOfSwapChains),
    METHOD(Reset),
    METHOD(Present),
    METHOD(GetBackBuffer),
    METHOD(GetRasterStatus),
    METHOD(SetDialogBoxMode),
    METHOD(SetGammaRamp),
    METHOD(GetGammaRamp),
    METHOD(CreateTexture),
    METHOD(CreateVolumeTexture),
    METHOD(CreateCubeTexture),
    METHOD(CreateVertexBuffer),
    METHOD(CreateIndexBuffer),
    METHOD(CreateRenderTarget),
    METHOD(CreateDepthStencilSurface),
    METHOD(UpdateSurface),
    METHOD(UpdateTexture),
    METHOD(GetRenderTargetData),
    METHOD(GetFrontBufferData),
    METHOD(StretchRect),
    METHOD(ColorFill),
    METHOD(CreateOffscreenPlainSurface),
    METHOD(SetRenderTarget),
    METHOD(GetRenderTarget),
    METHOD(SetDepthStencilSurface),
    METHOD(GetDepthStencilSurface),
    METHOD(BeginScene),
    METHOD(EndScene),
    METHOD(Clear),
    METHOD(SetTransform),
    METHOD(GetTransform),
    METHOD(MultiplyTransform),
    METHOD(SetViewport),
    METHOD(GetViewport),
    METHOD(SetMaterial),
    METHOD(GetMaterial),
    METHOD(SetLight),
    METHOD(GetLight),
    METHOD(LightEnable),
    METHOD(GetLightEnable),
    METHOD(SetClipPlane),
    METHOD(GetClipPlane),
    METHOD(SetRenderState),
    METHOD(GetRenderState),
    METHOD(CreateStateBlock),
    METHOD(BeginStateBlock),
    METHOD(EndStateBlock),
    METHOD(SetClipStatus),
    METHOD(GetClipStatus),
    METHOD(GetTexture),
    METHOD(SetTexture),
    METHOD(GetTextureStageState),
    METHOD(SetTextureStageState),
    METHOD(GetSamplerState),
    METHOD(SetSamplerState),
    METHOD(ValidateDevice),
    METHOD(SetPaletteEntries),
    METHOD(GetPaletteEntries),
    METHOD(SetCurrentTexturePalette),
    METHOD(GetCurrentTexturePalette),
    METHOD(SetScissorRect),
    METHOD(GetScissorRect),
    METHOD(SetSoftwareVertexProcessing),
    METHOD(GetSoftwareVertexProcessing),
    METHOD(SetNPatchMode),
    METHOD(GetNPatchMode),
    METHOD(DrawPrimitive),
    METHOD(DrawIndexedPrimitive),
    METHOD(DrawPrimitiveUP),
    METHOD(DrawIndexedPrimitiveUP),
    METHOD(ProcessVertices),
    METHOD(CreateVertexDeclaration),
    METHOD(SetVertexDeclaration),
    METHOD(GetVertexDeclaration),
    METHOD(SetFVF),
    METHOD(GetFVF),
    METHOD(CreateVertexShader),
    METHOD(SetVertexShader),
    METHOD(GetVertexShader),
    METHOD(SetVertexShaderConstantF),
    METHOD(GetVertexShaderConstantF),
    METHOD(SetVertexShaderConstantI),
    METHOD(GetVertexShaderConstantI),
    METHOD(SetVertexShaderConstantB),
    METHOD(GetVertexShaderConstantB),
    METHOD(SetStreamSource),
    METHOD(GetStreamSource),
    METHOD(SetStreamSourceFreq),
    METHOD(GetStreamSourceFreq),
    METHOD(SetIndices),
    METHOD(GetIndices),
    METHOD(CreatePixelShader),
    METHOD(SetPixelShader),
    METHOD(GetPixelShader),
    METHOD(SetPixelShaderConstantF),
    METHOD(GetPixelShaderConstantF),
    METHOD(SetPixelShaderConstantI),
    METHOD(GetPixelShaderConstantI),
    METHOD(SetPixelShaderConstantB),
    METHOD(GetPixelShaderConstantB),
    METHOD(DrawRectPatch),
    METHOD(DrawTriPatch),
    METHOD(DeletePatch),
    METHOD(CreateQuery),
    METHOD(SetConvolutionMonoKernel),
    METHOD(ComposeRects),
    METHOD(PresentEx),
    METHOD(GetGPUThreadPriority),
    METHOD(SetGPUThreadPriority),
    METHOD(WaitForVBlank),
    METHOD(CheckResourceResidency),
    METHOD(SetMaximumFrameLatency),
    METHOD(GetMaximumFrameLatency),
    METHOD(CheckDeviceState),
    METHOD(CreateRenderTargetEx),
    METHOD(CreateOffscreenPlainSurfaceEx),
    METHOD(CreateDepthStencilSurfaceEx),
    METHOD(ResetEx),
    METHOD(GetDisplayModeEx),
};
