#include "props.h"

IDirect3DDevice9 *game;

void adopt_device(IDirect3DDevice9 *device)
{
    game = plain_state(device);
    OK(SetFVF, VERTEX_FVF);
    OK(Clear, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL, BLACK, 1, 0);
    OK(BeginScene);
}

void open_game(void)
{
    adopt_device(shared_device());
}

void open_game_with(DWORD behavior)
{
    adopt_device(create_device(NULL, behavior));
}

/* ---- Geometry ---- */

struct quad band(float left, float right, float z, D3DCOLOR color)
{
    return (struct quad){{{left, -1, z, color, 0, 1},
                          {left, 1, z, color, 0, 0},
                          {right, -1, z, color, 1, 1},
                          {right, 1, z, color, 1, 0}}};
}

struct quad whole(D3DCOLOR color)
{
    return band(-1, 1, 0.5f, color);
}

struct quad left_half(D3DCOLOR color)
{
    return band(-1, 0, 0.5f, color);
}

struct quad right_half(D3DCOLOR color)
{
    return band(0, 1, 0.5f, color);
}

void draw(struct quad quad)
{
    OK(DrawPrimitiveUP, D3DPT_TRIANGLESTRIP, 2, &quad, sizeof(struct vertex));
}

void draw_stored(UINT quad)
{
    OK(DrawPrimitive, D3DPT_TRIANGLESTRIP, 4 * quad, 2);
}

void draw_indexed(UINT quad)
{
    OK(DrawIndexedPrimitive, D3DPT_TRIANGLELIST, (INT)(4 * quad), 0, 4, 0, 2);
}

/* ---- Buffers ---- */

IDirect3DVertexBuffer9 *bind_quads(UINT quads, DWORD usage, D3DPOOL pool)
{
    IDirect3DVertexBuffer9 *buffer;

    OK(CreateVertexBuffer, quads * sizeof(struct quad), usage, VERTEX_FVF, pool, &buffer, NULL);
    OK(SetStreamSource, 0, release_later(buffer), 0, sizeof(struct vertex));
    return buffer;
}

struct quad *lock_quad(IDirect3DVertexBuffer9 *buffer, UINT index, DWORD flags)
{
    void *data;

    REQUIRE_OK(CALL(buffer, Lock, index * sizeof(struct quad), sizeof(struct quad), &data, flags));
    return data;
}

void store_quad(IDirect3DVertexBuffer9 *buffer, UINT index, DWORD flags, struct quad quad)
{
    *lock_quad(buffer, index, flags) = quad;
    CHECK_OK(CALL(buffer, Unlock));
}

IDirect3DVertexBuffer9 *bind_stream(UINT stream, D3DPOOL pool, const void *data, UINT size, UINT stride)
{
    IDirect3DVertexBuffer9 *buffer;
    void *locked;

    OK(CreateVertexBuffer, size, 0, 0, pool, &buffer, NULL);
    OK(SetStreamSource, stream, release_later(buffer), 0, stride);
    REQUIRE_OK(CALL(buffer, Lock, 0, 0, &locked, 0));
    memcpy(locked, data, size);
    CHECK_OK(CALL(buffer, Unlock));
    return buffer;
}

IDirect3DIndexBuffer9 *bind_quad_indices(D3DPOOL pool, WORD first_vertex)
{
    static const WORD corners[] = {0, 1, 2, 2, 1, 3};
    IDirect3DIndexBuffer9 *buffer;
    WORD *locked;

    OK(CreateIndexBuffer, sizeof(corners), 0, D3DFMT_INDEX16, pool, &buffer, NULL);
    OK(SetIndices, release_later(buffer));
    REQUIRE_OK(CALL(buffer, Lock, 0, 0, (void **)&locked, 0));
    for (size_t i = 0; i < ARRAY_SIZE(corners); i++)
        locked[i] = corners[i] + first_vertex;
    CHECK_OK(CALL(buffer, Unlock));
    return buffer;
}

/* ---- Textures and surfaces ---- */

IDirect3DTexture9 *new_texture(UINT side, UINT levels, DWORD usage, D3DFORMAT format, D3DPOOL pool)
{
    IDirect3DTexture9 *texture;

    OK(CreateTexture, side, side, levels, usage, format, pool, &texture, NULL);
    return release_later(texture);
}

IDirect3DSurface9 *new_target(UINT side, D3DFORMAT format, D3DMULTISAMPLE_TYPE samples)
{
    IDirect3DSurface9 *surface;

    OK(CreateRenderTarget, side, side, format, samples, 0, FALSE, &surface, NULL);
    return release_later(surface);
}

IDirect3DSurface9 *new_depth(UINT side, D3DFORMAT format, D3DMULTISAMPLE_TYPE samples)
{
    IDirect3DSurface9 *surface;

    OK(CreateDepthStencilSurface, side, side, format, samples, 0, FALSE, &surface, NULL);
    return release_later(surface);
}

IDirect3DSurface9 *new_plain(UINT side, D3DFORMAT format, D3DPOOL pool)
{
    IDirect3DSurface9 *surface;

    OK(CreateOffscreenPlainSurface, side, side, format, pool, &surface, NULL);
    return release_later(surface);
}

IDirect3DSurface9 *level_of(IDirect3DTexture9 *texture, UINT level)
{
    IDirect3DSurface9 *surface;

    REQUIRE_OK(CALL(texture, GetSurfaceLevel, level, &surface));
    return release_later(surface);
}

IDirect3DSurface9 *back_buffer(void)
{
    IDirect3DSurface9 *surface;

    OK(GetBackBuffer, 0, 0, D3DBACKBUFFER_TYPE_MONO, &surface);
    return release_later(surface);
}

void fill_locked(D3DLOCKED_RECT locked, UINT side, D3DCOLOR color)
{
    for (size_t y = 0; y < side; y++) {
        for (size_t x = 0; x < side; x++)
            ((D3DCOLOR *)((char *)locked.pBits + y * locked.Pitch))[x] = color;
    }
}

void fill_surface(IDirect3DSurface9 *surface, DWORD lock_flags, D3DCOLOR color)
{
    D3DSURFACE_DESC desc;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(CALL(surface, GetDesc, &desc));
    REQUIRE_OK(CALL(surface, LockRect, &locked, NULL, lock_flags));
    fill_locked(locked, desc.Width, color);
    CHECK_OK(CALL(surface, UnlockRect));
}

/* ---- Questions ---- */

IDirect3D9 *game_d3d(void)
{
    IDirect3D9 *d3d;

    OK(GetDirect3D, &d3d);
    return release_later(d3d);
}

bool is_offered(DWORD usage, D3DRESOURCETYPE type, D3DFORMAT format)
{
    IDirect3D9 *d3d = game_d3d();

    return CALL(d3d, CheckDeviceFormat, 0, D3DDEVTYPE_HAL, D3DFMT_X8R8G8B8, usage, type, format) == D3D_OK;
}

D3DCAPS9 game_caps(void)
{
    D3DCAPS9 caps;

    OK(GetDeviceCaps, &caps);
    return caps;
}
