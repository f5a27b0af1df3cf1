/* What flip9's dxva2.dll offers, and how threads share its device. Wine's tests judge the rest: see tools/video-tests.
 */
#include "dxva2_rig.h"

#include <physicalmonitorenumerationapi.h>

TEST(dxva2_lists_no_decoder)
{
    IDirectXVideoProcessorService *service = new_service(shared_device());
    IDirectXVideoDecoderService *decoding;
    D3DFORMAT *formats;
    GUID *guids;
    UINT count = 7;

    REQUIRE_OK(IUnknown_QueryInterface((IUnknown *)service, &IID_IDirectXVideoDecoderService, (void **)&decoding));
    release_later(decoding);
    CHECK_OK(IDirectXVideoDecoderService_GetDecoderDeviceGuids(decoding, &count, &guids));
    CHECK_EQ(count, 0);
    CoTaskMemFree(guids);
    CHECK(FAILED(IDirectXVideoDecoderService_GetDecoderRenderTargets(decoding, &DXVA2_ModeH264_E, &count, &formats)));
}

TEST(dxva2_lists_the_best_deinterlacer_first_and_only_formats_that_can_be_made)
{
    const DXVA2_VideoDesc video = {720, 576, {.SampleFormat = DXVA2_SampleFieldInterleavedEvenFirst}, NV12};
    IDirectXVideoProcessorService *service = new_service(shared_device());
    DXVA2_VideoProcessorCaps caps;
    D3DFORMAT *formats;
    GUID *guids;
    UINT count;

    REQUIRE_OK(IDirectXVideoProcessorService_GetVideoProcessorDeviceGuids(service, &video, &count, &guids));
    REQUIRE(count == 3);
    CHECK(IsEqualGUID(&guids[1], &DXVA2_VideoProcBobDevice));
    CHECK_OK(IDirectXVideoProcessorService_GetVideoProcessorCaps(service, guids, &video, D3DFMT_X8R8G8B8, &caps));
    CHECK(caps.DeinterlaceTechnology == DXVA2_DeinterlaceTech_PixelAdaptive && caps.NumBackwardRefSamples == 1);
    REQUIRE_OK(IDirectXVideoProcessorService_GetVideoProcessorSubStreamFormats(service, guids, &video, D3DFMT_X8R8G8B8,
                                                                               &count, &formats));
    CHECK(count > 0);
    for (UINT i = 0; i < count; i++) {
        IDirect3DSurface9 *surface = NULL;

        CHECK_OK(IDirectXVideoProcessorService_CreateSurface(service, 4, 4, 0, formats[i], D3DPOOL_DEFAULT, 0,
                                                             DXVA2_VideoSoftwareRenderTarget, &surface, NULL));
        release_later(surface);
    }
    CoTaskMemFree(formats);
    CoTaskMemFree(guids);
}

TEST(dxva2_passes_every_other_export_to_the_systems_dll)
{
    const char *system = (const char *)LoadLibraryA("dxva2.dll");

    REQUIRE(system);

    const IMAGE_NT_HEADERS *headers = (const void *)(system + ((const IMAGE_DOS_HEADER *)system)->e_lfanew);
    const IMAGE_EXPORT_DIRECTORY *exports =
        (const void *)(system + headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_EXPORT].VirtualAddress);
    __typeof__(DestroyPhysicalMonitor) *destroy = dxva2_export("DestroyPhysicalMonitor");

    for (DWORD i = 0; i < exports->NumberOfNames; i++) {
        const char *name = system + ((const DWORD *)(system + exports->AddressOfNames))[i];

        test_context("%s", name);
        dxva2_export(name);
    }

    /* Where flip9 finds no system DLL, it sets an error of its own. */
    SetLastError(0);

    const BOOL expected = DestroyPhysicalMonitor(NULL);
    const DWORD expected_error = GetLastError();

    SetLastError(0);
    CHECK_EQ(destroy(NULL), expected);
    CHECK_EQ(GetLastError(), expected_error);
}

struct rival {
    IDirect3DDeviceManager9 *manager;
    HANDLE handle;
    HRESULT result;
};

static DWORD WINAPI lock_device(void *argument)
{
    struct rival *rival = argument;
    IDirect3DDevice9 *device;

    rival->result = IDirect3DDeviceManager9_LockDevice(rival->manager, rival->handle, &device, TRUE);
    if (SUCCEEDED(rival->result)) {
        IDirect3DDevice9_Release(device);
        IDirect3DDeviceManager9_UnlockDevice(rival->manager, rival->handle, FALSE);
    }
    return 0;
}

TEST(dxva2_lock_device_waits_until_the_device_is_unlocked_or_replaced)
{
    __typeof__(DXVA2CreateDirect3DDeviceManager9) *create = dxva2_export("DXVA2CreateDirect3DDeviceManager9");
    IDirect3DDevice9 *device = shared_device(), *locked;

    for (int replace = 0; replace < 2; replace++) {
        struct rival rival;
        HANDLE handle;
        UINT token;

        REQUIRE_OK(create(&token, &rival.manager));
        release_later(rival.manager);
        REQUIRE_OK(IDirect3DDeviceManager9_ResetDevice(rival.manager, device, token));
        REQUIRE_OK(IDirect3DDeviceManager9_OpenDeviceHandle(rival.manager, &handle));
        REQUIRE_OK(IDirect3DDeviceManager9_OpenDeviceHandle(rival.manager, &rival.handle));
        REQUIRE_OK(IDirect3DDeviceManager9_LockDevice(rival.manager, handle, &locked, FALSE));
        release_later(locked);

        HANDLE thread = CreateThread(NULL, 0, lock_device, &rival, 0, NULL);

        CHECK_EQ(WaitForSingleObject(thread, 50), WAIT_TIMEOUT);
        CHECK_OK(replace ? IDirect3DDeviceManager9_ResetDevice(rival.manager, device, token)
                         : IDirect3DDeviceManager9_UnlockDevice(rival.manager, handle, FALSE));
        WaitForSingleObject(thread, INFINITE);
        CloseHandle(thread);
        CHECK_HR(rival.result, replace ? DXVA2_E_NEW_VIDEO_DEVICE : S_OK);
    }
}

static DWORD WINAPI process_frames(void *blt)
{
    for (int i = 0; i < 50; i++)
        CHECK_OK(try_blt(blt));
    return 0;
}

TEST(dxva2_shows_another_thread_none_of_its_state)
{
    IDirect3DDevice9 *device = create_device(NULL, D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_MULTITHREADED);
    struct blt blt = new_blt(device, &DXVA2_VideoProcProgressiveDevice, 4, 4, D3DFMT_X8R8G8B8);
    DWORD culling = D3DCULL_CCW;

    add_sample(&blt, new_frame(device, 256, 256, NV12, D3DPOOL_DEFAULT, pattern_red), DXVA2_SampleProgressiveFrame);

    HANDLE thread = CreateThread(NULL, 0, process_frames, &blt, 0, NULL);

    while (culling == D3DCULL_CCW && WaitForSingleObject(thread, 0) == WAIT_TIMEOUT)
        IDirect3DDevice9_GetRenderState(device, D3DRS_CULLMODE, &culling);
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    CHECK_EQ(culling, D3DCULL_CCW);
}
