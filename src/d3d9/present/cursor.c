/* The device's cursor. It is always the system's own, which moves without waiting for a frame. */
#include "d3d9/present/chain.h"

#include "swapchain/window/scaled_window.h"

#include <stdlib.h>

static bool is_power_of_two(uint32_t value)
{
    return value && !(value & (value - 1));
}

/* The cursor's picture at `size`, with sharp pixels. NULL when out of memory. */
static HCURSOR create_handle(const struct cursor_picture *picture, SIZE size)
{
    size_t width = (size_t)size.cx, height = (size_t)size.cy, bytes = sizeof(uint32_t) * width * height;
    uint32_t *color = malloc(bytes), *mask = malloc(bytes);
    ICONINFO info = {.xHotspot = (DWORD)MulDiv(picture->hot_spot.x, size.cx, picture->size.cx),
                     .yHotspot = (DWORD)MulDiv(picture->hot_spot.y, size.cy, picture->size.cy)};
    HCURSOR handle = NULL;

    if (color && mask) {
        for (size_t y = 0; y < height; y++) {
            const uint32_t *row = picture->pixels + y * picture->size.cy / height * picture->size.cx;

            for (size_t x = 0; x < width; x++)
                color[y * width + x] = row[x * picture->size.cx / width];
        }
        /* Windows heeds the mask only where no pixel has any alpha, and then nothing should show. */
        memset(mask, 0xff, bytes);
        info.hbmColor = CreateBitmap(size.cx, size.cy, 1, 32, color);
        info.hbmMask = CreateBitmap(size.cx, size.cy, 1, 1, mask);
        handle = info.hbmColor && info.hbmMask ? CreateIconIndirect(&info) : NULL;
        DeleteObject(info.hbmColor);
        DeleteObject(info.hbmMask);
    }
    free(color);
    free(mask);
    return handle;
}

/* NULL when out of memory. */
static uint32_t *copy_pixels(const struct surface *surface)
{
    D3DBOX box = {0, 0, surface->width, surface->height, 0, 1};
    size_t row_size = sizeof(uint32_t) * surface->width;
    char *copy = NULL;

    if (!image_map(surface->image))
        return NULL;
    if (image_fetch(surface->image, surface->part, &box) && (copy = malloc(row_size * surface->height))) {
        struct render_pixels pixels = image_pixels(surface->image, surface->part, &box);

        for (size_t y = 0; y < surface->height; y++)
            memcpy(copy + y * row_size, (const char *)pixels.data + y * pixels.row_pitch, row_size);
    }
    image_unmap(surface->image);
    return (uint32_t *)copy;
}

static void destroy_handle(HCURSOR handle)
{
    if (handle && GetCursor() == handle)
        SetCursor(NULL);
    if (handle)
        DestroyCursor(handle);
}

/* Makes `picture` the system's cursor, scaled as the device's picture is. False when out of memory. */
static bool adopt_picture(struct device *device, const struct cursor_picture *picture)
{
    struct cursor *cursor = &device->present.cursor;
    SIZE size = scaled_window_size_on_screen(present_parameters(device)->hDeviceWindow, picture->size);
    HCURSOR handle = create_handle(picture, (SIZE){MAX(size.cx, 1), MAX(size.cy, 1)});

    if (!handle)
        return false;
    if (cursor->visible)
        SetCursor(handle);
    destroy_handle(cursor->handle);
    cursor->handle = handle;
    return true;
}

void cursor_follow_scaling(struct device *device)
{
    const struct cursor *cursor = &device->present.cursor;

    if (cursor->handle && !adopt_picture(device, &cursor->picture))
        log_error("no memory to scale the cursor");
}

void cursor_destroy(struct cursor *cursor)
{
    destroy_handle(cursor->handle);
    free(cursor->picture.pixels);
    *cursor = (struct cursor){0};
}

HRESULT WINAPI device_SetCursorProperties(IDirect3DDevice9Ex *iface, UINT hot_x, UINT hot_y, IDirect3DSurface9 *bitmap)
{
    LOCKED_DEVICE(device, device_from(iface));
    const struct surface *surface = (const struct surface *)bitmap;
    struct cursor *cursor = &device->present.cursor;
    D3DDISPLAYMODEEX mode = {.Size = sizeof(mode)};
    struct cursor_picture picture;

    if (!surface || surface->image->desc.format != D3DFMT_A8R8G8B8 || surface->image->samples > 1)
        return invalid_call("the cursor must be a surface of D3DFMT_A8R8G8B8");
    if (!is_power_of_two(surface->width) || !is_power_of_two(surface->height) ||
        FAILED(chain_get_mode(device->present.implicit, &mode, NULL)) || surface->width > mode.Width ||
        surface->height > mode.Height)
        return invalid_call("the cursor is %ux%u: its sides must be powers of two that fit the screen", surface->width,
                            surface->height);
    picture = (struct cursor_picture){
        copy_pixels(surface), {(LONG)surface->width, (LONG)surface->height}, {(LONG)hot_x, (LONG)hot_y}};
    if (!picture.pixels || !adopt_picture(device, &picture)) {
        free(picture.pixels);
        return out_of_memory("a cursor");
    }
    free(cursor->picture.pixels);
    cursor->picture = picture;
    return D3D_OK;
}

void WINAPI device_SetCursorPosition(IDirect3DDevice9Ex *iface, int x, int y, DWORD flags)
{
    LOCKED_DEVICE(device, device_from(iface));
    POINT position;

    /* Programs pass each WM_MOUSEMOVE on, and moving the cursor would send another. */
    if (device->present.cursor.handle && !(scaled_window_GetCursorPos(&position) && position.x == x && position.y == y))
        scaled_window_SetCursorPos(x, y);
}

BOOL WINAPI device_ShowCursor(IDirect3DDevice9Ex *iface, BOOL show)
{
    LOCKED_DEVICE(device, device_from(iface));
    struct cursor *cursor = &device->present.cursor;
    bool was_visible = cursor->visible;

    if (cursor->handle) {
        cursor->visible = show;
        SetCursor(show ? cursor->handle : NULL);
    }
    return was_visible;
}
