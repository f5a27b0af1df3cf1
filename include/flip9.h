/* flip9's additions to Direct3D 9, for C and C++. docs/presentation.md is the manual.
 *
 * Nothing here needs linking: ask a swap chain for IID_IFlip9SwapChain, which fails on any other d3d9.dll.
 *
 * Structs can grow. Each starts with its Size, which the caller sets to sizeof. flip9 takes fields that the caller's
 * version lacks as zero, and zeroes the fields that it does not know itself. Times are QueryPerformanceCounter ticks.
 * Ids and refresh counts are those of D3DPRESENTSTATS, in 64 bits. */
#ifndef FLIP9_H
#define FLIP9_H

#include <d3d9.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Direct3D's own Present flags, which mingw-w64's headers lack ---- */

#ifndef D3DPRESENT_DONOTFLIP
#define D3DPRESENT_DONOTFLIP 0x00000004
#endif
#ifndef D3DPRESENT_FLIPRESTART
#define D3DPRESENT_FLIPRESTART 0x00000008
#endif
#ifndef D3DPRESENT_VIDEO_RESTRICT_TO_MONITOR
#define D3DPRESENT_VIDEO_RESTRICT_TO_MONITOR 0x00000010
#endif
#ifndef D3DPRESENT_UPDATEOVERLAYONLY
#define D3DPRESENT_UPDATEOVERLAYONLY 0x00000020
#endif
#ifndef D3DPRESENT_HIDEOVERLAY
#define D3DPRESENT_HIDEOVERLAY 0x00000040
#endif
#ifndef D3DPRESENT_UPDATECOLORKEY
#define D3DPRESENT_UPDATECOLORKEY 0x00000080
#endif
#ifndef D3DPRESENT_FORCEIMMEDIATE
#define D3DPRESENT_FORCEIMMEDIATE 0x00000100
#endif

/* ---- The timed flip queue ---- */

/* Successes with something to say. */
#define FLIP9_S_LOG_OVERRUN MAKE_D3DSTATUS(0xF901) /* Entries were overwritten before they were read. */
#define FLIP9_S_CANCELLED MAKE_D3DSTATUS(0xF902)   /* The present that was waited for will never be shown. */
#define FLIP9_S_TIMEOUT MAKE_D3DSTATUS(0xF903)

/* FLIP9_TIMING.Source: where the times of flips come from, from worst to best. */
#define FLIP9_SOURCE_ESTIMATE 0
#define FLIP9_SOURCE_PRESENT_WAIT 1   /* VK_KHR_present_wait or VK_KHR_present_wait2 */
#define FLIP9_SOURCE_DISPLAY_TIMING 2 /* VK_GOOGLE_display_timing */
#define FLIP9_SOURCE_PRESENT_TIMING 3 /* VK_EXT_present_timing */

typedef struct FLIP9_TIMING {
    UINT32 Size;
    UINT32 Source;
    UINT64 RefreshPeriodPs; /* In picoseconds, as measured so far. */
    UINT64 RefreshCount;    /* The refresh that is on screen now, */
    INT64 RefreshQPCTime;   /* and when it began. */
    UINT64 LastPresentId;
    UINT32 QueueCapacity; /* How many presents can wait to be shown, */
    UINT32 QueueDepth;    /* and how many do. */
    UINT32 Sequence;      /* Grows wherever GetPresentStats would say D3DERR_PRESENT_STATISTICS_DISJOINT. */
    UINT32 Reserved;
    UINT64 WakeUps; /* How often the chain's thread has woken. It stands still while nothing is queued. */
} FLIP9_TIMING;

typedef struct FLIP9_PRESENT {
    UINT32 Size;
    UINT32 Flags; /* D3DPRESENT_*. */
    /* The frame is shown at the first refresh at or after this time, which is not before the last target that is still
     * queued. With 0 the chain's presentation interval decides. */
    INT64 TargetQPCTime;
    INT64 DurationQPC; /* The next frame waits until this one has stayed so long, to the nearest refresh. */
} FLIP9_PRESENT;

/* FLIP9_FLIP.Status */
#define FLIP9_FLIP_SHOWN 0
#define FLIP9_FLIP_CANCELLED 1 /* Cancelled, dropped for a newer frame, or lost with its window. */
#define FLIP9_FLIP_REPEATED 2  /* D3DPRESENT_DONOTFLIP: the frame before it stayed for this refresh. */

/* FLIP9_FLIP.Flags */
#define FLIP9_FLIP_LATE 0x1   /* It appeared after the refresh that its target or interval asked for. */
#define FLIP9_FLIP_PARTED 0x2 /* An interlocked present of another chain, logged before it, met another fate. */

/* What became of one present. Each id is logged once, in order. */
typedef struct FLIP9_FLIP {
    UINT32 Size;
    UINT32 Status;
    UINT64 PresentId;
    UINT64 RefreshCount;  /* The refresh at which it appeared, */
    INT64 QPCTime;        /* and when. Both are 0 if it was cancelled. */
    INT64 PresentQPCTime; /* When it was queued. */
    UINT32 Flags;
    UINT32 Sequence; /* As in FLIP9_TIMING. Refresh counts compare only within one sequence. */
} FLIP9_FLIP;

/* The log keeps this many entries at least. */
#define FLIP9_LOG_ENTRIES 256

/* {7c1f9b52-3e64-4a0d-9f19-5d2b8a6ce409} */
static const GUID IID_IFlip9SwapChain = {0x7c1f9b52, 0x3e64, 0x4a0d, {0x9f, 0x19, 0x5d, 0x2b, 0x8a, 0x6c, 0xe4, 0x09}};

/* Every swap chain has it, and shares its reference count with it. GetTiming, ReadLog and WaitForPresent may be called
 * on any thread at any time; the other methods follow the device's threading rules. */
/* clang-format off */
#undef INTERFACE
#define INTERFACE IFlip9SwapChain
DECLARE_INTERFACE_(IFlip9SwapChain, IUnknown)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **object) PURE;
    STDMETHOD_(ULONG, AddRef)(THIS) PURE;
    STDMETHOD_(ULONG, Release)(THIS) PURE;

    /* The source is known from the first present on; before it, the one that the driver offers is named. */
    STDMETHOD(GetTiming)(THIS_ FLIP9_TIMING *timing) PURE;

    /* As PresentEx with no rectangles, on a FLIPEX or fullscreen chain. `id` may be NULL. */
    STDMETHOD(Present)(THIS_ const FLIP9_PRESENT *present, UINT64 *id) PURE;

    /* Presents this chain and `count` others of its device, all or none, with one target, which is not 0. Cancel
     * removes them together or not at all. `ids` may be NULL; it gets this chain's id, then the others'. */
    STDMETHOD(PresentInterlocked)(THIS_ const FLIP9_PRESENT *present, UINT count,
                                  struct IFlip9SwapChain *const *others, UINT64 *ids) PURE;

    /* Removes present `id` and all later ones, except those that the driver already has. `first_cancelled` may be
     * NULL; it gets the first id removed, or 0, with S_FALSE, if there was none. */
    STDMETHOD(Cancel)(THIS_ UINT64 id, UINT64 *first_cancelled) PURE;

    /* Reads up to `*count` entries from id `*next_id` on (start with 1), and updates both. flips[0].Size gives the
     * array's stride. After FLIP9_S_LOG_OVERRUN the entries start at the oldest one that is left. */
    STDMETHOD(ReadLog)(THIS_ UINT64 *next_id, FLIP9_FLIP *flips, UINT *count) PURE;

    /* Sleeps until present `id` is in the log: S_OK, FLIP9_S_CANCELLED or FLIP9_S_TIMEOUT. INFINITE is allowed. */
    STDMETHOD(WaitForPresent)(THIS_ UINT64 id, DWORD timeout_ms) PURE;
};
#undef INTERFACE
    /* clang-format on */

#if !defined(__cplusplus) || defined(CINTERFACE)
#define IFlip9SwapChain_QueryInterface(p, a, b) (p)->lpVtbl->QueryInterface(p, a, b)
#define IFlip9SwapChain_AddRef(p) (p)->lpVtbl->AddRef(p)
#define IFlip9SwapChain_Release(p) (p)->lpVtbl->Release(p)
#define IFlip9SwapChain_GetTiming(p, a) (p)->lpVtbl->GetTiming(p, a)
#define IFlip9SwapChain_Present(p, a, b) (p)->lpVtbl->Present(p, a, b)
#define IFlip9SwapChain_PresentInterlocked(p, a, b, c, d) (p)->lpVtbl->PresentInterlocked(p, a, b, c, d)
#define IFlip9SwapChain_Cancel(p, a, b) (p)->lpVtbl->Cancel(p, a, b)
#define IFlip9SwapChain_ReadLog(p, a, b, c) (p)->lpVtbl->ReadLog(p, a, b, c)
#define IFlip9SwapChain_WaitForPresent(p, a, b) (p)->lpVtbl->WaitForPresent(p, a, b)
#endif

/* ---- The colours of video surfaces ---- */

/* FLIP9_VIDEO_COLOR.Matrix */
#define FLIP9_MATRIX_DEFAULT 0 /* What StretchRect uses when nothing is stated. */
#define FLIP9_MATRIX_BT601 1
#define FLIP9_MATRIX_BT709 2
#define FLIP9_MATRIX_BT2020 3

/* FLIP9_VIDEO_COLOR.Range */
#define FLIP9_RANGE_LIMITED 0
#define FLIP9_RANGE_FULL 1

/* Says how StretchRect turns a Y'CbCr surface into RGB. Any other d3d9.dll stores it and takes no notice:
 *     IDirect3DSurface9_SetPrivateData(surface, &FLIP9_GUID_VIDEO_COLOR, &color, sizeof(color), 0); */
typedef struct FLIP9_VIDEO_COLOR {
    UINT32 Size;
    UINT32 Matrix;
    UINT32 Range;
} FLIP9_VIDEO_COLOR;

/* {2a8e40d7-91c5-4b73-8f09-e6134c7ab5f9} */
static const GUID FLIP9_GUID_VIDEO_COLOR = {
    0x2a8e40d7, 0x91c5, 0x4b73, {0x8f, 0x09, 0xe6, 0x13, 0x4c, 0x7a, 0xb5, 0xf9}};

/* ---- Colour spaces and HDR. docs/video.md is the manual. ---- */

/* FLIP9_COLOR_SPACE.Transfer */
#define FLIP9_TRANSFER_SDR 0    /* sRGB's curve. */
#define FLIP9_TRANSFER_PQ 1     /* ITU-R BT.2100. */
#define FLIP9_TRANSFER_HLG 2    /* ITU-R BT.2100. It can be converted from, and not to. */
#define FLIP9_TRANSFER_LINEAR 3 /* scRGB's: 1 is 80 nits. */

/* FLIP9_COLOR_SPACE.Primaries. All have the white of D65. */
#define FLIP9_PRIMARIES_BT709 0
#define FLIP9_PRIMARIES_BT2020 1
#define FLIP9_PRIMARIES_P3 2

/* What a surface's RGB means as light. With nothing but its Size it is sRGB. HDR10 is PQ with BT.2020, and scRGB is
 * LINEAR with BT.709. A surface or a texture takes it as private data, and StretchRect converts from it:
 *     IDirect3DSurface9_SetPrivateData(surface, &FLIP9_GUID_COLOR_SPACE, &space, sizeof(space), 0); */
typedef struct FLIP9_COLOR_SPACE {
    UINT32 Size;
    UINT32 Transfer;
    UINT32 Primaries;
    /* The brightest that the picture gets, from 1 to 10,000. What is brighter than a destination's peak is tone-mapped.
     * 0 stands for 203 with SDR, 1,000 with HLG, and 10,000 otherwise. */
    float PeakNits;
} FLIP9_COLOR_SPACE;

/* {91e4c2a8-6d3b-4c15-8f09-37b5a0e8d264} */
static const GUID FLIP9_GUID_COLOR_SPACE = {
    0x91e4c2a8, 0x6d3b, 0x4c15, {0x8f, 0x09, 0x37, 0xb5, 0xa0, 0xe8, 0xd2, 0x64}};

/* For the display, as SMPTE ST 2086 and CTA-861 have it. Colours are CIE x and y. 0 is unknown. */
typedef struct FLIP9_HDR_METADATA {
    UINT32 Size;
    float Red[2], Green[2], Blue[2], White[2]; /* Of the mastering display, */
    float MaxNits, MinNits;                    /* and its range. */
    float MaxContentNits, MaxFrameAverageNits; /* MaxCLL and MaxFALL. */
} FLIP9_HDR_METADATA;

/* FLIP9_DISPLAY_COLOR.Offers */
#define FLIP9_OFFERS_HDR10 0x1
#define FLIP9_OFFERS_SCRGB 0x2

typedef struct FLIP9_DISPLAY_COLOR {
    UINT32 Size;
    UINT32 Offers;   /* What the display takes beside sRGB. */
    UINT32 Transfer; /* What it is given now, */
    UINT32 Bits;     /* and with how many bits in each channel. */
} FLIP9_DISPLAY_COLOR;

/* {3d96f4b0-7a18-4e2c-9f19-a85c07e1b3d6} */
static const GUID IID_IFlip9SwapChainColor = {
    0x3d96f4b0, 0x7a18, 0x4e2c, {0x9f, 0x19, 0xa8, 0x5c, 0x07, 0xe1, 0xb3, 0xd6}};

/* Every swap chain has it, and shares its reference count with it. A chain starts as sRGB without metadata, and is so
 * again after a reset. */
/* clang-format off */
#define INTERFACE IFlip9SwapChainColor
DECLARE_INTERFACE_(IFlip9SwapChainColor, IUnknown)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **object) PURE;
    STDMETHOD_(ULONG, AddRef)(THIS) PURE;
    STDMETHOD_(ULONG, Release)(THIS) PURE;

    /* For the back buffers, from the next present on: sRGB, HDR10 with 10 bits or more, or scRGB with floats. It does
     * not depend on the display: flip9 converts to what that takes, and tone-maps from PeakNits if it has no HDR. */
    STDMETHOD(SetColorSpace)(THIS_ const FLIP9_COLOR_SPACE *space) PURE;

    /* It goes to an HDR display with the next flip. */
    STDMETHOD(SetHDRMetadata)(THIS_ const FLIP9_HDR_METADATA *metadata) PURE;

    /* As of the last frame that was shown. Before the first, the result is S_FALSE and all zero. */
    STDMETHOD(GetDisplayColor)(THIS_ FLIP9_DISPLAY_COLOR *display) PURE;
};
#undef INTERFACE
    /* clang-format on */

#if !defined(__cplusplus) || defined(CINTERFACE)
#define IFlip9SwapChainColor_QueryInterface(p, a, b) (p)->lpVtbl->QueryInterface(p, a, b)
#define IFlip9SwapChainColor_AddRef(p) (p)->lpVtbl->AddRef(p)
#define IFlip9SwapChainColor_Release(p) (p)->lpVtbl->Release(p)
#define IFlip9SwapChainColor_SetColorSpace(p, a) (p)->lpVtbl->SetColorSpace(p, a)
#define IFlip9SwapChainColor_SetHDRMetadata(p, a) (p)->lpVtbl->SetHDRMetadata(p, a)
#define IFlip9SwapChainColor_GetDisplayColor(p, a) (p)->lpVtbl->GetDisplayColor(p, a)
#endif

/* ---- Video processing ---- */

/* {c3d1a6e2-58b4-4f37-9f19-0b7e42d95a13} */
static const GUID IID_IFlip9Device = {0xc3d1a6e2, 0x58b4, 0x4f37, {0x9f, 0x19, 0x0b, 0x7e, 0x42, 0xd9, 0x5a, 0x13}};

/* Ask any device for it. It is what a video processor needs beyond Direct3D to work on a device that it does not own.
 */
/* clang-format off */
#define INTERFACE IFlip9Device
DECLARE_INTERFACE_(IFlip9Device, IUnknown)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **object) PURE;
    STDMETHOD_(ULONG, AddRef)(THIS) PURE;
    STDMETHOD_(ULONG, Release)(THIS) PURE;

    /* Between these, other threads' calls to the device wait. They nest, and the thread that locked has to unlock.
     * Without D3DCREATE_MULTITHREADED they do nothing. */
    STDMETHOD_(void, Lock)(THIS) PURE;
    STDMETHOD_(void, Unlock)(THIS) PURE;

    /* As the device's, but an offscreen plain surface in a render target's format takes whatever a render target does. */
    STDMETHOD(StretchRect)(THIS_ IDirect3DSurface9 *source, const RECT *source_rect, IDirect3DSurface9 *destination,
                           const RECT *destination_rect, D3DTEXTUREFILTERTYPE filter) PURE;
};
#undef INTERFACE
    /* clang-format on */

#if !defined(__cplusplus) || defined(CINTERFACE)
#define IFlip9Device_QueryInterface(p, a, b) (p)->lpVtbl->QueryInterface(p, a, b)
#define IFlip9Device_AddRef(p) (p)->lpVtbl->AddRef(p)
#define IFlip9Device_Release(p) (p)->lpVtbl->Release(p)
#define IFlip9Device_Lock(p) (p)->lpVtbl->Lock(p)
#define IFlip9Device_Unlock(p) (p)->lpVtbl->Unlock(p)
#define IFlip9Device_StretchRect(p, a, b, c, d, e) (p)->lpVtbl->StretchRect(p, a, b, c, d, e)
#endif

/* The motion-adaptive deinterlacer among the video processors of flip9's dxva2.dll.
 * {6f0b93c4-27ad-4e58-8f09-d84a1c3e76b2} */
static const GUID FLIP9_GUID_MOTION_ADAPTIVE_PROCESSOR = {
    0x6f0b93c4, 0x27ad, 0x4e58, {0x8f, 0x09, 0xd8, 0x4a, 0x1c, 0x3e, 0x76, 0xb2}};

#ifdef __cplusplus
}
#endif

#endif

/* ---- Frames from Vulkan. This part appears where Vulkan's header was included first. docs/video.md is the manual.
 * ---- */

#if defined(VK_VERSION_1_3) && !defined(FLIP9_VULKAN_H)
#define FLIP9_VULKAN_H

#ifdef __cplusplus
extern "C" {
#endif

/* The instance has Vulkan 1.3. It lives as long as the interface that gave it. */
typedef struct FLIP9_VULKAN_HANDLES {
    UINT32 Size;
    UINT32 QueueFamily; /* Of the queue that flip9 draws on, which is the family's queue 0. */
    PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
    VkInstance Instance;
    VkPhysicalDevice PhysicalDevice;
    VkDevice Device; /* This and the queue are NULL from IFlip9Vulkan. */
    VkQueue Queue;
} FLIP9_VULKAN_HANDLES;

/* What the device must have beside what flip9 needs, which includes timeline semaphores. */
typedef struct FLIP9_VULKAN_REQUEST {
    UINT32 Size;
    UINT32 ExtensionCount;
    const char *const *Extensions;
    /* It may be NULL. Give core features in VkPhysicalDeviceVulkan11Features, 12 and 13. flip9 changes the chain's
     * links during the call, and puts them back. */
    VkPhysicalDeviceFeatures2 *Features;
    const UINT32 *QueueFamilies; /* Each gets a queue 0. */
    UINT32 QueueFamilyCount;     /* 8 at most. */
    UINT32 Reserved;
} FLIP9_VULKAN_REQUEST;

/* The first level and layer of a 2D image with one sample. */
typedef struct FLIP9_VULKAN_IMAGE {
    UINT32 Size;
    VkFormat Format;
    UINT32 Width, Height; /* The image's own, with any padding. */
    VkImage Image;
    /* For Y'CbCr with an image for each plane, as R8 and R8G8, or R16 and R16G16. Format still names the whole. */
    VkImage ChromaImage;
    VkImageUsageFlags Usage;
    VkImageCreateFlags Flags;
} FLIP9_VULKAN_IMAGE;

/* {5b7e0d19-c4a2-4f86-9f19-e2631d8b40c7} */
static const GUID IID_IFlip9Vulkan = {0x5b7e0d19, 0xc4a2, 0x4f86, {0x9f, 0x19, 0xe2, 0x63, 0x1d, 0x8b, 0x40, 0xc7}};

/* {e8a3517c-0f9d-42b6-9f19-74c9b2d60e35} */
static const GUID IID_IFlip9VulkanDevice = {
    0xe8a3517c, 0x0f9d, 0x42b6, {0x9f, 0x19, 0x74, 0xc9, 0xb2, 0xd6, 0x0e, 0x35}};

/* clang-format off */
/* Ask an IDirect3D9Ex for it. */
#undef INTERFACE
#define INTERFACE IFlip9Vulkan
DECLARE_INTERFACE_(IFlip9Vulkan, IUnknown)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **object) PURE;
    STDMETHOD_(ULONG, AddRef)(THIS) PURE;
    STDMETHOD_(ULONG, Release)(THIS) PURE;

    STDMETHOD(GetHandles)(THIS_ FLIP9_VULKAN_HANDLES *handles) PURE;

    /* As CreateDeviceEx with D3DDEVTYPE_HAL. D3DERR_NOTAVAILABLE if the driver lacks any of the request. */
    STDMETHOD(CreateDevice)(THIS_ const FLIP9_VULKAN_REQUEST *request, UINT adapter, HWND focus_window, DWORD flags,
                            D3DPRESENT_PARAMETERS *parameters, D3DDISPLAYMODEEX *mode,
                            IDirect3DDevice9Ex **device) PURE;
};
#undef INTERFACE

/* Ask any IDirect3DDevice9Ex for it. GetHandles, LockQueue and UnlockQueue may be called on any thread at any time; the
 * other methods follow the device's threading rules, and take their turn among its commands. */
#define INTERFACE IFlip9VulkanDevice
DECLARE_INTERFACE_(IFlip9VulkanDevice, IUnknown)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **object) PURE;
    STDMETHOD_(ULONG, AddRef)(THIS) PURE;
    STDMETHOD_(ULONG, Release)(THIS) PURE;

    STDMETHOD(GetHandles)(THIS_ FLIP9_VULKAN_HANDLES *handles) PURE;

    /* Every use of a family's queue 0 stands between these, on one thread, with no call to Direct3D among them. */
    STDMETHOD(LockQueue)(THIS_ UINT32 family) PURE;
    STDMETHOD(UnlockQueue)(THIS_ UINT32 family) PURE;

    /* Makes a surface that StretchRect can read, with no copy. The image stays the caller's, and starts released. */
    STDMETHOD(WrapImage)(THIS_ const FLIP9_VULKAN_IMAGE *image, IDirect3DSurface9 **surface) PURE;

    /* The image behind a render target that has one level and one sample, and is neither shared nor a back buffer. */
    STDMETHOD(GetImage)(THIS_ IDirect3DSurface9 *surface, FLIP9_VULKAN_IMAGE *image) PURE;

    /* Direct3D takes over an image that is in `layout`, or gives one up and leaves it in `layout`. It must not use a
     * surface that is released. */
    STDMETHOD(AcquireSurface)(THIS_ IDirect3DSurface9 *surface, VkImageLayout layout) PURE;
    STDMETHOD(ReleaseSurface)(THIS_ IDirect3DSurface9 *surface, VkImageLayout layout) PURE;

    /* The GPU holds the device's later commands until a timeline semaphore has the value. Submit its signal first. */
    STDMETHOD(WaitSemaphore)(THIS_ VkSemaphore semaphore, UINT64 value) PURE;

    /* The GPU sets the value after the device's commands so far. They have been submitted when this returns. */
    STDMETHOD(SignalSemaphore)(THIS_ VkSemaphore semaphore, UINT64 value) PURE;
};
#undef INTERFACE
    /* clang-format on */

#if !defined(__cplusplus) || defined(CINTERFACE)
#define IFlip9Vulkan_QueryInterface(p, a, b) (p)->lpVtbl->QueryInterface(p, a, b)
#define IFlip9Vulkan_AddRef(p) (p)->lpVtbl->AddRef(p)
#define IFlip9Vulkan_Release(p) (p)->lpVtbl->Release(p)
#define IFlip9Vulkan_GetHandles(p, a) (p)->lpVtbl->GetHandles(p, a)
#define IFlip9Vulkan_CreateDevice(p, a, b, c, d, e, f, g) (p)->lpVtbl->CreateDevice(p, a, b, c, d, e, f, g)

#define IFlip9VulkanDevice_QueryInterface(p, a, b) (p)->lpVtbl->QueryInterface(p, a, b)
#define IFlip9VulkanDevice_AddRef(p) (p)->lpVtbl->AddRef(p)
#define IFlip9VulkanDevice_Release(p) (p)->lpVtbl->Release(p)
#define IFlip9VulkanDevice_GetHandles(p, a) (p)->lpVtbl->GetHandles(p, a)
#define IFlip9VulkanDevice_LockQueue(p, a) (p)->lpVtbl->LockQueue(p, a)
#define IFlip9VulkanDevice_UnlockQueue(p, a) (p)->lpVtbl->UnlockQueue(p, a)
#define IFlip9VulkanDevice_WrapImage(p, a, b) (p)->lpVtbl->WrapImage(p, a, b)
#define IFlip9VulkanDevice_GetImage(p, a, b) (p)->lpVtbl->GetImage(p, a, b)
#define IFlip9VulkanDevice_AcquireSurface(p, a, b) (p)->lpVtbl->AcquireSurface(p, a, b)
#define IFlip9VulkanDevice_ReleaseSurface(p, a, b) (p)->lpVtbl->ReleaseSurface(p, a, b)
#define IFlip9VulkanDevice_WaitSemaphore(p, a, b) (p)->lpVtbl->WaitSemaphore(p, a, b)
#define IFlip9VulkanDevice_SignalSemaphore(p, a, b) (p)->lpVtbl->SignalSemaphore(p, a, b)
#endif

#ifdef __cplusplus
}
#endif

#endif
