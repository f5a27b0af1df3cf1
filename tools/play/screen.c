#include "screen.h"

#include "base/util.h"

#include <assert.h>

static_assert(MATRIX_BT601 == FLIP9_MATRIX_BT601 && MATRIX_BT2020 == FLIP9_MATRIX_BT2020, "they are numbered alike");

static const struct {
    const char *name;
    D3DFORMAT format;
} layouts[] = {
    [PICTURE_NV12] = {"NV12", MAKEFOURCC('N', 'V', '1', '2')},
    [PICTURE_YV12] = {"YV12", MAKEFOURCC('Y', 'V', '1', '2')},
    [PICTURE_XRGB] = {"X8R8G8B8", D3DFMT_X8R8G8B8},
};

static D3DPRESENT_PARAMETERS chain_parameters(const struct screen *screen)
{
    return (D3DPRESENT_PARAMETERS){
        .BackBufferWidth = screen->size.cx,
        .BackBufferHeight = screen->size.cy,
        .BackBufferFormat = D3DFMT_X8R8G8B8,
        .BackBufferCount = screen->buffers,
        .SwapEffect = D3DSWAPEFFECT_FLIPEX,
        .Windowed = TRUE,
        .PresentationInterval = D3DPRESENT_INTERVAL_ONE,
    };
}

static bool get_chain(struct screen *screen)
{
    IDirect3DSwapChain9 *chain;

    if (!succeeded(IDirect3DDevice9Ex_GetSwapChain(screen->device, 0, &chain), "get the swap chain"))
        return false;

    HRESULT result = IDirect3DSwapChain9_QueryInterface(chain, &IID_IDirect3DSwapChain9Ex, (void **)&screen->chain);
    if (FAILED(IDirect3DSwapChain9_QueryInterface(chain, &IID_IFlip9SwapChain, (void **)&screen->timed_chain)))
        screen->timed_chain = NULL;
    IDirect3DSwapChain9_Release(chain);
    return succeeded(result, "get IDirect3DSwapChain9Ex");
}

static void release_chain(struct screen *screen)
{
    release(screen->timed_chain);
    release(screen->chain);
    screen->timed_chain = NULL;
    screen->chain = NULL;
}

static bool open_device(struct screen *screen)
{
    const DWORD flags = D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_ENABLE_PRESENTSTATS | D3DCREATE_FPU_PRESERVE;

    screen->fullscreen = screen->window.wants_fullscreen;
    screen->size = screen->fullscreen ? window_set_fullscreen(&screen->window, true) : screen->window.picture_size;

    D3DPRESENT_PARAMETERS parameters = chain_parameters(screen);

    return succeeded(IDirect3D9Ex_CreateDeviceEx(screen->d3d, D3DADAPTER_DEFAULT, D3DDEVTYPE_HAL, screen->window.handle,
                                                 flags, &parameters, NULL, &screen->device),
                     "create a device with a FLIPEX chain") &&
           get_chain(screen);
}

static bool layout_is_offered(const struct screen *screen, enum picture_layout layout)
{
    D3DFORMAT format = layouts[layout].format;

    return picture_layout_fits(layout, &screen->format) &&
           SUCCEEDED(IDirect3D9Ex_CheckDeviceFormat(screen->d3d, D3DADAPTER_DEFAULT, D3DDEVTYPE_HAL, D3DFMT_X8R8G8B8, 0,
                                                    D3DRTYPE_SURFACE, format)) &&
           SUCCEEDED(IDirect3D9Ex_CheckDeviceFormatConversion(screen->d3d, D3DADAPTER_DEFAULT, D3DDEVTYPE_HAL, format,
                                                              D3DFMT_X8R8G8B8));
}

static bool create_surfaces(struct screen *screen)
{
    const FLIP9_VIDEO_COLOR color = {.Size = sizeof(color), .Matrix = screen->format.matrix};

    screen->layout = PICTURE_NV12;
    while (screen->layout != PICTURE_XRGB && !layout_is_offered(screen, screen->layout))
        screen->layout++;

    for (size_t i = 0; i < screen_kept_frames(screen); i++) {
        if (!succeeded(IDirect3DDevice9Ex_CreateOffscreenPlainSurface(
                           screen->device, screen->format.width, screen->format.height, layouts[screen->layout].format,
                           D3DPOOL_DEFAULT, &screen->surfaces[i], NULL),
                       "create a surface of the clip's size"))
            return false;
        IDirect3DSurface9_SetPrivateData(screen->surfaces[i], &FLIP9_GUID_VIDEO_COLOR, &color, sizeof(color), 0);
    }
    return true;
}

bool screen_open(struct screen *screen, const struct frame_format *format, uint32_t buffers, bool fullscreen)
{
    *screen = (struct screen){.window.wants_fullscreen = fullscreen, .format = *format, .buffers = buffers};
    return window_open(&screen->window, format) &&
           succeeded(Direct3DCreate9Ex(D3D_SDK_VERSION, &screen->d3d), "start Direct3D 9Ex") && open_device(screen) &&
           create_surfaces(screen);
}

void screen_close(struct screen *screen)
{
    for (size_t i = 0; i < ARRAY_COUNT(screen->surfaces); i++)
        release(screen->surfaces[i]);
    release_chain(screen);
    release(screen->device);
    release(screen->d3d);
    window_close(&screen->window);
}

bool screen_toggle_fullscreen(struct screen *screen)
{
    screen->fullscreen = !screen->fullscreen;
    screen->size = window_set_fullscreen(&screen->window, screen->fullscreen);

    D3DPRESENT_PARAMETERS parameters = chain_parameters(screen);

    release_chain(screen);
    return succeeded(IDirect3DDevice9Ex_ResetEx(screen->device, &parameters, NULL), "resize the back buffers") &&
           get_chain(screen);
}

uint32_t screen_kept_frames(const struct screen *screen)
{
    return screen->buffers + SCREEN_SPARE_FRAMES;
}

bool screen_upload(struct screen *screen, uint64_t frame, const uint8_t *planes)
{
    IDirect3DSurface9 *surface = screen->surfaces[frame % screen_kept_frames(screen)];
    D3DLOCKED_RECT locked;

    if (!succeeded(IDirect3DSurface9_LockRect(surface, &locked, NULL, 0), "lock a surface"))
        return false;
    picture_write(screen->layout, &screen->format, planes, locked.pBits, locked.Pitch);
    return succeeded(IDirect3DSurface9_UnlockRect(surface), "unlock a surface");
}

/* The largest rectangle of the picture's shape, in the middle of the back buffer. */
static RECT picture_rect(const struct screen *screen)
{
    const SIZE room = screen->size, shape = screen->window.picture_size;
    const LONG width = CLAMP(MulDiv(room.cy, shape.cx, shape.cy), 1, room.cx);
    const LONG height = CLAMP(MulDiv(room.cx, shape.cy, shape.cx), 1, room.cy);
    const LONG left = (room.cx - width) / 2, top = (room.cy - height) / 2;

    return (RECT){left, top, left + width, top + height};
}

bool screen_draw(struct screen *screen, uint64_t frame)
{
    IDirect3DSurface9 *surface = screen->surfaces[frame % screen_kept_frames(screen)], *back_buffer;
    const RECT rect = picture_rect(screen);
    HRESULT result = S_OK;

    if (!succeeded(IDirect3DSwapChain9Ex_GetBackBuffer(screen->chain, 0, D3DBACKBUFFER_TYPE_MONO, &back_buffer),
                   "get the back buffer"))
        return false;
    if (rect.right < screen->size.cx || rect.bottom < screen->size.cy)
        result = IDirect3DDevice9Ex_ColorFill(screen->device, back_buffer, NULL, D3DCOLOR_XRGB(0, 0, 0));
    if (SUCCEEDED(result))
        result = IDirect3DDevice9Ex_StretchRect(screen->device, surface, NULL, back_buffer, &rect, D3DTEXF_LINEAR);
    IDirect3DSurface9_Release(back_buffer);
    return succeeded(result, "draw the picture");
}

double screen_nominal_hz(struct screen *screen)
{
    D3DDISPLAYMODE mode;

    if (FAILED(IDirect3DSwapChain9Ex_GetDisplayMode(screen->chain, &mode)) || mode.RefreshRate <= 1)
        return 60;

    /* Windows rounds down, so 23, 29, 59 and 119 stand for the rates of NTSC. */
    UINT above = mode.RefreshRate + 1;
    return above % 24 == 0 || above % 30 == 0 ? above / 1.001 : mode.RefreshRate;
}

const char *screen_layout_name(const struct screen *screen)
{
    return layouts[screen->layout].name;
}
