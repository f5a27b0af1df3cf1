#include "harness/pixels.h"

#include "harness/device.h"

#define OPAQUE_ALPHA 0xff000000
#define SCREEN_WAIT_MS 10000

static void unlock_surface(void *surface)
{
    IDirect3DSurface9_UnlockRect((IDirect3DSurface9 *)surface);
}

static IDirect3DSurface9 *resolve(IDirect3DDevice9 *device, IDirect3DSurface9 *surface, const D3DSURFACE_DESC *desc)
{
    IDirect3DSurface9 *resolved;

    REQUIRE_OK(IDirect3DDevice9_CreateRenderTarget(device, desc->Width, desc->Height, desc->Format, D3DMULTISAMPLE_NONE,
                                                   0, FALSE, &resolved, NULL));
    CHECK_OK(IDirect3DDevice9_StretchRect(device, surface, NULL, release_later(resolved), NULL, D3DTEXF_NONE));
    return resolved;
}

/* Holds no reference on `surface` afterwards, so that it can be called before a Reset. */
struct picture read_surface(IDirect3DSurface9 *surface)
{
    IDirect3DDevice9 *device;
    IDirect3DSurface9 *copy;
    D3DSURFACE_DESC desc;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(IDirect3DSurface9_GetDesc(surface, &desc));
    REQUIRE_OK(IDirect3DSurface9_GetDevice(surface, &device));
    IDirect3DDevice9_Release(device);
    if (desc.MultiSampleType != D3DMULTISAMPLE_NONE)
        surface = resolve(device, surface, &desc);

    REQUIRE_OK(IDirect3DDevice9_CreateOffscreenPlainSurface(device, desc.Width, desc.Height, desc.Format,
                                                            D3DPOOL_SYSTEMMEM, &copy, NULL));
    CHECK_OK(IDirect3DDevice9_GetRenderTargetData(device, surface, release_later(copy)));
    REQUIRE_OK(IDirect3DSurface9_LockRect(copy, &locked, NULL, D3DLOCK_READONLY));
    test_defer(unlock_surface, copy);
    return (struct picture){desc.Width, desc.Height, desc.Format, locked.Pitch, locked.pBits};
}

struct picture read_target(IDirect3DDevice9 *device)
{
    IDirect3DSurface9 *target;
    struct picture picture;

    REQUIRE_OK(IDirect3DDevice9_GetRenderTarget(device, 0, &target));
    picture = read_surface(target);
    IDirect3DSurface9_Release(target);
    return picture;
}

static const void *picture_row(const struct picture *picture, UINT x, UINT y)
{
    REQUIRE(x < picture->width && y < picture->height);
    return picture->bits + y * picture->pitch;
}

D3DCOLOR picture_color(const struct picture *picture, UINT x, UINT y)
{
    const D3DCOLOR *row = picture_row(picture, x, y);

    REQUIRE(picture->format == D3DFMT_A8R8G8B8 || picture->format == D3DFMT_X8R8G8B8);
    return picture->format == D3DFMT_X8R8G8B8 ? row[x] | OPAQUE_ALPHA : row[x];
}

const float *picture_floats(const struct picture *picture, UINT x, UINT y)
{
    const float(*row)[4] = picture_row(picture, x, y);

    REQUIRE(picture->format == D3DFMT_A32B32G32R32F);
    return row[x];
}

D3DCOLOR read_pixel(IDirect3DDevice9 *device, UINT x, UINT y)
{
    struct picture picture = read_target(device);

    return picture_color(&picture, x, y);
}

D3DCOLOR screen_pixel(HWND window, int x, int y)
{
    POINT point = {x, y};
    HDC screen = GetDC(NULL);
    COLORREF color;

    if (window)
        ClientToScreen(window, &point);
    color = GetPixel(screen, point.x, point.y);
    ReleaseDC(NULL, screen);
    CHECK(color != CLR_INVALID);
    return D3DCOLOR_XRGB(GetRValue(color), GetGValue(color), GetBValue(color));
}

D3DCOLOR wait_for_screen_pixel(HWND window, int x, int y, D3DCOLOR expected, int tolerance)
{
    /* On a driver that draws nothing, waiting is in vain. */
    DWORD start = GetTickCount(), patience_ms = test_parameter("SCREEN_WAIT_MS", SCREEN_WAIT_MS);

    for (;;) {
        D3DCOLOR color = screen_pixel(window, x, y);

        if (colors_match(color, expected | OPAQUE_ALPHA, tolerance) || GetTickCount() - start > patience_ms)
            return color;
        pump_messages();
        Sleep(10);
    }
}
