#include "swapchain/window/gdi.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAMPLES_PER_SIDE = 3,
};

static BITMAPINFO describe(RECT area)
{
    return (BITMAPINFO){{sizeof(BITMAPINFOHEADER), area.right - area.left, area.top - area.bottom, 1, 32, BI_RGB}};
}

void gdi_paint(HWND window, RECT area, const void *pixels)
{
    BITMAPINFO info = describe(area);
    DWORD width = (DWORD)(area.right - area.left), height = (DWORD)(area.bottom - area.top);
    HDC context = GetDC(window);

    if (!context)
        return;
    SetDIBitsToDevice(context, area.left, area.top, width, height, 0, 0, 0, height, pixels, &info, DIB_RGB_COLORS);
    ReleaseDC(window, context);
    /* Wine puts what GDI drew on the screen when a thread waits for messages. This handles none. */
    MsgWaitForMultipleObjects(0, NULL, FALSE, 0, 0);
}

void *gdi_read(HWND window, RECT area)
{
    BITMAPINFO info = describe(area);
    LONG width = area.right - area.left, height = area.bottom - area.top;
    size_t size = sizeof(uint32_t) * width * height;
    HDC source = GetDC(window), memory = CreateCompatibleDC(source);
    void *bits = NULL, *pixels = NULL;
    HBITMAP bitmap = CreateDIBSection(memory, &info, DIB_RGB_COLORS, &bits, NULL, 0);

    if (bitmap && SelectObject(memory, bitmap) &&
        BitBlt(memory, 0, 0, width, height, source, area.left, area.top, SRCCOPY) && (pixels = malloc(size))) {
        GdiFlush();
        memcpy(pixels, bits, size);
    }
    DeleteDC(memory);
    DeleteObject(bitmap);
    ReleaseDC(window, source);
    return pixels;
}

/* By the majority of a few points, since another window may cover some of them. */
bool gdi_is_shown(HWND window)
{
    HDC own = GetDC(window), screen = GetDC(NULL);
    RECT client = {0};
    int agreeing = 0;

    GetClientRect(window, &client);
    for (int i = 0; i < SAMPLES_PER_SIDE * SAMPLES_PER_SIDE; i++) {
        POINT point = {client.right * (2 * (i % SAMPLES_PER_SIDE) + 1) / (2 * SAMPLES_PER_SIDE),
                       client.bottom * (2 * (i / SAMPLES_PER_SIDE) + 1) / (2 * SAMPLES_PER_SIDE)};
        COLORREF held = GetPixel(own, point.x, point.y);

        ClientToScreen(window, &point);
        agreeing += held != CLR_INVALID && held == GetPixel(screen, point.x, point.y);
    }
    ReleaseDC(NULL, screen);
    ReleaseDC(window, own);
    return 2 * agreeing > SAMPLES_PER_SIDE * SAMPLES_PER_SIDE;
}
